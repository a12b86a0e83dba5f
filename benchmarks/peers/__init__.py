"""Other people's solvers as methods for `bench`. They get no bound from our own methods."""

from importlib.util import find_spec

import numpy as np

from linebalance.balancing.methods import METHODS
from linebalance.core.arrays import Bits, Ints
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.errors import InputError
from linebalance.core.method import Method, table
from linebalance.core.runtime.run import Run

_PACKAGES = {"didppy": "didppy", "cp-sat": "ortools"}
_START, _START_ON_TWO_HANDS, _START_SHARE = METHODS["hoffmann"], METHODS["ga-sa"], 0.1


def _peer(name: str, summary: str, module: str, *honours: str) -> Method:
    solve = f"linebalance.benchmarks.peers.{module}:solve"
    return Method(name, summary, solve, exact=True, cheap_bound=False, supports=frozenset(honours))


PEERS = table(
    _peer("didppy", "didppy's beam search", "didp", "layout", "uncertain times", "setups"),
    _peer("cp-sat", "OR-Tools' CP-SAT", "cp_sat", "workers", 'layout = "two-sided"', "cobots"),
)


def require(name: str) -> None:
    """Refuse a peer that is not installed, without importing it."""
    if find_spec(_PACKAGES[name]) is None:
        extra = 'install linebalance with its extra: pip install ".[peers]"'
        raise InputError(f"method {name} needs the package {_PACKAGES[name]}; {extra}")


def admit(problem: Problem, name: str, largest: int) -> None:
    """Refuse a second objective, and a line whose work could sum to more than `largest`."""
    if problem.line.then is not None:
        raise InputError(f"method {name} cannot honour a second objective ({problem.line.then})")
    times = problem.times if problem.worker_times is None else problem.worker_times
    times = times if problem.hands is None else problem.hands.times
    setups = 0 if problem.setups is None else problem.setups.max(axis=(0, 2)).sum()
    if int(times.max(axis=1).sum() + setups) > largest:
        raise InputError(f"method {name} cannot hold times this large or this finely divided")


def prove_trivially(problem: Problem, run: BalanceRun, name: str) -> None:
    """What either peer sees at its root: the work content and the longest task."""
    total, longest = int(problem.times.sum()), int(problem.times.max())
    total = total if problem.hands is None else -(-total // 2)
    if problem.stations is None:
        run.prove(max(1, -(-total // (problem.room(problem.longest_cycle) or 1))), name)
        return
    least = problem.cycle_for(max(longest, -(-total // problem.horizon)))
    if least > problem.longest_cycle:
        run.prove_infeasible(name)
    else:
        run.prove(least, name)


def offer_start(problem: Problem, run: BalanceRun) -> None:
    """A heuristic's plan. It runs apart, so that none of our bounds reaches the peer."""
    from linebalance.balancing.families import run_method

    if not run.options.warm_start or run.closed or (problem.staffed and problem.hands is None):
        return
    start = _START if problem.hands is None else _START_ON_TWO_HANDS
    apart: BalanceRun = Run(problem.judge, run.options).within(_START_SHARE * run.remaining)
    run_method(problem, apart, start)
    if apart.plan is not None:
        run.offer(apart.plan, start.name)


def stations_filled(times: Ints, others: Bits, cycle: int) -> Ints:
    """The stations that each task needs together with its `others`."""
    size = len(times)
    rows = (np.unpackbits(row.view(np.uint8), count=size, bitorder="little") for row in others)
    work = times + np.array([times[row.view(np.bool_)].sum() for row in rows])
    return np.maximum(1, -(-work // max(1, cycle)))
