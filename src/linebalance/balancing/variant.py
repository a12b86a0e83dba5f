"""The methods on a line with a user's variant. Each minimises any measure as a `Choice`."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product
from types import ModuleType

import numpy as np

from linebalance.balancing.families import run_method
from linebalance.balancing.methods import METHODS
from linebalance.core.arrays import Ints
from linebalance.core.balancing import bounds
from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.objectives.goals import Count, Cycle
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem
from linebalance.core.balancing.rules.variant import considered_note
from linebalance.core.balancing.variants.loads import stations_for
from linebalance.core.balancing.variants.problem import VariantProblem
from linebalance.core.errors import InputError, InvalidPlan, located
from linebalance.core.method import Method
from linebalance.core.runtime.scheduler import Pace, Partner, Scheduler
from linebalance.heuristics.balancing import comsoal
from linebalance.heuristics.balancing.orders import ga_sa, pso
from linebalance.heuristics.balancing.orders.lists import RULES
from linebalance.heuristics.variant.decoding import VariantDecoder
from linebalance.milp.remote import start_solver
from linebalance.milp.variant import driver as milp
from linebalance.search.variant.driver import Improver, Prover

ANY_MEASURE = True

_PACE = Pace(first=0.15, growth=1.5, decay=2.0)
# With too many loads to list, a proof is unlikely, and plans get so many times their usual turn.
_FOR_PLANS = 8
_FEW_TASKS, _RELAXED_SHARE, _LONGEST_RELAXED = 20, 0.2, 10.0


def prove_cheaply(problem: Problem, run: BalanceRun) -> None:
    _prove_cheaply(_own_choice(problem), run)


def solve(problem: Problem, run: BalanceRun, method: Method) -> None:
    """Run the method on the stations or the cycle time. A user's own method runs as it is."""
    if method.name in _METHODS and METHODS[method.name].solve == method.solve:
        minimise(run.kept(Choice, lambda: _own_choice(problem)), run, method)
    else:
        method.load()(problem, run)


def minimise(choice: Choice, run: BalanceRun, method: Method) -> None:
    if run.options.explain:
        run.note("No steps are recorded on a line with a variant.")
    run.kept(_prove_cheaply, lambda: _prove_cheaply(choice, run))
    if not run.closed:
        # The functions hold Python's lock, and need not be safe to call from two threads.
        _METHODS[method.name](choice, run.within(threads=1))
    _mind_the_end(choice, run, method)


def _own_choice(problem: Problem) -> Choice:
    return Choice(problem, Cycle(problem.cycle_unit) if problem.minimises_cycle else Count())


def _prove_cheaply(choice: Choice, run: BalanceRun) -> None:
    """The line's own bounds hold for its loads, or with a time of the variant's for its shares."""
    problem, cost = choice.problem, choice.cost
    assert isinstance(problem, VariantProblem)
    run.prove(cost.least(problem.horizon), bounds.NAME)
    relaxed = problem.relaxed
    if not relaxed.times.any():
        return
    plain = run.apart(relaxed.judge)
    bounds.prove_cheaply(relaxed, plain)
    if plain.infeasible:
        run.prove_infeasible(bounds.NAME)
    elif isinstance(cost, Cycle if relaxed.minimises_cycle else Count) and plain.bound:
        unit = relaxed.objective_unit // cost.unit
        run.prove(int(plain.bound) * unit, bounds.NAME, plain.argument or "")


def _mind_the_end(choice: Choice, run: BalanceRun, method: Method) -> None:
    """With no limit on the stations, functions that read the number may do better further on."""
    problem = choice.problem
    assert isinstance(problem, VariantProblem)
    if problem.goal.budget is not None or not problem.answers.numbered:
        return
    considered, counts = stations_for(choice, run), isinstance(choice.cost, Count)
    if run.plan is None or not counts:
        run.note(considered_note(considered))
    if counts or run.expired:
        return
    endless = problem if problem.stations is None else problem.endless()
    if run.infeasible:
        anywhere = run.apart(endless.judge)
        _METHODS[method.name if method.exact else "search"](_own_choice(endless), anywhere)
        does_better = anywhere.plan is not None and anywhere.plan.station.max() >= considered
    else:
        does_better = _pays_to_shift(replace(choice, problem=endless), run, considered)
    if does_better:
        raise located(
            f"{problem.variant.title} reads a station's number, and does better with more than "
            f"{considered} stations by leaving some empty; give a limit on the stations "
            "(--stations)",
            problem.line.source,
        )


