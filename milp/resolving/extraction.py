"""Reading a user's rows out of a flattened model, as terms for the tasks' stations."""

from collections import defaultdict
from collections.abc import Iterator
from math import inf

import numpy as np

from linebalance.core.arrays import Flags, Floats, Ints
from linebalance.core.balancing.problem import Problem
from linebalance.milp.balancing.added import Added
from linebalance.milp.balancing.layout import AddedRow
from linebalance.milp.blueprint import Changes
from linebalance.milp.program import Program
from linebalance.milp.resolving.columns import Columns


def added_by_user(
    problem: Problem, owner: Ints, program: Program, columns: Columns, changes: Changes
) -> Added:
    """What the changes say about a problem whose task `owner[i]` holds the model's task i.

    Any other variable in a row is taken at whichever of its bounds is easiest on the row.
    """
    allowed = np.ones((problem.size, columns.options.shape[1]), np.bool_)
    np.logical_and.at(allowed, owner, columns.allowed(program))
    place, rows = columns.places(program), []
    for used, entries, limit in _at_most(program, changes.added):
        other = place[used] < 0
        easiest = np.where(entries > 0, program.lower[used], program.upper[used])
        limit -= float(entries[other] @ easiest[other])
        if limit < inf:
            at = place[used[~other]]
            rows.append(_row(columns, owner[columns.task[at]], at, entries[~other], limit))
    return Added(problem, rows, allowed)


def about_stations_alone(program: Program, columns: Columns, changes: Changes) -> bool:
    """Whether `added_by_user` loses nothing."""
    other = columns.places(program) < 0
    used = program.columns[changes.added[program.rows]]
    free = program.lower != program.upper
    return not ((other & free)[used].any() or (other & changes.narrowed).any())


def _at_most(program: Program, chosen: Flags) -> Iterator[tuple[Ints, Floats, float]]:
    """Each limit of the chosen rows, as columns, their entries and an upper limit."""
    for row in np.flatnonzero(chosen).tolist():
        used, entries = program.row(row)
        if program.row_upper[row] < inf:
            yield used, entries, float(program.row_upper[row])
        if program.row_lower[row] > -inf:
            yield used, -entries, -float(program.row_lower[row])


def _row(columns: Columns, tasks: Ints, places: Ints, entries: Floats, limit: float) -> AddedRow:
    terms: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    stations = (columns.station[places] + 1).tolist()
    for task, k, entry in zip(tasks.tolist(), stations, entries.tolist(), strict=True):
        for station in range(1, k + 1) if columns.cumulative else (k,):
            terms[task][station] += entry
    return AddedRow(
        {i: {k: term for k, term in at.items() if term} for i, at in terms.items()}, limit
    )
