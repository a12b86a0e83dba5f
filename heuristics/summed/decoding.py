"""From task orders to summed costs, for `ga-sa` and `pso`."""

from contextlib import suppress
from math import inf

import numpy as np

from linebalance.core.arrays import Floats, Ints
from linebalance.core.balancing.admission import NOWHERE, empty_loads, station_limits
from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.problem import BalanceRun, Placement
from linebalance.core.errors import InvalidPlan
from linebalance.heuristics.balancing.orders.cut_kernels import INVALID
from linebalance.heuristics.balancing.orders.decoding import Decoder, order_of
from linebalance.heuristics.staffed.decoding import StaffedDecoder
from linebalance.heuristics.summed.cut_kernels import LABEL, CutTable, cut_at_least_cost, fold
from linebalance.heuristics.summed.tariff import priced

_MOST_LABELS, _NARROWEST, _WIDEST = 200_000, 8, 64


def decoder_for(choice: Choice, run: BalanceRun, name: str, alone: bool) -> Decoder:
    decoder = (JudgingDecoder if choice.problem.staffed else LeastCostDecoder)(
        choice, run, name, alone
    )
    decoder.convergence.count_in(choice.cost.unit)
    return decoder


class LeastCostDecoder(Decoder):
    """Cuts an order where that costs least. It always begins with the run's plan."""

    def __init__(self, choice: Choice, run: BalanceRun, name: str, alone: bool) -> None:
        self._priced = view = priced(choice)
        super().__init__(view.problem, run, name, alone)
        self._limits = station_limits(view.problem, choice.cycle)
        size, tariff = view.problem.size, view.tariff
        width = min(choice.stations + 1, max(_NARROWEST, min(_WIDEST, _MOST_LABELS // size)))
        stakes = np.bincount(tariff.homes.items, tariff.stakes).astype(np.float64)
        self._table = CutTable(
            most=choice.stations,
            fixed=view.fixed,
            numbered=view.numbered,
            labels=np.zeros((size + 1, width), LABEL),
            up_to=stakes.cumsum(),
            staying=np.zeros_like(stakes),
            placed=np.zeros(size + 1),
            accounts=view.accounts(1),
            load=empty_loads(self._limits),
            plan=np.full(size, NOWHERE),
            best=np.zeros(size, np.int64),
            best_operators=np.ones(choice.stations, np.int64),
            least=np.full(1, inf),
        )

    @property
    def searches_cycle(self) -> bool:
        return False

    @property
    def start(self) -> Ints | None:
        plan = None if self.run.plan is None else self._priced.plan_of(self.run.plan)
        return None if plan is None else order_of(self.problem, plan)

    def costs(self, orders: Ints, cycle: int | None = None, tries: int = 0) -> Floats:
        table, costs = self._table, np.full(len(orders), inf)
        before = table.least[0]
        for part in self.slices(len(orders), table.labels.size):
            listed = orders[part]
            if self.problem.u_shaped:
                listed = np.empty_like(listed)
                fold(self._limits, table, orders[part], listed)
            cut_at_least_cost(self._limits, self._priced.tariff, table, listed, costs[part])
        if table.least[0] < before:
            found = self._priced.judged(table.best.copy(), table.best_operators)
            if found is not None:
                self.keep(found[1])
        return costs


class JudgingDecoder(StaffedDecoder):
    """With workers or setups: judges the fullest and the most even stations for an order."""

    def __init__(self, choice: Choice, run: BalanceRun, name: str, alone: bool) -> None:
        super().__init__(choice.problem, run, name, alone)
        self._choice, self._view = choice, priced(choice)

    @property
    def searches_cycle(self) -> bool:
        return False

    @property
    def start(self) -> Ints | None:
        plan = self.run.plan
        return None if plan is None else order_of(self.problem, plan.station)

    def costs(self, orders: Ints, cycle: int | None = None, tries: int = 0) -> Floats:
        costs, longest = np.full(len(orders), 3 * INVALID), self._choice.cycle
        for number, order in enumerate(orders):
            if number and self.run.expired:
                break
            costs[number] = min(self._cost(order, low) for low in (longest, 0))
        return costs

    def _cost(self, order: Ints, shortest: int) -> float:
        self._found.score[:] = inf
        if (cost := self._evaluate(order, shortest, self._choice.cycle, False)) >= INVALID:
            return INVALID + cost
        placement: Placement = self._best_found()
        with suppress(InvalidPlan):
            value = self._choice.judge(placement).objective
            if self.objective is None or value < self.objective:
                self.keep(placement)
            return float(value) * sum(self._view.tariff.worth)
        return INVALID
