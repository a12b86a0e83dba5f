"""Evening a plan's loads out cheaply."""

import numpy as np

from linebalance.core.arrays import Flags, RandomState
from linebalance.core.balancing.admission import StationLimits, station_limits
from linebalance.core.balancing.graph import pack
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, Stations
from linebalance.heuristics.balancing.local.move_kernels import Arcs, Board, level
from linebalance.heuristics.balancing.narrowing import with_merged_groups
from linebalance.heuristics.balancing.tables import tiny_case

TOLL = 0.05

_STEPS_A_TASK = 2_000
_MOST_STEPS = 3_000_000
_PROHIBITIVE = 1e60


@with_merged_groups
def even_out(problem: Problem, run: BalanceRun) -> None:
    """Lower the summed squared loads of the run's plan. The work is bounded by count, not time."""
    if run.plan is None:
        return
    plan = run.plan.station
    cycle, stations = problem.limits(int(run.objective or 0))
    used = int(plan.max()) + 1
    stations = used if problem.max_operators > 1 else max(stations, used)
    budget = min(_MOST_STEPS, _STEPS_A_TASK * problem.size)
    operators = problem.staffing(run.plan)[1]
    operators += [1] * (stations - len(operators))
    limits, arcs = station_limits(problem, cycle), arcs_of(problem, plan)
    board = lay_out(problem, cycle, limits, arcs, plan, operators, budget)
    even = board.plan[:-1]
    if not np.array_equal(even, plan) and problem.affords(even, cycle, sum(operators)):
        run.offer(Placement(even), "levelling")


def lay_out(
    problem: Problem,
    cycle: int,
    limits: StationLimits,
    arcs: Arcs,
    plan: Stations,
    operators: list[int],
    budget: int = 0,
    toll: float = TOLL,
) -> Board:
    """A board with a plan and each station's operators, after `budget` steps of levelling."""
    stations, more = len(operators), np.array(operators) - 1
    board = Board(
        plan=np.full(problem.size + 1, -1),
        following=np.empty(problem.size, np.int64),
        first=np.full(stations, problem.size),
        loads=np.zeros((stations, limits.amounts.shape[1]), np.int64),
        work=more * -float(problem.full_work(cycle)),
        excess=np.zeros(stations),
        weight=np.full(stations, _PROHIBITIVE),
        task_work=np.append(problem.work, 0.0),
        toll=toll,
    )
    board.loads[:, -1] += more
    random: RandomState = np.zeros(1, np.uint64)
    level(limits, arcs, board, np.array(plan, np.int64), budget, random)
    return board


def arcs_of(problem: Problem, plan: Stations, wanted_back: Flags | None = None) -> Arcs:
    """The arcs that order stations while every task keeps a leg that it can have in a plan."""
    graph = problem.graph
    if not problem.u_shaped:
        return Arcs(graph.packed_predecessors, graph.packed_successors)
    back = problem.legs(plan, wanted_back).tolist()
    before: list[list[int]] = [[] for _ in back]
    after: list[list[int]] = [[] for _ in back]
    for arc in graph.arcs:
        if back[arc[0]] == back[arc[1]]:
            first, second = arc[::-1] if back[arc[0]] else arc
            before[second].append(first)
            after[first].append(second)
    return Arcs(pack(before), pack(after))


def warm_up() -> None:
    problem, run = tiny_case()
    run.offer(Placement(np.arange(problem.size)), None)
    even_out(problem, run)
