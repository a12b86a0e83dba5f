"""One sweep along the line, which keeps so many states after each station."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.admission import NOWHERE, empty_loads
from linebalance.core.bits import to_bits, to_flags, words_for_sums
from linebalance.search.shared.backtrace import Backtrace
from linebalance.search.staffed.tour_kernels import find_tour
from linebalance.search.summed.dominance_kernels import mark_dominated
from linebalance.search.summed.load_kernels import expand
from linebalance.search.summed.state import (
    MOST_COSTS,
    NEVER,
    NODE,
    PARTIAL,
    TALLY,
    Forecast,
    States,
    Workspace,
)
from linebalance.search.summed.subproblem import Posts
from linebalance.search.summed.tables import SweepTables

_STEPS_BETWEEN_LOOKS = 500_000
_SPARE_STATES = 96
_SPARE_COST = 2
_TOUR_STEPS_A_STATE = 100
# The way back keeps these beside each state's set.
_NOTED = ["operators", "time"]


class Allowance(NamedTuple):
    """The states that a layer keeps, the steps that it should take, and the way back's bytes."""

    width: int
    steps: int
    memory: int


def bytes_per_state(tables: SweepTables) -> int:
    """For the parents, and twice the children with a copy."""
    return int(6 * (tables.items.allowed[0].nbytes + NODE.itemsize) + 64)


class Beam:
    """Fills one station after the other, keeping the least costs for each set of placed tasks.

    Attributes
    ----------
    plan
        The best that it has found. Its caller may take it away.
    fronts
        The work and the cost of every state, for each layer up to the first that dropped one.
    stuck
        Whether it came to a dead end while it still had cost to spare.
    crowded
        Whether it ended because the way back took too much memory.
    """

    def __init__(self, tables: SweepTables, forecast: Forecast, allowance: Allowance) -> None:
        self.tables, self._forecast, self._allowance = tables, forecast, allowance
        words, room = tables.items.allowed.shape[1], 2 * allowance.width + _SPARE_STATES
        self._parents = States(np.zeros((1, words), np.uint64), np.zeros(1, NODE))
        self._children = States(np.empty((room + 1, words), np.uint64), np.empty(room + 1, NODE))
        self._scratch = _workspace(tables, room)
        self._tally = self._scratch.tally[0]
        self._backtrace = Backtrace(allowance.memory)
        self._ceiling = tables.scales[0].ceiling
        self._tally["floor"] = NEVER
        self.plan: Posts | None = None
        self.fronts: list[tuple[Ints, Ints]] = []
        self.ended = self.stuck = self.crowded = self._found = False
        self._begin_layer(0)

    @property
    def steps(self) -> int:
        return int(self._tally["steps"])

    @property
    def floor(self) -> int:
        """Once it has ended: no plan costs less, but for those above the first ceiling."""
        return min(int(self._tally["floor"]), self._ceiling + 1)

    @property
    def exact(self) -> bool:
        """Whether it has dropped nothing that could be better than what is known."""
        return bool(self._tally["floor"] > self._ceiling)

    def lower_ceiling(self, ceiling: int) -> None:
        self._ceiling = min(self._ceiling, ceiling)
        self._scratch.most[0] = min(self._scratch.most[0], ceiling)

    def advance(self, stop: Callable[[], bool]) -> None:
        """Go on until it has ended, has a new plan, or is told to stop."""
        tables, tally, subproblem = self.tables, self._tally, self.tables.subproblem
        subproblem.tours.meter["patience"] = _TOUR_STEPS_A_STATE * self._allowance.width
        while not (self.ended or self.plan is not None or stop()):
            if tally["children"] == len(self._children.nodes) - 1:
                self._thin_out()
            through = expand(
                tables.items,
                tables.crews,
                tables.costs,
                tables.tariffs,
                tables.homes,
                self._forecast,
                subproblem.station_limits,
                subproblem.tours,
                self._scratch,
                self._parents,
                self._children,
                self.steps + _STEPS_BETWEEN_LOOKS,
            )
            if tally["finished"]:
                self.plan, self._found, tally["finished"] = self._finished_plan(), True, False
                self.lower_ceiling(int(self._children.nodes[-1]["bound"]) - 1)
            if through:
                self._end_layer()

    def _begin_layer(self, station: int) -> None:
        tally, scratch = self._tally, self._scratch
        tally["station"], tally["worst"], scratch.most[0] = station, np.inf, self._ceiling
        tally["budget"] = tally["steps"] + self._allowance.steps
        tally["node"] = tally["depth"] = -1
        tally["children"] = tally["indexed"] = tally["untried"] = 0
        scratch.slots.fill(0)

    def _end_layer(self) -> None:
        tally, parents = self._tally, self._parents
        if self.exact:
            nodes = self._children.nodes[: tally["children"]]
            self.fronts.append((nodes["work"].copy(), nodes["spent"][:, 0].copy()))
        kept = self._best()
        self.crowded = self._backtrace.bytes > self._allowance.memory
        if self.crowded:
            tally["floor"] = min(tally["floor"], kept.nodes["bound"].min(initial=NEVER))
        if self.crowded or not len(kept.nodes):
            spare = self._ceiling - int(parents.nodes["bound"].min())
            self.ended, self.stuck = True, spare > _SPARE_COST and not self._found
            return
        self._parents = kept
        self._backtrace.add(_noted(kept), kept.nodes["parent"])
        self._begin_layer(int(tally["station"]) + 1)

    def _best(self) -> States:
        """A copy of the children of least rank, in order. The rest are given up."""
        tally, children, width = self._tally, self._children, self._allowance.width
        nodes = children.nodes[: tally["children"]]
        if self.tables.subproblem.greedy:
            self._mark_dominated()
        useful = np.flatnonzero(nodes["bound"] <= self._ceiling)
        order = useful[np.argsort(nodes["rank"][useful])]
        tally["floor"] = min(tally["floor"], nodes["bound"][order[width:]].min(initial=NEVER))
        return States(children.placed.take(order[:width], axis=0), nodes.take(order[:width]))

    def _mark_dominated(self) -> None:
        items, scratch, children = self.tables.items, self._scratch, self._children
        count, placed = self._tally["children"], np.empty_like(scratch.placed)
        siblings = States(children.placed[:count], children.nodes[:count])
        mark_dominated(items, scratch.slots, children, siblings, False, placed)
        if self._tally["station"] >= items.gaps:
            mark_dominated(items, scratch.slots, children, self._parents, True, placed)
        self._tally["steps"] += 4 * (count + len(self._parents.nodes))

    def _thin_out(self) -> None:
        """Make room. If that drops a state, take no more that are worse than all that are kept."""
        tally, children, kept = self._tally, self._children, self._best()
        count = len(kept.nodes)
        children.placed[:count], children.nodes[:count] = kept
        tally["children"], tally["indexed"] = count, 0
        self._scratch.slots.fill(0)
        if count == self._allowance.width:
            most = self._scratch.most
            most[0] = min(most[0], kept.nodes["bound"].max())
            tally["floor"] = min(tally["floor"], most[0] + 1)
            tally["worst"] = kept.nodes["rank"][-1]

    def _finished_plan(self) -> Posts:
        tables, subproblem, size = self.tables, self.tables.subproblem, self.tables.subproblem.size
        last = States(self._children.placed[-1:], self._children.nodes[-1:])
        rows = np.array([*self._backtrace.path(int(last.nodes["parent"][0])), _noted(last)[0]])
        operators, times = rows[:, -len(_NOTED) :].astype(np.int64).T
        # An item's station, or a worker's, is the number of layers that lack it.
        stations = (~to_flags(rows, len(tables.items.keys))).sum(axis=0)
        plan = np.empty(size, np.int64)
        plan[tables.order[:size]] = stations[:size]
        workers = np.zeros(len(rows) + 1, np.int64)
        workers[stations[len(tables.order) :]] = subproblem.workers
        position = np.zeros(size, np.int64)
        for station in np.unique(plan) if tables.crews.setups else ():
            here = plan == station
            position[here] = self._positions(subproblem.tasks[here], int(times[station]))
        number = subproblem.stations - 1 - plan if tables.backward else plan
        return Posts(number, operators[plan], workers[plan], position)

    def _positions(self, tasks: Ints, time: int) -> Ints:
        """Where each of a station's tasks comes in an order that takes no more than this time."""
        problem, tours = self.tables.subproblem.problem, self.tables.subproblem.tours
        load = to_bits(np.isin(np.arange(problem.size), tasks))
        find_tour(tours, load, time - int(problem.work[tasks].sum()), NEVER)
        return np.argsort(tours.stops["place"][: len(tasks)])


