"""The caller's side of a variant's MILP. It never calls the search."""

from contextlib import suppress
from math import inf

from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.problem import BalanceRun, Placement
from linebalance.core.balancing.variants.loads import LoadMaker, to_beat
from linebalance.core.balancing.variants.problem import NoTimeToAsk, VariantProblem
from linebalance.milp.remote import in_child
from linebalance.milp.settings import BY_SOLVER
from linebalance.milp.variant.menu import MOST_OPTIONS, menu_of

NAME = "milp"


def minimise(choice: Choice, run: BalanceRun) -> None:
    problem, cap = choice.problem, choice.most(choice.cost)
    assert isinstance(problem, VariantProblem)

    def receive(message: Placement | float) -> None:
        if isinstance(message, Placement):
            run.offer(message, NAME)
        elif message == inf or (cap is not None and message > cap):
            run.prove_infeasible(NAME)
        elif message >= 0:
            run.prove(int(message), NAME, BY_SOLVER)

    with suppress(NoTimeToAsk):
        menu = problem.worked_out(
            lambda: menu_of(LoadMaker(choice, to_beat(run), run)), lambda: problem.is_late(run)
        )
        if menu is None:
            run.note(
                f"The MILP is too large: it takes {MOST_OPTIONS:,} pairs of a load and a station."
            )
        elif verdict := in_child(run, f"{__package__}.model:cheapest", menu, receive=receive):
            receive(verdict.bound)
