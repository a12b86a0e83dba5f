"""`then`: the best by a second objective, among the plans with the best first one."""

from collections.abc import Callable
from fractions import Fraction
from math import inf

from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.method import Method
from linebalance.core.second.choice import Choice
from linebalance.heuristics.balancing.local.levelling import even_out
from linebalance.milp.remote import start_solver
from linebalance.milp.second import driver as milp
from linebalance.search.summed import driver as search
from linebalance.second import today

# The first objective's share of the time: with a second one, and if few moves are only preferred.
_FIRST_SHARE, _ALMOST_ALL = 0.8, 0.97
_LEAST_TURN = 0.25
_CHEAP_STEPS = 2_000_000
_WHAT = {
    "smooth": "Smoothing was",
    "moves": "The fewest moves were",
    "overload": "The least overload was",
}

First = Callable[[BalanceRun], None]


def may_search(method: str) -> bool:
    """The MILP methods never call the search, so that they stay an independent proof."""
    return method != "textbook" and method.partition("-")[0] != "milp"


class Chooser:
    """Shares a run's time between both objectives. With no `then`, it only prefers few moves."""

    def __init__(self, problem: Problem, run: BalanceRun, method: Method) -> None:
        self._problem, self._run, self._method = problem, run, method
        self._today = today.todays_plan(problem)
        self._known: tuple[Choice, BalanceRun] | None = None

    @property
    def bound(self) -> Fraction | None:
        """A value, in the file's unit, that no plan as good as the run's can beat."""
        if self._known is None:
            return None
        choice, own = self._known
        return max(own.bound or 0, choice.cost.least(choice.stations)) * choice.cost.unit

    def solve(self, first: First) -> None:
        """`first` works on the first objective."""
        run, then = self._run, self._problem.line.then
        if self._today is not None and self._method.name == "auto":
            run.offer(self._today, today.NAME)
        try:
            (self._prefer_few_moves if then is None else self._take_turns)(first)
        finally:
            self._hand_over()
            if then is not None and run.plan is not None and not run.closed:
                run.note(f"{_WHAT[then]} not proven, because the first objective is not.")

    def _take_turns(self, first: First) -> None:
        """While the first objective is open, it gets back the time that the second leaves."""
        run, exact = self._run, self._method.exact
        while True:
            turn = run.within(_FIRST_SHARE * run.remaining) if exact else run
            first(turn)
            cut_short = turn.expired
            # A heuristic's result stays its own: the second search could improve its objective.
            if run.closed or exact:
                self._improve()
            if not cut_short or run.closed or run.remaining < _LEAST_TURN:
                return

    def _prefer_few_moves(self, first: First) -> None:
        run, plan = self._run, self._today
        try:
            first(run.within(_ALMOST_ALL * run.remaining))
        finally:
            if plan is not None and run.judge(plan).objective == run.objective:
                run.replace_plan(plan)
        if run.plan is plan:
            return
        if self._problem.line.line_types:
            today.move_back(self._problem, run)
        else:
            self._improve(_CHEAP_STEPS)

    def _improve(self, steps: float = inf) -> None:
        """Choose among the plans as good as the run's, and again if a better one turns up."""
        run = self._run
        while run.objective is not None:
            choice, own = self._start()
            if may_search(self._method.name):
                search.minimise(choice, own, steps)
            # The search ends early if memory is short, or if the numbers pass 64 bits.
            if not own.done and steps == inf:
                start_solver()
                milp.minimise(choice, own)
            self._hand_over()
            if run.objective == choice.first:
                return

    def _start(self) -> tuple[Choice, BalanceRun]:
        problem, run, line = self._problem, self._run, self._problem.line
        if line.then == "smooth" and line.max_moves is None and not run.expired:
            even_out(problem, run)
        elif line.then == "moves" and not may_search(self._method.name):
            today.move_back(problem, run)
        assert run.plan is not None and run.objective is not None
        if self._known is None or self._known[0].first != run.objective:
            choice = Choice(problem, line.then or "moves", int(run.objective))
            self._known = (choice, run.apart(choice.judge))
        choice, own = self._known
        if self._today is not None and problem.judge(self._today).objective <= choice.first:
            own.offer(self._today, today.NAME)
        own.offer(run.plan, None)
        return choice, own

    def _hand_over(self) -> None:
        """Give the run the chosen plan, unless it has since found a better first objective."""
        if self._known is None:
            return
        run, (choice, own) = self._run, self._known
        if own.plan is not None and choice.first == run.objective:
            run.offer(own.plan, own.record.found_by)
            run.replace_plan(own.plan)
        for note in own.record.notes:
            run.note(note)
