"""Any measure as a sum or a maximum of what each station's load is worth."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from linebalance.core.arrays import Flags, Ints
from linebalance.core.balancing.objectives.base import Measure
from linebalance.core.balancing.objectives.cost import Prices
from linebalance.core.balancing.objectives.goals import Count, Cycle
from linebalance.core.balancing.objectives.largest import LargestTotal
from linebalance.core.balancing.objectives.moves import Moves
from linebalance.core.balancing.objectives.overload import Overload
from linebalance.core.balancing.objectives.own import OwnCost
from linebalance.core.balancing.objectives.smooth import OwnSquares, Squares
from linebalance.core.balancing.variants.answers import Answers, Steps
from linebalance.core.balancing.variants.problem import VariantProblem
from linebalance.core.balancing.variants.sets import Exact, Values
from linebalance.core.bits import to_flags

Worth = Callable[[Answers, Ints, Any], Steps[Values]]
"""From rows of loads that fit, and their stations, to a column that has their values."""

_AT_ONCE = 500_000


@dataclass(frozen=True, eq=False)
class Tally:
    """If it is not `summed`, a plan's value is its worst station's.

    Attributes
    ----------
    worth
        None for the moves, which depend on the stations before too.
    empty
        What a station with no task adds, if a later one has some.
    """

    measure: Measure
    summed: bool
    worth: Worth | None
    empty: int = 0


def tally_of(problem: VariantProblem, measure: Measure) -> Tally:
    def by_tasks(value: Callable[[Flags], Any]) -> Worth:
        return partial(_computed, measure, problem.size, value)

    if isinstance(measure, OwnCost):
        return Tally(measure, measure.summed, Answers.ask_costs)
    if isinstance(measure, Moves):
        return Tally(measure, True, None)
    if isinstance(measure, Count):
        return Tally(measure, True, by_tasks(lambda held: [1] * len(held)), empty=1)
    if isinstance(measure, Cycle):
        longest = by_tasks(lambda held: (held @ problem.times).max(axis=1))
        return Tally(measure, False, _times if problem.timed else longest)
    if isinstance(measure, LargestTotal):
        return Tally(measure, False, by_tasks(lambda held: held @ measure.amounts))
    if isinstance(measure, OwnSquares):
        return Tally(measure, True, _squared_times)
    if isinstance(measure, Squares):
        return Tally(
            measure, True, by_tasks(lambda held: (held @ measure.work).astype(object) ** 2)
        )
    if isinstance(measure, Overload):
        return Tally(measure, True, by_tasks(partial(_overloads, measure)))
    assert isinstance(measure, Prices)
    return Tally(measure, True, by_tasks(partial(_prices, measure)), empty=measure.station)


def _computed(
    measure: Measure,
    size: int,
    value: Callable[[Flags], Any],
    answers: Answers,
    rows: Ints,
    stations: Any,
) -> Steps[Values]:
    values = answers.values(type(measure) if isinstance(measure, Count) else measure)
    new, step = np.unique(rows[np.isnan(values.rough[rows])]), 1 + _AT_ONCE // size
    for first in range(0, len(new), step):
        part = new[first : first + step]
        values.put(part, value(to_flags(np.ascontiguousarray(answers.sets(part)), size)))
        yield
    return values


def _times(answers: Answers, rows: Ints, stations: Any) -> Steps[Values]:
    yield
    return answers.times


def _squared_times(answers: Answers, rows: Ints, stations: Any) -> Steps[Values]:
    values = answers.values(OwnSquares)
    new = rows[np.isnan(values.rough[rows])]
    values.put(new, answers.times.exact[new] ** 2)
    yield
    return values


def _overloads(overload: Overload, held: Flags) -> Exact:
    over = held @ np.array(overload.shares, object) - np.array(overload.caps, object)
    excess: Exact = np.maximum(over, 0).sum(axis=1)
    return excess


def _prices(prices: Prices, held: Flags) -> Exact:
    wages, rank = np.unique(np.array(prices.wages, object), return_inverse=True)
    paid: Exact = wages[(held * rank).max(axis=1)] + prices.station
    for kind, price in enumerate(prices.equipment):
        paid[held[:, [kind in needs for needs in prices.needs]].any(axis=1)] += price
    return paid
