"""Lowering a summed cost by annealing stretches of the best plan, and now and then all of it.

A cooling keeps its stations. Before it, a station may open or close, or gain or lose an operator.
"""

from dataclasses import dataclass
from math import inf

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.admission import station_limits
from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.problem import BalanceRun, Placement, Stations
from linebalance.core.options import Options
from linebalance.core.rng import random_state
from linebalance.core.runtime.run import Score
from linebalance.heuristics.balancing.local.levelling import lay_out
from linebalance.heuristics.balancing.local.move_kernels import Arcs
from linebalance.heuristics.balancing.tables import settled
from linebalance.heuristics.summed.anneal_kernels import Climate, Workplace, anneal
from linebalance.heuristics.summed.tariff import priced
from linebalance.heuristics.summed.tariff_kernels import NO_HOME, SQUARES

NAME = "annealing"

# A cooling starts between these temperatures, in grains, and falls by a factor.
_COOLEST, _HOTTEST, _FALL, _FALL_FOR_SQUARES = 0.07, 0.35, 8.0, 300.0
_STAGES, _MOVES_A_STAGE = 12, 300_000
# A round tries a move for each task. Coolings grow longer while they find nothing better.
_FIRST_ROUNDS, _MOST_ROUNDS, _GROWTH = 300, 100_000, 1.03
# A station's weight may change by a factor of e to this power in a cooling.
_ADAPTATION = 60.0
# This share of the stations is meant to be over their limits at first, and so many in the end.
_FIRST_FAULTY, _LAST_FAULTY = 0.3, 0.3
# In mean tasks: what any overload counts for. And the least price of such a task's worth of it.
_TOLL, _LIGHTEST = 0.2, 0.5
_NARROWEST = 4
_WHOLE_SHARE, _CLOSING_SHARE, _OPENING_SHARE, _RESTAFFING_SHARE = 0.1, 0.3, 0.3, 0.5


@dataclass
class Outline:
    """A plan that keeps precedence and perhaps nothing else, with a row for each station.

    `first` and `last` are the stretch of stations that is to be annealed.
    """

    plan: Stations
    operators: Ints
    homes: Ints
    first: int
    last: int

    def close(self, station: int, into: int) -> None:
        """Give a station's tasks to a neighbour."""
        plan = np.where(self.plan == station, into, self.plan)
        self.plan, self.last = plan - (plan > station), self.last - 1
        self.operators = np.delete(self.operators, station)
        self.homes = np.delete(self.homes, station)

    def open(self, station: int) -> None:
        """Put an empty station before this one."""
        self.plan, self.last = self.plan + (self.plan >= station), self.last + 1
        self.operators = np.insert(self.operators, station, 1)
        self.homes = np.insert(self.homes, station, NO_HOME)