def _pays_to_shift(choice: Choice, run: BalanceRun, end: int) -> bool:
    """Whether a proven plan costs less with its last stations moved on beyond the end."""
    if run.plan is None or not run.closed:
        return False
    plan = run.plan.station
    for last, first in product(range(end, choice.problem.far), np.unique(plan)[[0, -1]]):
        if run.expired:
            break
        shifted = Placement(plan + (plan >= first) * (last - plan.max()))
        # A function that fails out there has a last station of its own.
        with suppress(InvalidPlan, InputError):
            if choice.judge(shifted).objective < (run.objective or 0):
                return True
    return False


def _by_sweeps(choice: Choice, run: BalanceRun, relaxing: bool) -> None:
    """Sweeps for a proof and sweeps for plans, in turns."""

    def improve(turn: BalanceRun, seconds: float) -> None:
        improver.work(turn, seconds * (_FOR_PLANS if prover.has_too_many_loads else 1))

    prover = run.kept(Prover, lambda: Prover(choice))
    improver = run.kept(Improver, lambda: Improver(choice, run.options.seed))
    _construct(choice, run)
    if run.options.warm_start:
        prover.work(run, _PACE.first)
        if relaxing and not run.done:
            run.kept(_relax, lambda: _relax(choice, run))
        partner = Partner(improve, 0.5, least_ratio=1 / 8, whole_steps=True)
        run.kept(Scheduler, lambda: Scheduler(prover, [partner], _PACE)).work(run)
    prover.work(run)
    improver.work(run)


def _relax(choice: Choice, run: BalanceRun) -> None:
    """The plain line's own methods bound its stations or cycle time, and their plan may hold."""
    problem = choice.problem
    assert isinstance(problem, VariantProblem)
    is_plain_goal = isinstance(choice.cost, Cycle if problem.minimises_cycle else Count)
    if is_plain_goal and problem.size > _FEW_TASKS and not (problem.timed or choice.caps):
        plain = run.apart(
            problem.relaxed.judge, min(_RELAXED_SHARE * run.remaining, _LONGEST_RELAXED)
        )
        run_method(problem.relaxed, plain, METHODS["search"])
        if plain.infeasible:
            run.prove_infeasible(plain.record.infeasible_by or bounds.NAME)
        elif plain.bound is not None:
            run.prove(plain.bound, plain.record.proved_by or bounds.NAME, plain.argument or "")
        if plain.plan is not None:
            with suppress(InvalidPlan):
                run.offer(Placement(plain.plan.station), plain.record.found_by)


def _milp(choice: Choice, run: BalanceRun) -> None:
    start_solver()
    _construct(choice, run)
    if not run.done:
        milp.minimise(choice, run)


def _construct(choice: Choice, run: BalanceRun) -> None:
    if run.options.warm_start:
        run.kept(_construct, lambda: _apply_rule("rpw", choice, run))


def _apply_rule(name: str, choice: Choice, run: BalanceRun) -> None:
    _following(name, choice, run, RULES[name], alone=False)


def _following(
    name: str, choice: Choice, run: BalanceRun, rule: Callable[[Problem], Ints], alone: bool
) -> VariantDecoder:
    """A decoder that has followed a rule's list, or failing that its most urgent tasks first."""
    decoder, priority = VariantDecoder(choice, run, name, alone), rule(choice.problem)
    decoder.follow(priority)
    if run.plan is None and choice.problem.rules.zoned:
        decoder.follow(decoder.by_deadline(priority))
    return decoder


def _sample(choice: Choice, run: BalanceRun) -> None:
    samples = run.options.parameters_as(comsoal.ComsoalParameters).samples
    decoder = VariantDecoder(choice, run, comsoal.NAME, alone=True)
    for _ in range(samples):
        decoder.follow(decoder.rng.permutation(choice.problem.size))
        decoder.log()
        if decoder.finished:
            return


def _evolve(module: ModuleType, choice: Choice, run: BalanceRun) -> None:
    module.solve_with(_following(module.NAME, choice, run, RULES["rpw"], alone=True))


_METHODS: dict[str, Callable[[Choice, BalanceRun], None]] = {
    "auto": partial(_by_sweeps, relaxing=True),
    "search": partial(_by_sweeps, relaxing=False),
    "milp": _milp,
    **{name: partial(_apply_rule, name) for name in RULES},
    "comsoal": _sample,
    "ga-sa": partial(_evolve, ga_sa),
    "pso": partial(_evolve, pso),
}
