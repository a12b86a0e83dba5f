"""The search as a method: the least cost of a choice."""

from linebalance.core.balancing.problem import BalanceRun, Placement
from linebalance.core.second.choice import Choice
from linebalance.search.second.passes import Passes
from linebalance.search.second.question import question_for

NAME = "search"


def minimise(choice: Choice, run: BalanceRun, steps: float = 1e30) -> None:
    question = question_for(choice)
    passes = Passes(question, int(run.objective), run.options.seed, run.options.memory_limit)
    run.prove(passes.bound, NAME)
    while not (run.done or passes.finished or passes.steps > steps):
        if (plan := passes.advance(lambda: run.expired)) is not None:
            run.offer(Placement(plan), NAME)
        run.prove(passes.bound, NAME)
