"""One question: does some plan fit this cycle time and so many stations?"""

import heapq
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from linebalance.core.arrays import Bits, Flags, Floats, Ints
from linebalance.core.balancing.admission import limits_beside_time, reordered
from linebalance.core.balancing.bounding.patterns import packing_for
from linebalance.core.balancing.graph import Graph
from linebalance.core.balancing.preprocess import tighten
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, closed_up
from linebalance.core.balancing.staffing.relaxation import relaxed
from linebalance.core.balancing.weights import STATION
from linebalance.core.bits import to_bits
from linebalance.core.errors import InvalidPlan
from linebalance.core.options import Options
from linebalance.search.staffed.ranking import StaffedRanking, by_work, by_workers
from linebalance.search.staffed.state import CELLS, DirectedLine
from linebalance.search.staffed.sweep import StaffedSweep
from linebalance.search.staffed.tours import new_tours, positions, removable
from linebalance.search.staffed.tree.tree import Experience, WorkerTree, suits

_ROWS = 4
# From this effort on, a sweep is long enough to pay for better weights.
_EFFORT_FOR_WEIGHTS = 32
_PRICE_GRID = 2**24
# Shares of the memory limit. Up to six complete sweeps are under way at once.
_SWEEP_MEMORY, _COMPLETE_MEMORY, _TOURS_MEMORY = 0.3, 0.1, 0.1


class Shared:
    """What the trials of one problem have in common."""

    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem = problem
        self.rng = np.random.default_rng(options.seed)
        self.tours = new_tours(problem, options.memory_limit * _TOURS_MEMORY)
        self.removable = removable(problem, self.tours)
        self.experience = Experience(problem) if suits(problem) else None
        self.tree_decides = suits(problem) and not problem.rules.zoned


