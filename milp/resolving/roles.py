"""What each row of a flattened balancing model is for."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from linebalance.core.arrays import Flags, Floats, Ints
from linebalance.milp.formulations.cuts import FAMILIES
from linebalance.milp.program import Program

_AT_A_STATION = ("cycle", "resource", "apart")


class Roles(NamedTuple):
    """For each row.

    Attributes
    ----------
    needed
        False for a cut, which follows from the others.
    soft
        Whether a plan may break it on the way to a solution: a station's limit, or an added row.
    station
        The station that it limits, from 0, or else -1.
    scale
        About what one task adds to it.
    """

    needed: Flags
    soft: Flags
    station: Ints
    scale: Floats

    @classmethod
    def of(cls, program: Program, rows: Sequence[Any], added: Flags) -> "Roles":
        """`rows` are the model's active constraints, of which some are `added` by a user."""
        family = np.array([row.parent_component().local_name for row in rows], str)
        limits = np.isin(family, _AT_A_STATION) & ~added
        station, scale = np.full(len(rows), -1), np.zeros(len(rows))
        np.maximum.at(scale, program.rows, abs(program.entries))
        kinds: dict[Any, list[int]] = {}
        for number in np.flatnonzero(limits).tolist():
            measure, k = rows[number].index()
            station[number] = k - 1
            kinds.setdefault((family[number], measure), []).append(number)
        for numbers in kinds.values():
            scale[numbers] = scale[numbers].max()
        needed = added | ~np.isin(family, FAMILIES)
        return cls(
            needed,
            limits | added | (family == "max_moves"),
            station,
            np.where(scale > 0, scale, 1.0),
        )
