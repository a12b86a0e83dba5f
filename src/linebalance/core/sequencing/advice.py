"""Warnings about a line that no order of the units can make run well."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil

from linebalance.core.numbers import rounded, show
from linebalance.core.sequencing.mix import Mix

# Utility time above this share of the work gets a warning.
HEAVY = Fraction(1, 10)
_NAMED_STATIONS = 8


def falling_behind(mix: Mix) -> list[str]:
    """A sentence for each station that no sequence can keep up with."""
    return [
        f"station {station} has a mean work of {_time(mean, mix)} a unit, over the launch "
        f"interval of {_time(mix.launch_interval, mix)}: it falls behind in any sequence"
        for station, mean in enumerate(mix.mean_times, 1)
        if mean > mix.launch_interval
    ]


def whole_work(mix: Mix) -> Fraction:
    """The work of all units at all stations."""
    return sum(mix.mean_times, Fraction(0)) * mix.units * mix.repeats


def rounded_up(length: Fraction) -> Fraction:
    """A station length with two decimals that is long enough, and above 0."""
    return Fraction(max(1, ceil(100 * length)), 100)


def heavy_utility(mix: Mix, utility: Fraction, needed: Sequence[Fraction]) -> str:
    """Why the whole plan has so much utility time, and what would help."""
    lengths = ",".join(show(rounded_up(length)) for length in needed)
    return (
        f"utility time is {float(utility / whole_work(mix)):.0%} of the whole plan's work, "
        f"because {_cause(mix)}. This order would have none with --station-lengths {lengths}. "
        f"Other ways to lower it: {'; '.join(_options(mix))}"
    )


def _cause(mix: Mix) -> str:
    behind = [i for i, mean in enumerate(mix.mean_times, 1) if mean > mix.launch_interval]
    if behind:
        return f"the mean work at {_stations(behind)} is over the launch interval"
    spans = [end - start for start, end in pairwise(mix.borders)]
    time, span, station, model = max(
        (
            (time, span, station, model.id)
            for model in mix.models
            for station, (time, span) in enumerate(zip(model.times, spans, strict=True), 1)
        ),
        key=lambda visit: visit[0] - visit[1],
    )
    if time <= span:
        return "heavy units follow each other before the workers have caught up"
    return (
        f"the models differ by more than the stations have room for: {model} needs "
        f"{_time(time, mix)} at station {station}, which a unit passes in {_time(span, mix)}"
    )


def _options(mix: Mix) -> list[str]:
    options = ["a longer --launch-interval"]
    if mix.boundaries == "open":
        options.append("--boundaries closed, where a utility worker keeps a delay from spreading")
    if mix.repeats > 1:
        options.append("--whole-plan")
    if mix.rebalancing:
        options.append(
            f"a balance that fits each model better, with {' or '.join(mix.rebalancing)}"
        )
    return options


def _stations(numbers: Sequence[int]) -> str:
    if len(numbers) > _NAMED_STATIONS:
        return f"{len(numbers)} stations"
    return f"station{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"


def _time(time: Fraction, mix: Mix) -> str:
    return f"{rounded(time)} {mix.unit}".rstrip()
