"""The search as a method: the least cost of a choice."""

from dataclasses import replace
from math import inf

from linebalance.core.balancing.bounding.charges import least_cost, tightened
from linebalance.core.balancing.bounding.dues import Dues, worth_finding
from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.objectives.cost import Prices
from linebalance.core.balancing.problem import BalanceRun
from linebalance.core.options import Options
from linebalance.search.summed.stretches import Stretches
from linebalance.search.summed.subproblem import Posts, Subproblem, subproblem_of, too_large
from linebalance.search.summed.sweeps import Sweeps

NAME = "search"

# The stretches' steps for each step of the sweeps: while they improve the plan, and at the least.
_MOST_RATIO, _LEAST_RATIO = 3.0, 0.15
# Small lines are closed before the LP of the dues starts. Then it has a share of all the steps.
_STEPS_BEFORE_DUES, _DUES_SHARE = 300_000, 0.75


def minimise(choice: Choice, run: BalanceRun, steps: float = inf, seconds: float = inf) -> bool:
    """Close the gap of a run that `choice` judges, within so many more steps and seconds.

    The run need not have a plan. Another call with a view of the same run goes on from here.
    False if that would be of no use, because memory is short or the numbers are too fine.
    """
    run.prove(choice.cost.least(choice.stations), NAME)
    if run.done:
        return True
    if too_large(choice, run):
        return False
    search = run.kept((NAME, choice), lambda: _start(choice, run.options))
    if search is None:
        run.prove_infeasible(NAME)
        return True
    search.work(run.within(seconds), steps)
    return run.closed or not search.finished


def _start(choice: Choice, options: Options) -> "SummedSearch | None":
    whole = subproblem_of(choice, options.memory_limit)
    return None if whole is None else SummedSearch(choice, whole, options)


class SummedSearch:
    """Sweeps over the whole line, which find plans and bounds, in turn with stretches.

    Those only find plans, but do so on lines too long or too tight for a sweep to reach the end.
    """

    def __init__(self, choice: Choice, whole: Subproblem, options: Options) -> None:
        self._choice = choice
        self._sweeps = Sweeps(whole, self._judge, options.seed, options.memory_limit)
        self._sweeps.bound = least_cost(choice)
        self._stretches = Stretches(choice, whole, options.seed, options.memory_limit)
        self._credit, self._ratio = 0.0, 1.0
        # The place among the costs of the prices that get dues.
        priced = {place: cost for place, cost in enumerate(whole.costs) if isinstance(cost, Prices)}
        self._priced = next((place for place in priced if worth_finding(priced[place])), None)
        self._dues: Dues | None = None

    @property
    def steps(self) -> int:
        return self._sweeps.steps + self._stretches.steps + (self._dues.steps if self._dues else 0)

    @property
    def finished(self) -> bool:
        return self._sweeps.finished

    def work(self, run: BalanceRun, steps: float = inf) -> None:
        sweeps, until = self._sweeps, self.steps + steps
        self._exchange(run)
        while not (run.done or sweeps.finished) and self.steps < until:
            if self._priced is not None and self._dues_are_next():
                self._improve_dues(run, self._priced)
            elif self._credit > 0 and self._stretches.can_improve(run.plan):
                self._solve_a_stretch(run)
            else:
                self._advance_sweeps(run, until - self.steps + sweeps.steps)
            self._exchange(run)
        if sweeps.out_of_memory and not run.closed:
            run.note(f"The search stopped at its memory limit of {run.options.memory_limit:g} MB.")

    def _judge(self, posts: Posts) -> int:
        return int(self._choice.judge(posts.placement(self._choice)).objective)

    def _exchange(self, run: BalanceRun) -> None:
        """Learn of the run's plan, and tell it the bound."""
        sweeps = self._sweeps
        if run.objective is not None:
            sweeps.beat(int(run.objective))
        if sweeps.planned or sweeps.bound < sweeps.below:
            run.prove(int(min(sweeps.bound, sweeps.below)), NAME)
        else:
            run.prove_infeasible(NAME)

    def _dues_are_next(self) -> bool:
        if self.steps < _STEPS_BEFORE_DUES:
            return False
        dues = self._dues
        return dues is None or (not dues.finished and dues.steps < _DUES_SHARE * self.steps)

    def _improve_dues(self, run: BalanceRun, place: int) -> None:
        """One round of the LP, whose dues hold from the next sweep or stretch on."""
        sweeps = self._sweeps
        prices = sweeps.subproblem.costs[place]
        assert isinstance(prices, Prices)
        dues = self._dues = self._dues or Dues(prices, tightened(self._choice))
        dues.improve(lambda: run.done)
        table = sweeps.subproblem.dues.copy()
        table[place] = dues.by_task
        sweeps.subproblem = self._stretches.whole = replace(sweeps.subproblem, dues=table)
        if place == 0:
            sweeps.bound = max(sweeps.bound, dues.bound)
        elif dues.bound > sweeps.subproblem.caps[place]:
            sweeps.bound = inf

    def _advance_sweeps(self, run: BalanceRun, until: float) -> None:
        sweeps, before = self._sweeps, self._sweeps.steps
        posts = sweeps.advance(lambda: run.done or sweeps.steps >= until)
        if run.plan is not None:
            self._credit += self._ratio * (sweeps.steps - before)
        if posts is not None:
            run.offer(posts.placement(self._choice), NAME)

    def _solve_a_stretch(self, run: BalanceRun) -> None:
        assert run.plan is not None
        stretches, before = self._stretches, self._stretches.steps
        plan = stretches.advance(run.plan, lambda: run.done)
        self._credit -= stretches.steps - before
        self._ratio = max(_LEAST_RATIO, 0.9 * self._ratio) if plan is None else _MOST_RATIO
        if plan is not None:
            run.offer(plan, NAME)
