"""didppy's CABS on the SALBP-1 model of Kuroiwa and Beck (ICAPS 2023), and SALBP-2 on top of it."""

from typing import Any

import numpy as np

from linebalance.benchmarks.peers import offer_start, prove_trivially, refuse_large_times, require
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, Stations
from linebalance.heuristics.balancing import hoffmann

NAME = "didppy"
_OPEN = "open"
# Its integers have 32 bits, and the bounds add a cycle time to the work content.
_LARGEST_TOTAL = 2**30 - 1
# A solution copies the preconditions of each station that it opens, which takes seconds at 1,000
# tasks. Beyond this many they become one state function, which is a little slower to evaluate.
_MOST_PRECONDITIONS = 300


def solve(problem: Problem, run: BalanceRun) -> None:
    refuse_large_times(problem, NAME, _LARGEST_TOTAL)
    prove_trivially(problem, run, NAME)
    if problem.stations is None:
        _fewest_stations(problem, run)
    else:
        offer_start(problem, run)
        _shortest_cycle(problem, run)


def warm_up() -> None:
    require(NAME)
    import didppy  # noqa: F401

    hoffmann.warm_up()


def _fewest_stations(problem: Problem, run: BalanceRun) -> None:
    solver = _cabs(_model(problem, problem.longest_cycle), run)
    finished = False
    while not finished and not run.closed:
        solution, finished = solver.search_next()
        if solution.cost is not None:
            run.offer(Placement(_plan(problem, solution)), NAME)
        bound = solution.cost if solution.is_optimal else solution.best_bound
        run.prove(bound or 0, NAME)


def _shortest_cycle(problem: Problem, run: BalanceRun) -> None:
    """Bisect the open cycle times with one beam width, then again with twice that width."""
    width = 1
    while not run.done:
        low, high = int(run.bound or 0), _highest_open(problem, run)
        while low <= high and not run.done:
            # The optimum is usually near the bound, so no trial goes far above it.
            cycle = min((low + high) // 2, 2 * low)
            if _fits(problem, run, cycle, width):
                high = _highest_open(problem, run)
            else:
                low = cycle + 1
        width *= 2


def _highest_open(problem: Problem, run: BalanceRun) -> int:
    return problem.longest_cycle if run.objective is None else int(run.objective) - 1


def _fits(problem: Problem, run: BalanceRun, cycle: int, width: int) -> bool:
    """Try one cycle time with one beam, from each end of the line."""
    limits = {"primal_bound": problem.horizon + 1, "initial_beam_size": width}
    for backward in (False, True):
        solver = _cabs(_model(problem, cycle, backward), run, max_beam_size=width, **limits)
        solution, _ = solver.search_next()
        if solution.cost is not None:
            plan = _plan(problem, solution)
            run.offer(Placement(plan.max() - plan if backward else plan), NAME)
            return True
        if solution.is_infeasible and cycle == problem.longest_cycle:
            run.prove_infeasible(NAME)
        elif solution.is_infeasible:
            run.prove(cycle + 1, NAME)
        if solution.is_infeasible or run.done:
            break
    return False


def _cabs(model: Any, run: BalanceRun, **limits: int) -> Any:
    import didppy as dp

    seconds = min(run.remaining, 1e9)
    return dp.CABS(model, time_limit=seconds, quiet=True, threads=run.cores, **limits)


def _model(problem: Problem, cycle: int, backward: bool = False) -> Any:
    """A state is the tasks left and the last station's idle time. The next opens if none fits."""
    import didppy as dp

    times = problem.times[:, 0].tolist()
    model = dp.Model()
    task = model.add_object_type(number=problem.size)
    left = model.add_set_var(object_type=task, target=list(range(problem.size)))
    idle = model.add_int_resource_var(target=0, less_is_better=False)
    arcs = problem.graph.successors if backward else problem.graph.predecessors
    before = model.add_set_table([list(tasks) for tasks in arcs], object_type=task)
    model.add_base_case([left.is_empty()])

    blocked = []
    for i, time in enumerate(times):
        free = left.isdisjoint(before[i])
        assign = dp.Transition(
            name=str(i),
            cost=dp.IntExpr.state_cost(),
            effects=[(left, left.remove(i)), (idle, idle - time)],
            preconditions=[left.contains(i), idle >= time, free],
        )
        model.add_transition(assign)
        blocked.append(~left.contains(i) | (idle < time) | ~free)
    if problem.size > _MOST_PRECONDITIONS:
        blocked = [model.add_bool_state_fun(_all(blocked))]
    opening = dp.Transition(
        name=_OPEN, cost=1 + dp.IntExpr.state_cost(), effects=[(idle, cycle)], preconditions=blocked
    )
    model.add_transition(opening, forced=True)
    _add_bounds(model, left, idle, times, max(1, cycle))
    return model


def _all(conditions: list[Any]) -> Any:
    """A conjunction as a shallow tree, since didppy evaluates it by recursion."""
    half = len(conditions) // 2
    return _all(conditions[:half]) & _all(conditions[half:]) if half else conditions[0]


def _add_bounds(model: Any, left: Any, idle: Any, times: list[int], cycle: int) -> None:
    """The work content, and the halves and thirds counts, all in whole numbers."""
    halves = [2 if 2 * t > cycle else int(2 * t == cycle) for t in times]
    sixths = [_sixths(3 * t, cycle) for t in times]
    model.add_dual_bound((model.add_int_table(times)[left] - idle + (cycle - 1)) // cycle)
    for weights, parts, share in ((halves, 2, 2), (sixths, 6, 3)):
        room = (idle >= -(-cycle // share)).if_then_else(1, 0)
        model.add_dual_bound((model.add_int_table(weights)[left] + (parts - 1)) // parts - room)


def _sixths(tripled: int, cycle: int) -> int:
    if tripled >= 2 * cycle:
        return 4 if tripled == 2 * cycle else 6
    return 3 if tripled > cycle else 2 * (tripled == cycle)


def _plan(problem: Problem, solution: Any) -> Stations:
    plan, station = np.zeros(problem.size, np.int64), -1
    for transition in solution.transitions:
        if transition.name == _OPEN:
            station += 1
        else:  # Tasks that take no time can come before the first station opens.
            plan[int(transition.name)] = max(0, station)
    return plan
