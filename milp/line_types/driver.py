"""The MILP as a method on every line type: trials between the run's bound and its plan."""

from collections.abc import Callable
from math import inf
from typing import Literal

import numpy as np

from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, closed_up
from linebalance.milp.balancing.framing import MOST_ENTRIES
from linebalance.milp.balancing.ladder import Ladder
from linebalance.milp.line_types.framing import entries, frame_at, most_stations, scope_of
from linebalance.milp.remote import check_solver, in_child

NAME = "milp"

_JOB = "linebalance.milp.line_types.jobs:trial"
_WHY = "the solver found that the model of any better plan has no solution"
_SHORTEST_TRIAL = 0.5
# While several values are open, one trial gets this share of the time, up to so many seconds.
_TRIAL_SHARE, _LONGEST_FIRST_TRIAL = 0.3, 20.0
# Sharing less may take as long as the proof did, and always this share of the time limit.
_SHARING_SHARE = 0.2

Answer = Literal["none", "open", "failed"]


def solve(problem: Problem, run: BalanceRun) -> None:
    """Close the run's gap, and then look for an equally good plan with fewer shared stations."""
    check_solver(run.options.solver)
    ladder = Ladder(min(_TRIAL_SHARE * run.remaining + _SHORTEST_TRIAL, _LONGEST_FIRST_TRIAL))
    while not run.done:
        low, high = _open_values(problem, run)
        if low > high:
            if run.plan is None:
                run.prove_infeasible(NAME)
            else:
                run.prove(low, NAME, _WHY)
            break
        value = ladder.choose(low, high, run.plan is not None)
        if not _try(problem, run, value, inf if low == high else ladder.seconds):
            return
        ladder.record(value, *_open_values(problem, run))
    share_less(problem, run)


def share_less(problem: Problem, run: BalanceRun) -> None:
    """Look for a plan as good as the run's that has fewer shared stations."""
    run, plan = run.within(max(run.elapsed, _SHARING_SHARE * run.options.time_limit)), None
    while run.plan is not None and run.plan is not plan and not run.expired:
        plan = run.plan
        if shared := sum(count > 1 for count in problem.staffing(plan)[1]):
            _ask(problem, run, int(run.objective or 0), lambda: run.expired, most_shared=shared - 1)


def _try(problem: Problem, whole: BalanceRun, value: int, seconds: float) -> bool:
    """Find a plan as good as `value`, or prove that there is none. False means give up."""
    run = whole.within(seconds)

    def stop() -> bool:
        low, high = _open_values(problem, run)
        return run.done or not low <= value <= high

    started = run.remaining
    answer = _ask(problem, run, value, stop, hurry=lambda: whole.expired)
    if answer == "none":
        run.prove(value + 1, NAME, _WHY)
    elif answer == "failed":
        return stop()
    # Another solver is told to end early; one that gives up at once would do so again.
    elif not (stop() or run.remaining < started / 2 or started < _SHORTEST_TRIAL):
        run.note(f"The solver {run.options.solver} gave up on the MILP.")
        return False
    return True


def _ask(
    problem: Problem,
    run: BalanceRun,
    value: int,
    stop: Callable[[], bool],
    *,
    most_shared: int | None = None,
    hurry: Callable[[], bool] | None = None,
) -> Answer:
    """Solve one trial in the child process, offering its plan. "none" proves that it has none."""
    cycle, budget = problem.longest_cycle, value
    if problem.stations is not None:
        cycle, budget = value, problem.horizon
    frame = frame_at(problem, cycle, most_stations(problem, budget))
    if frame is None:
        return "none"
    if (size := entries(problem, frame)) > MOST_ENTRIES:
        if most_shared is None:
            run.note(f"The MILP is too large to solve within 1 GB: about {size:,} coefficients.")
        return "failed"

    def receive(placement: Placement) -> None:
        run.offer(_tidied(problem, placement), NAME)

    scope = scope_of(problem, frame, cycle, budget)
    verdict = in_child(run, _JOB, scope, most_shared, receive=receive, stop=stop, hurry=hurry)
    if verdict is not None and verdict.outcome.out_of_memory:
        run.note("The MILP stopped early, to stay within 1 GB.")
        return "failed"
    return "failed" if verdict is None else "none" if verdict.bound == inf else "open"


def _tidied(problem: Problem, placement: Placement) -> Placement:
    """Without needless empty stations, and with the legs and operators that suit it best."""
    station, worker = closed_up(problem, placement.station), None
    if placement.worker is not None:
        worker = np.full(station.max() + 1, -1, np.int64)
        worker[station] = placement.worker[placement.station]
    return Placement(station, worker=worker, position=placement.position)


def _open_values(problem: Problem, run: BalanceRun) -> tuple[int, int]:
    """The first and last objective value that a better plan could have."""
    objective = run.objective
    least, most = (1, problem.horizon) if problem.stations is None else (0, problem.longest_cycle)
    return max(least, int(run.bound or 0)), most if objective is None else int(objective) - 1
