"""The first objective under `max_moves`: trials of whether a value needs too many moves."""

from math import inf

from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.second.choice import Choice
from linebalance.search.summed.driver import NAME
from linebalance.search.summed.passes import Passes
from linebalance.search.summed.question import question_for, too_large

_FIRST_STEPS = 50_000
_KEPT_TASKS = 20_000
_WHY = "every way to do better moves too many tasks"


class LimitedSearch:
    """Bisections with growing budgets. It can be paused and resumed."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._trials: dict[int, Passes] = {}
        self._budget = _FIRST_STEPS
        self.given_up = False

    def work(self, run: BalanceRun, budget: float = inf) -> None:
        """Search until the run is done, or until a trial would get over `budget` steps."""
        problem = self._problem
        while not (run.done or self.given_up) and self._budget <= budget:
            low, high = problem.open_values(run)
            if low > high:
                problem.refute(run, high, NAME)
                return
            self._bisect(run, for_plans=True)
            self._bisect(run, for_plans=False)
            self._budget *= 2

    def _bisect(self, run: BalanceRun, for_plans: bool) -> None:
        """An undecided value sends the search for plans up, and that for bounds down."""
        low, high = self._problem.open_values(run)
        reach = low // 16 + 1
        while low <= high and not run.done:
            value, reach = min((low + high) // 2, low + reach - 1), 4 * reach
            self._probe(run, value)
            least, most = self._problem.open_values(run)
            if least <= value <= most:
                low, high = (value + 1, high) if for_plans else (low, value - 1)
            low, high = max(low, least), min(high, most)

    def _probe(self, run: BalanceRun, value: int) -> None:
        problem, options = self._problem, run.options
        choice, too_many = Choice(problem, "moves", value), (problem.line.max_moves or 0) + 1
        passes = self._trials.pop(value, None)
        if passes is None:
            if too_large(choice, run):
                self.given_up = True
                return
            if (question := question_for(choice)) is None:
                problem.refute(run, value, NAME)
                return
            passes = Passes(question, too_many, options.seed, options.memory_limit)
        while not (passes.finished or passes.steps > self._budget or run.done):
            if (plan := passes.advance(lambda: run.done)) is not None:
                run.offer(choice.placement(plan), NAME)
                return
        if passes.bound >= too_many:
            problem.refute(run, value, NAME, _WHY)
            return
        if passes.out_of_memory:
            run.note(f"The search stopped at its memory limit of {options.memory_limit:g} MB.")
            self.given_up = True
        self._trials[value] = passes
        if len(self._trials) > _KEPT_TASKS // problem.size + 2:
            del self._trials[next(iter(self._trials))]
