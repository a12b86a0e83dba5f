"""The MILP as a method: trials of the objective between the run's bound and its plan."""

from collections.abc import Callable
from functools import partial
from math import inf
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, closed_up
from linebalance.milp.balancing.framing import MOST_ENTRIES, entries, frame_at
from linebalance.milp.balancing.ladder import NARROW, Ladder
from linebalance.milp.balancing.layout import Frame, lay_out
from linebalance.milp.remote import check_solver, in_child

if TYPE_CHECKING:
    from linebalance.milp.exact import Verdict

NAME = "milp"

_JOBS = "linebalance.milp.balancing.jobs"
# HiGHS seldom decides a model with more entries than this for each second that it is given.
_ENTRIES_A_SECOND = 5_000
_SHORTEST_TRIAL = 0.5
_RANGE_SHARE = 0.6
# A trial this far above the bound is mainly a search for a plan.
_ROOMY = 1.1
# While several values are open, one trial gets this share of the time, up to so many seconds.
_TRIAL_SHARE, _LONGEST_FIRST_TRIAL = 0.3, 20.0


def solve(problem: Problem, run: BalanceRun) -> None:
    """Close the run's gap. Other threads may improve the run meanwhile."""
    check_solver(run.options.solver)
    _narrow_down(problem, run.within(_RANGE_SHARE * run.remaining))
    ladder = Ladder(min(_TRIAL_SHARE * run.remaining + _SHORTEST_TRIAL, _LONGEST_FIRST_TRIAL))
    while not run.done:
        low, high = _open_values(problem, run)
        if low > high:
            if run.plan is None:
                run.prove_infeasible(NAME)
            else:
                run.prove(low, NAME)
            return
        value = ladder.choose(low, high, run.plan is not None)
        if not _try(problem, run.within(inf if low == high else ladder.seconds), value):
            return
        low, high = _open_values(problem, run)
        ladder.record(value, low, high)


def model_size(problem: Problem, run: BalanceRun) -> int:
    """About how many nonzero coefficients the next model would have."""
    low, high = _open_values(problem, run)
    if low > high:
        return 0
    frame = _frame(problem, Ladder(0).choose(low, high, run.plan is not None))
    return 0 if frame is None else entries(problem, frame)


def obstacle(problem: Problem, run: BalanceRun) -> Literal["too large", "no time"] | None:
    """Why the MILP could not help: it would not fit in memory, or be solved in the time left."""
    size = model_size(problem, run)
    if size > MOST_ENTRIES:
        return "too large"
    return "no time" if max(size, problem.size) > _ENTRIES_A_SECOND * run.remaining else None


def worth_trying(problem: Problem, run: BalanceRun) -> bool:
    """Whether the MILP could help in the time left."""
    return problem.size <= _ENTRIES_A_SECOND * run.remaining and obstacle(problem, run) is None


def run_job(
    problem: Problem,
    run: BalanceRun,
    job: str,
    frame: Frame,
    *arguments: Any,
    bounded: Callable[[int], object],
    stop: Callable[[], bool],
) -> "Verdict | None":
    """Solve one model in the child process, offering its plans. None if it could not go on."""
    size = entries(problem, frame)
    if size > MOST_ENTRIES:
        run.note(f"The MILP is too large to solve within 1 GB: about {size:,} coefficients.")
        return None

    def receive(message: list[int] | int) -> None:
        if isinstance(message, list):
            run.offer(Placement(closed_up(problem, np.array(message, np.int64) - 1)), NAME)
        else:
            bounded(message)

    layout = lay_out(problem, frame)
    verdict = in_child(run, f"{_JOBS}:{job}", layout, *arguments, receive=receive, stop=stop)
    if verdict is not None and verdict.outcome.out_of_memory:
        run.note("The MILP stopped early, to stay within 1 GB.")
        return None
    return verdict


def _narrow_down(problem: Problem, run: BalanceRun) -> None:
    """Over a wide range of cycle times, minimise from the plan in hand."""
    plan, (low, high) = run.plan, _open_values(problem, run)
    if problem.stations is None or plan is None or high - low < NARROW or run.done:
        return
    frame = frame_at(problem, int(problem.judge(plan).objective), problem.horizon, fixed=False)
    start = dict(enumerate((closed_up(problem, plan.station) + 1).tolist()))
    if frame is None or max(start.values()) > frame.stations:
        return
    bounded = partial(run.prove, by=NAME)
    run_job(problem, run, "shortest", frame, low, start, bounded=bounded, stop=lambda: run.done)


def _try(problem: Problem, run: BalanceRun, value: int) -> bool:
    """Find a plan as good as `value`, or prove that there is none. False means give up."""

    def stop() -> bool:
        low, high = _open_values(problem, run)
        return run.done or not low <= value <= high

    frame, started = _frame(problem, value), run.remaining
    if frame is not None:
        roomy = value >= _ROOMY * _open_values(problem, run)[0]
        verdict = run_job(problem, run, "trial", frame, roomy, bounded=lambda _: None, stop=stop)
        if verdict is None:
            return stop()
        if verdict.bound < inf:
            # Another solver is told to end early; one that gives up at once would do so again.
            if stop() or run.remaining < started / 2 or started < _SHORTEST_TRIAL:
                return True
            run.note(f"The solver {run.options.solver} gave up on the MILP.")
            return False
    run.prove(value + 1, NAME)
    return True


def _open_values(problem: Problem, run: BalanceRun) -> tuple[int, int]:
    """The first and last objective value that a better plan could have."""
    objective = run.objective
    least, most = (1, problem.horizon) if problem.stations is None else (0, problem.longest_cycle)
    return max(least, int(run.bound or 0)), most if objective is None else int(objective) - 1


def _frame(problem: Problem, value: int) -> Frame | None:
    if problem.stations is None:
        return frame_at(problem, problem.longest_cycle, value)
    return frame_at(problem, value, problem.horizon)
