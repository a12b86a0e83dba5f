"""The MILP as a method, on every line type: `solve` for a goal, and `minimise` for a choice."""

from collections.abc import Callable
from math import inf
from typing import Literal

from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, tidied
from linebalance.core.formulation import formulation_named
from linebalance.milp.balancing import preprocessing
from linebalance.milp.balancing.added import Added
from linebalance.milp.balancing.bisection import Bisection
from linebalance.milp.balancing.preprocessing import ModelTooLarge, lay_out, most_stations
from linebalance.milp.balancing.trials import (
    ENTRIES_A_SECOND,
    NAME,
    SHORTEST_TRIAL,
    ModelTrials,
    note_too_large,
    run_job,
)
from linebalance.milp.remote import check_solver
from linebalance.milp.settings import BY_SOLVER

# Shares of the time left.
_RESOLVING_SHARE, _RANGE_SHARE = 0.12, 0.4
# While several values are open, one trial gets this share of the time, up to so many seconds.
_TRIAL_SHARE, _LONGEST_FIRST_TRIAL = 0.3, 20.0
# Sharing less may take as long as the proof did, and always this share of the time limit.
_SHARING_SHARE = 0.2
# The weights take time to find, and do little for a summed objective.
_UNWEIGHED = formulation_named("no-packing")


def solve(
    problem: Problem,
    run: BalanceRun,
    added: Added | None = None,
    find: Callable[[BalanceRun], None] | None = None,
) -> None:
    """Close the run's gap by trials, and then look for a plan with fewer shared stations.

    Plans also keep the `added` rows, which the run's judge is to check.
    `find` gets a turn to look for plans, once a first look has not settled a straight line.
    Other threads may improve the run meanwhile.
    """
    check_solver(run.options.solver)
    trials = ModelTrials(problem, run, added)
    if trials.classic:
        trials.glance()
        if find is not None and not run.done:
            before = run.objective
            find(run)
            if run.objective != before:
                trials.glance()
        trials.resolve(run.within(_RESOLVING_SHARE * run.remaining))
        trials.narrow_down(run.within(_RANGE_SHARE * run.remaining))

    bisection = Bisection(min(_TRIAL_SHARE * run.remaining + SHORTEST_TRIAL, _LONGEST_FIRST_TRIAL))
    while not (run.done or trials.given_up):
        low, high = trials.open_values()
        if low > high:
            trials.refute(high, BY_SOLVER)
            break
        value = bisection.choose(low, high, run.plan is not None)
        trials.decide(run.within(inf if low == high else bisection.seconds), value)
        bisection.record(value, *trials.open_values())
    if not trials.given_up:
        share_less(problem, run)


def share_less(problem: Problem, run: BalanceRun) -> None:
    """Look for a plan as good as the run's with fewer shared stations, unless told what to seek."""
    if problem.line.minimize is None and problem.line.then is None:
        seconds = max(run.elapsed, _SHARING_SHARE * run.options.time_limit)
        ModelTrials(problem, run, None).share_less(run.within(seconds))


def minimise(choice: Choice, run: BalanceRun) -> None:
    """Close the gap of a run that `choice` judges. It may have no plan, and may end infeasible."""
    check_solver(run.options.solver)
    problem, cost = choice.problem, choice.cost
    most = choice.most(cost)

    def bounded(least: float, why: str = BY_SOLVER) -> None:
        if least == inf or (most is not None and least > most):
            run.prove_infeasible(NAME)
        else:
            run.prove(int(least), NAME, why)

    def found(placement: Placement) -> None:
        numbered = choice.today is not None and choice.today.numbered
        run.offer(placement if numbered else tidied(problem, placement, keep_operators=True), NAME)

    bounded(cost.least(choice.stations), why="")
    if run.done:
        return
    stations = most_stations(problem, choice.stations)
    try:
        layout = lay_out(
            problem,
            choice.cycle,
            stations,
            _UNWEIGHED,
            budget=choice.stations,
            moves=choice.today,
        )
    except ModelTooLarge as large:
        note_too_large(run, large)
        return
    if layout is None:
        bounded(inf)
        return

    caps = [cap for cap in choice.caps if cap.measure is not cost]
    to_beat = None if most is None else most + 1
    if run.plan is not None:
        to_beat = cost.of(problem, problem.with_fewest_operators(run.plan))
    verdict = run_job(run, "cheapest", layout, cost, caps, to_beat, found=found, bounded=bounded)
    if verdict is not None and verdict.bound == inf:
        bounded(inf)


def model_size(problem: Problem, run: BalanceRun) -> int:
    """About how many nonzero coefficients the next model would have."""
    unweighed = f"{run.options.formulation or 'cuts'}+no-packing"
    trials = ModelTrials(problem, run.within(formulation=unweighed), None)
    low, high = trials.open_values()
    if low > high:
        return 0
    try:
        layout = trials.layout(Bisection(0).choose(low, high, run.plan is not None))
    except ModelTooLarge as large:
        return large.entries
    return 0 if layout is None else layout.entries


def obstacle(problem: Problem, run: BalanceRun) -> Literal["too large", "no time"] | None:
    """Why the MILP could not help: it would not fit in memory, or be solved in the time left."""
    size = model_size(problem, run)
    if size > preprocessing.MOST_ENTRIES:
        return "too large"
    return "no time" if max(size, problem.size) > ENTRIES_A_SECOND * run.remaining else None


def worth_trying(problem: Problem, run: BalanceRun) -> bool:
    """Whether the MILP could help in the time left."""
    return problem.size <= ENTRIES_A_SECOND * run.remaining and obstacle(problem, run) is None
