"""Lower bounds on the objective. docs/appendix/sequencing-search.md says why each holds."""

import numpy as np

from linebalance.core.arrays import Floats
from linebalance.core.sequencing.deviations import least_by_part, least_by_position
from linebalance.core.sequencing.problem import Problem, SequenceRun, Tables, tiny_run

_CHEAP_SECONDS = 0.2
_WHY = "the stations' workloads and the most even use of parts at each position cost this much"


def prove_cheaply(problem: Problem, run: SequenceRun) -> None:
    """The bound from station workloads and from each position's least deviation."""
    tables = problem.tables
    utility = tables.utility_weight * least_utility(tables).sum()
    least = least_by_part(problem)
    run.prove(problem.safe(utility + tables.smoothing_weight * least.sum()), "bounds", _WHY)
    if not run.done:
        least = np.maximum(least, least_by_position(problem, run.within(_CHEAP_SECONDS)))
        run.prove(problem.safe(utility + tables.smoothing_weight * least.sum()), "bounds", _WHY)


def warm_up() -> None:
    problem, run = tiny_run()
    prove_cheaply(problem, run)
    problem.judge(np.array([0, 0, 1]))


def solo_overloads(tables: Tables) -> Floats:
    """Each model's overload at each station when it has the line to itself."""
    ends = tables.times if tables.closed else tables.times.cumsum(axis=1)
    return np.maximum(0, ends - tables.limits)


def least_utility(tables: Tables) -> Floats:
    """A utility time that each station cannot avoid."""
    workload = _closed_workload(tables) if tables.closed else _open_workload(tables)
    return np.maximum(tables.demands @ solo_overloads(tables), workload)


def _closed_workload(tables: Tables) -> Floats:
    """The work that does not fit, counting the idle time after a short unit as work."""
    slack = np.maximum(0, tables.limits - tables.interval)
    busy = np.maximum(tables.times, tables.interval - slack)
    return tables.demands @ (busy - tables.interval) - slack


def _open_workload(tables: Tables) -> Floats:
    """The overloads of the earliest ends: each station's lightest units first, and no waiting."""
    launches = np.arange(tables.demands.sum()) * tables.interval
    ends = np.zeros(len(launches))
    overloads, head = [], 0.0
    for times, limit in zip(tables.times.T, tables.limits, strict=True):
        order = times.argsort()
        work = np.repeat(times[order], tables.demands[order]).cumsum()
        ends = np.maximum(ends + times.min(), head + work - launches)
        head = ends[0]
        overloads.append(np.maximum(0, ends - limit).sum())
    return np.array(overloads)
