"""A particle swarm with tabu search, sequencing four models of refrigerator."""

from collections.abc import Iterator
from functools import partial
from math import inf
from typing import NamedTuple

import linebalance as lb
from linebalance.benchmarks.papers.figures import (
    Figure,
    gap_to_optimum,
    incomparable,
    proven,
    same,
    unprinted,
)
from linebalance.benchmarks.papers.study import Paper, Study, bundled
from linebalance.views.wording import number

_RUNS = 10


class _Printed(NamedTuple):
    utility: str
    smoothing: str
    objective: str


_PRINTED = {
    "ga": _Printed("164", "92.45", "128.23"),
    "tabu-pso": _Printed("158", "90.21", "124.11"),
}


def _with_boundaries(boundaries: str, study: Study) -> Iterator[Figure]:
    mix = bundled("refrigerator.toml", lb.read_mix).replace(boundaries=boundaries)
    best = study.picture(f"The optimum, {boundaries} stations", study.sequence(mix))
    traced = study.picture(f"The front, {boundaries} stations", study.sequence(mix, pareto=True))
    front = traced.pareto or ()
    utilities = [point.utility_time for point in front]
    least_smoothing = min((point.part_smoothing for point in front), default=None)

    for method, printed in _PRINTED.items():
        runs = [study.sequence(mix, method, seed=seed) for seed in study.seeds(_RUNS)]
        kept = min(runs, key=lambda run: inf if run.objective is None else run.objective)
        yield same(
            f"{method}: utility time",
            printed.utility,
            kept.utility_time,
            _on_utility(float(printed.utility), utilities),
        )
        yield same(
            f"{method}: part smoothing",
            printed.smoothing,
            kept.part_smoothing,
            "The paper's formula takes neither printed value on any launch order. Its minimum "
            f"is {number(least_smoothing)}.",
        )
        yield incomparable(
            f"{method}: objective",
            printed.objective,
            kept.objective,
            "The printed objective includes that smoothing, so it cannot be compared with ours.",
        )
        yield gap_to_optimum(f"{method}: gap to the proven optimum", runs, best)

    for label, value in {
        "objective": best.objective,
        "utility time": best.utility_time,
        "part smoothing": best.part_smoothing,
        "sequence": "".join(best.sequence or ()),
    }.items():
        yield proven(unprinted(f"Optimum: {label}", value), best.status == "optimal")
    yield proven(unprinted("Pareto front: points", len(front)), traced.pareto_complete)
    lowest = same(
        "Pareto front: two lowest utility times",
        "158, 164",
        utilities[:2],
        _on_utility(158, utilities),
    )
    yield proven(lowest, traced.pareto_complete)


def _on_utility(printed: float, front: list[float]) -> str:
    if front and printed < front[0]:
        return (
            f"With the paper's open stations, every launch order needs {number(front[0])} or more "
            "of utility time. Its far lower figures are those of closed stations."
        )
    return "The method is random, and keeps its best run by objective, not by utility time."


PAPER = Paper(
    "tabu-pso",
    "A particle swarm with tabu search, for sequencing",
    "Weng, Lu and Deng, 2013, doi 10.3969/j.issn.1001-4551.2013.04.011",
    "13 refrigerators of four models at six stations. As in the paper, each method runs "
    f"{_RUNS} times with the paper's parameters, and its best run is kept.",
    {
        "Open stations, the paper's model": partial(_with_boundaries, "open"),
        "Closed stations, which the printed figures fit": partial(_with_boundaries, "closed"),
    },
)
