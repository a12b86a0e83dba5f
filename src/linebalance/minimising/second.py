"""`then`: the best by a second objective, among the plans with the best first one."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from linebalance.balancing.families import has_family
from linebalance.balancing.methods import METHODS
from linebalance.core.balancing.objectives.base import Objective
from linebalance.core.balancing.objectives.goals import CYCLE_TIME
from linebalance.core.balancing.objectives.idle import IDLE
from linebalance.core.balancing.objectives.moves import MOVES
from linebalance.core.balancing.objectives.overload import OVERLOAD
from linebalance.core.balancing.objectives.smooth import SMOOTH
from linebalance.core.balancing.problem import BalanceRun, Placement
from linebalance.core.errors import InvalidPlan
from linebalance.core.method import Method
from linebalance.heuristics.balancing.local.levelling import even_out
from linebalance.minimising import today
from linebalance.minimising.question import Question
from linebalance.minimising.routes import minimise
from linebalance.search.summed import driver as search

# The first objective's share of the time: with a second one, and if few moves are only preferred.
_FIRST_SHARE, _ALMOST_ALL = 0.8, 0.97
_LEAST_TURN = 0.25
_CHEAP_STEPS = 2_000_000


class Chooser:
    """Shares a run's time between both objectives. With no second, it only prefers few moves."""

    def __init__(
        self, first: Question, second: Objective | None, run: BalanceRun, method: Method
    ) -> None:
        self._first, self._second, self._run, self._method = first, second, run, method
        self._today = today.todays_plan(first.problem)
        # The first objective's value, the question among the plans that reach it, and its run.
        self._known: tuple[int, Question, BalanceRun] | None = None

    @property
    def bound(self) -> Fraction | None:
        """A value, in the file's unit, that no plan as good as the run's can beat."""
        if self._known is None:
            return None
        _, question, own = self._known
        least = question.measure.least(question.problem.horizon)
        return max(own.bound or 0, least) * question.measure.unit

    def solve(self) -> None:
        run, second = self._run, self._second
        if self._method.name == "auto":
            _offer(run, self._today, today.NAME)
        try:
            if second is None:
                self._prefer_few_moves()
            else:
                self._take_turns(second)
        finally:
            self._hand_over()
            if second is not None and run.plan is not None and not run.closed:
                run.note(f"{_unproven(second)} not proven, because the first objective is not.")

    def _take_turns(self, second: Objective) -> None:
        """While the first objective is open, it gets back the time that the second leaves."""
        run, method = self._run, self._method
        prover = method if method.summed and method.exact else None
        prover = prover or METHODS["auto" if method.may_search else "milp"]
        while True:
            turn = run.within(_FIRST_SHARE * run.remaining) if method.exact else run
            minimise(self._first, turn, method)
            cut_short = turn.expired
            # A heuristic's result stays its own: the second search could improve its objective.
            while run.objective is not None and (run.closed or method.exact):
                value, question, own = self._start(second)
                if not own.closed:
                    minimise(question, own.within(run.remaining), prover)
                self._hand_over()
                if run.objective == value:
                    break
            if not cut_short or run.closed or run.remaining < _LEAST_TURN:
                return

    def _prefer_few_moves(self) -> None:
        run, first, plan = self._run, self._first, self._today
        try:
            minimise(first, run.within(_ALMOST_ALL * run.remaining), self._method)
        finally:
            with suppress(InvalidPlan):
                if plan is not None and run.judge(plan).objective == run.objective:
                    run.replace_plan(plan)
        if run.plan is None or run.plan is plan or first.objective is MOVES:
            return
        if first.line.line_types or first.objective.summed or first.objective is IDLE:
            today.move_back(first.problem, run)
            return
        while run.objective is not None:
            value, question, own = self._start(MOVES)
            choice = question.choice()
            choice.fit_plan(own)
            search.minimise(choice, own, _CHEAP_STEPS)
            self._hand_over()
            if run.objective == value:
                return

    def _start(self, second: Objective) -> tuple[int, Question, BalanceRun]:
        """The question among the plans as good as the run's, from the best of those at hand."""
        first, run = self._first, self._run
        if second is SMOOTH and first.native and not (has_family(first.line) or run.expired):
            even_out(first.problem, run)
        elif second is MOVES and not self._method.may_search:
            today.move_back(first.problem, run)
        assert run.plan is not None and run.objective is not None
        if self._known is None or self._known[0] != run.objective:
            question = among_equals(first, run, second)
            self._known = (int(run.objective), question, run.apart(question.judge))
        _, question, own = self._known
        _offer(own, self._today, today.NAME)
        own.offer(question.adopted(first.staffed(run.plan)), None)
        return self._known

    def _hand_over(self) -> None:
        """Give the run the chosen plan, unless it has since found a better first objective."""
        if self._known is None:
            return
        run, (value, question, own) = self._run, self._known
        if own.plan is not None and value == run.objective:
            plan = question.staffed(own.plan)
            if run.judge(plan).objective < value:
                run.offer(self._first.adopted(plan), own.record.found_by)
            else:
                run.replace_plan(plan)
        for note in own.record.notes:
            run.note(note)


def among_equals(first: Question, run: BalanceRun, second: Objective) -> Question:
    """The second question, among the plans that are as good as the run's."""
    assert run.objective is not None
    unit = first.measure.unit
    value = run.objective * unit
    question = first.capped(first.objective, value, (run.bound or 0) * unit).asking(second)
    if second is OVERLOAD and first.objective is CYCLE_TIME:
        return replace(question, planned_cycle=value)
    return question


def _offer(run: BalanceRun, plan: Placement | None, by: str) -> None:
    if plan is not None:
        with suppress(InvalidPlan):
            run.offer(plan, by)


def _unproven(second: Objective) -> str:
    if second is SMOOTH:
        return "Smoothing was"
    return f"The {second.words.best} {'were' if second.words.counts else 'was'}"
