"""One trial, searched as a textbook does: station by station, with a reason where a branch ends.

It branches on maximal loads (Jackson 1956), and ends a branch by the three classic bounds, by
Jackson's dominance rule, or because it has been there before.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, lcm
from typing import Literal, NamedTuple

from linebalance.core.balancing.graph import reach
from linebalance.core.balancing.line import Line

# The rules under which a station that may hold some tasks may also hold fewer of them, wherever it
# stands. Only then is it enough to try the loads to which nothing can be added.
SUPPORTED = frozenset({"layout", "volume_limit", "attribute_limits", "apart"})
WORK = "work"

Cause = Literal[
    "plan", "too large", "no station", "total", "halves", "thirds", "seen", "dominated", "stopped"
]


class Ending(NamedTuple):
    """Why a branch ends.

    Attributes
    ----------
    tasks
        Those that the cause is about. For ``dominated``, the one to take out and the one to put in.
    needed, left
        The stations that the unassigned tasks need, and those that there are.
    measure, total, limit
        What they have too much of, how much, and what one station holds.
    """

    cause: Cause
    tasks: tuple[str, ...] = ()
    needed: int = 0
    left: int = 0
    measure: str = WORK
    total: Fraction = Fraction(0)
    limit: Fraction = Fraction(0)


@dataclass
class LoadNode:
    """One station's tasks, after those of the nodes above it. The root has none."""

    tasks: tuple[str, ...] = ()
    load: Fraction = Fraction(0)
    ending: Ending | None = None
    children: list["LoadNode"] = field(default_factory=list)

    @property
    def plan(self) -> list["LoadNode"] | None:
        """The stations below it that complete a plan. The search ends at the first."""
        if not self.children:
            return [] if self.ending and self.ending.cause == "plan" else None
        rest = self.children[-1].plan
        return None if rest is None else [self.children[-1], *rest]


class LoadTree(NamedTuple):
    """Whether so many stations will do at a cycle time. None means that the search was stopped."""

    stations: int
    cycle_time: Fraction
    root: LoadNode
    possible: bool | None
    steps: int


class _Capacity(NamedTuple):
    """Something that a station holds only so much of, in whole `unit`s."""

    name: str
    amounts: list[int]
    limit: int
    unit: Fraction


class _OutOfSteps(Exception):
    pass


def load_tree(line: Line, stations: int, cycle_time: Fraction, most_steps: int) -> LoadTree:
    """Search a line whose rules are all `SUPPORTED`. A step is one load looked at."""
    search, root = _PlainSearch(line, stations, cycle_time, most_steps), LoadNode()
    try:
        possible = search.visit(root, 0, 0, 0)
    except _OutOfSteps:
        possible = None
    return LoadTree(stations, cycle_time, root, possible, search.steps)