class SummedAnnealer:
    """It goes on from its own last plan, unless the run has a better one."""

    out_of_memory = False

    def __init__(self, choice: Choice, options: Options) -> None:
        self._choice, self._priced = choice, priced(choice)
        self._problem = problem = self._priced.problem
        self._limits = station_limits(problem, choice.cycle)
        self._arcs = Arcs(problem.graph.packed_predecessors, problem.graph.packed_successors)
        self._rng, self._random = np.random.default_rng(options.seed), random_state(options.seed)
        # The mean task's share of a station, in which overloads are priced.
        self._task_share = max(float(problem.times.mean()), 1) / float(
            problem.room(choice.cycle) + 1
        )
        self._rounds = float(_FIRST_ROUNDS)
        self._kept: Outline | None = None
        self._score: Score | None = None
        self._seen: Placement | None = None

    def begin_at(self, placement: Placement) -> None:
        """Go on from this plan for the choice's problem, even if it passes a cap."""
        plan = self._priced.plan_of(placement)
        if plan is not None:
            problem = self._choice.problem
            operators = np.array(problem.staffing(problem.with_fewest_operators(placement))[1])
            homes = self._priced.homes(plan, len(operators))
            self._kept = Outline(plan, operators, homes, 0, len(operators) - 1)

    def work(self, run: BalanceRun, seconds: float = inf) -> None:
        """Cool again and again, and at least once."""
        turn = run.within(seconds)
        while not run.done:
            self.cool(run)
            if turn.expired:
                return

    def cool(self, run: BalanceRun) -> None:
        """Anneal one stretch, and offer the best plan that this meets."""
        self._catch_up(run)
        whole = self._score is None or self._rng.random() < _WHOLE_SHARE
        afresh = whole and self._choice.today is not None and self._rng.random() < 0.5
        if self._kept is None or afresh:
            outline = self._from_today()
        else:
            outline = self._stretch(self._kept, whole)
            self._reshape(outline)
        self._priced.match_spare_stations(outline.homes, self._rng)
        plan = self._annealed(outline, run)
        found = None if plan is None else self._priced.judged(plan, outline.operators)
        self._rounds = min(_GROWTH * self._rounds, _MOST_ROUNDS)
        if found is None:
            return
        score, placement = found
        if self._score is not None and score.objective < self._score.objective:
            self._rounds = max(_FIRST_ROUNDS, self._rounds / _GROWTH**4)
        if self._score is None or score.objective <= self._score.objective:
            self._score = score
            self.begin_at(placement)
            if run.offer(placement, NAME):
                self._seen = placement

    def _catch_up(self, run: BalanceRun) -> None:
        plan = run.plan
        if plan is None or plan is self._seen or self._priced.plan_of(plan) is None:
            return
        self._seen, score = plan, self._choice.judge(plan)
        if self._score is None or score.objective < self._score.objective:
            self._score = score
            self.begin_at(plan)

    def _stretch(self, kept: Outline, whole: bool) -> Outline:
        """A copy with a random stretch, narrow as often as wide."""
        stations, rng = len(kept.operators), self._rng
        width = stations
        if not whole and stations > _NARROWEST:
            width = round(_NARROWEST * (stations / _NARROWEST) ** rng.random())
        # The stations at the ends get their share of the stretches too.
        first = int(np.clip(rng.integers(-width // 2, stations - width // 2), 0, stations - width))
        return Outline(
            kept.plan, kept.operators.copy(), kept.homes.copy(), first, first + width - 1
        )

    def _reshape(self, outline: Outline) -> None:
        """Open and close stations in the stretch, and move operators, at random."""
        rng, fixed, most = self._rng, self._priced.fixed, self._problem.max_operators
        first = max(outline.first, fixed)
        if first < outline.last and rng.random() < _CLOSING_SHARE:
            # Light neighbours are the likeliest to join.
            work = np.bincount(outline.plan, self._problem.work, outline.last + 1)[first:] + 1
            pairs = (work[:-1] + work[1:])[: outline.last - first]
            left = first + int((pairs * rng.lognormal(0, 0.3, len(pairs))).argmin())
            into, station = rng.permutation([left, left + 1]).tolist()
            together = min(most, outline.operators[left : left + 2].sum())
            outline.operators[into] = rng.integers(outline.operators[into], together + 1)
            outline.close(station, into)
        for step in (-1, 1) if most > 1 else ():
            station = rng.integers(outline.first, outline.last + 1)
            possible = 1 <= outline.operators[station] + step <= most
            if possible and step <= self._spare(outline) and rng.random() < _RESTAFFING_SHARE:
                outline.operators[station] += step
        # A station that stays empty costs nothing, but it slows the search down.
        wanted = int(rng.random() < _OPENING_SHARE)
        if not self._priced.tariff.station + self._priced.tariff.wages.max():
            wanted = int(rng.integers(outline.last - outline.first + 1)) + 1
        at_the_end = outline.last == len(outline.operators) - 1
        if at_the_end and outline.last + 1 < fixed:
            for _ in range(min(fixed - outline.last - 1, self._spare(outline))):
                outline.open(outline.last + 1)
        if first <= outline.last + 1:
            for _ in range(min(wanted, self._spare(outline))):
                outline.open(int(rng.integers(first, outline.last + 2)))

    def _spare(self, outline: Outline) -> int:
        return self._choice.stations - int(outline.operators.sum())

    def _from_today(self) -> Outline:
        """Today's plan, with as many stations as the limits suggest. With none, equal shares."""
        problem, rng = self._problem, self._rng
        today, room = self._choice.today, float(problem.room(self._choice.cycle)) + 1e-9
        needed = int(problem.times.sum(axis=0).max() / room * rng.uniform(1, 1.3)) + 1
        count = max(1, today.stations) if today else min(needed, self._choice.stations)
        wish = self._priced.todays_plan()
        if wish is None:
            wish = np.arange(problem.size) * count // problem.size
        wish = np.minimum(wish, count - 1)
        homes = np.arange(count) if today else np.full(count, NO_HOME)
        outline = Outline(wish, np.ones(count, np.int64), homes, 0, count - 1)
        while self._spare(outline) < 0:
            station = outline.last
            if not self._priced.fixed:
                tasks = np.bincount(outline.plan, minlength=outline.last + 1) + 1
                station = int((tasks * rng.lognormal(0, 0.5, len(tasks))).argmin())
            outline.close(station, station - 1 if station else 1)
        for _ in range(
            min(self._spare(outline), max(needed, self._priced.fixed, count + 1) - count)
        ):
            loads = np.bincount(outline.plan, problem.work, outline.last + 1) + 1
            work = loads * rng.lognormal(0, 0.2, len(loads)) / outline.operators
            busiest = int(work.argmax())
            if outline.operators[busiest] < problem.max_operators and rng.random() < 0.5:
                outline.operators[busiest] += 1
            elif self._priced.fixed:
                outline.open(outline.last + 1)
            else:
                outline.open(busiest + int(rng.integers(2)))
        outline.plan = np.minimum(settled(problem, outline.plan), outline.last)
        return outline

    def _way(self, plan: Stations, far: int) -> Ints:
        """Each task's place on a unit's way, pushed on wherever precedence asks for it."""
        problem = self._problem
        if not problem.u_shaped:
            return plan.copy()
        way = np.where(problem.legs(plan), far - plan, plan).tolist()
        for first, second in problem.graph.arcs:
            way[second] = max(way[second], way[first])
        return np.array(way)

    def _annealed(self, outline: Outline, run: BalanceRun) -> Stations | None:
        """The best plan of one cooling, if it met any that seems valid."""
        problem, tariff, stations = self._problem, self._priced.tariff, len(outline.operators)
        far = 2 * stations - 1 if problem.u_shaped else -1
        way = self._way(outline.plan, far)
        plan = np.where(way < stations, way, far - way)
        movable = np.flatnonzero((outline.first <= plan) & (plan <= outline.last))
        tables = (problem, self._choice.cycle, self._limits, self._arcs)
        board = lay_out(*tables, plan, outline.operators.tolist(), toll=_TOLL * self._task_share)
        lightest = _LIGHTEST / self._task_share
        board.weight[:] = 2 * lightest
        place = Workplace(
            board=board,
            accounts=self._priced.accounts(stations),
            first=outline.first,
            last=outline.last,
            movable=movable,
            way=way,
            far=far,
            homes=outline.homes,
            best=plan,
            least=np.full(1, inf),
        )
        heat = _COOLEST * (_HOTTEST / _COOLEST) ** self._rng.random()
        fall = _FALL_FOR_SQUARES if tariff.worth[SQUARES] else _FALL
        stages = max(_STAGES, int(self._rounds * len(movable)) // _MOVES_A_STAGE)
        rounds, width = int(self._rounds / stages) + 1, outline.last - outline.first + 1
        rise = 1 + _ADAPTATION / (rounds * stages)
        for stage in range(stages):
            done = stage / (stages - 1)
            faulty = _FIRST_FAULTY * (_LAST_FAULTY / width / _FIRST_FAULTY) ** done
            climate = Climate(heat / fall**done, rise, rise**-faulty, lightest)
            # Caps grow dearer as the weights do.
            fine = tuple(each * (1 + 3 * done) for each in tariff.fine)
            stricter = tariff._replace(fine=fine)  # type: ignore[arg-type]
            anneal(self._limits, self._arcs, stricter, place, climate, rounds, self._random)
            if run.done:
                break
        return place.best if place.least[0] < inf else None
