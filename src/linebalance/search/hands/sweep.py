"""One pass along the line, which keeps so many states of each size at each station."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Bits, Floats, Ints
from linebalance.core.balancing.admission import empty_loads, limits_beside_time, reordered
from linebalance.core.balancing.graph import Graph, bit_rows
from linebalance.core.balancing.hands.bounds import AMPLE, Relaxation
from linebalance.core.balancing.hands.hands import TAKES, earliest_starts
from linebalance.core.balancing.problem import Placement, Problem, closed_up
from linebalance.core.bits import to_bits
from linebalance.search.hands import kernels
from linebalance.search.hands.state import COUNTS, NODE, HandsTasks, OpenStation, Space
from linebalance.search.shared.layer_kernels import new_layer, task_keys

# A call of the kernel looks at about so many tasks.
_TASKS_A_SLICE = 400_000
# For each state of a sweep's width: its copies in the layers, and its usual share of the log.
_COPIES, _LOG_ENTRIES = 5, 24


class HandsRanking(NamedTuple):
    """How a sweep ranks its states. Their idle time always counts, and these count beside it.

    Attributes
    ----------
    work, length, urgency
        The rewards for placing work at all, for long tasks, and for tasks that much must follow.
    deadline
        The reward for a task whose last possible station is near.
    owing
        The cost of a together group that is begun and not finished, and the reward for its tasks.
    noise, seed
        How far each task's reward is shaken.
    second_hand
        What a cobot's time is worth beside a worker's.
    price, pacing
        What a unit of the budget costs, in cycle times; and the cost of spending it unevenly.
    """

    work: float = 0.05
    length: float = 0.1
    urgency: float = 0.1
    deadline: float = 0.3
    owing: float = 1.0
    noise: float = 0.0
    seed: int = 0
    second_hand: float = 0.3
    price: float = 0.25
    pacing: float = 0.02


def widest(problem: Problem, megabytes: float) -> int:
    """The greatest width that fits in so much memory."""
    state = NODE.itemsize + 8 * (problem.size // 64 + 1) + 20
    return max(1, int(megabytes * 2**20) // (_COPIES * state + 16 * _LOG_ENTRIES))


class HandsSweep:
    """Looks for a plan within a relaxation's limits. If it drops no state, it misses none."""

    def __init__(
        self, limits: Relaxation, backward: bool, width: int, ranking: HandsRanking
    ) -> None:
        self._limits, self._backward, self._width, self._ranking = limits, backward, width, ranking
        self._problem, self._step = limits.problem, -1 if backward else 1
        self._tasks = _tasks(limits, backward)
        self._tails = limits.tails(backward)
        self._time_worth, self._worth = self._worths()
        self._pressing = self._worth + self._worth.mean()
        self._space = _space(self._tasks, width)
        self.plan: Placement | None = None

    @property
    def dropped(self) -> bool:
        return bool(self._space.counts["dropped"][0])

    def steps(self, most_log: int) -> Iterator[None]:
        """Do the work, with a pause every few milliseconds."""
        size, limits = self._problem.size, self._limits
        for number in range(limits.stations):
            station = self._station(number)
            while True:
                status = kernels.fill_station(
                    self._tasks, station, self._space, _TASKS_A_SLICE // size + 1
                )
                if status == kernels.FILLED:
                    break
                if status == kernels.LOG_FULL and not self._grow_log(most_log):
                    return
                yield
            self._next_roots()
            space = self._space
            if not len(space.roots):
                return
            if space.roots["size"][-1] == size:
                self.plan = self._plan(int(space.roots["step"][-1]))
                return
            yield

    def _station(self, number: int) -> OpenStation:
        limits, rules, ranking = self._limits, self._problem.rules, self._ranking
        later, cycle = limits.stations - 1 - number, limits.cycle
        allowed = rules.allowed_at(later if self._backward else number)[:: self._step]
        latest = np.clip(min((later + 1) * cycle, AMPLE) - self._tails, -1, cycle)
        spent = np.arange(limits.hands.budget + 1)
        uneven = spent - limits.hands.budget * (number + 1) / limits.stations
        price = ranking.price if self._has_cobots else 1.0
        spent_rank = cycle * (price * spent + ranking.pacing * uneven**2)
        to_spare = np.maximum(later - self._tails / max(cycle, 1), 0)  # in stations
        worth = self._worth + ranking.deadline * self._pressing / (1 + to_spare)
        rooms = (limits.room_for_work(later), limits.room_for_weights(later))
        return OpenStation(
            number,
            to_bits(allowed),
            latest,
            *rooms,
            worth,
            self._time_worth,
            spent_rank,
            ranking.owing,
        )

    @property
    def _has_cobots(self) -> bool:
        return self._limits.hands.prices == (0, 1)

    def _worths(self) -> tuple[Floats, Floats]:
        ranking, times, cycle = self._ranking, self._tasks.times, max(self._limits.cycle, 1)
        time_worth = np.array([1.0, ranking.second_hand if self._has_cobots else 1.0])
        work = np.where(times >= 0, times * (TAKES @ time_worth), np.inf).min(axis=1)
        quickest = self._limits.quickest[:: self._step]
        following = (self._tails + quickest) / (float(cycle) * self._limits.stations)
        reward = ranking.work + ranking.length * quickest / cycle + ranking.urgency * following
        noise = np.random.default_rng(ranking.seed).uniform(
            -ranking.noise, ranking.noise, len(work)
        )
        worth = work * (1 + reward * (1 + noise)) + 1e-6 * cycle
        for group in self._problem.rules.together:
            members = np.arange(len(work))[:: self._step][list(group)]
            worth[members] += ranking.owing * work[members].sum()
        return time_worth, worth

    def _grow_log(self, most: int) -> bool:
        log = self._space.log
        if len(log) >= most:
            self._space.counts["dropped"] = 1
            return False
        longer = np.empty((min(2 * len(log), most), log.shape[1]), log.dtype)
        longer[: len(log)] = log
        self._space = self._space._replace(log=longer)
        return True

    def _next_roots(self) -> None:
        space, counts = self._space, self._space.counts[0]
        nodes, sets = space.closed.nodes[: counts["closed"]], space.closed.placed
        alive = np.flatnonzero(nodes["spent"] != kernels.DOMINATED)
        alive = alive[np.argsort(nodes["size"][alive], kind="stable")]
        roots = nodes[alive]
        space.closed.buckets[nodes["key"] & np.uint64(len(space.closed.buckets) - 1)] = -1
        counts["logged"] = kernels.tidy_log(space.log, roots, np.zeros(counts["logged"], np.int64))
        counts["closed"] = counts["opened"] = 0
        counts["placed"] = roots["size"][0] - 1 if len(roots) else 0
        self._space = space._replace(root_sets=sets[alive], roots=roots)

    def _plan(self, entry: int) -> Placement:
        """The plan whose last move is this entry of the log, with every task as early as can be."""
        problem, log, moves = self._problem, self._space.log, []
        while entry >= 0:
            moves.append(entry)
            entry = log[entry, kernels.BEFORE]
        entries = log[moves[::-1]].astype(np.int64)
        order, modes = np.divmod(entries[:, kernels.MOVE], 3)
        station, mode = np.empty((2, problem.size), np.int64)
        station[order], mode[order] = entries[:, kernels.STATION], modes
        if self._backward:
            last = self._limits.stations - 1
            station, mode, order = last - station[::-1], mode[::-1], problem.size - 1 - order[::-1]
        start = earliest_starts(self._limits.hands, problem.graph, station, mode, order)
        return Placement(closed_up(problem, station), mode=mode.copy(), start=start)