class _PlainSearch:
    """Sets of tasks are the bits of an int."""

    def __init__(self, line: Line, stations: int, cycle_time: Fraction, most_steps: int) -> None:
        tasks = line.working_order
        self.stations, self.steps, self._most_steps = stations, 0, most_steps
        self._ids = [task.id for task in tasks]
        self._all = (1 << len(tasks)) - 1
        index = {name: place for place, name in enumerate(self._ids)}
        before = [{index[name] for name in task.predecessors} for task in tasks]
        after = [[j for j in range(len(tasks)) if i in before[j]] for i in range(len(tasks))]
        self._before = [sum(1 << other for other in each) for each in before]
        self._after = [sum(1 << other for other in each) for each in after]
        self._followers = reach(after, reversed(range(len(tasks))))
        self._u_shaped, self._is_plain = line.layout == "u", not line.constraints
        self._capacities = list(_capacities(line, cycle_time))
        self._work = self._capacities[0]
        self._apart = [0] * len(tasks)
        for group in line.apart:
            for name in group:
                self._apart[index[name]] |= sum(1 << index[other] for other in {*group} - {name})
        # The fewest stations after which each set of assigned tasks has led to no plan.
        self._failed: dict[int, int] = {}

    def visit(self, node: LoadNode, assigned: int, load: int, used: int) -> bool:
        """Whether a plan starts so. `assigned` includes the `load` of the last station `used`."""
        node.ending = self._ending(assigned, load, used)
        if node.ending is not None:
            return node.ending.cause == "plan"
        try:
            loads = sorted(self._maximal_loads(assigned), key=self._fullest_first)
        except _OutOfSteps:
            node.ending = Ending("stopped")
            raise
        for each in loads:
            child = LoadNode(self._names(each), self._total(self._work, each) * self._work.unit)
            node.children.append(child)
            if self.visit(child, assigned | each, each, used + 1):
                return True
        self._failed[assigned] = used
        return False

    def _ending(self, assigned: int, load: int, used: int) -> Ending | None:
        rest, left = self._all & ~assigned, self.stations - used
        if not rest:
            return Ending("plan")
        if not left:
            return Ending("no station", self._names(rest))
        if not used and (ending := self._too_large()):
            return ending
        for ending in self._bounds(rest):
            if ending.needed > left:
                return ending._replace(left=left)
        if self._failed.get(assigned, used + 1) <= used:
            return Ending("seen")
        return self._dominated(assigned, load) if self._is_plain else None

    def _too_large(self) -> Ending | None:
        for name, amounts, limit, unit in self._capacities:
            if (most := max(amounts)) > limit:
                task = self._ids[amounts.index(most)]
                return Ending("too large", (task,), 0, 0, name, most * unit, limit * unit)
        return None

    def _bounds(self, rest: int) -> Iterator[Ending]:
        for capacity in self._capacities:
            name, _, limit, unit = capacity
            if total := self._total(capacity, rest):
                yield Ending("total", (), -(-total // limit), 0, name, total * unit, limit * unit)
        times, cycle = self._work.amounts, self._work.limit
        for cause, weigh in _WEIGHTS.items():
            sixths = {task: weigh(times[task], cycle) for task in _members(rest) if times[task]}
            counted = tuple(self._ids[task] for task, weight in sixths.items() if weight)
            total_weight = Fraction(sum(sixths.values()), 6)
            yield Ending(cause, counted, ceil(total_weight), total=total_weight)

    def _dominated(self, assigned: int, load: int) -> Ending | None:
        """Jackson's rule. Of two tasks that are alike, the earlier dominates the later."""
        times, followers = self._work.amounts, self._followers
        idle = self._work.limit - self._total(self._work, load)
        for better in _members(self._all & ~assigned):
            if self._before[better] & ~assigned:
                continue
            for worse in _members(load):
                fits = 0 <= times[better] - times[worse] <= idle
                leads_to_as_much = not followers[worse] & ~followers[better]
                alike = (times[better], followers[better]) == (times[worse], followers[worse])
                if fits and leads_to_as_much and not (alike and worse < better):
                    return Ending("dominated", (self._ids[worse], self._ids[better]))
        return None

    def _maximal_loads(self, assigned: int) -> Iterator[int]:
        """Each set of tasks that the next station can take, and to which no task can be added."""

        def grow(load: int, room: list[int], passed_over: int) -> Iterator[int]:
            self.steps += 1
            if self.steps > self._most_steps:
                raise _OutOfSteps
            done = assigned | load
            fitting = [t for t in _members(self._all & ~done) if self._fits(t, done, load, room)]
            if not fitting:
                yield load
            for task in fitting:
                if not passed_over >> task & 1:
                    pairs = zip(room, self._capacities, strict=True)
                    less = [free - capacity.amounts[task] for free, capacity in pairs]
                    yield from grow(load | 1 << task, less, passed_over)
                    passed_over |= 1 << task

        return grow(0, [capacity.limit for capacity in self._capacities], 0)

    def _fits(self, task: int, done: int, load: int, room: list[int]) -> bool:
        if self._before[task] & ~done and (not self._u_shaped or self._after[task] & ~done):
            return False
        pairs = zip(room, self._capacities, strict=True)
        return not self._apart[task] & load and all(c.amounts[task] <= free for free, c in pairs)

    def _fullest_first(self, load: int) -> tuple[int, list[int]]:
        return -self._total(self._work, load), list(_members(load))

    def _total(self, capacity: _Capacity, tasks: int) -> int:
        return sum(capacity.amounts[task] for task in _members(tasks))

    def _names(self, tasks: int) -> tuple[str, ...]:
        return tuple(self._ids[task] for task in _members(tasks))


def _members(tasks: int) -> Iterator[int]:
    while tasks:
        yield (tasks & -tasks).bit_length() - 1
        tasks &= tasks - 1


def _by_halves(time: int, cycle: int) -> int:
    """In sixths of a station."""
    return 6 if 2 * time > cycle else 3 if 2 * time == cycle else 0


def _by_thirds(time: int, cycle: int) -> int:
    """In sixths of a station."""
    if 3 * time >= 2 * cycle:
        return 6 if 3 * time > 2 * cycle else 4
    return 3 if 3 * time > cycle else 2 if 3 * time == cycle else 0


_WEIGHTS: Mapping[Cause, Callable[[int, int], int]] = {"halves": _by_halves, "thirds": _by_thirds}


def _capacities(line: Line, cycle_time: Fraction) -> Iterator[_Capacity]:
    tasks = line.working_order
    limited = [(WORK, [line.mean_times[task.id] for task in tasks], cycle_time)]
    if line.volume_limit is not None:
        limited.append(("volume", [task.total_volume for task in tasks], line.volume_limit))
    for name, limit in line.attribute_limits.items():
        amounts = [task.attributes.get(name, Fraction(0)) for task in tasks]
        limited.append((f"attribute {name}", amounts, limit))
    for name, amounts, limit in limited:
        scale = lcm(*(each.denominator for each in (*amounts, limit)))
        whole = [int(each * scale) for each in amounts]
        yield _Capacity(name, whole, int(limit * scale), Fraction(1, scale))
