"""`auto`, `search` and `milp` on a summed objective."""

from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.problem import BalanceRun
from linebalance.milp.balancing import driver as milp
from linebalance.milp.remote import start_solver
from linebalance.search.summed import driver as search


def auto(choice: Choice, run: BalanceRun) -> None:
    by_search(choice, run)


def by_search(choice: Choice, run: BalanceRun) -> None:
    search.minimise(choice, run)
    # The search ends early if memory is short, or if the numbers pass 64 bits.
    if not run.done:
        by_milp(choice, run)


def by_milp(choice: Choice, run: BalanceRun) -> None:
    start_solver()
    milp.minimise(choice, run)
