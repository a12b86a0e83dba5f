"""A builder's model inside a user's, and the rows that make its figures what the manual says.

A builder only keeps `cycle_time`, `u` and its other figures at or above a plan's own, perhaps in
rounded times, and leaves it to its objective to press them down. A user's rows may press them up.
"""

from collections.abc import Mapping
from math import inf
from typing import Any, NamedTuple

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import identify_variables
from pyomo.repn import generate_standard_repn

from linebalance.core.arrays import Flags, Floats
from linebalance.core.errors import InputError
from linebalance.milp.balancing.codec import Codec
from linebalance.milp.blueprint import Changes
from linebalance.milp.exact import new_cuts
from linebalance.milp.program import Program


class Pressure(NamedTuple):
    """Whether anything of the user's gains from a lower figure, and from a higher one."""

    down: bool
    up: bool


class Built:
    """A block that one of our builders made. `codec` is None unless it balances a line.

    `program` has the user's objective, or none where that is still the builder's. If `exact`,
    no solution will be checked, so the rows themselves must have every digit.
    """

    def __init__(
        self, block: Any, changes: Changes, program: Program, column_of: dict[int, int], exact: bool
    ) -> None:
        self.block, self.changes = block, changes
        self._program, self._column_of = program, column_of
        self.codec = block.codec if isinstance(block.codec, Codec) else None
        placing = self.codec.stations.binaries.values() if self.codec else ()
        self._placing = [
            column_of[id(variable)] for variable in placing if id(variable) in column_of
        ]
        self.cycle = None if changes.removed else cycle_variable(block)
        codec = self.codec
        if not (codec and codec.bare) and (name := block.codec.blueprint.redefined()):
            raise InputError(
                f"{name} has been redefined, which the model's own rows do not follow; to change "
                "what a station may do, build on assignment_model"
            )
        if codec and codec.inner_cycle is not None and any(self.pressure(codec.inner_cycle)):
            raise InputError("this model's c is not the plan's cycle time; constrain station_load")
        can_be_exact = codec and codec.rounded and codec.straight and codec.first_objective
        self.has_exact_rows = bool(exact and can_be_exact and not changes.removed)
        self.cycle_is_used = self.cycle is not None and (
            self.has_exact_rows or any(self.pressure(self.cycle))
        )

    @property
    def keeps_assumptions(self) -> bool:
        """Whether rows of the builder's are gone, while what was derived from them is not."""
        if self.codec is None or not self.changes.removed or self.codec.bare:
            return False
        if self.changes.only_relaxed:
            return self.codec.rounded
        form = self.codec.stations.layout.formulation
        stepped = self.codec.rounded or self.codec.cycle is not None
        return bool(form.windows or form.cuts or stepped)

    @property
    def tuning(self) -> Mapping[str, Any]:
        if self.codec is None:
            return {}
        # HiGHS's presolve has cut off optima among fractions that differ by its tolerance.
        has_fine_rows = self.cycle_is_used and self.codec.rounded
        return {**self.codec.tuning, **({"presolve": "off"} if has_fine_rows else {})}

    def repair(self, cuts: Any, own: bool) -> bool:
        """Cut off the solution in the variables if it fits only when rounded, and say so."""
        if self.codec is None or self.changes.removed:
            return False
        return self.codec.judge(self.block, cuts, -inf) is None if own else self.codec.repair(cuts)

    def estimates(self) -> dict[str, Any]:
        """By name, the figures that no rows can tie to the plan."""
        if self.changes.removed:
            return {}
        names = ("utility_time", "part_smoothing") if self.codec is None else ("moves",)
        built = self.block.codec.blueprint.expressions
        figures = {name: built[name] for name in names if name in built}
        if self.codec and not (self.codec.first_objective or self.codec.bare):
            figures["objective"] = self.codec.built_objective
        return figures

    def pressure(self, figure: Any) -> Pressure:
        """How the user's rows, bounds and objective bear on an expression of the builder's."""
        program, changes = self._program, self.changes
        fixed = [variable for variable in identify_variables(figure) if variable.fixed]
        try:  # a fixed variable would be no term
            for variable in fixed:
                variable.unfix()
            terms = generate_standard_repn(figure)
        finally:
            for variable in fixed:
                variable.fixed = True
        signs = np.zeros(len(program.cost))
        for variable, coefficient in zip(terms.linear_vars, terms.linear_coefs, strict=True):
            signs[self._column_of[id(variable)]] = np.sign(coefficient)
        signs[self._placing] = 0  # what they stand for is no estimate
        signs[(program.lower == program.upper) & ~changes.narrowed & (program.upper == 0)] = 0
        slopes = program.entries * signs[program.columns] * changes.added[program.rows]
        capped, floored = program.row_upper < inf, program.row_lower > -inf
        costs = np.concatenate(
            [slopes * capped[program.rows], -slopes * floored[program.rows], program.cost * signs]
        )
        bounded = bool((changes.narrowed & (signs != 0)).any())
        return Pressure(bounded or bool((costs > 0).any()), bounded or bool((costs < 0).any()))

    def true_cycle(self) -> float:
        """What `cycle` must be for the valid plan in the variables."""
        assert self.codec is not None
        return float(self.codec.judge(self.block, new_cuts(), -inf) / self.codec.grain)

    def let_cycle_be_exact(self, integer: Flags, upper: Floats) -> None:
        """A cycle time that counts rounded steps may lie between two of them."""
        if self.codec and self.cycle_is_used and self.codec.grain != 1:
            column = self._column_of[id(self.cycle)]
            integer[column] = False
            upper[column] += upper[column] == self.changes.upper[column]

    def tie_figures(self, block: Any) -> bool:
        """Fill a block with rows that hold the figures to the plan's own.

        False if the cycle time has no such rows, and only a check of each solution can hold it.
        """
        if self.codec is None or self.changes.removed:
            return True
        if self.has_exact_rows:
            self._add_exact_limits(block)
        in_use = self.codec.in_use
        if in_use and self.pressure(pyo.quicksum(in_use)).up:
            self._tie_stations_in_use(in_use, block)
        if not self.cycle_is_used:
            return True
        pressed_up, loads = self.pressure(self.cycle).up, self.codec.exact_loads
        if loads is None:
            return not (pressed_up or self.codec.rounded)
        if self.codec.rounded:
            block.at_least = pyo.ConstraintList()
            for load in loads:
                block.at_least.add(self.cycle >= load)
        if pressed_up:
            most = self.changes.upper[self._column_of[id(self.cycle)]] + 1
            block.largest = pyo.Var(range(len(loads)), domain=pyo.Binary)
            block.one = pyo.Constraint(expr=pyo.quicksum(block.largest.values()) == 1)
            block.at_most = pyo.ConstraintList()
            for load, largest in zip(loads, block.largest.values(), strict=True):
                block.at_most.add(self.cycle <= load + most * (1 - largest))
        return True

    def _add_exact_limits(self, block: Any) -> None:
        assert self.codec is not None
        s, block.limits = self.codec.stations, pyo.ConstraintList()
        for measure in (*s.layout.times.values(), *s.layout.resources.values()):
            for k in s.numbers if measure.grain > 1 else ():
                block.limits.add(s.total(measure.amounts, k) + s.model.zero <= measure.capacity)

    def _tie_stations_in_use(self, in_use: list[Any], block: Any) -> None:
        """The last station in use has a task."""
        assert self.codec is not None
        s, block.last = self.codec.stations, pyo.ConstraintList()
        ones = dict.fromkeys(s.layout.tasks, 1)
        for k, here, after in zip(s.numbers, in_use, [*in_use[1:], 0], strict=True):
            block.last.add(here - after <= s.total(ones, k))


def pressed_up(name: str) -> str:
    """The refusal of a figure that the model can only keep from being too low."""
    return (
        f"the model's {name} can be limited from above or minimised, but your constraints or "
        "objective press it up, which is not supported"
    )


def cycle_variable(block: Any) -> Any:
    """The variable behind a balancing model's `cycle_time`, if it has one."""
    return block.codec.cycle if isinstance(block.codec, Codec) else None
