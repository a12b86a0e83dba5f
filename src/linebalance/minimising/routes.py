"""The way from any question to a method."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf

from linebalance.balancing.families import (
    has_family,
    prove_cheaply,
    run_method,
    run_summed,
    takes_any_measure,
)
from linebalance.core.balancing.bounds import NAME as BOUNDS
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.objectives.goals import CYCLE_TIME, OPERATORS, Fewest
from linebalance.core.balancing.objectives.idle import IDLE
from linebalance.core.balancing.problem import BalanceRun
from linebalance.core.errors import InvalidPlan
from linebalance.core.method import Method
from linebalance.minimising import today
from linebalance.minimising.cases import Cases
from linebalance.minimising.question import Question
from linebalance.minimising.subrun import Subrun
from linebalance.minimising.trials import Trials

# A trial's first turn: in seconds for the search, and as a share of the time for the others.
_FIRST_TURN, _FIRST_SHARE, _LONGEST_FIRST_TURN = 0.05, 0.2, 20.0
# With few moves allowed, the trials decide at once. So they come before the relaxation.
_TURN_BEFORE_RELAXING, _RELAXED_SHARE = 0.1, 0.3
_START_SHARE, _LONGEST_START = 0.03, 0.3


def minimise(question: Question, run: BalanceRun, method: Method) -> None:
    """Work on a run that the question judges. Another view of the run takes the work up again."""
    if not _pauses(question, method):
        run = run.within(run.until_pause)
    if question.native:
        run_method(question.problem, run, method)
    elif method.any_objective:
        _bound_and_run(question, run, method)
    elif question.objective is IDLE or IDLE in question.spans:
        _offer_today(question, run, method)
        solve = partial(minimise, method=method)
        cases = run.kept(Cases, lambda: Cases(question, solve, _first_turn(run, method)))
        cases.work(run, again=method.exact)
    elif takes_any_measure(question.problem):
        _offer_today(question, run, method)
        run_summed(run.kept("choice", question.choice), run, method)
    elif question.objective.summed:
        _offer_today(question, run, method)
        _sum(question, run, method)
    elif isinstance(question.objective, Fewest) and not question.caps:
        _fewest_within_budget(question, run, method)
    else:
        _offer_today(question, run, method)
        _by_trials(question, run, method)


def _pauses(question: Question, method: Method) -> bool:
    """Whether the method heeds a pause by itself. For any other, it is the end of the time."""
    return question.native and method.name in ("auto", "search") and not has_family(question.line)


def _first_turn(run: BalanceRun, method: Method) -> float:
    """Only the search can take a trial up where it left off, so the others get long turns."""
    if method.exact and method.may_search:
        return _FIRST_TURN
    return max(_FIRST_TURN, min(_FIRST_SHARE * run.remaining, _LONGEST_FIRST_TURN))


def _offer_today(question: Question, run: BalanceRun, method: Method) -> None:
    if method.exact and run.plan is None and (plan := today.todays_plan(question.problem)):
        with suppress(InvalidPlan):
            run.offer(plan, today.NAME)


def _bound_and_run(question: Question, run: BalanceRun, method: Method) -> None:
    """A user's own method sees the whole question, and its plan is judged by it."""
    run.prove(question.measure.least(question.problem.horizon), BOUNDS)
    relaxed = Subrun(question.without_caps(), question)
    if relaxed.question.native:
        relaxed.work(run, lambda plain, turn: prove_cheaply(plain.problem, turn))
        relaxed.pass_bound(run)
    if not run.infeasible:
        method.load()(question.problem, run)


def _sum(question: Question, run: BalanceRun, method: Method) -> None:
    """A plan of the line's plain question comes first: it is a start, or shows that none exists."""
    choice = run.kept("choice", question.choice)
    run.prove(choice.cost.least(choice.stations), BOUNDS)
    if run.plan is None and not run.done and run.options.warm_start:
        start = run.kept("start", lambda: _start(question))
        seconds = min(_START_SHARE * run.remaining, _LONGEST_START)
        start.work(run, partial(minimise, method=method), seconds)
        if start.infeasible:
            run.prove_infeasible(start.prover)
    if not run.closed:
        choice.fit_plan(run)
        run_summed(choice, run, method)
    cap = choice.most(choice.cost)
    if cap is not None and (run.bound or 0) > cap:
        run.prove_infeasible(run.record.proved_by or BOUNDS)


def _start(question: Question) -> Subrun:
    relaxed = question.without_caps()
    return Subrun(
        relaxed.asking(OPERATORS if relaxed.goal.budget is None else CYCLE_TIME), question
    )


def _fewest_within_budget(question: Question, run: BalanceRun, method: Method) -> None:
    """The methods find the fewest stations with no budget, which then only cuts the answer off."""
    budget = question.goal.budget or 0
    unlimited = replace(question, goal=Goal(question.goal.cycle_time))
    free = run.kept("unlimited", lambda: Subrun(unlimited, question))

    def over_budget() -> bool:
        free.pass_bound(run)
        return (free.bound or 0) > budget

    free.work(run, partial(minimise, method=method), until=over_budget)
    if over_budget():
        run.prove_infeasible(free.prover)


def _by_trials(question: Question, run: BalanceRun, method: Method) -> None:
    """Under caps, the question without them gives a bound, and perhaps a plan that keeps them."""
    solve = partial(minimise, method=method)
    trials = run.kept(Trials, lambda: Trials(question, solve, _first_turn(run, method)))
    if question.caps and "relaxed" not in run.record.kept:
        relaxed = run.kept("relaxed", lambda: Subrun(question.without_caps(), question))
        relaxed.work(run, solve, _FIRST_TURN)
        relaxed.pass_bound(run)
        trials.work(run.within(_FIRST_SHARE * run.remaining), _TURN_BEFORE_RELAXING)
        if not run.done:
            relaxed.work(run, solve, _RELAXED_SHARE * run.remaining)
            relaxed.pass_bound(run)
    trials.work(run, inf if method.exact else trials.turn)
