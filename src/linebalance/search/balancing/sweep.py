"""One sweep down the line, station by station, keeping the best `width` states after each."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from linebalance.core.arrays import Flags, Ints
from linebalance.core.balancing.admission import NOWHERE, empty_loads
from linebalance.core.balancing.problem import Stations
from linebalance.core.bits import to_bits, to_flags, words_for_sums
from linebalance.search.balancing.direction import Directed
from linebalance.search.balancing.expand_kernels import expand
from linebalance.search.balancing.state import (
    CANDIDATE,
    COMPLETE,
    LANES,
    MOST_IDLE,
    NODE,
    PARTIAL,
    TALLY,
    Cursor,
    Guide,
    Loads,
    Tasks,
)
from linebalance.search.shared.backtrace import Backtrace
from linebalance.search.shared.layer_kernels import new_layer

_STEPS_A_STATE = 1500
_STEPS_A_LAYER = 2000


@dataclass
class SweepOutcome:
    """What a sweep found. With no plan, it is a proof only if it is `exhaustive`."""

    plan: Stations | None = None
    exhaustive: bool = False
    finished: bool = False
    steps: int = 0
    crowded_steps: int = 0
    """The steps spent on layers that were full, which a wider sweep would multiply."""
    samples: list[tuple[int, Flags]] = field(default_factory=list)
    """Stations left and tasks left, for states from the crowded layers."""


def bytes_per_state(directed: Directed) -> int:
    """What each unit of width costs: two layers, their hash tables and the sorting of one."""
    return 2 * (directed.tasks.covers[0].nbytes + NODE.itemsize + 20) + 16


def sweep(
    directed: Directed,
    guide: Guide,
    width: int,
    idle_after: Ints,
    memory: int,
    stopped: Callable[[], bool],
) -> SweepOutcome:
    """Search from one end. `idle_after[k]` is idle time that the last k stations must have."""
    tasks, size = directed.tasks, len(directed.order)
    slack = tasks.stations * tasks.cycle - int(tasks.time.sum())
    cursor, loads = _cursor(directed, guide), _loads(tasks)
    parents, children = (new_layer(width, len(cursor.placed), NODE) for _ in range(2))
    parents.placed[0], parents.nodes[0], order = 0, 0, np.zeros(1, np.int64)
    tallies, backtrace, outcome = np.zeros(1, TALLY), Backtrace(memory), SweepOutcome()
    tally = tallies[0]
    tally["budget"], tally["depth"] = width * (_STEPS_A_STATE + size) * tasks.operators, -1
    for station in range(tasks.stations):
        left = tasks.stations - 1 - station
        tally["layer"] = tally["station"] = station
        tally["most_idle"] = min(
            slack - int(idle_after[left]), MOST_IDLE + tasks.cycle * tasks.operators
        )
        tally["steps"] = tally["node"] = tally["children"] = 0
        children.buckets.fill(-1)
        expanded = False
        while not expanded:
            if stopped() or backtrace.bytes > memory:
                return outcome
            expanded = expand(tasks, guide, cursor, loads, parents, order, children, tallies)
        outcome.steps += int(tally["steps"]) + _STEPS_A_LAYER
        nodes = children.nodes[: tally["children"]]
        if max(len(nodes), len(order)) == width:
            outcome.crowded_steps += int(tally["steps"])
        if len(nodes) == 0:
            break
        order = np.argsort(nodes["rank"])
        backtrace.add(children.placed[: len(nodes)], nodes["parent"])
        if nodes["rank"][order[0]] == COMPLETE:
            outcome.plan = directed.plan(backtrace.stations(int(order[0]), size))
            break
        if not tally["dropped"] and tasks.operators == 1:
            known = directed.least_idle[station + 1 :]
            np.maximum(known, nodes["idle"].min(), out=known)
        elif tally["dropped"] and 2 * len(nodes) > width:
            unplaced = np.empty(size, np.bool_)
            unplaced[directed.order] = ~to_flags(children.placed[order[len(nodes) // 3]], size)
            outcome.samples.append((left, unplaced))
        parents, children = children, parents
    outcome.finished, outcome.exhaustive = True, not tally["dropped"]
    return outcome


def _cursor(directed: Directed, guide: Guide) -> Cursor:
    tasks = directed.tasks
    waiting = np.diff(tasks.first_predecessor)
    due_time = np.zeros(tasks.stations, np.int64)
    np.add.at(due_time, tasks.latest, tasks.time)
    return Cursor(
        placed=np.zeros_like(tasks.covers[0]),
        ready=to_bits(waiting == 0),
        waiting=waiting,
        due_time=due_time,
        due_count=np.bincount(tasks.latest, minlength=tasks.stations).astype(np.int64),
        weight_left=guide.weights.sum(axis=0, dtype=np.int32),
        bonus_left=np.array([guide.bonus.sum()]),
        limits=directed.limits,
        load=empty_loads(directed.limits),
        held=np.full(len(waiting), NOWHERE),
        types=directed.types(),
    )


def _loads(tasks: Tasks) -> Loads:
    size = 2 * len(tasks.time)  # a task can be a candidate for each leg
    return Loads(
        candidates=np.zeros(size + 1, CANDIDATE),
        partials=np.zeros(size + 2, PARTIAL),
        sums=np.empty((size + 1, words_for_sums(tasks.cycle * tasks.operators)), np.uint64),
        chain=np.zeros(size, np.int64),
        stack=np.zeros(2 * size + 1, np.int64),
        open=np.zeros_like(tasks.covers[0]),
        weight_left=np.zeros(LANES, np.int32),
    )
