"""Turning "fit these stations at this cycle time" into a solution of either problem."""

from collections.abc import Callable

from linebalance.core.balancing.problem import BalanceRun, Limits, Placement, Problem, Stations

Attempt = Callable[[int, int], Stations | None]
"""From a cycle time and a station count to a plan within both, or None."""


def shortest_cycle(problem: Problem, run: BalanceRun) -> int:
    """The shortest cycle time worth a trial in SALBP-2."""
    mean = problem.cycle_for(int(problem.times.sum(axis=0).max()), problem.horizon)
    longest = problem.cycle_for(int(problem.times.max()), problem.max_operators)
    return max(mean, longest, problem.open_values(run)[0])


def roomy_cycle(problem: Problem) -> int:
    """A cycle time at which any order of the tasks fits, if time is the only constraint."""
    if problem.stations is None:
        return problem.longest_cycle
    mean = problem.cycle_for(int(problem.times.sum(axis=0).max()), problem.horizon)
    return min(problem.longest_cycle, mean + problem.cycle_for(int(problem.times.max())))


def next_target(problem: Problem, run: BalanceRun) -> Limits:
    """The cycle time and station count of the least improvement on the run's plan."""
    return problem.limits(problem.open_values(run)[1])


def descend(problem: Problem, run: BalanceRun, name: str, attempt: Attempt, scan: int = 0) -> None:
    """Offer ever better plans until an attempt fails. A run with no plan always gets one attempt.

    In SALBP-2 this is a bisection. A heuristic may fail at one cycle time and succeed at a shorter
    one, so the `scan` values below the best are then tried one by one.
    """

    def works(cycle: int, stations: int) -> bool:
        plan = attempt(cycle, stations)
        if plan is not None:
            run.offer(Placement(plan), name)
        return plan is not None

    alone = run.plan is None
    if alone and not _first_plan(problem, run, works):
        return
    if problem.stations is None:
        while not run.done and (target := next_target(problem, run))[1] and works(*target):
            pass
        return

    def top() -> int:
        return next_target(problem, run)[0]

    # After other methods the next value down usually fails, and that saves the bisection.
    least = low = shortest_cycle(problem, run)
    if not run.done and low <= top() and (alone or works(top(), problem.horizon)):
        while not run.done and low <= top():
            cycle = (low + top()) // 2
            if not works(cycle, problem.horizon):
                low = cycle + 1
    for cycle in range(max(least, top() - scan), top()):
        if run.done or works(cycle, problem.horizon):
            break


def _first_plan(problem: Problem, run: BalanceRun, works: Callable[[int, int], bool]) -> bool:
    cycle = roomy_cycle(problem)
    while not works(cycle, problem.horizon):
        if run.done or cycle == problem.longest_cycle:
            return False
        cycle = min(problem.longest_cycle, cycle * 3 // 2 + 1)
    return True
