"""The loads that a station may take under a choice's limits, for all of a variant's methods."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Bits, Flags, Ints
from linebalance.core.balancing.admission import NOWHERE, empty_loads, station_limits
from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.objectives.goals import Count, Cycle
from linebalance.core.balancing.problem import BalanceRun
from linebalance.core.balancing.variants.answers import Steps, finished
from linebalance.core.balancing.variants.load_kernels import Bench, GrowingLoads, Growth, extend
from linebalance.core.balancing.variants.problem import VariantProblem
from linebalance.core.balancing.variants.sets import DOUBT, Values
from linebalance.core.balancing.variants.tallies import Tally, tally_of
from linebalance.core.bits import to_bits

_BATCH = 1 << 15
# With so few tasks, even loads that are too long grow on, which tests that time never falls.
_TESTED_TASKS = 9


class Sifted(NamedTuple):
    """Some loads' `rows`, which of them a station may have, and which may be part of one."""

    rows: Ints
    usable: Flags
    growing: Flags


class Catalogue(NamedTuple):
    """Every load that a plan can have. `stations` are theirs, if the answers are numbered."""

    rows: Ints
    stations: Ints


class LoadMaker:
    """Makes the loads of the plans whose cost is `most` or less, and which keep the caps.

    Attributes
    ----------
    tallies, mosts
        The cost's, and then those of the other measures that have a cap. None is no limit.
    stations
        The most that such a plan has.
    """

    def __init__(self, choice: Choice, most: int | None, run: BalanceRun) -> None:
        problem = choice.problem
        assert isinstance(problem, VariantProblem)
        self.choice, self.problem, self.answers = choice, problem, problem.answers
        others = [cap.measure for cap in choice.caps if cap.measure is not choice.cost]
        self.tallies = [tally_of(problem, measure) for measure in (choice.cost, *others)]
        most = min((m for m in (most, choice.most(choice.cost)) if m is not None), default=None)
        self.mosts = [most, *map(choice.most, others)]
        self.cycle, self.stations = problem.longest_cycle, stations_for(choice, run)
        if most is not None and isinstance(choice.cost, Cycle):
            self.cycle = min(self.cycle, most)
        if most is not None and isinstance(choice.cost, Count):
            self.stations = min(self.stations, most)
        self.limits = station_limits(problem.relaxed, problem.time_within(self.cycle))
        self.everything: Bits = to_bits(np.ones(problem.size, np.bool_))
        graph, plan = problem.graph, np.full(problem.size + 1, NOWHERE)
        room = (plan, empty_loads(self.limits), self.everything.copy(), self.everything.copy())
        self.bench = Bench(graph.ancestors, graph.descendants, problem.u_shaped, *room)
        self._groups = [to_bits(np.isin(range(problem.size), g)) for g in problem.rules.together]
        self._longer = self.empty(_BATCH + problem.size)

    @property
    def cost(self) -> Tally:
        return self.tallies[0]

    def lower_most(self, most: int | None) -> None:
        """From now on, only plans of this cost or less are of use."""
        if most is not None and (self.mosts[0] is None or most < self.mosts[0]):
            self.mosts[0] = most

    def known_values(self) -> Values | None:
        """What the loads that were met add to a summed cost. None where that is not their own."""
        if not self.cost.summed or self.cost.worth is None:
            return None
        return finished(self.worth(self.cost, np.empty(0, np.int64), 0))

    def is_special(self, station: int) -> bool:
        """Whether later stations may differ from this one, so that it may pay to leave it empty."""
        today = self.choice.today
        named = self.problem.rules.allowed.shape[1] - 1
        if today is not None and today.numbered:
            named = max(named, today.stations)
        return self.answers.numbered or station < named

    def empty(self, count: int) -> GrowingLoads:
        """A load with no task for each of so many origins."""
        sets = np.zeros((count, len(self.everything)), np.uint64)
        return GrowingLoads(sets, np.arange(count), np.zeros(count, np.int64))

    def longer(self, pending: list[GrowingLoads], growth: Growth) -> Iterator[GrowingLoads]:
        """Batches of loads with one task more than the `pending` ones, to which one may add."""
        limits = self.limits
        if growth.anywhere and not self.answers.numbered:
            limits = limits._replace(allowed=np.ones_like(limits.allowed))
        while pending:
            loads = pending.pop()
            done, count = extend(limits, self.bench, growth, loads, self._longer)
            if done < len(loads.sets):
                pending.append(picked(loads, slice(done, None)))
            if count:
                yield picked(self._longer, np.arange(count))

    def sift(self, sets: Bits, station: int) -> Steps[Sifted]:
        """Ask the variant about loads that keep the line's own limits."""
        answers = self.answers
        rows = answers.rows(sets, station)
        yield from answers.ask_fit(rows, station)
        usable, growing = answers.allowed[rows], np.ones(len(rows), np.bool_)
        if self.problem.timed:
            usable &= answers.times.at_most(rows, self.cycle)
            if self.problem.size > _TESTED_TASKS:
                growing = ~(answers.times.rough[rows] > self.cycle * (1 + DOUBT))
        for group in self._groups:
            held = sets & group
            usable &= (held == group).all(axis=1) | ~held.any(axis=1)
        for tally, most in zip(self.tallies, self.mosts, strict=True):
            if most is not None and not tally.summed:
                worth = yield from self.worth(tally, rows[usable], station)
                usable[usable] = worth.at_most(rows[usable], most)
        return Sifted(rows, usable, growing)

    def worth(self, tally: Tally, rows: Ints, stations: int | Ints) -> Steps[Values]:
        """A column that has the values of these usable loads."""
        assert tally.worth is not None
        return (yield from tally.worth(self.answers, rows, stations))

    def catalogue(self, most: int) -> Steps[Catalogue | None]:
        """None if more than so many loads would have to be asked about."""
        stations = range(self.stations if self.answers.numbered else 1)
        if not (self.problem.timed or (yield from self._are_few(most // max(1, len(stations))))):
            return None
        rows, at = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
        for station in stations:
            pending = [self.empty(1)]
            for loads in self.longer(pending, self._anywhere(station)):
                if (most := most - len(loads.sets)) < 0:
                    return None
                sifted = yield from self.sift(loads.sets, station)
                pending.append(picked(loads, sifted.growing))
                rows.append(sifted.rows[sifted.usable])
                at.append(np.full(len(rows[-1]), station))
                yield
        return Catalogue(np.concatenate(rows), np.concatenate(at))

    def _are_few(self, most: int) -> Steps[bool]:
        """Counting asks nothing, so it is far quicker than finding out by asking."""
        pending = [self.empty(1)]
        for loads in self.longer(pending, self._anywhere(0)):
            if (most := most - len(loads.sets)) < 0:
                return False
            pending.append(loads)
            yield
        return True

    def _anywhere(self, station: int) -> Growth:
        return Growth(station, self.empty(1).sets, self.everything, ordered=True, anywhere=True)


def picked(loads: GrowingLoads, which: Flags | Ints | slice) -> GrowingLoads:
    return GrowingLoads(loads.sets[which], loads.origin[which], loads.next_place[which])


def stations_for(choice: Choice, run: BalanceRun) -> int:
    """How many stations the methods consider."""
    problem = choice.problem
    assert isinstance(problem, VariantProblem)
    if not problem.answers.numbered:
        return problem.relaxed.horizon
    if problem.stations is not None:
        return problem.stations
    if isinstance(choice.cost, Count):
        return problem.far
    return max(problem.horizon, 0 if run.plan is None else int(run.plan.station.max()) + 1)


def to_beat(run: BalanceRun) -> int | None:
    """The greatest cost of a plan that is better than the run's."""
    return None if run.objective is None else int(run.objective) - 1
