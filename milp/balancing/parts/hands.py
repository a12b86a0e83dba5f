"""Two hands at a station: each task's mode and start. See docs/appendix/milp-parts.md."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np
import pyomo.core as pyo

from linebalance.core.balancing.graph import reach
from linebalance.core.balancing.hands.hands import TAKES, earliest_starts
from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.base import Rows, Stations
from linebalance.milp.balancing.layout import Task
from linebalance.milp.balancing.parts.part import StaffingPart, assign, chosen

_HANDS = (1, 2)


class HandsPart(StaffingPart):
    """The binary done[i, k, m] is 1 when task i is done at station k in the mode or on the side m.

    start[i] is its start within the cycle, and finish[k] the end of station k's last task. The
    binary before[i, j] has i end before j starts, and manned[k, h] gives station k its hand h.
    """

    def __init__(self, s: Stations) -> None:
        super().__init__(s)
        assert self.problem.hands is not None
        layout, model, self.hands = self.layout, self.model, self.problem.hands
        table, self._room = self.hands.times_within(layout.cycle).tolist(), layout.room(1)
        self._times = {
            i: {
                m: t // layout.units.time
                for m, t in zip(self.hands.names, row, strict=True)
                if t >= 0
            }
            for i, row in zip(layout.tasks, table, strict=True)
        }
        self._takes = dict(zip(self.hands.names, TAKES.tolist(), strict=True))
        self._pairs = list(self._rivals())
        ways = [(i, k, m) for i in layout.tasks for k in layout.windows[i] for m in self._times[i]]
        model.done = pyo.Var(ways, domain=pyo.Binary)
        model.manned = pyo.Var(s.numbers, _HANDS, domain=pyo.Binary)
        model.before = pyo.Var([*self._pairs, *((j, i) for i, j in self._pairs)], domain=pyo.Binary)
        model.start = pyo.Var(list(layout.tasks), bounds=(0, self._room))
        model.finish = pyo.Var(s.numbers, bounds=(0, self._room))
        # Starts alone cannot put tasks in order that take no time, at least in the solver's units.
        is_instant = any(0 in times.values() for times in self._times.values())
        model.position = pyo.Var(list(layout.tasks) * is_instant, bounds=(0, len(table)))
        on_hands = (self.one_mode, self.hand_needed, self.hand_time, self.hand_work, self.cobots)
        in_time = (
            self.ends_in_time,
            self.waits,
            self.one_at_a_time,
            self.in_sequence,
            self.no_circle,
        )
        for family in (*on_hands, *in_time):
            s.add(family())

    def one_mode(self) -> Rows:
        for i, window in self.layout.windows.items():
            for k in window:
                yield (
                    (i, k),
                    sum(self.model.done[i, k, m] for m in self._times[i]) == self.s.x(i, k),
                )

    def hand_needed(self) -> Rows:
        for (k, h), manned in self.model.manned.items():
            for i in self.s.candidates[k]:
                if self._modes(i, h):
                    yield (i, k, h), self._uses(i, k, h) <= manned

    def hand_time(self) -> Rows:
        for (k, h), manned in self.model.manned.items():
            yield (k, h), self._work(k, h) <= self._room * manned

    def hand_work(self) -> Rows:
        for k, h in self.model.manned:
            yield (k, h), self._work(k, h) <= self.model.finish[k]

    def cobots(self) -> Rows:
        if any(prices := self.hands.prices):
            paid = pyo.quicksum(prices[h - 1] * each for (_, h), each in self.model.manned.items())
            yield "all", paid <= self.hands.budget

    def ends_in_time(self) -> Rows:
        for i, window in self.layout.windows.items():
            yield (i, 0), self._end(i) <= self._room
            for k in window:
                yield (
                    (i, k),
                    self._end(i) <= self.model.finish[k] + self._room * (1 - self.s.x(i, k)),
                )

    def waits(self) -> Rows:
        """A task starts after its predecessor ends, unless it is at a later station."""
        for i, j in self.layout.arcs:
            between = self.s.station(j) - self.s.station(i)
            yield (i, j), self._end(i) <= self.model.start[j] + self._room * between

    def one_at_a_time(self) -> Rows:
        """Of two tasks that take the same hand of a station, one is before the other."""
        before, windows = self.model.before, self.layout.windows
        for i, j in self._pairs:
            for h in (h for h in _HANDS if self._modes(i, h) and self._modes(j, h)):
                for k in (k for k in windows[i] if k in windows[j]):
                    both = self._uses(i, k, h) + self._uses(j, k, h)
                    yield (i, j, k, h), both <= 1 + before[i, j] + before[j, i]

    def in_sequence(self) -> Rows:
        for (i, j), before in self.model.before.items():
            yield (i, j), self._end(i) <= self.model.start[j] + self._room * (1 - before)

    def no_circle(self) -> Rows:
        position = self.model.position
        if len(position):
            for i, j in self.layout.arcs:
                yield (i, j), position[i] + 1 <= position[j]
            for (i, j), before in self.model.before.items():
                yield (i, j), position[i] + 1 <= position[j] + (len(position) + 1) * (1 - before)

    def time(self, k: int) -> Any:
        """A station needs the time until its finish, in place of the sum of its tasks' times."""
        (times,) = self.layout.times.values()
        return self.model.finish[k] - self.s.total(times.coefficients, k)

    def loads(self) -> dict[Any, Any]:
        return dict(self.model.finish.items())

    def publish(self) -> None:
        """`start` and `finish` are all that it has."""

    def holder(self, placement: Placement, station: int) -> int:
        return station + 1

    def choices(self, placement: Placement, station: int) -> list[Any]:
        done = [(i, k, m) for i, k, m in chosen(self.model.done) if k == station + 1]
        orders = self._orders(done)
        return [*(self.model.done[way] for way in done), *(self.model.before[o] for o in orders)]

    def read(self, placement: Placement) -> Placement:
        number = {i: place for place, i in enumerate(self.layout.tasks)}
        done, mode = chosen(self.model.done), np.zeros(len(number), np.int64)
        for i, _, m in done:
            mode[number[i]] = self.hands.names.index(m)
        at, graph = placement.station, self.problem.graph
        follows = nx.DiGraph((i, j) for i, j in graph.arcs if at[i] == at[j])
        follows.add_nodes_from(number.values())
        follows.add_edges_from((number[i], number[j]) for i, j in self._orders(done))
        order = np.array(list(nx.topological_sort(follows)), np.int64)
        start = earliest_starts(self.hands, graph, at, mode, order)
        return placement._replace(mode=mode, start=start)

    def write(self, placement: Placement) -> None:
        assert placement.mode is not None and placement.start is not None
        layout, model, grain = self.layout, self.model, self.layout.units.time
        ends = placement.start + self.hands.durations(placement.mode)
        at, start, end = map(layout.by_task, (placement.station + 1, placement.start, ends))
        mode = {i: self.hands.names[m] for i, m in layout.by_task(placement.mode).items()}
        turn = layout.by_task(np.argsort(np.lexsort((ends, placement.start, placement.station))))
        for (i, k, m), done in model.done.items():
            assign(done, int((at[i], mode[i]) == (k, m)))
        for (k, h), manned in model.manned.items():
            assign(manned, int(any(at[i] == k and self._takes[mode[i]][h - 1] for i in at)))
            assign(model.finish[k], max((end[i] for i in at if at[i] == k), default=0) // grain)
        for (i, j), before in model.before.items():
            assign(before, int(at[i] == at[j] and end[i] <= start[j] and turn[i] < turn[j]))
        for i in layout.tasks:
            assign(model.start[i], start[i] // grain)
        for i, position in model.position.items():
            assign(position, turn[i])

    def _rivals(self) -> Iterator[tuple[Task, Task]]:
        """The pairs that could want one hand at one time."""
        tasks, windows = self.layout.tasks, self.layout.windows
        later = reach(self.problem.graph.successors, reversed(range(len(tasks))))
        for (first, i), (second, j) in combinations(enumerate(tasks), 2):
            may_meet = not later[first] >> second & 1 and any(k in windows[j] for k in windows[i])
            if may_meet and any(self._modes(i, h) and self._modes(j, h) for h in _HANDS):
                yield i, j

    def _orders(self, done: list[tuple[Task, int, str]]) -> list[tuple[Task, Task]]:
        """The solution's `before`, among the tasks that are done so and share a hand."""
        hands = {i: {(k, h) for h in _HANDS if self._takes[m][h - 1]} for i, k, m in done}
        orders = chosen(self.model.before)
        return [(i, j) for i, j in orders if hands.get(i, set()) & hands.get(j, set())]

    def _modes(self, i: Task, h: int) -> list[str]:
        return [m for m in self._times[i] if self._takes[m][h - 1]]

    def _uses(self, i: Task, k: int, h: int) -> Any:
        return sum(self.model.done[i, k, m] for m in self._modes(i, h))

    def _work(self, k: int, h: int) -> Any:
        here = ((i, m) for i in self.s.candidates[k] for m in self._modes(i, h))
        return pyo.quicksum(self._times[i][m] * self.model.done[i, k, m] for i, m in here)

    def _end(self, i: Task) -> Any:
        ways = ((k, m, t) for k in self.layout.windows[i] for m, t in self._times[i].items())
        return self.model.start[i] + pyo.quicksum(t * self.model.done[i, k, m] for k, m, t in ways)