class StaffedTrial:
    """`refuted` once it is proven that no such plan exists. `steps` are the last sweep's."""

    def __init__(self, shared: Shared, cycle: int, stations: int) -> None:
        self._shared, self._problem = shared, shared.problem
        self.cycle, self.stations = cycle, stations
        self._tight = tighten(relaxed(shared.problem, cycle), cycle)
        self._windows = self._tight.windows(stations)
        self.refuted = self._windows is None
        self.out_of_memory = self._refined = False
        self.steps = 0
        # [from the start or from the end, stations]: the most that they hold of the first row.
        self._held = np.full((2, stations), 2**62)
        self._complete: dict[bool, StaffedSweep | None] = {}

    def sweep(self, run: BalanceRun, backward: bool, effort: int) -> Placement | None:
        """Sweep once, with a ranking of states that is drawn at random."""
        self.steps = 0
        if effort >= _EFFORT_FOR_WEIGHTS:
            self._refine(run)
        if self.refuted:
            return None
        sweep = self._new_sweep(backward, run.options.memory_limit * _SWEEP_MEMORY, effort)
        sweep.advance(run)
        self.steps, self.out_of_memory = sweep.steps, sweep.out_of_memory
        return self._outcome(sweep, backward)

    def decide(self, run: BalanceRun, steps: int) -> Placement | None:
        """Spend so many more steps on the searches that give nothing up."""
        if self._shared.tree_decides:
            return self.branch(run, steps)
        self._refine(run)
        plan = self.branch(run, steps // 2)
        for backward in (False, True):
            if plan is None and not self.refuted:
                plan = self.exhaust(run, backward, steps // 2)
        return plan

    def exhaust(self, run: BalanceRun, backward: bool, steps: int) -> Placement | None:
        """Give the complete sweep from one end so many more steps."""
        if self.refuted:
            return None
        if backward not in self._complete:
            megabytes = run.options.memory_limit * _COMPLETE_MEMORY
            self._complete[backward] = self._new_sweep(backward, megabytes)
        if (sweep := self._complete[backward]) is None:
            return None
        sweep.advance(run, sweep.steps + steps)
        if sweep.ended:
            self._complete[backward] = None
        return self._outcome(sweep, backward)

    def branch(self, run: BalanceRun, steps: int) -> Placement | None:
        """Give the tree, if there is one, so many more steps."""
        if self.refuted or (tree := self._tree) is None:
            return None
        tree.grow(run, tree.steps + steps)
        self.refuted = tree.refuted
        if (plan := tree.plan()) is not None:
            with suppress(InvalidPlan):  # the tree knows nothing of station restrictions
                self._problem.rules.judge(plan.station)
                return plan
        return None

    def _new_sweep(
        self, backward: bool, megabytes: float, effort: int | None = None
    ) -> StaffedSweep:
        held = self._held[int(backward)]
        return StaffedSweep(self._directed(backward), self._shared.tours, held, megabytes, effort)

    @cached_property
    def _tree(self) -> WorkerTree | None:
        problem, experience = self._problem, self._shared.experience
        if experience is None:
            return None
        rivals = _companions(problem.rules.apart, np.arange(problem.size))
        return WorkerTree(problem, self._times, rivals, self.cycle, self.stations, experience)

    @cached_property
    def _times(self) -> Ints:
        given = self._problem.worker_times
        if given is None:
            return self._tight.problem.times.T
        return np.where((given < 0) | (given > self.cycle), self.cycle + 1, given).T

    @cached_property
    def _rows(self) -> list[tuple[Ints, Ints]]:
        """Weights, and what each worker holds of them. Time comes first."""
        tight, workers = self._tight, len(self._times)
        rows = [(row.astype(np.int64), np.full(workers, STATION)) for row in tight.weights[:_ROWS]]
        if int(tight.capacity[0]) * max(self._problem.size, self.stations, workers) < 2**62:
            rows.insert(0, (tight.amounts[:, 0], np.full(workers, tight.capacity[0])))
        return rows

    def _refine(self, run: BalanceRun) -> None:
        """Add the weights of a linear programme: the tree's root, or else bin packing."""
        if self._refined or self.refuted:
            return
        self._refined = True
        if self._tree is not None:
            self.branch(run, 0)
            if self._tree.root_prices is not None:
                price, worth = (_PRICE_GRID * each for each in self._tree.root_prices)
                self._rows.insert(0, (price.astype(np.int64), worth.astype(np.int64) + 2))
        elif self._problem.setups is not None and (packing := packing_for(self._tight)):
            everything = np.ones(self._problem.size, np.bool_)
            known = self._tight.weights[0].sum() / STATION
            if (row := packing.weights(everything, known, lambda: run.done)) is not None:
                self._rows.insert(1, (row.astype(np.int64), np.full(1, STATION)))

    def _ranking(self, latest: Ints) -> StaffedRanking:
        urgency, rng = 1 - latest / self.stations, self._shared.rng
        weights, holds = max(self._rows, key=lambda row: row[0].sum() / row[1].mean())
        shares = self._times / max(self.cycle, 1)
        if self._problem.worker_times is None:
            ranking = by_work(shares[0], weights / holds[0], urgency, rng)
        else:
            prices = self._tree.root_prices if self._refined and self._tree else None
            ranking = by_workers(shares, self._times <= self.cycle, prices, rng)
            if not self._problem.rules.none:
                ranking.gain[:] += rng.random() * weights / holds.mean()
        if self._problem.rules.zoned:
            ranking.gain[:] += rng.random() * urgency**2
        return ranking

    def _directed(self, backward: bool) -> DirectedLine:
        assert self._windows is not None
        problem, rules, stations = self._problem, self._problem.rules, self.stations
        earliest, latest = self._windows
        at = np.arange(stations)[:, None]
        allowed = rules.allowed.T[np.minimum(at[:, 0], rules.allowed.shape[1] - 1)]
        if backward:
            # With no restrictions a plan may have fewer stations, and so begin after the first.
            allowed, latest = allowed[::-1], stations - 1 - earliest
        gain, appeal, worth = self._ranking(latest)
        before = problem.graph.successors if backward else problem.graph.predecessors
        name = _ordered(before, latest - np.minimum(self._times.min(axis=0) / (self.cycle + 1), 1))
        number = np.argsort(name)
        place = number.tolist()
        graph = Graph(tuple(tuple(place[i] for i in before[task]) for task in name.tolist()))

        def renumbered(rows: Ints | Floats | Flags) -> np.ndarray:
            return np.ascontiguousarray(rows[..., name]) if rows.size else rows

        return DirectedLine(
            cycle=self.cycle,
            shift=(self.cycle // CELLS).bit_length(),
            staffed=problem.worker_times is not None,
            ordered=problem.setups is not None,
            ruled=not rules.none,
            zoned=rules.zoned,
            name=name,
            times=renumbered(self._times),
            own_times=problem.times[name, 0],
            predecessors=graph.packed_predecessors,
            ancestors=graph.ancestors,
            removable=self._shared.removable[name],
            limits=reordered(limits_beside_time(problem), name),
            mates=_companions(rules.together, number),
            allowed=renumbered(allowed),
            latest=latest[name],
            weights=renumbered(np.array([weights for weights, _ in self._rows])),
            holds=np.array([holds for _, holds in self._rows]),
            reserve=self._held[int(not backward)],
            gain=gain[name],
            appeal=renumbered(appeal),
            worth=worth,
        )

    def _outcome(self, sweep: StaffedSweep, backward: bool) -> Placement | None:
        self.refuted = sweep.refuted
        if sweep.plan is None:
            return None
        problem, (station, worker) = self._problem, sweep.plan
        if backward:
            station, worker = self.stations - 1 - station, worker[::-1]
        plan = closed_up(problem, station)
        if problem.setups is not None:
            return Placement(
                plan, position=positions(problem, self._shared.tours, plan, self.cycle)
            )
        staff = np.full(plan.max() + 1, -1)
        staff[plan] = worker[station]
        return Placement(plan, worker=staff)


def _ordered(before: Sequence[Sequence[int]], key: Floats) -> Ints:
    """The tasks in an order that keeps precedence, and otherwise has low keys first."""
    after: list[list[int]] = [[] for _ in before]
    for task, others in enumerate(before):
        for other in others:
            after[other].append(task)
    waiting, keys, order = list(map(len, before)), key.tolist(), []
    ready = sorted((keys[task], task) for task, count in enumerate(waiting) if count == 0)
    while ready:
        order.append(heapq.heappop(ready)[1])
        for task in after[order[-1]]:
            waiting[task] -= 1
            if waiting[task] == 0:
                heapq.heappush(ready, (keys[task], task))
    return np.array(order)


def _companions(groups: Iterable[Sequence[int]], number: Ints) -> Bits:
    """For each task, the members of its groups. There are no columns if there are no groups."""
    rows = np.zeros((len(number), (len(number) + 63) // 64 if groups else 0), np.uint64)
    for group in groups:
        members = number[list(group)]
        rows[members] |= to_bits(np.bincount(members, minlength=len(number)) > 0)
    return rows
