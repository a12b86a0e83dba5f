"""The exact search: which objective values to try, and with how much effort."""

from collections.abc import Iterator
from functools import cached_property
from math import inf

from linebalance.core.balancing.graph import MOST_PAIRED_TASKS
from linebalance.core.balancing.preprocess import too_late
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem
from linebalance.core.balancing.staffing.relaxation import pass_on, relaxed_run
from linebalance.core.options import Options
from linebalance.core.runtime.run import Record
from linebalance.search.balancing import driver as plain
from linebalance.search.staffed.trial import Shared, StaffedTrial

NAME = plain.NAME

_KEPT_TRIALS = 8
# Below this effort the sweeps are quick, and close most small problems unaided.
_EFFORT_FOR_PROOFS = 32
# For each step of the narrow sweeps, the steps to decide the value below the best plan, and the
# steps for each value nearer the bound. The former are taken in so many parts.
_TREE_AT_TOP, _SWEEPS_AT_TOP, _AT_BOUND, _PARTS = 3.0, 1.5, 0.15, 4
_PLAIN_SHARE = 0.1


class StaffedSearch:
    """Rounds of sweeps from both ends, each round with twice the effort. It can be resumed."""

    _run: BalanceRun  # the view that `work` was last given

    def __init__(self, problem: Problem, options: Options) -> None:
        self._problem, self._options = problem, options
        self._trials: dict[int, StaffedTrial] = {}
        self._effort, self._steps = 1, 0
        self._work = self._rounds()
        self.out_of_memory = False

    def work(self, run: BalanceRun, seconds: float = inf) -> None:
        """Search until the run is done or memory is short, or pause after about `seconds`.

        Every call must bring a view of the same run.
        """
        self._run, turn = run, run.within(seconds)
        if self._problem.setups is not None and self._problem.size > MOST_PAIRED_TASKS:
            run.note(f"With setups, the search takes lines of up to {MOST_PAIRED_TASKS:,} tasks.")
            self.out_of_memory = True
        while not (turn.done or self.out_of_memory or too_late(self._problem, run.remaining)):
            if run.plan is None and self._low > self._top:
                run.prove_infeasible(run.record.proved_by or NAME)
            else:
                next(self._work)

    @cached_property
    def _shared(self) -> Shared:
        return Shared(self._problem, self._options)

    @property
    def _low(self) -> int:
        return self._problem.open_values(self._run)[0]

    @property
    def _top(self) -> int:
        return self._problem.open_values(self._run)[1]

    @property
    def _short_of_memory(self) -> bool:
        top = self._trials.get(self._top)
        return top is not None and top.out_of_memory

    def _rounds(self) -> Iterator[None]:
        while True:
            self._steps = 0
            for backward in (False, True):
                yield from self._first_plan(backward)
                yield from self._descend(backward)
            if self._effort >= _EFFORT_FOR_PROOFS or self._short_of_memory:
                if self._shared.experience is None:
                    yield from self._search_plain_line()
                yield from self._decide(self._steps)
            if not self._short_of_memory:
                self._effort *= 2
            elif not self._shared.tree_decides:  # a tree needs no more memory
                limit = self._run.options.memory_limit
                self._run.note(f"The search stopped at its memory limit of {limit:g} MB.")
                self.out_of_memory = True
            yield

    def _first_plan(self, backward: bool) -> Iterator[None]:
        """Go up from the bound in growing steps: long loads are slow to enumerate."""
        value, step = self._low, self._low // 8 + 1
        while self._run.plan is None:
            top = self._top
            value = min(value + step, top)
            self._sweep(value, backward)
            yield
            if value == top:
                return
            step *= 2

    def _descend(self, backward: bool) -> Iterator[None]:
        """Look for better plans, in steps that grow while they succeed and end with a step of 1."""
        step = (self._top - self._low) // (2 if self._effort == 1 else 32) + 1
        while step and self._run.plan is not None:
            top = self._top
            value = max(top + 1 - step, (self._low + top) // 2)
            found = self._sweep(value, backward)
            step = 2 * (top + 1 - value) if found else (top + 3 - value) // 4
            yield

    def _decide(self, steps: int) -> Iterator[None]:
        """Work on the value below the best plan, and then on easier ones that raise the bound."""
        share = _TREE_AT_TOP if self._shared.tree_decides else _SWEEPS_AT_TOP
        for _ in range(_PARTS):
            if trial := self._trial(value := self._top):
                self._record(value, trial.decide(self._run, int(share * steps / _PARTS) + 1))
            yield
        high, undecided = self._top - 1, 0
        while undecided < 2 and self._low <= high:
            if not (trial := self._trial(value := (self._low + high) // 2)):
                return
            self._record(value, trial.decide(self._run, int(_AT_BOUND * steps) + 1))
            if not trial.refuted:
                high, undecided = value - 1, undecided + 1
            yield

    @cached_property
    def _plain(self) -> tuple[Problem, plain.Search, Record[Placement]]:
        problem, relaxation = relaxed_run(self._problem, self._run)
        return problem, plain.Search(problem), relaxation.record

    def _search_plain_line(self) -> Iterator[None]:
        """The relaxation's optimum is a bound."""
        run, (problem, search, record) = self._run, self._plain
        relaxation = run.apart(problem.judge)
        relaxation.record = record
        if run.plan is not None:
            relaxation.offer(Placement(run.plan.station), None)
        if (relaxation.objective or inf) > self._low:
            search.work(relaxation.within(_PLAIN_SHARE * run.elapsed))
            pass_on(self._problem, relaxation, run)
        yield

    def _sweep(self, value: int, backward: bool) -> bool:
        """Sweep once for a plan of this value or a better one, and say whether there was one."""
        if not (trial := self._trial(value)):
            return False
        found = self._record(value, trial.sweep(self._run, backward, self._effort))
        self._steps += trial.steps
        return found

    def _trial(self, value: int) -> StaffedTrial | None:
        problem = self._problem
        if not self._low <= value <= self._top:
            return None
        self._trials = {k: t for k, t in self._trials.items() if self._low <= k <= self._top}
        if value in self._trials:
            self._trials[value] = self._trials.pop(value)
        else:
            self._trials[value] = StaffedTrial(self._shared, *problem.limits(value))
        if len(self._trials) > _KEPT_TRIALS:
            del self._trials[next(iter(self._trials))]
        return self._trials[value]

    def _record(self, value: int, plan: Placement | None) -> bool:
        run, refuted = self._run, self._trials[value].refuted
        if plan is not None:
            run.offer(plan, NAME)
        elif refuted:
            self._problem.refute(run, value, NAME, plain.EXHAUSTED)
        return plan is not None
