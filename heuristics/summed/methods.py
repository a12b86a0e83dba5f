"""The heuristics for a `Choice`. Each takes the choice and a run of it, and proves nothing."""

from contextlib import suppress
from math import inf

from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem
from linebalance.core.errors import InvalidPlan
from linebalance.heuristics.balancing import portfolio
from linebalance.heuristics.balancing.orders import ga_sa as genetic
from linebalance.heuristics.balancing.orders import lists
from linebalance.heuristics.balancing.orders import pso as swarm
from linebalance.heuristics.balancing.orders.decoding import Decoder, order_of
from linebalance.heuristics.staffed.annealing import Annealer
from linebalance.heuristics.staffed.decoding import StaffedDecoder
from linebalance.heuristics.summed.annealing import SummedAnnealer
from linebalance.heuristics.summed.decoding import decoder_for
from linebalance.heuristics.summed.staffed import StaffedSummedAnnealer
from linebalance.heuristics.summed.tariff import priced

_ROUNDS_FOR_A_PLAN = 3
_COOLINGS_FOR_A_PLAN, _COOLINGS_TO_START = 20, 20


def construct(choice: Choice, run: BalanceRun, name: str = "construction") -> None:
    """Give a run that has no plan a first one. The work is bounded by count, not time."""
    if run.plan is not None:
        return
    placement = _any_plan(choice.problem, run)
    if placement is not None:
        with suppress(InvalidPlan):
            run.offer(placement, name)
    if run.plan is None:
        # It passes a cap, or there is none. Annealing may break limits on its way to a plan.
        annealer = _annealer(choice, run)
        if placement is not None:
            annealer.begin_at(placement)
        for _ in range(_COOLINGS_FOR_A_PLAN):
            if run.plan is None and not run.done:
                annealer.cool(run)


def warm_start(choice: Choice, run: BalanceRun) -> None:
    """A good plan for an exact method to start from. The work is bounded by count, not time."""
    construct(choice, run)
    for _ in range(_COOLINGS_TO_START):
        if not run.done:
            _annealer(choice, run).cool(run)


def improve(choice: Choice, run: BalanceRun, seconds: float = inf) -> None:
    """Anneal until the run is done, or for about `seconds`. Another call goes on from there."""
    run.kept((choice, "constructed"), lambda: construct(choice, run))
    _annealer(choice, run).work(run, seconds)


def ga_sa(choice: Choice, run: BalanceRun) -> None:
    genetic.solve_with(_started_decoder(choice, run, genetic.NAME))


def pso(choice: Choice, run: BalanceRun) -> None:
    swarm.solve_with(_started_decoder(choice, run, swarm.NAME))


def _started_decoder(choice: Choice, run: BalanceRun, name: str) -> Decoder:
    """A decoder that has tried the order of today's stations, on a run that has a first plan."""
    decoder, view = decoder_for(choice, run, name, alone=True), priced(choice)
    if (today := view.todays_plan()) is not None:
        decoder.costs(order_of(view.problem, today)[None])
    construct(choice, run, name)
    return decoder


def _annealer(choice: Choice, run: BalanceRun) -> SummedAnnealer | StaffedSummedAnnealer:
    kind = StaffedSummedAnnealer if choice.problem.staffed else SummedAnnealer
    return run.kept((choice, kind), lambda: kind(choice, run.options))


def _any_plan(problem: Problem, run: BalanceRun) -> Placement | None:
    """A plan within the cycle time and the stations, whatever it costs."""
    own = run.within(parameters={}, explain=False).apart(problem.judge)
    if problem.staffed:
        lists.apply_rule(problem, own, "rpw", StaffedDecoder)
        annealer = Annealer(problem, own.options)
        for _ in range(_ROUNDS_FOR_A_PLAN):
            if own.plan is None:
                annealer.work(own, 0)
    else:
        portfolio.construct(problem, own)
        portfolio.find_plan(problem, own, _ROUNDS_FOR_A_PLAN)
    return own.plan and problem.with_fewest_operators(own.plan)
