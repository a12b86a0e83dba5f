"""A `Choice` in the form that the heuristics' kernels work on."""

from contextlib import suppress
from functools import lru_cache
from math import inf
from typing import TypeVar

import numpy as np

from linebalance.core.arrays import Floats, Ints
from linebalance.core.balancing.graph import Lists, pack
from linebalance.core.balancing.objectives.base import Measure
from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.objectives.cost import Prices
from linebalance.core.balancing.objectives.moves import Moves
from linebalance.core.balancing.objectives.overload import Overload
from linebalance.core.balancing.objectives.smooth import Squares
from linebalance.core.balancing.problem import Placement, Stations
from linebalance.core.errors import InvalidPlan
from linebalance.core.runtime.run import Score
from linebalance.heuristics.balancing.narrowing import merged
from linebalance.heuristics.balancing.tables import settled
from linebalance.heuristics.summed.tariff_kernels import NO_HOME, Accounts, Sums, Tariff

Kind = TypeVar("Kind", bound=Measure)

# In the order of `Sums`.
_KINDS: tuple[type[Measure], ...] = (Squares, Moves, Overload, Prices)
_FINE = 2.0


class PricedProblem:
    """The tasks that a heuristic moves, and what they cost.

    Attributes
    ----------
    problem
        The choice's own, but with a U-line's together groups merged.
    tariff
        It counts each measure in grains: about what it changes by when one task moves.
    fixed
        The first stations, whose numbers matter, so that none may open or close among them.
    """

    def __init__(self, choice: Choice) -> None:
        self.choice = choice
        self.problem = problem = (
            merged(choice.problem) if choice.problem.u_shaped else choice.problem
        )
        number = {name: task for task, names in enumerate(problem.members) for name in names}
        self._merged_into = np.array([number[names[0]] for names in choice.problem.members])
        self._measures = (choice.cost, *(cap.measure for cap in choice.caps))
        self.tariff = self._tariff()
        self.numbered = choice.today is not None and choice.today.numbered
        self.fixed = problem.rules.allowed.shape[1] - 1
        if choice.today is not None and self.numbered:
            self.fixed = max(self.fixed, choice.today.stations)

    def accounts(self, stations: int) -> Accounts:
        """Those of so many empty stations."""
        work, top_wage, second_wage = np.zeros((3, stations))
        shares = np.zeros((stations, len(self.tariff.room)))
        needs = np.zeros((stations, len(self.tariff.equipment)), np.int64)
        return Accounts(np.zeros(stations, np.int64), work, shares, needs, top_wage, second_wage)

    def homes(self, plan: Stations, stations: int) -> Ints:
        """[station]: today's station that it is best matched to, or `NO_HOME`."""
        homes = np.full(stations, NO_HOME)
        if self.choice.today is not None:
            for station, home in self.choice.today.matched(plan[self._merged_into]).items():
                homes[station : station + 1] = home
        return homes

    def match_spare_stations(self, homes: Ints, rng: np.random.Generator) -> None:
        """Match the stations that have no home to those of today's that are left between."""
        today = self.choice.today
        if today is not None and today.numbered:
            homes[:] = np.arange(len(homes))
        elif today is not None:
            for station in rng.permutation(np.flatnonzero(homes == NO_HOME)):
                later = homes[station:]
                low = homes[: station + 1].max() + 1
                high = later[later != NO_HOME].min(initial=today.stations)
                if low < high:
                    homes[station] = rng.integers(low, high)

    def todays_plan(self) -> Stations | None:
        """Each task at its first home, or else as early as it can be. None if none has a home."""
        start, homes = self.tariff.homes
        homed = np.diff(start)[:-1] > 0
        wish = np.zeros(self.problem.size, np.int64)
        wish[homed] = homes[start[:-2][homed]]
        return settled(self.problem, wish) if homed.any() else None

    def plan_of(self, placement: Placement) -> Stations | None:
        """The stations of a plan for the choice, unless it has a merged group on both legs."""
        plan = np.empty(self.problem.size, np.int64)
        plan[self._merged_into] = placement.station
        if self.problem is self.choice.problem:
            return plan
        with suppress(InvalidPlan):
            self.problem.judge(self.problem.with_fewest_operators(Placement(plan)))
            return plan
        return None

    def judged(self, plan: Stations, operators: Ints) -> tuple[Score, Placement] | None:
        """A kernel's plan as one for the choice, if it is valid."""
        placement = self.choice.placement(plan[self._merged_into])
        # Only against overload can an operator who is not needed be of use.
        if self.problem.max_operators > 1 and self._measure(Overload):
            staffed = np.ones(placement.station.max() + 1, np.int64)
            staffed[placement.station] = operators[plan[self._merged_into]]
            placement = placement._replace(operators=staffed)
        with suppress(InvalidPlan):
            return self.choice.judge(placement), placement
        return None

    def _measure(self, kind: type[Kind]) -> Kind | None:
        return next((each for each in self._measures if isinstance(each, kind)), None)

    def _by_task(self, rows: object, combine: np.ufunc = np.add) -> Floats:
        """Rows for the choice's tasks, as rows for the merged ones and the extra one."""
        given = np.array(rows, np.float64)
        table = np.zeros((self.problem.size + 1, *given.shape[1:]))
        combine.at(table, self._merged_into, given)
        return table

    def _tariff(self) -> Tariff:
        size = self.choice.problem.size
        overload = self._measure(Overload) or Overload(((),) * size, (), self.choice.cost.unit)
        prices = self._measure(Prices) or Prices(0, (0,) * size, (), ((),) * size, overload.unit)
        needs = np.zeros((size, len(prices.equipment)))
        for task, kinds in enumerate(prices.needs):
            needs[task, list(kinds)] = 1
        nothing = (0.0, 0.0, 0.0, 0.0)
        tariff = Tariff(
            nothing,
            nothing,
            nothing,
            self._by_task(self.choice.problem.work),
            *self._stakes(),
            shares=self._by_task(overload.shares),
            room=np.array(overload.caps, np.float64),
            station=float(prices.station),
            wages=self._by_task(prices.wages, np.maximum),
            needs=self._by_task(needs).astype(np.int64),
            equipment=np.array(prices.equipment, np.float64),
        )
        worth, most, fine = [], [], []
        for kind, grain in zip(_KINDS, _grains(tariff), strict=True):
            cap = self.choice.most(self._measure(kind))
            worth.append(isinstance(self.choice.cost, kind) / grain)
            most.append(inf if cap is None else float(cap))
            fine.append(_FINE / grain)
        return tariff._replace(worth=_sums(worth), most=_sums(most), fine=_sums(fine))

    def _stakes(self) -> tuple[Lists, Floats, Floats]:
        """A pinned task's move outweighs all the others."""
        entries: list[list[tuple[int, int]]] = [[] for _ in range(self.problem.size + 1)]
        if (today := self.choice.today) is not None:
            for task, homes in zip(self._merged_into, today.homes, strict=True):
                entries[task] += [(home, 1) for home in homes]
            for task, home in today.pinned:
                entries[self._merged_into[task]].append((home, today.count))
        return (
            pack([[home for home, _ in own] for own in entries]),
            np.array([stake for own in entries for _, stake in own], np.float64),
            np.array([sum(stake for _, stake in own) for own in entries], np.float64),
        )


@lru_cache(maxsize=2)
def priced(choice: Choice) -> PricedProblem:
    return PricedProblem(choice)


def _grains(tariff: Tariff) -> list[float]:
    wages, needs = tariff.wages[:-1], tariff.needs[:-1]
    price = wages.std() + ((needs > 0) @ tariff.equipment).mean() / 2
    grains = (
        tariff.work[:-1].mean() ** 2 / 4,
        2.0,
        tariff.shares[:-1].sum(axis=1).mean() / 4,
        max(price, (tariff.station + wages.mean()) / 20),
    )
    return [float(grain) or 1.0 for grain in grains]


def _sums(values: list[float]) -> Sums:
    squares, moves, overload, prices = values
    return squares, moves, overload, prices