def _tasks(limits: Relaxation, backward: bool) -> HandsTasks:
    def ordered(table: Ints) -> Ints:
        return np.ascontiguousarray(table[::-1] if backward else table)

    hands, times = limits.hands, ordered(limits.times)
    least_on = np.where((times >= 0)[:, :, None] & TAKES, times[:, :, None], AMPLE).min(axis=1)
    # A station with no crew at all is of use only to reach a later one that restrictions name.
    crews = [crew for crew in hands.crews if crew or limits.problem.rules.zoned]
    return _fixed_tables(limits.problem, backward)._replace(
        cycle=limits.cycle,
        times=times,
        least_on=least_on,
        rates=limits.rates,
        work=ordered(limits.work),
        weights=ordered(limits.weights),
        crews=np.array([(crew, hands.price(crew)) for crew in crews], np.int64),
    )


@lru_cache(maxsize=4)
def _fixed_tables(problem: Problem, backward: bool) -> HandsTasks:
    """Those that are the same in every trial. The others are left empty."""
    graph, rules = problem.graph.mirror if backward else problem.graph, problem.rules
    order, empty = np.arange(problem.size)[:: -1 if backward else 1], np.zeros((0, 0), np.int64)
    lasts = [max(before, default=task) for task, before in enumerate(graph.predecessors)]
    return HandsTasks(
        cycle=0,
        **dict.fromkeys(("times", "least_on", "rates", "work", "weights", "crews"), empty),
        predecessors=bit_rows([sum(1 << i for i in before) for before in graph.predecessors]),
        last_predecessor=np.array(lasts, np.int64),
        leads=to_bits(np.diff(graph.packed_successors.start) > 0),
        keys=task_keys(problem.size),
        limits=reordered(limits_beside_time(problem), order),
        companions=_companions(graph, [order[list(group)] for group in rules.together]),
        has_content=bool(rules.limits.size or rules.apart or rules.together),
    )


def _companions(graph: Graph, groups: list[Ints]) -> Bits:
    size = len(graph.predecessors)
    companions = np.zeros((size if groups else 0, (size + 63) // 64), np.uint64)
    for group in groups:
        members = to_bits(np.isin(np.arange(size), group))
        companions[group] = members | np.bitwise_or.reduce(graph.ancestors[group])
    return companions


def _space(tasks: HandsTasks, width: int) -> Space:
    size, words = tasks.predecessors.shape
    root, counts = np.zeros(1, NODE), np.zeros(1, COUNTS)
    root["running"] = root["step"] = root["move"] = counts["placed"] = -1
    return Space(
        root_sets=np.zeros((1, words), np.uint64),
        roots=root,
        parent_sets=np.empty((width, words), np.uint64),
        parents=np.empty(width, NODE),
        children=new_layer(width, words, NODE),
        closed=new_layer(width, words, NODE),
        log=np.empty((4 * width + 4 * size, 3), np.int32),
        counts=counts,
        candidate=np.zeros(1, NODE),
        tasks=np.zeros(words, np.uint64),
        owed=np.zeros(words, np.uint64),
        ready=np.empty(size, np.int64),
        work_left=np.empty(3, np.int64),
        shortest=np.empty(2, np.int64),
        plan=np.empty(size, np.int64),
        load=empty_loads(tasks.limits),
    )
