"""The search for a proof, and the search for plans where loads are too many for one."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from itertools import count
from math import inf

import numpy as np

from linebalance.core.arrays import Floats
from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.objectives.own import OwnCost
from linebalance.core.balancing.problem import BalanceRun, Placement, Stations
from linebalance.core.balancing.variants.answers import NumberRead, Steps
from linebalance.core.balancing.variants.loads import LoadMaker, to_beat
from linebalance.core.balancing.variants.problem import VariantProblem
from linebalance.core.balancing.variants.set_kernels import lower_to
from linebalance.core.balancing.variants.sets import totals
from linebalance.core.bits import to_bits
from linebalance.search.variant.floors import Floors, from_catalogue, from_shares
from linebalance.search.variant.sweep import LoadSweep, Sampling, VariantStretch

NAME = "search"
_WHY = "every load was tried at every station, or ruled out"

# A line of so few tasks is swept at once, with no prices.
_FEW_TASKS = 10
_FIRST_WIDTH, _GROWTH, _WIDEST, _LABEL_BYTES = 200, 12, 1 << 19, 1200
_CATALOGUE_SHARE, _BLIND_SHARE, _BESIDE_A_CALL = 0.6, 0.15, 2e-6
_PRESSURES = (1.0, 1.15, 1.0, 1.6)
_BY_WORK = 0.25
_BROADEST, _STRETCH_BREADTH, _LONGEST_STRETCH = 1000, 40, 6


class _Stepper(ABC):
    """Work that pauses at any step, and begins again whenever the answers are forgotten."""

    def __init__(self, choice: Choice) -> None:
        assert isinstance(choice.problem, VariantProblem)
        self._choice, self._problem = choice, choice.problem
        self._answers, self._steps = self._problem.answers, self._work()
        self._run: BalanceRun
        self.given_up = False

    @abstractmethod
    def _work(self) -> Steps[None]: ...

    def _when_crowded(self) -> None:
        self._problem.forget()

    def work(self, run: BalanceRun, seconds: float = inf) -> None:
        problem, self._run, until = self._problem, run, run.elapsed + seconds
        while not (self.given_up or run.closed or problem.is_late(run) or run.elapsed > until):
            if self._answers is not problem.answers:
                self._answers, self._steps = problem.answers, self._work()
            try:
                next(self._steps)
            except StopIteration:
                self.given_up = True
            except NumberRead:
                problem.forget(numbered=True)
            if problem.too_many_answers(run):
                self._when_crowded()
        if problem.is_late(run):
            run.stop()

    @property
    def _memory(self) -> int:
        return int(0.5 * self._run.options.memory_limit * 2**20)

    def _offer(self, plan: Stations) -> None:
        self._run.offer(Placement(plan), NAME)


class Prover(_Stepper):
    """Ever wider sweeps over all loads, until one drops no label."""

    floors: Floors | None = None
    has_too_many_loads = False

    @property
    def out_of_memory(self) -> bool:
        return self.given_up

    def _when_crowded(self) -> None:
        self._run.note("The search gave up on a proof, because the variant has too many loads.")
        self.given_up = True
        self._problem.forget()

    def _work(self) -> Steps[None]:
        widest = max(1, min(_WIDEST, self._memory // 2 // _LABEL_BYTES))
        few = self._problem.size <= _FEW_TASKS
        width, self.floors, priced_for = widest if few else min(widest, _FIRST_WIDTH), None, None
        while True:
            maker = LoadMaker(self._choice, to_beat(self._run), self._run)
            # A lower cap on a maximum leaves fewer loads, and so gives better floors.
            loads_for = 0 if maker.cost.summed else maker.mosts[0] or 0
            if not few and (priced_for is None or (self.floors and loads_for != priced_for)):
                priced_for = loads_for
                if catalogue := (yield from maker.catalogue(self._affordable())):
                    self.floors = yield from from_catalogue(maker, catalogue)
                self.has_too_many_loads = catalogue is None
            hopeless = not (few or self.floors) and _has_no_floor(maker)
            sweep = LoadSweep(
                maker, self.floors or from_shares(maker), width, self._memory, self._offer
            )
            yield from self._swept(sweep, hopeless)
            if sweep.is_proof or width == widest or hopeless:
                return
            width = min(widest, width * _GROWTH)

    def _swept(self, sweep: LoadSweep, hopeless: bool) -> Steps[None]:
        """A hopeless sweep goes on only for the bound, and so not for long."""
        proven = 0.0
        until = self._run.elapsed + (0.05 * self._run.options.time_limit if hopeless else inf)
        for _ in sweep.steps(lambda: to_beat(self._run)):
            if (bound := sweep.bound) > proven:
                self._prove(proven := bound)
            if hopeless and (self._run.elapsed > until or not sweep.is_proof):
                return
            yield
        self._prove(sweep.bound)

    def _prove(self, bound: float) -> None:
        run, cap = self._run, self._choice.most(self._choice.cost)
        if run.plan is None and bound > (np.finfo(float).max if cap is None else cap):
            run.prove_infeasible(NAME)
        else:
            run.prove(int(bound), NAME, _WHY)

    def _affordable(self) -> int:
        """How many loads there is time and memory to ask about."""
        run, problem = self._run, self._problem
        # Loads are counted first, unless only asking tells which of them are too long.
        share = _BLIND_SHARE if problem.timed else _CATALOGUE_SHARE
        seconds = share * (run.options.time_limit - run.elapsed)
        calls = seconds / (_BESIDE_A_CALL + problem.answers.seconds_a_call)
        return int(min(calls, 0.7 * problem.room_for_answers(run)))


def _has_no_floor(maker: LoadMaker) -> bool:
    """Whether nothing cuts the search short before the end of the line."""
    cost = maker.choice.cost
    return isinstance(cost, OwnCost) and cost.summed and not any(cost.shares)


class Improver(_Stepper):
    """Sweeps over sampled loads: of the whole line, and of stretches of the best plan."""

    def __init__(self, choice: Choice, seed: int) -> None:
        super().__init__(choice)
        self._rng, self._rounds = np.random.default_rng(seed), count()
        self._breadth, self._reach = 2.0, 0.5

    def _work(self) -> Steps[None]:
        for number in self._rounds:
            before, steps = self._run.objective, 0
            maker = LoadMaker(self._choice, self._target(), self._run)
            guide = self._guide(maker) * _PRESSURES[number % len(_PRESSURES)]
            for _ in self._sweep(maker, int(self._breadth), guide).steps():
                steps += 1
                yield
            self._breadth = min(1.5 * self._breadth, _BROADEST)
            self._reach *= 1 if self._run.objective != before else 0.5
            if maker.cost.summed and not self._choice.caps and self._choice.today is None:
                for _ in zip(range(2 * steps), self._by_stretches(guide), strict=False):
                    yield

    def _target(self) -> int | None:
        """A sweep fills stations to the limit, so a maximum falls only as far as it is told to."""
        most, run = to_beat(self._run), self._run
        if most is None or LoadMaker(self._choice, most, run).cost.summed:
            return most
        gap = min(most - int(run.bound or 0), most // 10)
        return most - int(self._reach * gap)

    def _guide(self, maker: LoadMaker) -> Floats:
        """A guess at what each task costs: its work, at the best rate of any load that has it."""
        problem, answers, best = self._problem, maker.answers, self._run.objective
        work = problem.work + 1e-3 * max(1, problem.work.mean())
        known = maker.known_values() or (answers.times if problem.timed and best else None)
        if known is None:
            return work / work.mean()
        if not best:  # Any plan will do, so the work that is done outweighs its cost.
            return work * 10 * (1 + np.nanmax(known.rough, initial=0)) / work.mean()
        rows, rates = np.flatnonzero(known.rough >= 0), np.full(problem.size, inf)
        sets = answers.sets(rows)
        lower_to(sets, known.rough[rows] / totals(sets, work[:, None])[:, 0], rates)
        mean = (rates[rates < inf].mean() if len(rows) else 0.0) or 1.0
        guide: Floats = work * (np.where(rates < inf, rates, mean) + 0.01 * mean)
        return guide * float(best) / guide.sum()

    def _sweep(self, maker: LoadMaker, breadth: int, guide: Floats) -> LoadSweep:
        sampling = Sampling(breadth, guide, self._rng)
        return LoadSweep(maker, from_shares(maker), breadth, self._memory, self._offer, sampling)

    def _by_stretches(self, guide: Floats) -> Iterator[None]:
        while self._run.plan is not None:
            yield from self._resolve(self._run.plan.station, guide)
            yield

    def _resolve(self, plan: Stations, guide: Floats) -> Steps[None]:
        """Fill a few neighbouring stations anew, at no greater cost."""
        maker, rng, used = LoadMaker(self._choice, None, self._run), self._rng, plan.max() + 1
        length = min(used, rng.integers(2, _LONGEST_STRETCH + 1))
        first = int(
            np.clip(rng.integers(1 - length // 2, used - length // 2 + 1), 0, used - length)
        )
        inside, later = (plan >= first) & (plan < first + length), plan >= first + length
        stations = np.unique(plan[inside])
        if not len(stations):
            return
        rows = maker.answers.rows(to_bits(plan == stations[:, None]), stations)
        yield from maker.answers.ask_fit(rows, stations)
        values = yield from maker.worth(maker.cost, rows, stations)
        maker.lower_most(sum(values.exact[rows]) + maker.cost.empty * int(length - len(stations)))
        slides = not maker.is_special(first)
        end = first + length + (slides and used < maker.stations)

        def found(anew: Stations) -> None:
            shift = anew[inside].max() + 1 - length if slides else 0
            whole = Placement(np.where(inside, first + anew, plan + shift * later))
            self._run.offer(whole, NAME)
            if self._run.judge(whole).objective == self._run.objective:
                self._run.replace_plan(whole)

        # Where costs rise faster than work, the next task costs more than the mean one.
        if rng.random() < _BY_WORK:
            work = self._problem.work + 1e-3
            guide = work * rng.uniform(1, 2.5) * float(maker.mosts[0] or 1) / work[inside].sum()
        noisy = guide * rng.uniform(0.9, 1.1, len(guide))
        stretch = VariantStretch(range(first, end), to_bits(plan < first), to_bits(inside))
        parts = (_STRETCH_BREADTH, self._memory, found, Sampling(_STRETCH_BREADTH, noisy, rng))
        yield from LoadSweep(maker, from_shares(maker), *parts, stretch).steps()
