"""What a station may hold beside its time, and the exchanges that this leaves safe."""

from functools import reduce
from operator import and_

import numpy as np

from linebalance.core.arrays import Flags
from linebalance.core.runtime.jit import inline
from linebalance.search.balancing.line_types import fits_typed, hold_typed
from linebalance.search.balancing.state import Cursor, Tasks


@inline
def hold(tasks: Tasks, cursor: Cursor, task: int, sign: int) -> None:
    """Count a task at the open station (`sign` 1), or no longer (-1)."""
    for measure in range(len(tasks.limits)):
        cursor.used[measure] += sign * tasks.sizes[task, measure]
    for entry in range(tasks.first_group[task], tasks.first_group[task + 1]):
        cursor.group_used[tasks.groups[entry]] += sign
    hold_typed(cursor.types, task, sign)


@inline
def fits(tasks: Tasks, cursor: Cursor, task: int, instead_of: int) -> bool:
    """Whether all but time lets the open station take a task, perhaps for one no larger."""
    for measure in range(len(tasks.limits)):
        more = tasks.sizes[task, measure]
        if instead_of >= 0:
            more -= tasks.sizes[instead_of, measure]
        if more < 0 or cursor.used[measure] + more > tasks.limits[measure]:
            return False
    for entry in range(tasks.first_group[task], tasks.first_group[task + 1]):
        if cursor.group_used[tasks.groups[entry]]:
            return False
    return fits_typed(cursor.types, task, instead_of)


def covers_of(
    ancestors: list[int], successors: list[list[int]], allowed: Flags, grouped: Flags
) -> list[int]:
    """For each task, those whose later station it could always take without harm.

    They precede all its successors, and it is allowed wherever they are. A task in a
    group has none, because of the other members.
    """
    everyone = (1 << len(ancestors)) - 1
    zones = [row.tobytes() for row in np.packbits(allowed, axis=1)]
    alike: dict[bytes, int] = {}
    for task, zone in enumerate(zones):
        alike[zone] = alike.get(zone, 0) | 1 << task
    return [
        0
        if in_group
        else reduce(and_, (ancestors[s] for s in after), everyone if anywhere else alike[zone])
        for after, zone, anywhere, in_group in zip(
            successors, zones, np.all(allowed, axis=1), grouped, strict=True
        )
    ]
