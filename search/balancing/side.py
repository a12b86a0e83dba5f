"""A trial as the search sees it from one end of the line."""

from collections.abc import Sequence
from operator import and_

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.graph import bit_rows, pack, reach
from linebalance.core.balancing.preprocess import Tightened, Windows
from linebalance.core.balancing.problem import Stations
from linebalance.core.bits import to_bits
from linebalance.search.balancing.state import Tasks
from linebalance.search.balancing.station_rules import covers_of


class Side:
    """The tasks renumbered by priority, with arcs and stations mirrored if `backward`.

    Attributes
    ----------
    order
        The problem's number for each task.
    least_idle
        The idle time that every plan has in its first 0, 1, 2 ... stations from this end.
    """

    def __init__(self, tight: Tightened, windows: Windows, stations: int, backward: bool) -> None:
        problem, graph, rules = tight.problem, tight.problem.graph, tight.problem.rules
        self.backward, self.zoned = backward, rules.zoned
        time = tight.amounts[:, tight.tightest]
        followers = np.bitwise_count(graph.ancestors if backward else graph.descendants)
        latest = stations - 1 - windows.earliest if backward else windows.latest
        # Loads are tried in this order, and a pass that gives up early sees only the first.
        priorities = [-followers.sum(axis=1, dtype=np.int64), -time] + [latest] * rules.zoned
        self.order = order = np.lexsort(priorities)
        number = np.argsort(order).tolist()

        def renumbered(lists: Sequence[Sequence[int]]) -> list[list[int]]:
            return [[number[other] for other in lists[task]] for task in order.tolist()]

        before, after = renumbered(graph.predecessors), renumbered(graph.successors)
        allowed = (rules.allowed_backward(stations) if backward else rules.allowed)[order]
        if backward:
            before, after = after, before
            number.reverse()

        start, items = rules.groups_of
        groups = [items[start[task] : start[task + 1]].tolist() for task in order.tolist()]
        grouped = np.diff(start)[order] > 0
        sizes = np.ascontiguousarray(np.delete(tight.amounts, tight.tightest, axis=1)[order])
        covers = covers_of(reach(before, number), after, rules.allowed[order], grouped)
        covers = list(map(and_, covers, _no_shorter(time[order])))
        self.tasks = Tasks(
            int(tight.capacity[tight.tightest]),
            stations,
            not (sizes.size or rules.apart),
            time[order],
            latest[order],
            np.random.default_rng(0).integers(2**64, size=problem.size, dtype=np.uint64),
            *pack(after),
            *pack(before),
            bit_rows(covers),
            to_bits(allowed.T),
            sizes,
            np.delete(tight.capacity, tight.tightest),
            *pack(groups),
            ~(sizes.any(axis=1) | grouped),
        )
        self.least_idle = np.zeros(stations + 1, np.int64)

    def plan(self, stations: Ints) -> Stations:
        """A plan for the problem, from the station that each task has on this side."""
        if self.backward:
            stations = (self.tasks.stations - 1 if self.zoned else stations.max()) - stations
        plan = np.empty_like(stations)
        plan[self.order] = stations
        return plan


def _no_shorter(time: Ints) -> list[int]:
    """For each task, a set of tasks that take as long, with all such that are numbered below it."""
    sets, longer = [0] * len(time), 0
    for task in np.argsort(-time, kind="stable").tolist():
        sets[task] = longer
        longer |= 1 << task
    return sets
