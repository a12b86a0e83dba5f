"""Arguments that need no search. The plainest that works is the one given."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.weights import STATION, dual_feasible
from linebalance.proofs.draft import Draft, Proof, Row, lowest_terms
from linebalance.proofs.verifier import Problem

_MEASURES, _FUNCTIONS, _ROWS_IN_WINDOWS = 8, 64, 2
_MOST_EDGES = 200
_AT_ONCE = 0.05
_SMALL_LIMITS = (*range(2, 25), 30, 36, 48, 60, 120, 360, 1000)
# The weights are made in floats, which are exact enough only up to here.
_LARGEST_WEIGHED = 2**36


def by_counting(draft: Draft, seconds: float) -> Proof | None:
    """From the measures or simple weights alone, with a knapsack of at most about `seconds`."""
    if proof := _concluded(draft):
        return proof
    rows = [row for row in simple_rows(draft) if draft.seconds(row) <= seconds]
    return _outweighed(draft, rows)


def by_tightening(
    problem: Problem, bound: Fraction | None, until: float, seconds: float
) -> tuple[Proof | None, Draft]:
    """From windows, raised amounts and the packing LP, and the draft that has them all."""
    draft = Draft(problem, bound, until)
    names = draft.tightest(_MEASURES)
    draft.narrow(names, [])
    if proof := _concluded(draft):
        return proof, draft

    draft = Draft(problem, bound, until)
    if proof := _outweighed(draft, _packing_rows(draft, seconds)):
        return proof, draft
    for name in names:
        draft.raise_amounts(name)
    if draft.raised:
        proof = by_counting(draft, seconds) or _outweighed(draft, _packing_rows(draft, seconds))
        if proof:
            return proof, draft
    draft.narrow(names, quick_rows(draft)[:_ROWS_IN_WINDOWS])
    return _concluded(draft), draft


def simple_rows(draft: Draft) -> Iterator[Row]:
    """Counts of the largest tasks, and dual feasible functions such as the halves and thirds."""
    stations = max(1, draft.trial.stations)
    for name in weighable(draft):
        measure = draft.trial.measures[name]
        amounts = draft.amounts(measure)
        largest = np.argsort(-amounts, kind="stable")
        for most in range(1, (len(amounts) - 1) // stations + 1):
            chosen = largest[: most * stations + 1]
            if amounts[chosen[-most - 1 :]].sum() > measure.limit:
                yield Row(name, np.bincount(chosen, minlength=len(amounts)), most)
                break
        if measure.limit <= _LARGEST_WEIGHED:
            for weights in dual_feasible(amounts, measure.limit, _FUNCTIONS):
                yield lowest_terms(name, weights, STATION)


def quick_rows(draft: Draft) -> list[Row]:
    """The simple rows that the verifier confirms at once, the heaviest first."""
    rows = [row for row in simple_rows(draft) if draft.seconds(row) <= _AT_ONCE]
    return sorted(rows, key=lambda row: -row.stations)


def weighable(draft: Draft) -> list[str]:
    """The tightest measures, but for those such as apart groups that are their own best weights."""
    return [name for name in draft.tightest(_MEASURES) if draft.trial.measures[name].limit > 1]


def _packing_rows(draft: Draft, seconds: float) -> Iterator[Row]:
    """Weights from the bin-packing LP that are too heavy, in small numbers if those will do."""
    from linebalance.core.balancing.packing import Packing, worth_packing

    stations, everything = draft.trial.stations, np.ones(len(draft.tasks), np.bool_)
    for name in weighable(draft):
        measure = draft.trial.measures[name]
        amounts = draft.amounts(measure)
        if not worth_packing(amounts, measure.limit):
            continue
        fine = Packing(amounts, measure.limit).weights(everything, stations, draft.trial.late)
        if fine is None or fine.sum() <= stations * STATION:
            continue
        for limit in _SMALL_LIMITS:
            row = Row(name, np.rint(fine * (limit / STATION)).astype(np.int64), limit)
            plausible = row.stations > stations and draft.seconds(row) <= seconds / 10
            if plausible and draft.trial.heaviest(measure, draft.as_measure(row).amounts) <= limit:
                yield row
                return
        if draft.seconds(row := lowest_terms(name, fine, STATION)) <= seconds:
            yield row


def _outweighed(draft: Draft, rows: Iterable[Row]) -> Proof | None:
    stations = draft.trial.stations
    heavy = [row for row in rows if int(row.weights.sum()) > stations * row.limit]
    if not heavy:
        return None
    plainest = min(heavy, key=lambda row: row.limit)
    return draft.proof([plainest], {"crowded": [f"weights {len(draft.rows) + 1}", 1, stations]})


def _concluded(draft: Draft) -> Proof | None:
    """A task that has no station, or stations that cannot hold the tasks confined to them."""
    trial = draft.trial
    windows = [trial.windows[task] for task in draft.tasks]
    if not all(windows):
        longest = draft.amounts(trial.measures[draft.tightest(1)[0]])
        at = max(range(len(windows)), key=lambda at: (not windows[at], longest[at]))
        return draft.proof([], {"homeless": draft.problem.ids[draft.tasks[at]]})
    for name, measure in trial.measures.items():
        if measure.amounts.total() > trial.stations * measure.limit:
            return draft.proof([], {"crowded": [name, 1, trial.stations]})
    first = np.array([(window & -window).bit_length() for window in windows])
    last = np.array([window.bit_length() for window in windows])
    rows = {f"weights {count}": draft.as_measure(row) for count, row in enumerate(draft.rows, 1)}
    for name, measure in (trial.measures | rows).items():
        if run := _crowded_run(first, last, draft.amounts(measure), max(1, measure.limit)):
            return draft.proof([], {"crowded": [name, *run]})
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
