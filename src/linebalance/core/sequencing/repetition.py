"""The figures of the whole plan: one part set after another, with no pause between them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from linebalance.core.sequencing.evaluator import Conveyor, Figures
from linebalance.core.sequencing.mix import Mix

Places = tuple[int, ...]
PartSet = Callable[[Places], tuple[Places, int]]


@dataclass(frozen=True)
class WholePlan:
    """The exact figures of all repeats. Workers carry their delay from one into the next."""

    units: int
    objective: Fraction
    utility_time: Fraction
    part_smoothing: Fraction


def whole_plan(mix: Mix, sequence: Sequence[str], figures: Figures) -> WholePlan:
    """The figures of a valid sequence, repeated until the demand is met."""
    utility = figures.utility_time
    if mix.repeats > 1:
        utility = _repeat(Conveyor(mix), sequence, mix.repeats)
    smoothing = figures.part_smoothing * mix.repeats
    objective = mix.weights["utility"] * utility + mix.weights["smoothing"] * smoothing
    return WholePlan(mix.units * mix.repeats, objective, utility, smoothing)


def needed_lengths(mix: Mix, sequence: Sequence[str]) -> tuple[Fraction, ...]:
    """The shortest stations, from the first on, at which no repeat has any utility time."""
    endless = 1 + mix.conveyor_speed * sum(model.demand * sum(model.times) for model in mix.models)
    conveyor = Conveyor(mix.replace(station_lengths=(endless,) * mix.stations))
    # No worker begins a repeat earlier than the one before, so the last repeat reaches farthest.
    _repeat(conveyor, sequence, mix.repeats - 1)
    farthest = [0] * mix.stations
    for model in sequence:
        for i, (_, end, _) in enumerate(conveyor.launch(model)):
            farthest[i] = max(farthest[i], end)
    starts = conveyor.borders[:-1] if conveyor.closed else [0, *farthest[:-1]]
    return tuple(
        mix.conveyor_speed * Fraction(end - start, conveyor.ticks)
        for start, end in zip(starts, farthest, strict=True)
    )


def _repeat(conveyor: Conveyor, sequence: Sequence[str], left: int) -> Fraction:
    """Move the workers on through so many repeats. Returns the utility time."""

    @cache
    def part_set(places: Places) -> tuple[Places, int]:
        conveyor.ready = list(places)
        overloads = sum(over for model in sequence for _, _, over in conveyor.launch(model))
        return tuple(conveyor.ready), overloads

    places, total = tuple(conveyor.ready), 0
    while left:
        places, repeats, overloads = _steady_stretch(part_set, places, left)
        left -= repeats
        total += overloads
    conveyor.ready = list(places)
    return Fraction(total, conveyor.ticks)


def _steady_stretch(part_set: PartSet, places: Places, left: int) -> tuple[Places, int, int]:
    """Skip repeats in which places and overload grow evenly: the places, repeats and overload.

    Along a line of starting places the overload is convex and each worker's drift is monotone, so
    what holds for the first two repeats and for the last holds for all between.
    """
    after, first = part_set(places)
    growth = part_set(after)[1] - first

    def ahead(repeats: int) -> Places:
        return tuple(a + repeats * (b - a) for a, b in zip(places, after, strict=True))

    def steady(repeats: int) -> bool:
        return part_set(ahead(repeats - 1)) == (ahead(repeats), first + (repeats - 1) * growth)

    repeats = 1
    if left > 1 and steady(2):
        repeats = left if steady(left) else 2
        while 2 * repeats <= left and steady(2 * repeats):
            repeats *= 2
    return ahead(repeats), repeats, repeats * first + growth * repeats * (repeats - 1) // 2
