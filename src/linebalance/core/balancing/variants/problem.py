"""The integer problem of a line with a variant."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cached_property
from math import gcd
from typing import TypeVar

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, Stations
from linebalance.core.balancing.variants.answers import Answers, NumberRead, Steps, finished
from linebalance.core.balancing.variants.asking import LARGEST, UNIT, Asker
from linebalance.core.balancing.variants.variant import Variant
from linebalance.core.bits import to_bits
from linebalance.core.errors import InvalidPlan
from linebalance.core.runtime.run import Score

T = TypeVar("T")

# Shares of time are rounded down until their sum has no more units than this.
_MOST_UNITS = 2**40
_FAR_STATIONS = 100


class NoTimeToAsk(Exception):
    """The run has no more time for asking."""


@dataclass(frozen=True, eq=False)
class VariantProblem(Problem):
    """With a time of its own, `times` holds the tasks' shares of it, and cycle times count `UNIT`s.

    `work` is always made of the line's own times.
    """

    @classmethod
    def of(cls, plain: Problem) -> "VariantProblem":
        """From the problem that was built as if there were no variant."""
        problem = cls(**{field.name: getattr(plain, field.name) for field in fields(plain)})
        if not problem.timed:
            return problem
        shares = problem.shares("time")
        grain = gcd(*shares) or UNIT.denominator
        grain *= 1 + sum(shares) // grain // _MOST_UNITS
        cap = plain.goal.cycle_time
        return replace(
            problem,
            times=np.array([[share // grain] for share in shares], np.int64),
            unit=grain * UNIT,
            cycle=LARGEST if cap is None else cap // UNIT,
            cycle_unit=UNIT,
        )

    @property
    def variant(self) -> Variant:
        assert self.line.variant is not None
        return self.line.variant

    @property
    def timed(self) -> bool:
        """Whether the variant says how long a station takes."""
        return self.line.has_own_times

    def shares(self, role: str) -> list[int]:
        """Each task's least "time" or "cost", in `UNIT`s."""
        given = Asker(self.line).shares[role]
        return [sum(given.get(name, 0) for name in names) for names in self.members]

    @cached_property
    def relaxed(self) -> Problem:
        """A problem with no variant, which has all of this one's plans."""
        parts = {field.name: getattr(self, field.name) for field in fields(self)}
        parts["line"] = self.line.replace(variant=None, minimize=None, then=None)
        parts["cycle"] = None if self.cycle is None else self.time_within(self.cycle)
        parts["cycle_unit"] = self.unit
        return Problem(**parts)

    def time_within(self, cycle: int) -> int:
        """How much of `times` fits in a cycle time."""
        return min(cycle * self.cycle_unit // self.unit, max(1, int(self.times.sum(axis=0).max())))

    def room(self, cycle: int) -> Fraction:
        return Fraction(self.time_within(cycle))

    @cached_property
    def longest_cycle(self) -> int:
        return self.cycle or 0 if self.timed else self.relaxed.longest_cycle

    @cached_property
    def horizon(self) -> int:
        """Empty stations may pay, so all that are given count. With none, see `far`."""
        merged = len(self.line.tasks) - self.size
        return self.stations or self.relaxed.horizon + merged

    @property
    def far(self) -> int:
        """How far to look for plans, if functions read the number and the line has no end."""
        return self.goal.budget or 2 * self.horizon + _FAR_STATIONS

    def endless(self) -> "VariantProblem":
        """The same line with no limit on its stations."""
        return replace(self, cycle=self.longest_cycle, stations=None)

    @cached_property
    def answers(self) -> Answers:
        return Answers(self.line, self.members, numbered=False)

    def forget(self, numbered: bool = False) -> None:
        """Begin with no answers. Work that holds the old ones stays right."""
        vars(self)["answers"] = Answers(self.line, self.members, numbered or self.answers.numbered)

    def too_many_answers(self, run: BalanceRun) -> bool:
        return self.answers.table.count > self.room_for_answers(run)

    def room_for_answers(self, run: BalanceRun) -> int:
        return int(0.3 * run.options.memory_limit * 2**20 / self.answers.bytes_a_row)

    def is_late(self, run: BalanceRun) -> bool:
        """Whether only the time is left in which the checker asks about the run's plan."""
        stations = 0 if run.plan is None else int(run.plan.station.max()) + 1
        for_checking = 2 * stations * self.answers.seconds_a_call
        return run.expired or run.options.time_limit - run.elapsed < for_checking

    def worked_out(self, work: Callable[[], Steps[T]], late: Callable[[], bool] = bool) -> T:
        """What some steps come to. They begin again if a function turns out to read the number.

        Raises `NoTimeToAsk` if it gets `late`.
        """

        def watched() -> Steps[T]:
            steps = work()
            try:
                while not late():
                    yield next(steps)
            except StopIteration as end:
                result: T = end.value
                return result
            raise NoTimeToAsk

        try:
            return finished(watched())
        except NumberRead:
            self.forget(numbered=True)
            return finished(watched())

    def station_times(self, plan: Stations) -> list[int]:
        """For a variant with a time. Raises `InvalidPlan` for a station that it does not allow."""
        return self.worked_out(lambda: self._by_station(plan, "time"))

    def station_costs(self, plan: Stations) -> list[int]:
        return self.worked_out(lambda: self._by_station(plan, "cost"))

    def staffing(self, placement: Placement) -> tuple[int, list[int]]:
        if not self.timed:
            return super().staffing(placement)
        times = self.station_times(placement.station)
        return max(times), [1] * len(times)

    def judge(self, placement: Placement) -> Score:
        score = super().judge(placement)
        if self.variant.allows is not None and not self.timed:
            self.worked_out(lambda: self._by_station(placement.station, None))
        return score

    def _by_station(self, plan: Stations, role: str | None) -> Steps[list[int]]:
        answers, values = self.answers, np.zeros(plan.max() + 1, object)
        used: Ints = np.unique(plan)
        rows = answers.rows(to_bits(plan == used[:, None]), used)
        yield from answers.ask_fit(rows, used)
        if not answers.allowed[rows].all():
            raise InvalidPlan("the variant does not allow a station")
        if role == "time":
            values[used] = answers.times.exact[rows]
        elif role == "cost":
            values[used] = (yield from answers.ask_costs(rows, used)).exact[rows]
        return list(values)
