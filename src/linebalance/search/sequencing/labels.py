"""Labels: the partial sequences of one length, as the dynamic programme holds them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from linebalance.core.arrays import Floats, Ints, SmallInts
from linebalance.core.sequencing.problem import Problem


class Labels(NamedTuple):
    """A row per label. `floor` and the `least` columns bound what any completion ends with."""

    node: Ints
    parent: SmallInts
    model: NDArray[np.int16]
    places: Floats
    utility: Floats
    smoothing: Floats
    floor: Floats
    least_utility: Floats
    least_smoothing: Floats

    @classmethod
    def zeros(cls, size: int, stations: int) -> "Labels":
        links = np.zeros(size, np.int64), np.zeros(size, np.int32), np.zeros(size, np.int16)
        return cls(*links, np.zeros((size, stations)), *(np.zeros(size) for _ in range(5)))

    def take(self, rows: Any) -> "Labels":
        sliced = isinstance(rows, slice)
        return Labels._make(column[rows] if sliced else column.take(rows, 0) for column in self)


class LabelLayer(NamedTuple):
    """Labels, with what each has left to launch: units, work and overload on an empty line."""

    labels: Labels
    left: NDArray[np.int16]
    deviations: Floats
    work: Floats
    solo: Floats


class Ahead(NamedTuple):
    """What lies beyond the next position, and the floor above which a label is of no use."""

    units: int
    smoothing: float
    solo: Floats
    cutoff: float
    scratch: Floats


class Dominance(NamedTuple):
    """How labels compare, with `units` still to launch, against up to `rivals` at their node.

    With `both`, a label must be as good on both objectives; otherwise on their weighted sum.
    """

    units: int
    both: bool
    rivals: int


class Sifting(NamedTuple):
    """How far `sift` is: the next label, the number kept, and the first kept at this node."""

    at: Ints
    size: Ints
    group: Ints


def label_bytes(problem: Problem) -> int:
    """The most memory that one more label per layer can cost: children, sorting and history."""
    models, stations, parts = len(problem.times), len(problem.limits), problem.uses.shape[1]
    row = 8 * stations + 54
    layer = row + 10 * models + 16 * parts + 8 * stations
    return models * (row + 48) + min(models, 4) * row + 2 * layer + 6 * problem.units
