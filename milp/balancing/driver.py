"""The MILP as a method: trials of the objective between the run's bound and its plan."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import inf
from typing import Any, Literal

import numpy as np

from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, closed_up
from linebalance.core.errors import InvalidPlan
from linebalance.core.formulation import formulation_named
from linebalance.milp.balancing.added import Added
from linebalance.milp.balancing.framing import MOST_ENTRIES, entries, written_as
from linebalance.milp.balancing.ladder import NARROW, Ladder
from linebalance.milp.balancing.layout import Frame, lay_out
from linebalance.milp.formulations.idle import Idle
from linebalance.milp.program import Verdict
from linebalance.milp.remote import check_solver, in_child
from linebalance.milp.settings import BY_SOLVER, HIGHS

NAME, RESOLVING = "milp", "re-solving"

BY_WINDOWS = "in any better plan, the tasks would not fit the stations that they can reach"
_BY_ENDS = "any better plan has less idle time than the line's two ends must have"
_JOBS = "linebalance.milp.balancing.jobs"
# HiGHS seldom decides a model with more entries than this for each second that it is given.
_ENTRIES_A_SECOND = 5_000
_SHORTEST_TRIAL = 0.5
# Shares of the time left, and the most seconds that a first look may take.
_GLANCE_SHARE, _LONGEST_GLANCE = 0.08, 3.0
_ENDS_SHARE, _RESOLVING_SHARE, _RANGE_SHARE = 0.25, 0.12, 0.4
# A trial this far above the bound is mainly a search for a plan.
_ROOMY = 1.1
# While several values are open, one trial gets this share of the time, up to so many seconds.
_TRIAL_SHARE, _LONGEST_FIRST_TRIAL = 0.3, 20.0
# A shorter line is solved whole as quickly as a few stations at a time.
_FEWEST_TO_RESOLVE = 6


def solve(
    problem: Problem,
    run: BalanceRun,
    added: Added | None = None,
    find: Callable[[BalanceRun], None] | None = None,
) -> None:
    """Close the run's gap. Other threads may improve the run meanwhile.

    Plans must also keep the `added` rows, which the run's judge is to check. `find` gets a turn to
    look for plans, once a first look has not settled the problem.
    """
    check_solver(run.options.solver)
    trials = _Trials(problem, run, added)
    trials.glance()
    if find is not None and not run.done:
        before = run.objective
        find(run)
        if run.objective != before:
            trials.glance()
    trials.resolve(run.within(_RESOLVING_SHARE * run.remaining))
    trials.narrow_down(run.within(_RANGE_SHARE * run.remaining))
    ladder = Ladder(min(_TRIAL_SHARE * run.remaining + _SHORTEST_TRIAL, _LONGEST_FIRST_TRIAL))
    while not (run.done or trials.given_up):
        low, high = trials.open_values()
        if low > high:
            break
        value = ladder.choose(low, high, run.plan is not None)
        trials.decide(run.within(inf if low == high else ladder.seconds), value)
        ladder.record(value, *trials.open_values())
    low, high = trials.open_values()
    if low > high and run.plan is None:
        run.prove_infeasible(NAME)
    elif low > high and not run.closed:
        run.prove(low, NAME, BY_SOLVER)


def model_size(problem: Problem, run: BalanceRun) -> int:
    """About how many nonzero coefficients the next model would have."""
    unweighed = f"{run.options.formulation or 'cuts'}+no-packing"  # the weights take time to find
    trials = _Trials(problem, run.within(formulation=unweighed), None)
    low, high = trials.open_values()
    case = trials.case(Ladder(0).choose(low, high, run.plan is not None)) if low <= high else None
    return 0 if case is None else entries(*case)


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
    hurry: Callable[[], bool] | None = None,
) -> Verdict | None:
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
    how: dict[str, Any] = {"receive": receive, "stop": stop, "hurry": hurry}
    verdict = in_child(run, f"{_JOBS}:{job}", layout, *arguments, **how)
    if verdict is not None and verdict.outcome.out_of_memory:
        run.note("The MILP stopped early, to stay within 1 GB.")
        return None
    return verdict


class _Trials:
    """The models that ask whether a plan can be as good as a value, and what they have shown."""

    def __init__(self, problem: Problem, run: BalanceRun, added: Added | None) -> None:
        self._problem, self._run, self._added = problem, run, added
        self._formulation = formulation_named(run.options.formulation)
        self._stations = problem.horizon if added is None else added.stations
        self._idle: dict[int, Idle] = {}
        self.given_up = False

    def open_values(self) -> tuple[int, int]:
        """The first and last objective value that a better plan could have."""
        problem, objective = self._problem, self._run.objective
        least, most = (0, problem.longest_cycle) if problem.stations else (1, self._stations)
        last = most if objective is None else int(objective) - 1
        return max(least, int(self._run.bound or 0)), last

    def case(self, value: int, fixed: bool = True) -> tuple[Problem, Frame] | None:
        """The problem and frame of plans as good as `value`, or None if there can be none."""
        problem, added = self._problem, self._added
        limits = (value, self._stations) if problem.stations else (problem.longest_cycle, value)
        if added is None:
            frame = written_as(self._formulation, problem, *limits, fixed=fixed)
            return frame and (problem, frame)
        narrow = self._formulation.windows
        allowed = added.narrowed(*limits) if narrow else added.allowed[:, : limits[1]]
        if allowed is None:
            return None
        frame = written_as(
            self._formulation, problem := added.barred(allowed), *limits, fixed=fixed
        )
        return frame and (problem, frame._replace(added=added.rows_within(allowed)))

    def glance(self) -> None:
        """Briefly try to beat the plan in hand, which is often the best already."""
        run = self._run.within(min(_GLANCE_SHARE * self._run.remaining, _LONGEST_GLANCE))
        low, high = self.open_values()
        if (
            (run.plan is not None or self._added)
            and low <= high
            and not (run.done or self.given_up)
        ):
            self.decide(run, high, ends_share=0.5, briefly=True)

    def resolve(self, run: BalanceRun) -> None:
        """Squeeze the plan in hand into ever better values, a few stations at a time."""
        while run.plan is not None and not (run.done or self.given_up):
            low, high = self.open_values()
            case = self.case(high) if low <= high else None
            if case is None or case[1].stations < _FEWEST_TO_RESOLVE:
                return
            if entries(*case) > MOST_ENTRIES:
                return
            wish, job = closed_up(case[0], run.plan.station), f"{_JOBS}:resolve"
            plan = in_child(run, job, lay_out(*case), wish, hurry=self._hurry)
            if plan is None:
                return
            with suppress(InvalidPlan):  # it fits only in rounded times
                run.offer(Placement(closed_up(case[0], np.array(plan, np.int64))), RESOLVING)
            if self.open_values()[1] == high:
                return
            if not run.done:
                self._refute(run.within(_GLANCE_SHARE * run.remaining), self.open_values()[1])

    def narrow_down(self, run: BalanceRun) -> None:
        """Over a wide range of cycle times, minimise from the plan in hand."""
        plan, (low, high) = run.plan, self.open_values()
        if not self._problem.stations or plan is None or high - low < NARROW:
            return
        if run.done or self.given_up:
            return
        if case := self.case(int(run.judge(plan).objective), fixed=False):
            problem, frame = case
            start = dict(enumerate((closed_up(problem, plan.station) + 1).tolist()))
            how: dict[str, Any] = {
                "bounded": partial(run.prove, by=NAME, why=BY_SOLVER),
                "stop": lambda: run.done,
            }
            if max(start.values()) <= frame.stations:
                run_job(problem, run, "shortest", frame, low, start, hurry=self._hurry, **how)

    def decide(
        self, run: BalanceRun, value: int, ends_share: float = _ENDS_SHARE, briefly: bool = False
    ) -> None:
        """Find a plan as good as `value`, or prove that there is none, if time allows."""
        case = self._refute(run.within(ends_share * run.remaining), value)
        stop, started = partial(self._settled, run, value), run.remaining
        if case is None or stop():
            return
        slow_to_start = run.options.solver != HIGHS and started < 2 * _SHORTEST_TRIAL
        if briefly and (slow_to_start or entries(*case) > _ENTRIES_A_SECOND * 4 * started):
            return
        roomy = value >= _ROOMY * self.open_values()[0] and not briefly
        how: dict[str, Any] = {"bounded": lambda _: None, "stop": stop, "hurry": self._hurry}
        # What the heuristics could not reach is seldom there to be found.
        proving = run.options.warm_start and run.plan is not None and not roomy
        idle = self._idle.get(value)
        verdict = run_job(case[0], run, "trial", case[1], roomy, idle, proving, **how)
        if verdict is None:
            self.given_up = not stop()
        elif verdict.bound == inf:
            run.prove(value + 1, NAME, BY_SOLVER)
        # Another solver is told to end early; one that gives up at once would do so again.
        elif not (briefly or stop() or run.remaining < started / 2 or started < _SHORTEST_TRIAL):
            run.note(f"The solver {run.options.solver} gave up on the MILP.")
            self.given_up = True

    def _refute(self, run: BalanceRun, value: int) -> tuple[Problem, Frame] | None:
        """The case of a value, or None once its windows or the line's ends rule it out."""
        case = self.case(value)
        if case is None:
            run.prove(value + 1, NAME, BY_WINDOWS)
            return None
        if "ends" not in self._formulation.cuts or entries(*case) > MOST_ENTRIES:
            return case
        layout = lay_out(*case)
        idle = self._idle.get(value) or Idle.of(layout)
        if idle is None:
            return case

        def receive(known: Idle) -> None:
            self._idle[value] = known

        receive(idle)
        if not idle.finished:
            stop, job = partial(self._settled, run, value), f"{_JOBS}:probe_ends"
            in_child(run, job, layout, idle, receive=receive, stop=stop, hurry=self._hurry)
        if self._idle[value].refuted:
            run.prove(value + 1, NAME, _BY_ENDS)
            return None
        return case

    def _hurry(self) -> bool:
        return self._run.expired

    def _settled(self, run: BalanceRun, value: int) -> bool:
        low, high = self.open_values()
        return run.done or not low <= value <= high
