"""The independent evaluator. It works on the user's own mix in exact numbers, and shares no code
with the methods or with the integer problem that they solve."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from linebalance.core.sequencing.mix import Mix


@dataclass(frozen=True)
class Figures:
    """The exact figures of one sequence, launched on an empty line."""

    objective: Fraction
    utility_time: Fraction
    part_smoothing: Fraction
    station_utility: tuple[Fraction, ...]


class Visit(NamedTuple):
    """One unit at one station, both numbered from 1.

    `start` and `end` are times since the unit's launch, and so places along the conveyor, like
    `Mix.borders`. `end` is where the work would be finished, and `overload` is how far that lies
    past the station's border. At a closed station the worker stops at `end - overload`.
    """

    position: int
    model: str
    station: int
    start: float
    end: float
    overload: float


class PartUse(NamedTuple):
    """What the units up to a position have used of one part, and what an even rate would."""

    position: int
    part: str
    used: float
    ideal: float


class Conveyor:
    """The line in whole ticks, with the place where each worker can next begin."""

    def __init__(self, mix: Mix) -> None:
        times = [time for model in mix.models for time in model.times]
        self.ticks = lcm(*{t.denominator for t in (mix.launch_interval, *mix.borders, *times)})
        self.interval = self._whole(mix.launch_interval)
        self.borders = [self._whole(border) for border in mix.borders]
        self.times = {model.id: [self._whole(t) for t in model.times] for model in mix.models}
        self.closed = mix.boundaries == "closed"
        self.ready = self.borders[:-1] if self.closed else [0] * mix.stations

    def launch(self, model: str) -> Iterator[tuple[int, int, int]]:
        """Send one unit down the line: its start, end and overload at each station."""
        ready, borders, interval, end = self.ready, self.borders, self.interval, 0
        for i, time in enumerate(self.times[model]):
            start = ready[i] if self.closed or ready[i] > end else end
            end = start + time
            overload = end - borders[i + 1] if end > borders[i + 1] else 0
            free, earliest = (end - overload, borders[i]) if self.closed else (end, 0)
            ready[i] = free - interval if free - interval > earliest else earliest
            yield start, end, overload

    def _whole(self, time: Fraction) -> int:
        return time.numerator * (self.ticks // time.denominator)


def violations(mix: Mix, sequence: Sequence[str]) -> list[str]:
    """A sentence for every way in which the sequence is not one part set, or the whole plan."""
    counts = Counter(sequence)
    if mix.repeats > 1 and counts == {model.id: model.demand for model in mix.models}:
        return [
            f"the sequence has all {len(sequence):,} units, not one part set of {mix.units:,}; "
            "add --whole-plan"
        ]
    whole = "whole plan" if mix.whole_plan else "part set"
    unknown = [name for name in counts if name not in mix.part_set]
    return [f"model {name} is in the sequence but has no demand in the mix" for name in unknown] + [
        f"the sequence has {counts[name]} of model {name}, but the {whole} has {wanted}"
        for name, wanted in mix.part_set.items()
        if counts[name] != wanted
    ]


def measure(mix: Mix, sequence: Sequence[str]) -> Figures:
    """The figures of a valid sequence."""
    conveyor = Conveyor(mix)
    overloads = [0] * mix.stations
    for model in sequence:
        for i, (_, _, overload) in enumerate(conveyor.launch(model)):
            overloads[i] += overload
    utility, smoothing = Fraction(sum(overloads), conveyor.ticks), _smoothing(mix, sequence)
    return Figures(
        mix.weights["utility"] * utility + mix.weights["smoothing"] * smoothing,
        utility,
        smoothing,
        tuple(Fraction(overload, conveyor.ticks) for overload in overloads),
    )


def timeline(mix: Mix, sequence: Sequence[str]) -> tuple[Visit, ...]:
    """Each unit at each station, by position and then by station."""
    conveyor = Conveyor(mix)
    ticks = conveyor.ticks
    return tuple(
        Visit(position, model, station, *(t / ticks if t % ticks else t // ticks for t in times))
        for position, model in enumerate(sequence, 1)
        for station, times in enumerate(conveyor.launch(model), 1)
    )


def part_use(mix: Mix, sequence: Sequence[str]) -> tuple[PartUse, ...]:
    """Each part's use against its ideal, by position and then by part."""
    rates = {part: float(total / mix.units) for part, total in mix.part_totals.items()}
    used = dict.fromkeys(rates, Fraction(0))
    rows = []
    for position, model in enumerate(sequence, 1):
        for part, amount in mix.bills[model].items():
            used[part] += amount
        rows += [PartUse(position, p, float(used[p]), position * rates[p]) for p in rates]
    return tuple(rows)


def _smoothing(mix: Mix, sequence: Sequence[str]) -> Fraction:
    """The sum of (used - position x rate)^2, multiplied out: a unit touches only its parts."""
    scale = lcm(*{amount.denominator for bill in mix.bills.values() for amount in bill.values()})
    bills = {m: [(p, int(n * scale)) for p, n in bill.items()] for m, bill in mix.bills.items()}
    totals = {part: int(total * scale) for part, total in mix.part_totals.items()}
    totals_squared = sum(total**2 for total in totals.values())
    used = dict.fromkeys(totals, 0)
    used_squared = used_by_totals = squares = 0
    for position, model in enumerate(sequence, 1):
        for part, amount in bills[model]:
            used_squared += amount * (2 * used[part] + amount)
            used_by_totals += amount * totals[part]
            used[part] += amount
        squares += mix.units * (mix.units * used_squared - 2 * position * used_by_totals)
        squares += position**2 * totals_squared
    return Fraction(squares, (scale * mix.units) ** 2)
