"""Part smoothing by secants: exact, because a deviation takes only evenly spaced values."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

import pyomo.core as pyo

from linebalance.core.errors import located
from linebalance.core.numbers import common_unit
from linebalance.core.sequencing.mix import Mix
from linebalance.milp.sequencing.line import deviation_steps
from linebalance.milp.sequencing.sizes import SECANTS_A_SIDE

_MOST_SECANTS = 2_000_000


class DeviationValues(NamedTuple):
    """The values of one deviation: from `lowest` upward, `spacing` apart, over `gaps` gaps."""

    lowest: Fraction
    spacing: Fraction
    gaps: int

    def secant(self, model: Any, cell: tuple[int, str], gap: int) -> Any:
        """The line through the squares at the two ends of a gap."""
        low = self.lowest + gap * self.spacing
        high = low + self.spacing
        return model.square[cell] >= float(low + high) * model.deviation[cell] - float(low * high)

    def gap_at(self, deviation: Fraction) -> int:
        return min(self.gaps - 1, (deviation - self.lowest) // self.spacing)

    def first_gaps(self) -> list[int]:
        """Those around zero, which a smooth sequence needs, and ever fewer farther out."""
        middle, far = self.gap_at(Fraction(0)), (4**power for power in range(2, 20))
        offsets = [*range(SECANTS_A_SIDE), 2 * SECANTS_A_SIDE - 1, *far]
        gaps = {middle + side * offset for offset in offsets for side in (-1, 1)}
        return sorted(gap for gap in gaps if 0 <= gap < self.gaps)


def grids(mix: Mix) -> dict[tuple[int, str], DeviationValues]:
    """The grid of each part at each position but the last, where all deviations are zero."""
    found = {}
    for part, steps in deviation_steps(mix).items():
        rising = sorted(steps[m] for m, units in mix.part_set.items() for _ in range(units))
        spacing = common_unit(step - rising[0] for step in steps.values())
        extremes = zip(accumulate(rising[:-1]), accumulate(reversed(rising)), strict=False)
        for j, (lowest, highest) in enumerate(extremes, 1):
            found[j, part] = DeviationValues(lowest, spacing, (highest - lowest) // spacing)
    return found


def add_compact(
    model: Any, mix: Mix, cells: dict[tuple[int, str], DeviationValues], all_secants: bool
) -> None:
    """Without `all_secants` the model is a relaxation, to be completed by `missing_secants`."""
    if all_secants and sum(grid.gaps for grid in cells.values()) > _MOST_SECANTS:
        cause = f"an exact model of this mix needs over {_MOST_SECANTS:,} secants"
        raise located(f"{cause}; shorten the part set or round the parts", mix.source)
    steps = deviation_steps(mix)
    model.cells = pyo.Set(initialize=list(cells), dimen=2)
    model.deviation = pyo.Var(model.cells)
    model.square = pyo.Var(model.cells, domain=pyo.NonNegativeReals)

    def part_use(_: Any, j: int, part: str) -> Any:
        before = model.deviation[j - 1, part] if j > 1 else 0
        added = sum(float(step) * model.x[j, m] for m, step in steps[part].items())
        return model.deviation[j, part] == before + added

    model.part_use = pyo.Constraint(model.cells, rule=part_use)
    model.secants = pyo.ConstraintList()
    for cell, grid in cells.items():
        for gap in range(grid.gaps) if all_secants else grid.first_gaps():
            model.secants.add(grid.secant(model, cell, gap))
    model.part_smoothing = pyo.Expression(expr=pyo.quicksum(model.square.values()))


def write_compact(model: Any, mix: Mix, sequence: Sequence[str]) -> None:
    for cell, deviation in _deviations(mix, sequence):
        model.deviation[cell].set_value(float(deviation))
        model.square[cell].set_value(float(deviation**2))


def missing_secants(
    model: Any, mix: Mix, cells: dict[tuple[int, str], DeviationValues], sequence: Sequence[str]
) -> Iterator[Any]:
    """The secants that the solution in the variables, which launches `sequence`, slips under."""
    for cell, deviation in _deviations(mix, sequence):
        if model.square[cell].value < float(deviation**2) * (1 - 1e-7) - 1e-7:
            yield cells[cell].secant(model, cell, cells[cell].gap_at(deviation))


def _deviations(mix: Mix, sequence: Sequence[str]) -> Iterator[tuple[tuple[int, str], Fraction]]:
    for part, steps in deviation_steps(mix).items():
        for j, deviation in enumerate(accumulate(steps[m] for m in sequence[:-1]), 1):
            yield (j, part), deviation
