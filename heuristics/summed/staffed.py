"""Lowering a summed cost by annealing, on a line with workers or setups."""

from contextlib import suppress
from math import inf

import numpy as np

from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.problem import BalanceRun, Placement
from linebalance.core.errors import InvalidPlan
from linebalance.core.options import Options
from linebalance.heuristics.staffed.annealing import NAME, Annealer, order_of_tasks
from linebalance.heuristics.summed.staffed_kernels import Books, anneal_staffed
from linebalance.heuristics.summed.tariff import priced

# A cooling starts between these temperatures, in grains, and falls by a factor.
_COOLEST, _HOTTEST, _FALL = 0.1, 3.0, 30.0
_STAGES, _MOVES_A_STAGE = 24, 100_000
_FIRST_MOVES_A_TASK, _GROWTH = 200, 1.05
_CLOSING_SHARE = 0.3
# After each stage the price of time over the cycle rises if there is any, and falls if not.
_RISE, _EASE = 1.5, 0.9


class StaffedSummedAnnealer(Annealer):
    """Ever longer coolings, each from the run's best plan with a station closed or some opened."""

    def __init__(self, choice: Choice, options: Options) -> None:
        super().__init__(choice.problem, options)
        self._choice, self._priced = choice, priced(choice)
        tariff = self._priced.tariff
        self._tariff = tariff._replace(work=np.zeros_like(tariff.work))
        self._moves = _FIRST_MOVES_A_TASK * choice.problem.size
        self._start: Placement | None = None

    def begin_at(self, placement: Placement) -> None:
        """While the run has no plan, go on from this one, even if it passes a cap."""
        self._start = placement

    def work(self, run: BalanceRun, seconds: float = inf) -> None:
        """Cool again and again, and at least once."""
        turn = run.within(seconds)
        while not run.done:
            self.cool(run)
            if turn.expired:
                return

    def cool(self, run: BalanceRun) -> None:
        start = run.plan or self._start
        if start is not None and self._rng.random() < _CLOSING_SHARE:
            start = self._shortened(start)
        plan, stations = self._widened(start or self._rough_plan())
        homes = self._priced.homes(plan.station, stations)
        self._priced.match_spare_stations(homes, self._rng)
        floor, best = (self._empty_floor(plan, stations, self._choice.cycle) for _ in range(2))
        books = Books(self._tariff, self._priced.accounts(stations), homes, best, np.full(1, inf))
        heat = _COOLEST * (_HOTTEST / _COOLEST) ** self._rng.random()
        order, weight = order_of_tasks(plan), 2 / self._scale
        stages = max(_STAGES, self._moves // _MOVES_A_STAGE)
        for stage in range(stages):
            climate = (heat / _FALL ** (stage / stages), weight, self._moves // stages)
            anneal_staffed(self._tables, floor, books, order, plan.station, *climate, self._random)
            faulty = floor.totals["excess"][0] or floor.totals["faults"][0]
            order, weight = order[:0], weight * (_RISE if faulty else _EASE) ** (_STAGES / stages)
            if run.done:
                break
        self._moves = int(_GROWTH * self._moves)
        if books.least[0] < inf:
            with suppress(InvalidPlan):
                run.offer(self._placement(best, self._choice.placement(best.station).station), NAME)

    def _widened(self, plan: Placement) -> tuple[Placement, int]:
        """The plan with stations opened at random, and how many it then has."""
        rng, most = self._rng, self._choice.stations
        stations = min(most, max(int(plan.station.max()) + 1, self._priced.fixed))
        station, worker = plan.station, plan.worker
        for _ in range(rng.integers(min(most - stations, stations) + 1)):
            new = int(rng.integers(min(self._priced.fixed, stations), stations + 1))
            station, stations = station + (station >= new), stations + 1
            if worker is not None:
                worker = np.insert(worker, min(new, len(worker)), -1)
        return plan._replace(station=station, worker=worker), stations
