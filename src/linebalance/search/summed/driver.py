"""The search as a method: the least cost of a choice."""

from math import inf

from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.objectives.cost import Prices
from linebalance.core.balancing.problem import BalanceRun
from linebalance.core.errors import InputError
from linebalance.search.summed.passes import Passes
from linebalance.search.summed.question import question_for, too_large
from linebalance.search.summed.stretches import Stretches

NAME = "search"

_AMPLE = 2**60

# The stretches' steps for each step of the passes: while they improve the plan, and at the least.
_MOST_RATIO, _LEAST_RATIO = 3.0, 0.15


def minimise(choice: Choice, run: BalanceRun, steps: float = inf) -> None:
    """Close the gap of a run that has a plan, and that `choice` judges, within so many steps.

    Passes over the whole line find plans and bounds. Stretches only find plans, but do so on lines
    too long or too tight for a pass to reach the end.
    """
    run.prove(choice.cost.least(choice.stations), NAME)
    cap, line = choice.most(choice.cost), choice.problem.line
    others = [cap for cap in choice.caps if cap.measure not in (choice.today, choice.cost)]
    if line.line_types or "pins" in line.constraints or others or type(choice.cost) is Prices:
        raise InputError("the search cannot yet minimise this objective on this line")
    if run.done or too_large(choice, run):
        return
    if (question := question_for(choice)) is None:
        run.prove_infeasible(NAME)
        return
    below = run.objective if run.plan is not None else _AMPLE if cap is None else cap + 1
    seed, memory = run.options.seed, run.options.memory_limit
    passes = Passes(question, int(below or 0), seed, memory)
    stretches = Stretches(question, seed, memory)
    credit, ratio = 0.0, 1.0

    def stop() -> bool:
        return run.expired

    while not (run.done or passes.finished) and passes.steps + stretches.steps < steps:
        if run.plan is not None and credit > 0 and stretches.useful:
            before, plan = stretches.steps, stretches.advance(run.plan.station, stop)
            credit -= stretches.steps - before
            ratio = max(_LEAST_RATIO, 0.9 * ratio) if plan is None else _MOST_RATIO
        else:
            before, plan = passes.steps, passes.advance(stop)
            credit += ratio * (passes.steps - before)
            run.prove(passes.bound, NAME)
        if plan is not None:
            run.offer(choice.placement(plan), NAME)
            passes.below = int(run.objective or 0)
    if run.plan is None and passes.bound >= passes.below:
        run.prove_infeasible(NAME)
    if passes.out_of_memory and not run.closed:
        run.note(f"The search stopped at its memory limit of {memory:g} MB.")
