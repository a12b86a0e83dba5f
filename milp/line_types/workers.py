"""Who works where, and who does what: docs/milp-workers-setups.md."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from linebalance.core.balancing.graph import reach
from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.layout import Task
from linebalance.milp.balancing.stations import Rows, Stations
from linebalance.milp.line_types.part import Part, assign, chosen
from linebalance.milp.line_types.scope import Scope

# The rows `in_between` only strengthen the model, and are left out if there are more than this.
_MOST_BETWEEN = 50_000


class Workers(Part):
    """The binaries works[w, k] and does[w, i] put worker w at station k, and on task i."""

    def __init__(self, s: Stations, scope: Scope) -> None:
        super().__init__(s, scope)
        assert self.problem.worker_times is not None
        self.names = self.problem.line.workers
        self.times = {
            w: {i: t for i, t in zip(scope.tasks, column, strict=True) if 0 <= t <= scope.widest}
            for w, column in zip(self.names, self.problem.worker_times.T.tolist(), strict=True)
        }
        able = [(w, i) for w, times in self.times.items() for i in times]
        self.model.works = pyo.Var(self.names, s.numbers, domain=pyo.Binary)
        self.model.does = pyo.Var(able, domain=pyo.Binary)
        self.model.reached = pyo.Var(self.names, s.numbers, bounds=(0, 1))
        families = (self.one_worker, self.one_station, self.one_doer, self.same_station)
        for family in (*families, self.in_between):
            s.add(family())

    def load(self, w: str) -> Any:
        """The time that worker w needs, in the solver's units."""
        unit = self.scope.units.time
        return pyo.quicksum(t // unit * self.model.does[w, i] for i, t in self.times[w].items())

    def one_worker(self) -> Rows:
        for k in self.s.numbers:
            yield k, pyo.quicksum(self.model.works[:, k]) == 1

    def one_station(self) -> Rows:
        """reached[w, k] is 1 when worker w is at station k or an earlier one."""
        for (w, k), reached in self.model.reached.items():
            before = self.model.reached[w, k - 1] if k > 1 else 0
            yield (w, k), reached == before + self.model.works[w, k]

    def one_doer(self) -> Rows:
        for i in self.scope.tasks:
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
        graph, tasks = self.problem.graph, self.scope.tasks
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

    def cut(self, placement: Placement, station: int) -> Any:
        """A row that keeps an overloaded station's worker from all of its tasks at once."""
        assert placement.worker is not None
        w = self.names[placement.worker[station]]
        tasks = [self.scope.tasks[i] for i in np.flatnonzero(placement.station == station)]
        return pyo.quicksum(self._does(w, i) for i in tasks) <= len(tasks) - 1

    def read(self, placement: Placement) -> Placement:
        at = {k: self.names.index(w) for w, k in chosen(self.model.works)}
        return placement._replace(worker=np.array([at[k] for k in self.s.numbers], np.int64))

    def write(self, placement: Placement) -> None:
        assert placement.worker is not None
        busy = {k + 1: self.names[placement.worker[k]] for k in placement.station.tolist()}
        spare = (w for w in self.names if w not in busy.values())
        post = {busy.get(k) or next(spare): k for k in self.s.numbers}
        at = dict(zip(self.scope.tasks, (placement.station + 1).tolist(), strict=True))
        for (w, k), works in self.model.works.items():
            assign(works, int(post.get(w) == k))
            assign(self.model.reached[w, k], int(post.get(w, k + 1) <= k))
        for (w, i), does in self.model.does.items():
            assign(does, int(post.get(w) == at[i]))

    def _does(self, w: str, i: Task) -> Any:
        return self.model.does[w, i] if i in self.times[w] else 0
