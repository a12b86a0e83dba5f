"""The least squared deviation of part use that each position can have."""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Floats, Ints
from linebalance.core.sequencing.deviation_kernels import closest
from linebalance.core.sequencing.problem import Problem, SequenceRun

_MOST_MODELS = 40
_MOST_DIMENSIONS = 14
_POSITIONS_A_SLICE = 64
# The triangular factor is rounded, so its distances are given up in their last digits.
_SAFETY = 1 - 1e-6
_WORST_CONDITION = 1e5


class Odometer(NamedTuple):
    """The enumeration's place in each dimension."""

    point: Floats
    centre: Floats
    step: Floats
    distance: Floats


def least_by_part(problem: Problem) -> Floats:
    """Each part on its own: its use moves in whole steps, and its ideal lies between them."""
    steps = problem.steps.astype(np.int64) if problem.exact else problem.steps
    spacing = np.gcd.reduce(steps - steps[0], axis=0, initial=0)
    spacing[spacing == 0] = 1
    rest = np.outer(np.arange(1, problem.units + 1), steps[0]) % spacing
    nearest = np.minimum(rest, spacing - rest).astype(np.float64)
    return np.einsum("jk,jk->j", nearest, nearest)


def least_by_position(problem: Problem, run: SequenceRun, counts: Floats | None = None) -> Floats:
    """All parts together: the nearest whole launch counts to the ideal ones, or to `counts`.

    Zero where the clock or the number of models does not allow the search.
    """
    least = np.zeros(problem.units)
    steps = problem.tables.steps
    basis = _basis(problem, run) if 1 < len(steps) <= _MOST_MODELS else None
    if basis is None or not len(basis):
        return least
    axes, factor = np.linalg.qr(basis.T * float(problem.units))
    if np.linalg.cond(factor) > _WORST_CONDITION:
        return least
    # The deviation at position j is j x steps[0] plus a point of the lattice.
    offsets = np.outer(np.arange(1, problem.units + 1), steps[0] @ axes)
    if counts is not None:
        offsets -= counts @ (steps @ axes)
    kept = slice(-_MOST_DIMENSIONS, None)
    factor, offsets = factor[kept, kept].copy(), offsets[:, kept].copy()
    cursor = Odometer(*np.zeros((len(Odometer._fields), len(factor) + 1)))
    for first in range(0, problem.units, _POSITIONS_A_SLICE):
        if run.expired:
            break
        rows = slice(first, first + _POSITIONS_A_SLICE)
        closest(factor, offsets[rows], least[rows], cursor)
    noise = 1e-12 * (np.abs(offsets).max() + problem.widest.max())
    return np.square(np.maximum(0, np.sqrt(least) * _SAFETY - noise))


def _basis(problem: Problem, run: SequenceRun) -> Ints | None:
    """Short, independent vectors that span the differences between the models' part use.

    This is the reduction of Lenstra, Lenstra and Lovász. A faint identity matrix beside the
    vectors keeps them independent meanwhile, and the redundant ones end as zero.
    """
    differences = problem.uses[1:] - problem.uses[0]
    if np.abs(differences).max() > 2**30:
        return None
    count, parts = differences.shape
    rows = np.hstack([differences.astype(np.int64), np.eye(count, dtype=np.int64)])
    scale = np.concatenate([np.ones(parts), np.full(count, 1e-3)])
    k = 1
    while k < count:
        if run.expired:
            return None
        factor = np.linalg.qr((rows[: k + 1] * scale).T).R
        for j in reversed(range(k)):
            times = round(factor[j, k] / factor[j, j])
            if times:
                rows[k] -= times * rows[j]
                factor[:, k] -= times * factor[:, j]
        if factor[k, k] ** 2 + factor[k - 1, k] ** 2 < 0.75 * factor[k - 1, k - 1] ** 2:
            rows[[k - 1, k]] = rows[[k, k - 1]]
            k = max(1, k - 1)
        else:
            k += 1
    basis = rows[rows[:, :parts].any(axis=1), :parts]
    return basis if len(basis) <= parts else None