def _noted(states: States) -> np.ndarray:
    return np.column_stack([states.placed, *(states.nodes[n].astype(np.uint64) for n in _NOTED)])


def _workspace(tables: SweepTables, room: int) -> Workspace:
    items, subproblem, homes = tables.items, tables.subproblem, len(tables.homes.most_kept)
    size, words = len(items.work), items.allowed.shape[1]
    sums = np.zeros((size + 1, words_for_sums(items.widest)), np.uint64)
    sums[0, :1] = 1
    most = np.full(MOST_COSTS, NEVER)
    most[: len(tables.scales)] = [scale.ceiling for scale in tables.scales]
    candidates, offered, due, placed, load = np.zeros((5, words), np.uint64)
    weights, weights_left = np.zeros((2, tables.tariffs.weights.shape[1]), np.int32)
    return Workspace(
        tally=np.zeros(1, TALLY),
        most=most,
        bounds=np.zeros(MOST_COSTS, np.int64),
        partials=np.zeros(size + 1, PARTIAL),
        open=np.zeros((size + 1, words), np.uint64),
        candidates=candidates,
        offered=offered,
        due=due,
        placed=placed,
        load=load,
        used=np.zeros_like(items.limits),
        rest=np.zeros_like(items.limits),
        weights=weights,
        weights_left=weights_left,
        owed=np.zeros(len(tables.tariffs.places)),
        surplus=np.zeros(size),
        quickest=np.zeros(size, np.int64),
        sums=sums,
        row=np.zeros(size, np.int64),
        members=np.zeros(homes, np.int64),
        work=np.zeros(homes, np.int64),
        sorting=np.zeros(homes, np.int64),
        slots=np.zeros(1 << (2 * room).bit_length(), np.int32),
        plan=np.full(subproblem.problem.size + 1, NOWHERE),
        admitted=empty_loads(subproblem.station_limits),
        tour=to_bits(np.zeros(subproblem.problem.size, np.bool_)),
    )
