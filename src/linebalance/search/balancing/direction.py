"""A trial as the search sees it from one end of the line."""

from collections.abc import Sequence
from functools import reduce
from operator import and_

import numpy as np

from linebalance.core.arrays import Bits, Flags, Floats, Ints
from linebalance.core.balancing.admission import reordered, station_limits
from linebalance.core.balancing.bounding.surrogate import Bulge
from linebalance.core.balancing.graph import bit_rows, pack, reach
from linebalance.core.balancing.preprocess import Tightened, Windows
from linebalance.core.balancing.problem import Stations
from linebalance.core.bits import to_bits
from linebalance.search.balancing.state import MOST_IDLE, Tasks, Types
from linebalance.search.shared.layer_kernels import task_keys


class Directed:
    """The tasks renumbered by priority, with arcs and stations mirrored if `backward`.

    Attributes
    ----------
    order
        The problem's number for each task.
    least_idle
        The idle time that every plan has in its first 0, 1, 2 ... stations from this end.
    """

    def __init__(
        self,
        tight: Tightened,
        windows: Windows,
        stations: int,
        backward: bool,
        most_shared: int = -1,
    ) -> None:
        problem, graph, rules = tight.problem, tight.problem.graph, tight.problem.rules
        self.backward, self._tight, self._most_shared = backward, tight, most_shared
        time = tight.amounts[:, tight.tightest]
        followers = np.bitwise_count(graph.ancestors if backward else graph.descendants)
        if problem.u_shaped:
            followers = followers + np.bitwise_count(graph.ancestors)
        latest = stations - 1 - windows.earliest if backward else windows.latest
        if problem.max_operators > 1 and not rules.zoned:  # no state knows its station's number
            latest = np.full(problem.size, stations - 1)
        # Loads are tried in this order, and a sweep that gives up early sees only the first.
        priorities = [-followers.sum(axis=1, dtype=np.int64), -time] + [latest] * rules.zoned
        self.order = order = np.lexsort(priorities)
        self._number = number = np.argsort(order).tolist()

        def renumbered(lists: Sequence[Sequence[int]]) -> list[list[int]]:
            return [[number[other] for other in lists[task]] for task in order.tolist()]

        before, after = renumbered(graph.predecessors), renumbered(graph.successors)
        allowed = (rules.allowed_backward(stations) if backward else rules.allowed)[order]
        rising = number[::-1] if backward else number
        if backward:
            before, after = after, before

        self._mates = np.full(problem.size, -1)
        for group in rules.together:
            self._mates[[number[task] for task in group]] = number[group[0]]
        grouped = (np.diff(rules.groups_of.start)[order] > 0) | (self._mates >= 0)
        sizes = np.delete(tight.amounts, tight.tightest, axis=1)[order]
        loose = rules.unattached[order] & ~sizes.any(axis=1)
        if problem.timing and tight.slack:
            loose &= problem.times.shape[1] == 1 and tight.tightest == 0
        rivals = self._rivals()

        def covers(before: list[list[int]], after: list[list[int]], rising: list[int]) -> Bits:
            sets = _covers_of(reach(before, rising), after, rules.allowed[order], grouped)
            return bit_rows(list(map(and_, sets, rivals)))

        self.tasks = Tasks(
            int(tight.capacity[tight.tightest]),
            stations,
            problem.max_operators,
            bool(loose.all()) and not (sizes.size or tight.slack),
            time[order],
            latest[order],
            task_keys(problem.size),
            *pack(after),
            *pack(before),
            covers(before, after, rising),
            to_bits(allowed.T),
            np.where(loose, time[order] + tight.slack, MOST_IDLE),
        )
        self._typed = bool(problem.line.line_types or rules.together)
        self.limits = reordered(station_limits(problem, tight.cycle, self._typed), order)
        self._back_covers = self.tasks.covers
        if problem.u_shaped:
            self._back_covers = covers(after, before, rising[::-1])
        self.least_idle = np.zeros(stations + 1, np.int64)

    @property
    def shares(self) -> Floats:
        """[task, measure]: what each task takes of one operator's time, and of the other limits."""
        tight = self._tight
        limits = tight.widest.copy()
        limits[tight.tightest] = self.tasks.cycle
        shares: Floats = tight.amounts[self.order] / limits
        return shares

    def types(self) -> Types | None:
        """What the line types add to a new cursor."""
        tight, problem = self._tight, self._tight.problem
        if not self._typed:
            return None
        waiting = np.diff(self.tasks.first_successor)
        one_row = problem.times.shape[1] == 1
        return Types(
            problem.u_shaped,
            self._back_covers,
            to_bits((waiting == 0) & problem.u_shaped),
            waiting,
            self._mates,
            np.bincount(self._mates[self._mates >= 0], minlength=problem.size),
            len(self.tasks.allowed) - 1,
            self.tasks.cycle + tight.slack if one_row else MOST_IDLE,
            self._most_shared,
            tight.bulge if tight.tightest < problem.times.shape[1] else Bulge(),
        )

    def plan(self, layers: Ints) -> Stations:
        """A plan for the problem, from the layer in which each task was placed from this end."""
        problem, plan = self._tight.problem, layers[self._number]
        if problem.timing and problem.max_operators > 1:
            operators = problem.timing.operators(problem.needs(plan), self._tight.cycle)
            opens = np.ones(len(operators), np.bool_)
            for layer, count in enumerate(operators):
                opens[layer + 1 : layer + count] = False
            opens[plan] = True
            plan = (opens.cumsum() - 1)[plan]
        if self.backward:
            plan = (self.tasks.stations - 1 if problem.rules.zoned else plan.max()) - plan
        return plan

    def _rivals(self) -> list[int]:
        """For each task, those that need as much of everything and can go to a station alone."""
        problem, columns = self._tight.problem, list(self._tight.amounts.T)
        if capacity := station_limits(problem, self._tight.cycle).capacity:
            columns += list(capacity.amounts[:-1, :-1].T)
        single = sum(1 << int(task) for task in np.flatnonzero(self._mates < 0))
        rivals = [single] * problem.size
        for column in columns:
            rivals = list(map(and_, rivals, _no_shorter(column[self.order])))
        return rivals


def _no_shorter(time: Ints) -> list[int]:
    """For each task, a set of tasks that take as long, with all such that are numbered below it."""
    sets, longer = [0] * len(time), 0
    for task in np.argsort(-time, kind="stable").tolist():
        sets[task] = longer
        longer |= 1 << task
    return sets


def _covers_of(
    ancestors: list[int], successors: list[list[int]], allowed: Flags, grouped: Flags
) -> list[int]:
    """For each task, those whose later station it could always take without harm.

    They precede all its successors, and it is allowed wherever they are. A task in a
    group has none, because of the other members.
    """
    everyone = (1 << len(ancestors)) - 1
    zones = [row.tobytes() for row in np.packbits(allowed, axis=1)]
    alike: dict[bytes, int] = {}
    for task, zone in enumerate(zones):
        alike[zone] = alike.get(zone, 0) | 1 << task
    return [
        0
        if in_group
        else reduce(and_, (ancestors[s] for s in after), everyone if anywhere else alike[zone])
        for after, zone, anywhere, in_group in zip(
            successors, zones, np.all(allowed, axis=1), grouped, strict=True
        )
    ]
