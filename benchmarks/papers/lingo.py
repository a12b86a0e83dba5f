"""Lingo against two priority rules, on a small electronic instrument."""

from collections.abc import Iterator
from math import sqrt

import linebalance as lb
from linebalance.benchmarks.papers.figures import (
    Figure,
    in_percent,
    incomparable,
    proven,
    same,
    spelled,
    unprinted,
)
from linebalance.benchmarks.papers.study import Paper, Study, bundled
from linebalance.views.wording import number

_CYCLE_TIME, _STATIONS = 60, 5
_RULES = {"lcr": "Largest candidate", "kw": "Kilbridge and Wester"}
# The paper's text has lost its decimal points: it reads 204, 193 and 0899.
_PRINTED_SMOOTHNESS = {"lcr": "20.4", "kw": "19.3", "textbook": "8.99"}


def _line() -> "lb.Line":
    return bundled("instrument.toml", lb.read_line)


def _as_printed(study: Study) -> Iterator[Figure]:
    for method, name in _RULES.items():
        rule = study.balance(_line(), method, cycle_time=_CYCLE_TIME)
        study.picture(f"{name} at 60 s", rule)
        yield same(f"{name} at 60 s: stations", "5", rule.stations)
        yield same(f"{name} at 60 s: cycle time, s", "60", rule.cycle_time)
        yield same(f"{name} at 60 s: efficiency, %", "80.0", in_percent(rule.efficiency))
        by_three = number((rule.smoothness_index or 0) / sqrt(3), 2)
        yield same(
            f"{name} at 60 s: smoothness (RMS)",
            _PRINTED_SMOOTHNESS[method],
            rule.smoothness_rms,
            "The paper's formula divides the summed squared idle times by the 5 stations. Its "
            f"figure is close to what a divisor of 3 yields: {by_three}.",
        )

    model = study.balance(_line(), "textbook", stations=_STATIONS)
    smoothest = study.balance(_line(), stations=_STATIONS, smooth=True)
    study.picture("The smoothest plan for 5 stations", smoothest)
    name = "Lingo model, 5 stations"
    yield proven(same(f"{name}: cycle time, s", "54", model.cycle_time), model.status == "optimal")
    yield same(f"{name}: efficiency, %", "88.9", in_percent(model.efficiency))
    smoothness = same(
        f"{name}: smoothness (RMS)",
        _PRINTED_SMOOTHNESS["textbook"],
        smoothest.smoothness_rms,
        'We read the printed "0899" as 8.99, which fits none of the 24 optimal plans. Ours is the '
        f"most even one, with a smoothness index of {number(smoothest.smoothness_index, 3)}.",
    )
    yield proven(smoothness, smoothest.smoothing_proven)


def _like_for_like(study: Study) -> Iterator[Figure]:
    why = (
        "In the paper the rules solve SALBP-1 while Lingo solves SALBP-2, so their figures do not "
        "compare. Here the rules get the same 5 stations, and search for their cycle time."
    )
    for method, name in _RULES.items():
        rule = study.balance(_line(), method, stations=_STATIONS)
        yield incomparable(f"{name}, 5 stations: cycle time, s", "60", rule.cycle_time, why)
    best = study.balance(_line(), stations=_STATIONS)
    optimum = same("Optimum, 5 stations: cycle time, s", "54", best.cycle_time)
    yield proven(optimum, best.status == "optimal")

    model = study.balance(_line(), "textbook", cycle_time=_CYCLE_TIME)
    stations = unprinted(
        "Lingo model at 60 s: stations",
        model.stations,
        "This is the problem that the rules were given, so compare it with their 5 stations.",
    )
    yield proven(stations, model.status == "optimal")
    optima = [study.balance(_line(), stations=count) for count in range(2, 8)]
    cycle_times = ", ".join(spelled(result.cycle_time) for result in optima)
    yield proven(
        unprinted("Optimum, 2 to 7 stations: cycle times, s", cycle_times),
        all(result.status == "optimal" for result in optima),
    )


PAPER = Paper(
    "lingo",
    "Lingo against two heuristics",
    "Gao, Su, Li and Yu, Journal of Sichuan University of Science & Engineering 30(6), 2017, "
    "doi 10.11863/j.suse.2017.06.16",
    "An electronic instrument of 12 tasks, balanced by two priority rules and by an integer model.",
    {"As printed": _as_printed, "Like for like": _like_for_like},
)
