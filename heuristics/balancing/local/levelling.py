"""Evening a plan's loads out cheaply."""

import numpy as np

from linebalance.core.arrays import RandomState
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, Stations
from linebalance.heuristics.balancing.local.move_kernels import Arcs, Board, level
from linebalance.heuristics.balancing.station_rules import Limits, limits_at
from linebalance.heuristics.balancing.tables import tiny_case

_STEPS_A_TASK = 2_000
_MOST_STEPS = 3_000_000
_PROHIBITIVE = 1e60


def even_out(problem: Problem, run: BalanceRun) -> None:
    """Lower the summed squared loads of the run's plan. The work is bounded by count, not time."""
    if run.plan is None:
        return
    plan = run.plan.station
    cycle, stations = problem.longest_cycle, int(plan.max()) + 1
    if problem.stations is not None:
        cycle, stations = int(run.objective or 0), max(stations, problem.horizon)
    budget = min(_MOST_STEPS, _STEPS_A_TASK * problem.size)
    board = lay_out(problem, limits_at(problem, cycle), plan, stations, budget)
    if not np.array_equal(board.plan[:-1], plan):
        run.offer(Placement(board.plan[:-1]), None)


def lay_out(
    problem: Problem, limits: Limits, plan: Stations, stations: int, budget: int = 0
) -> Board:
    """A board that holds a plan, after `budget` steps of levelling."""
    board = Board(
        plan=np.full(problem.size + 1, -1),
        following=np.empty(problem.size, np.int64),
        first=np.full(stations, problem.size),
        loads=np.zeros((stations, len(limits.capacity)), np.int64),
        work=np.zeros(stations),
        excess=np.zeros(stations),
        weight=np.full(stations, _PROHIBITIVE),
        task_work=np.append(problem.work, 0.0),
    )
    random: RandomState = np.zeros(1, np.uint64)
    level(limits, arcs_of(problem), board, np.array(plan, np.int64), budget, random)
    return board


def arcs_of(problem: Problem) -> Arcs:
    return Arcs(problem.graph.packed_predecessors, problem.graph.packed_successors)


def warm_up() -> None:
    problem, run = tiny_case()
    run.offer(Placement(np.arange(problem.size)), None)
    even_out(problem, run)
