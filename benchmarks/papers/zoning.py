"""A particle swarm, on 29 tasks with zoning and station constraints."""

from collections.abc import Iterator
from dataclasses import replace

import linebalance as lb
from linebalance.benchmarks.papers.figures import (
    Figure,
    gap_to_optimum,
    incomparable,
    proven,
    unprinted,
)
from linebalance.benchmarks.papers.study import Paper, Study, bundled


def _line() -> "lb.Line":
    return bundled("zoning.toml", lb.read_line)


def _optima(study: Study) -> Iterator[Figure]:
    line = _line()
    tasks = tuple(replace(task, stations=None) for task in line.tasks)
    cases = {"With": line, "Without": line.replace(tasks=tasks, station_accepts={})}
    for word, case in cases.items():
        name = f"{word} the constraints"
        best = study.picture(name, study.balance(case, smooth=True))
        squares = float(best.figures.squared_idle) if best.figures else None
        remark = "The paper's page of results was not available, so there is nothing to compare."
        cycle_time = unprinted(f"{name}: cycle time, s", best.cycle_time, remark)
        yield proven(cycle_time, best.status == "optimal")
        yield proven(unprinted(f"{name}: summed squared idle", squares), best.smoothing_proven)
        index = unprinted(f"{name}: smoothness index", best.smoothness_index)
        yield proven(index, best.smoothing_proven)


def _algorithm(study: Study) -> Iterator[Figure]:
    line = _line()
    run = study.picture("The plan of pso", study.balance(line, "pso"))
    yield unprinted("Cycle time, s", run.objective)
    yield unprinted("Smoothness index", run.smoothness_index)
    yield gap_to_optimum("Gap to the proven optimum", [run], study.balance(line))
    seconds = round(run.seconds, 3)
    yield incomparable("Seconds", "298", seconds, "The paper's machine and language differ.")


PAPER = Paper(
    "pso",
    "A particle swarm with zoning and station constraints",
    'Xu, Cai, Qu and Li, "Assembly line balancing problem-2 with task zoning constraints and '
    'workstation related constraints", Tongji University, received 2015',
    "The shortest cycle time, then the smoothest plan, for 29 tasks at 7 stations.",
    {
        "The proven optima": _optima,
        "pso: 100 particles, 200 iterations, one run": _algorithm,
    },
)
