"""Who works where, and who does what: docs/appendix/milp-parts.md."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from linebalance.core.balancing.graph import reach
from linebalance.core.balancing.problem import Placement
from linebalance.core.numbers import plain
from linebalance.milp.balancing.base import Rows, Stations
from linebalance.milp.balancing.layout import Task
from linebalance.milp.balancing.parts.part import StaffingPart, assign, chosen

# The rows `in_between` only strengthen the model, and are left out if there are more than this.
_MOST_BETWEEN = 50_000


class WorkersPart(StaffingPart):
    """The binaries works[w, k] and does[w, i] put worker w at station k, and on task i."""

    form = Stations  # workers are tied to tasks through y, which only this form keeps sparse

    def __init__(self, s: Stations) -> None:
        super().__init__(s)
        assert self.problem.worker_times is not None
        self.names = self.problem.line.workers
        self.times = {
            w: {
                i: t
                for i, t in zip(self.layout.tasks, column, strict=True)
                if 0 <= t <= self.layout.widest
            }
            for w, column in zip(self.names, self.problem.worker_times.T.tolist(), strict=True)
        }
        able = [(w, i) for w, times in self.times.items() for i in times]
        self.model.works = pyo.Var(self.names, s.numbers, domain=pyo.Binary)
        self.model.does = pyo.Var(able, domain=pyo.Binary)
        self.model.reached = pyo.Var(self.names, s.numbers, bounds=(0, 1))
        families = (self.one_worker, self.one_station, self.one_doer, self.same_station)
        for family in (*families, self.in_between, self.worker_cycle):
            s.add(family())

    def loads(self) -> dict[Any, Any]:
        unit, does = self.layout.units.time, self.model.does
        return {
            w: pyo.quicksum(time // unit * does[w, i] for i, time in times.items())
            for w, times in self.times.items()
        }

    def publish(self) -> None:
        unit, does = self.problem.unit, self.model.does
        loads = {
            w: pyo.quicksum(plain(time * unit) * does[w, i] for i, time in times.items())
            for w, times in self.times.items()
        }
        self.model.worker_load = pyo.Expression(self.names, rule=loads)

    def one_worker(self) -> Rows:
        for k in self.s.numbers:
            yield k, pyo.quicksum(self.model.works[:, k]) == 1

    def one_station(self) -> Rows:
        """reached[w, k] is 1 when worker w is at station k or an earlier one."""
        for (w, k), reached in self.model.reached.items():
            before = self.model.reached[w, k - 1] if k > 1 else 0
            yield (w, k), reached == before + self.model.works[w, k]

    def one_doer(self) -> Rows:
        for i in self.layout.tasks:
            yield i, pyo.quicksum(self._does(w, i) for w in self.names) == 1

    def same_station(self) -> Rows:
        s = self.s
        for (w, i), does in self.model.does.items():
            for k in s.layout.windows[i]:
                before = self.model.reached[w, k - 1] if k > 1 else 0
                yield (w, i, k, "by"), s.y(i, k) + does <= 1 + self.model.reached[w, k]
                yield (w, i, k, "from"), before + does <= 1 + s.y(i, k - 1)

    def in_between(self) -> Rows:
        """Whoever does two tasks does those that precedence puts between them."""
        graph, tasks = self.problem.graph, self.layout.tasks
        after = reach(graph.successors, reversed(range(len(tasks))))
        if len(self.names) * sum(after[j].bit_count() for _, j in graph.arcs) > _MOST_BETWEEN:
            return
        for first, second in graph.arcs:
            i, j = tasks[first], tasks[second]
            for h in (name for h, name in enumerate(tasks) if after[second] >> h & 1):
                for w, times in self.times.items():
                    if i in times and h in times:
                        ends = self.model.does[w, i] + self.model.does[w, h]
                        yield (w, i, j, h), ends <= 1 + self._does(w, j)

    def worker_cycle(self) -> Rows:
        for w, load in self.loads().items():
            yield w, load <= self.layout.room(1)

    def holder(self, placement: Placement, station: int) -> str:
        assert placement.worker is not None
        return self.names[int(placement.worker[station])]

    def choices(self, placement: Placement, station: int) -> list[Any]:
        w, tasks = self.holder(placement, station), np.flatnonzero(placement.station == station)
        return [self._does(w, self.layout.tasks[i]) for i in tasks.tolist()]

    def read(self, placement: Placement) -> Placement:
        at = {k: self.names.index(w) for w, k in chosen(self.model.works)}
        return placement._replace(worker=np.array([at[k] for k in self.s.numbers], np.int64))

    def write(self, placement: Placement) -> None:
        assert placement.worker is not None
        busy = {k + 1: self.names[placement.worker[k]] for k in placement.station.tolist()}
        spare = (w for w in self.names if w not in busy.values())
        post = {busy.get(k) or next(spare): k for k in self.s.numbers}
        at = dict(zip(self.layout.tasks, (placement.station + 1).tolist(), strict=True))
        for (w, k), works in self.model.works.items():
            assign(works, int(post.get(w) == k))
            assign(self.model.reached[w, k], int(post.get(w, k + 1) <= k))
        for (w, i), does in self.model.does.items():
            assign(does, int(post.get(w) == at[i]))

    def _does(self, w: str, i: Task) -> Any:
        return self.model.does[w, i] if i in self.times[w] else 0
