"""`auto`, `search` and `milp` on a summed objective."""

from functools import partial
from math import inf

from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.problem import BalanceRun
from linebalance.core.runtime.scheduler import Pace, Partner, Scheduler
from linebalance.heuristics.summed import methods as heuristics
from linebalance.milp.balancing import driver as milp
from linebalance.milp.remote import start_solver
from linebalance.search.summed import driver

# The search closes most problems in its first turn, before anything else is worth starting.
_PACE = Pace()
_ANNEALING_RATIO = 0.25


class _SearchInTurns:
    """The search as a scheduler sees it. It also stops for good if the numbers pass 64 bits."""

    def __init__(self, choice: Choice) -> None:
        self._choice, self.out_of_memory = choice, False

    def work(self, run: BalanceRun, seconds: float = inf) -> None:
        self.out_of_memory = not driver.minimise(self._choice, run, seconds=seconds)


def auto(choice: Choice, run: BalanceRun) -> None:
    """The search in turn with annealing, and the MILP if the search cannot go on."""
    search, scheduler = run.kept((auto, choice), partial(_scheduled, choice, run))
    search.work(run, _PACE.first)
    scheduler.work(run)
    if not run.done:
        by_milp(choice, run)
    if not run.done and run.options.warm_start:
        heuristics.improve(choice, run)


def by_search(choice: Choice, run: BalanceRun) -> None:
    driver.minimise(choice, run, seconds=_PACE.first)
    _warm_start(choice, run)
    if not (driver.minimise(choice, run) or run.done):
        by_milp(choice, run)


def by_milp(choice: Choice, run: BalanceRun) -> None:
    start_solver()
    _warm_start(choice, run)
    milp.minimise(choice, run)


def _scheduled(choice: Choice, run: BalanceRun) -> tuple[_SearchInTurns, Scheduler]:
    search, partners = _SearchInTurns(choice), []
    if run.options.warm_start:
        partners.append(Partner(partial(heuristics.improve, choice), _ANNEALING_RATIO))
    return search, Scheduler(search, partners, _PACE)


def _warm_start(choice: Choice, run: BalanceRun) -> None:
    """Once for each run."""
    if run.options.warm_start and not run.done:
        run.kept((_warm_start, choice), partial(heuristics.warm_start, choice, run))
