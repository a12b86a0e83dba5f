"""Arguments that need no search. The plainest that works is the one given."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.weights import STATION, dual_feasible
from linebalance.proofs.argument import Argument, Proof, WeightRow, lowest_terms
from linebalance.proofs.verifier import Problem

_MEASURES, _FUNCTIONS, _ROWS_IN_WINDOWS = 8, 64, 2
_MOST_EDGES = 200
_AT_ONCE = 0.05
_SMALL_LIMITS = (*range(2, 25), 30, 36, 48, 60, 120, 360, 1000)
# The weights are made in floats, which are exact enough only up to here.
_LARGEST_WEIGHED = 2**36


def by_counting(argument: Argument, seconds: float) -> Proof | None:
    """From the measures or simple weights alone, with a knapsack of at most about `seconds`."""
    if proof := _concluded(argument):
        return proof
    rows = [row for row in simple_rows(argument) if argument.seconds(row) <= seconds]
    return _outweighed(argument, rows)


def by_tightening(
    problem: Problem, bound: Fraction | None, until: float, seconds: float
) -> tuple[Proof | None, Argument]:
    """From windows, raised amounts and the packing LP, and the argument that has them all."""
    argument = Argument(problem, bound, until)
    names = argument.tightest(_MEASURES)
    argument.narrow(names, [])
    if proof := _concluded(argument):
        return proof, argument

    argument = Argument(problem, bound, until)
    if proof := _outweighed(argument, _packing_rows(argument, seconds)):
        return proof, argument
    for name in names:
        argument.raise_amounts(name)
    if argument.raised:
        proof = by_counting(argument, seconds) or _outweighed(
            argument, _packing_rows(argument, seconds)
        )
        if proof:
            return proof, argument
    argument.narrow(names, quick_rows(argument)[:_ROWS_IN_WINDOWS])
    return _concluded(argument), argument


def simple_rows(argument: Argument) -> Iterator[WeightRow]:
    """Counts of the largest tasks, and dual feasible functions such as the halves and thirds."""
    stations = max(1, argument.trial.stations)
    for name in weighable(argument):
        measure = argument.trial.measures[name]
        amounts = argument.amounts(measure)
        largest = np.argsort(-amounts, kind="stable")
        for most in range(1, (len(amounts) - 1) // stations + 1):
            chosen = largest[: most * stations + 1]
            if amounts[chosen[-most - 1 :]].sum() > measure.limit:
                yield WeightRow(name, np.bincount(chosen, minlength=len(amounts)), most)
                break
        if measure.limit <= _LARGEST_WEIGHED:
            for weights in dual_feasible(amounts, measure.limit, _FUNCTIONS):
                yield lowest_terms(name, weights, STATION)


def quick_rows(argument: Argument) -> list[WeightRow]:
    """The simple rows that the verifier confirms at once, the heaviest first."""
    rows = [row for row in simple_rows(argument) if argument.seconds(row) <= _AT_ONCE]
    return sorted(rows, key=lambda row: -row.stations)


def weighable(argument: Argument) -> list[str]:
    """The tightest measures, but for those such as apart groups that are their own best weights."""
    return [
        name for name in argument.tightest(_MEASURES) if argument.trial.measures[name].limit > 1
    ]


def _packing_rows(argument: Argument, seconds: float) -> Iterator[WeightRow]:
    """Weights from the bin-packing LP that are too heavy, in small numbers if those will do."""
    from linebalance.core.balancing.packing import Packing, worth_packing

    stations, everything = argument.trial.stations, np.ones(len(argument.tasks), np.bool_)
    for name in weighable(argument):
        measure = argument.trial.measures[name]
        amounts = argument.amounts(measure)
        if not worth_packing(amounts, measure.limit):
            continue
        fine = Packing(amounts, measure.limit).weights(everything, stations, argument.trial.late)
        if fine is None or fine.sum() <= stations * STATION:
            continue
        for limit in _SMALL_LIMITS:
            row = WeightRow(name, np.rint(fine * (limit / STATION)).astype(np.int64), limit)
            plausible = row.stations > stations and argument.seconds(row) <= seconds / 10
            if (
                plausible
                and argument.trial.heaviest(measure, argument.as_measure(row).amounts) <= limit
            ):
                yield row
                return
        if argument.seconds(row := lowest_terms(name, fine, STATION)) <= seconds:
            yield row


def _outweighed(argument: Argument, rows: Iterable[WeightRow]) -> Proof | None:
    stations = argument.trial.stations
    heavy = [row for row in rows if int(row.weights.sum()) > stations * row.limit]
    if not heavy:
        return None
    plainest = min(heavy, key=lambda row: row.limit)
    return argument.proof(
        [plainest], {"crowded": [f"weights {len(argument.rows) + 1}", 1, stations]}
    )


def _concluded(argument: Argument) -> Proof | None:
    """A task that has no station, or stations that cannot hold the tasks confined to them."""
    trial = argument.trial
    windows = [trial.windows[task] for task in argument.tasks]
    if not all(windows):
        longest = argument.amounts(trial.measures[argument.tightest(1)[0]])
        at = max(range(len(windows)), key=lambda at: (not windows[at], longest[at]))
        return argument.proof([], {"homeless": argument.problem.ids[argument.tasks[at]]})
    for name, measure in trial.measures.items():
        if measure.amounts.total() > trial.stations * measure.limit:
            return argument.proof([], {"crowded": [name, 1, trial.stations]})
    first = np.array([(window & -window).bit_length() for window in windows])
    last = np.array([window.bit_length() for window in windows])
    rows = {
        f"weights {count}": argument.as_measure(row) for count, row in enumerate(argument.rows, 1)
    }
    for name, measure in (trial.measures | rows).items():
        if run := _crowded_run(first, last, argument.amounts(measure), max(1, measure.limit)):
            return argument.proof([], {"crowded": [name, *run]})
    return None


def _crowded_run(first: Ints, last: Ints, amounts: Ints, limit: int) -> tuple[int, int] | None:
    starts, ends = np.unique(first), np.unique(last)[::-1]
    starts, ends = starts[:: len(starts) // _MOST_EDGES + 1], ends[:: len(ends) // _MOST_EDGES + 1]
    ends = ends[::-1]
    inside = np.zeros((len(starts), len(ends)), np.int64)
    np.add.at(inside, (starts.searchsorted(first, "right") - 1, ends.searchsorted(last)), amounts)
    inside = inside[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)
    lengths = ends[None, :] - starts[:, None] + 1
    over = np.argwhere((-(-inside // limit) > lengths) & (lengths > 0))
    return (int(starts[over[0, 0]]), int(ends[over[0, 1]])) if len(over) else None
