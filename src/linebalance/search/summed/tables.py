"""A subproblem as the kernels see it in one direction."""

import heapq
from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from linebalance.core.arrays import Bits, Flags, Floats, Ints
from linebalance.core.balancing.graph import Graph, pack
from linebalance.core.balancing.objectives.moves import Moves
from linebalance.core.balancing.objectives.overload import Overload
from linebalance.core.balancing.objectives.smooth import Squares
from linebalance.core.bits import to_bits
from linebalance.search.shared.layer_kernels import task_keys
from linebalance.search.summed.scale import Scale
from linebalance.search.summed.state import NEVER, Crews, Homes, Items, LoadCosts, Tariffs
from linebalance.search.summed.subproblem import Subproblem

Neighbours = tuple[tuple[int, ...], ...]


class SweepTables:
    """The kernels' tables, with the items in an order that follows `priority` where it can.

    `order` is each item's task, and `scales` has an entry for each of the subproblem's costs.
    """

    def __init__(
        self, subproblem: Subproblem, scales: Sequence[Scale], backward: bool, priority: Floats
    ) -> None:
        self.subproblem, self.scales, self.backward = subproblem, scales, backward
        self.order, self._graph = _listed(subproblem, backward, priority)
        squares, overload = self._place(Squares), self._place(Overload)
        self.tariffs = self._tariffs()
        self.items = self._items(scales[overload] if overload >= 0 else None)
        self.crews = self._crews()
        self.homes = self._homes()
        scale = scales[max(0, squares)]
        self.costs = LoadCosts(
            squares=squares,
            overload=overload,
            centre=scale.centre,
            reach=scale.reach,
            shift=scale.shift // 2,
            longest=np.argsort(-self.items.work[: subproblem.size], kind="stable"),
            first_model=len(subproblem.limits),
            to_go=np.zeros((subproblem.budget + 1, 1), np.int64),
        )

    def _place(self, kind: type) -> int:
        costs = enumerate(self.subproblem.costs)
        return next((place for place, cost in costs if isinstance(cost, kind)), -1)

    def _bits(self, tasks: Flags) -> Bits:
        """Sets of tasks, along the last axis, as sets of items."""
        return self._item_bits(tasks[..., self.order])

    def _item_bits(self, items: Flags) -> Bits:
        workers = np.zeros((*items.shape[:-1], len(self.subproblem.workers)), np.bool_)
        return to_bits(np.concatenate([items, workers], axis=-1))

    def _items(self, overload: Scale | None) -> Items:
        subproblem, order, size = self.subproblem, self.order, self.subproblem.size
        allowed = subproblem.allowed[:, :: -1 if self.backward else 1].T
        later = np.logical_or.accumulate(allowed[::-1])[::-1]
        leg = np.arange(len(order)) // size
        twin = np.arange(size)
        if len(subproblem.legs) > 1:
            front, back = np.argsort(order[:size]), np.argsort(order[size:]) + size
            twin = np.concatenate([back[order[:size]], front[order[size:]]])
        amounts, limits = subproblem.amounts, subproblem.limits
        if overload is not None:
            amounts, limits = (
                np.hstack([amounts, overload.shares]),
                np.append(limits, overload.caps),
            )
        mates = np.zeros((len(subproblem.together), size), np.bool_)
        for row, group in zip(mates, subproblem.together, strict=True):
            row[list(group)] = True
        movable = (mates.sum(axis=0) == 0) & (
            subproblem.greedy and subproblem.problem.setups is None
        )
        keys = task_keys(size + len(subproblem.workers))
        return Items(
            tasks=size,
            original=subproblem.tasks[order],
            twin=twin,
            work=subproblem.work[order],
            full=subproblem.full,
            widest=subproblem.widest,
            amounts=np.ascontiguousarray(amounts[order]),
            limits=limits,
            simple=bool(subproblem.plain.all()),
            ancestors=self._graph.ancestors,
            descendants=self._graph.descendants,
            mates=self._bits(mates),
            allowed=self._item_bits(allowed[:, order] & subproblem.legs[leg, order]),
            due=self._bits(~np.vstack([later[1:], np.zeros_like(later[:1])])),
            gaps=self._gaps(),
            movable=self._bits(movable),
            fillers=self._bits(movable & subproblem.plain & ~self._dear()),
            keys=np.concatenate([keys[order], keys[size:]]),
        )

    def _gaps(self) -> int:
        """Empty stations may as well come last, where they have no numbers.

        But a sweep that bounds the last stations of another must go through them too.
        """
        subproblem = self.subproblem
        everywhere = bounds_other_end(subproblem) or (self.backward and subproblem.named)
        return subproblem.stations if everywhere else subproblem.named

    def _dear(self) -> Flags:
        """The tasks that may raise a price even where the wage level admits them."""
        dear = np.zeros(self.subproblem.size, np.bool_)
        tariffs = [scale.prices for scale in self.scales if scale.prices is not None]
        for tariff, prices in enumerate(tariffs):
            dear |= np.array(list(map(bool, prices.needs)))
            if tariff != self._levelled:
                dear |= np.array(prices.wages) > min(prices.wages)
        return dear

    def _crews(self) -> Crews:
        subproblem = self.subproblem
        return Crews(
            budget=subproblem.budget,
            most_operators=subproblem.problem.max_operators,
            workers=len(subproblem.workers),
            times=np.ascontiguousarray(subproblem.times[:, self.order]),
            unable=self._bits(subproblem.times >= NEVER),
            setups=subproblem.problem.setups is not None,
        )

    def _tariffs(self) -> Tariffs:
        size, order, scales = self.subproblem.size, self.order, self.scales
        priced = {place: s.prices for place, s in enumerate(scales) if s.prices is not None}
        tariffs = list(priced.values())
        wages = np.array([prices.wages for prices in tariffs], np.int64).reshape(-1, size)
        first_machine = np.cumsum([0, *(len(prices.equipment) for prices in tariffs)])
        machines = np.zeros((len(tariffs), first_machine[-1]), np.int64)
        users = np.zeros((first_machine[-1], size), np.bool_)
        for row, prices, first in zip(machines, tariffs, first_machine, strict=False):
            row[first : first + len(prices.equipment)] = prices.equipment
            for task, needs in enumerate(prices.needs if prices.equipment else ()):
                users[[first + machine for machine in needs], task] = True
        varied = [tariff for tariff, row in enumerate(wages) if np.ptp(row)]
        self._levelled = varied[0] if varied else -1
        paid = wages[self._levelled] if varied else np.zeros(size, np.int64)
        levels = np.unique(paid)
        first_wages = (
            levels if self._levelled == 0 else np.full_like(levels, wages[:1].max(initial=0))
        )
        charges = [(place, charge) for place in priced for charge in self.subproblem.charges[place]]
        weights = [charge.weights for _, charge in charges]
        return Tariffs(
            places=np.array(list(priced), np.int64),
            station=np.array([prices.station for prices in tariffs], np.int64),
            wages=np.ascontiguousarray(wages[:, order]),
            machines=machines,
            dues=np.array([scales[place].dues for place in priced])
            .reshape(-1, size)
            .take(order, axis=1),
            users=self._bits(users),
            at_level=self._bits(paid == levels[:, None]),
            above=self._bits(paid > levels[:, None]),
            level_wages=first_wages,
            charged=np.array([place for place, _ in charges], np.int64),
            charge_prices=np.array([c.price >> scales[p].shift for p, c in charges], np.int64),
            charge_rooms=np.array([charge.room for _, charge in charges], np.int64),
            weights=np.vstack([np.zeros((0, size), np.int32), *weights]).T[order].copy(),
        )

    def _homes(self) -> Homes:
        subproblem, order = self.subproblem, self.order.tolist()
        today = subproblem.today or Moves(((),) * subproblem.size, numbered=False)
        count = subproblem.stations if today.numbered else today.stations

        def seen(task: int, home: int) -> int:
            if today.numbered and not (home < count and subproblem.allowed[task, home]):
                return 0
            return count - home if self.backward else home + 1

        counts: list[dict[int, int]] = [{} for _ in order]
        for each, task in zip(counts, order, strict=True):
            for home in (seen(task, home) for home in today.homes[task]):
                each[home] = each.get(home, 0) + 1
        homes = pack([list(each) for each in counts])
        parts: list[list[float]] = [[] for _ in range(count + 1)]
        for work, each in zip(self.items.work[: subproblem.size].tolist(), counts, strict=False):
            for home, members in each.items():
                parts[home] += [work // members] * members
        pinned = () if today.numbered else today.pinned
        pins = np.zeros((count + 1 if pinned else 0, subproblem.size), np.bool_)
        for task, home in pinned:
            pins[[0, seen(task, home)], task] = True
        return Homes(
            place=self._place(Moves),
            numbered=today.numbered,
            start=homes.start,
            homes=homes.items,
            counts=pack([list(each.values()) for each in counts]).items,
            members=np.array([len(today.homes[task]) for task in order], np.int64),
            last=np.array([max(each, default=0) for each in counts], np.int64),
            most_kept=np.array(
                [bisect([*accumulate(sorted(p))], subproblem.widest) for p in parts]
            ),
            pins=self._bits(pins),
        )


def bounds_other_end(subproblem: Subproblem) -> bool:
    """Whether a sweep in one direction bounds the last stations of a sweep in the other."""
    by_loads = isinstance(subproblem.costs[0], Squares | Overload)
    return by_loads and subproblem.reversible and subproblem.loads_add_up


def _listed(subproblem: Subproblem, backward: bool, priority: Floats) -> tuple[Ints, Graph]:
    """Each item's task, and precedence among the items. The workers follow them, with no arcs."""
    before, after = subproblem.graph.predecessors, subproblem.graph.successors
    before, after = (after, before) if backward else (before, after)
    tasks: list[int] = []
    waited_for: list[tuple[int, ...]] = []
    for _ in subproblem.legs:
        order = _ordered(before, after, priority)
        number = (np.argsort(order) + len(tasks)).tolist()
        waited_for += [tuple(number[other] for other in before[task]) for task in order]
        tasks += order
        before, after = after, before
    return np.array(tasks, np.int64), Graph((*waited_for, *[()] * len(subproblem.workers)))


def _ordered(before: Neighbours, after: Neighbours, priority: Floats) -> list[int]:
    waiting, keys = list(map(len, before)), (-priority).tolist()
    ready = sorted((keys[task], task) for task, count in enumerate(waiting) if count == 0)
    order = []
    while ready:
        order.append(heapq.heappop(ready)[1])
        for other in after[order[-1]]:
            waiting[other] -= 1
            if waiting[other] == 0:
                heapq.heappush(ready, (keys[other], other))
    return order
