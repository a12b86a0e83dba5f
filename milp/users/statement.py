"""All that a user's model says, as one program. The model itself is not changed."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from linebalance.core.arrays import Flags
from linebalance.core.errors import InputError
from linebalance.core.numbers import show
from linebalance.milp.balancing.codec import Codec
from linebalance.milp.blueprint import Changes
from linebalance.milp.program import closed, flatten, rows_of, with_block
from linebalance.milp.scaling import refuse_extremes
from linebalance.milp.users import choices, components
from linebalance.milp.users.built import Built, cycle_variable

_FIXING_TOLERANCE = 1e-9


class Statement:
    """A model, flattened with the rows that its domains, sets, logic and figures need.

    Attributes
    ----------
    model
        The given model, or a copy in which its logic has become rows.
    given_variables
        Those of `variables` that the given model has too.
    extras
        A block apart from the model, which holds the other rows that it needs.
    built, top
        The blocks that our builders made, and the one that is the model itself, if any.
    own
        Whether the objective is that of a balancing builder, and its rows are all there. The
        program then minimises the builder's score.
    users, ties
        For each row: whether it is the user's, and whether it only ties a figure to the plan.
    restated
        The columns whose domain or bounds in the program are not the variable's own.
    untied
        The built blocks whose cycle time is right only if each solution is checked.
    """

    def __init__(self, given: Any, relax: bool = False, exact: bool = False) -> None:
        """A relaxation has no plan, so no builder's figures. `exact` undoes their rounding."""
        self._exact = exact
        components.refuse_unknown(given)
        self.model = given
        self._rewritten: components.Rewritten | None = None
        self._labels: dict[int, str] = {}
        if components.logic_of(given):
            self._rewrite(given)
        else:
            self.given_variables = list(components.all_of(given, pyo.Var))
        variables = list(components.all_of(self.model, pyo.Var))
        self.restated = list(choices.with_odd_domains(variables))
        for column in self.restated:
            choices.refuse_unknown_domain(variables[column])
        self.program, self.variables = flatten(self.model, outer=variables)
        self.rows = rows_of(self.model)
        self.column_of = {id(variable): n for n, variable in enumerate(self.variables)}
        self.extras = pyo.Block(concrete=True)
        self._keep_choices()
        self._find_built(relax)
        self._tie_figures()
        refuse_extremes(self.program, self.name_of, lambda column: self.variables[column].name)

    @property
    def changes(self) -> Changes | None:
        """How the program differs from the builder's, if the model is a builder's."""
        if self.top is None:
            return None
        changes, more = self.top.changes, (0, len(self.variables) - len(self.top.changes.own))
        narrowed, own = np.pad(changes.narrowed, more), np.pad(changes.own, more)
        return changes._replace(added=self.users, narrowed=narrowed, own=own)

    def name_of(self, row: int) -> str:
        return self._labels.get(id(self.rows[row])) or str(self.rows[row].name)

    def families_of(self, rows: Flags) -> list[str]:
        """The names of the components that hold some rows."""
        chosen = (self.rows[row] for row in np.flatnonzero(rows))
        names = (self._labels.get(id(row)) or row.parent_component().name for row in chosen)
        return list(dict.fromkeys(names))

    def contradiction(self) -> str | None:
        """A variable that can take no value, in words."""
        for column in np.flatnonzero(self.program.lower >= self.program.upper).tolist():
            variable, value = self.variables[column], float(self.program.lower[column])
            if value > self.program.upper[column]:
                return f"the bounds of {variable.name} leave it no value"
            low, high = closed(*variable.bounds)
            nearest = min(max(round(value) if self.program.integer[column] else value, low), high)
            if abs(value - nearest) > _FIXING_TOLERANCE:
                return f"{variable.name} is fixed at {show(value)}, which it cannot take"
        return None

    def hand_back(self) -> None:
        """Leave the values of `variables` in the given model."""
        if self._rewritten:
            self._rewritten.hand_back()

    def _rewrite(self, given: Any) -> None:
        self._rewritten = components.Rewritten(given)
        self.model = self._rewritten.model
        self.given_variables = list(components.all_of(self.model, pyo.Var))
        before = {id(row) for row in rows_of(self.model)}
        # Each big M comes from the bounds, and an exact cycle time may be up to a step beyond its.
        cycles = [cycle_variable(block) for block in _built_blocks(self.model)]
        bounds = [(cycle, cycle.ub) for cycle in cycles if cycle is not None and cycle.has_ub()]
        for cycle, most in bounds:
            cycle.setub(most + 1)
        self._rewritten.transform()
        for cycle, most in bounds:
            cycle.setub(most)
        label = " or ".join(self._rewritten.names)
        self._labels = {id(row): label for row in rows_of(self.model) if id(row) not in before}

    def _keep_choices(self) -> None:
        for column in self.restated:
            variable, block = self.variables[column], self._new_block()
            self.program.integer[column] = choices.keep_domain(variable, block)
            self._take(block, f"the domain of {variable.parent_component().name}")
        for sos in self.model.component_data_objects(pyo.SOSConstraint, active=True):
            choices.keep_ordered_set(sos, self.program, self.column_of, block := self._new_block())
            self._take(block, sos.name)

    def _find_built(self, relax: bool) -> None:
        blocks = [] if relax else _built_blocks(self.model)
        flat = self.program, self.variables, self.rows
        changes = [block.codec.blueprint.changes(*flat) for block in blocks]
        self.users = np.ones(len(self.rows), np.bool_)
        for each in changes:
            self.users &= each.added
        codec = self.model.codec if blocks and blocks[0] is self.model else None
        self.own = isinstance(codec, Codec) and codec.owns(self.model) and not changes[0].removed
        asked = self.program._replace(cost=self.program.cost * (not self.own))
        self.built = [
            Built(block, each._replace(added=self.users), asked, self.column_of, self._exact)
            for block, each in zip(blocks, changes, strict=True)
        ]
        self.top = None if codec is None else self.built[0]
        if codec is not None and self.own:
            self.program = self.program.minimising(codec.objective(self.model), self.column_of)

    def _tie_figures(self) -> None:
        count, self.first_tie_column = len(self.rows), len(self.variables)
        self.untied: list[Built] = []
        for built in self.built:
            built.let_cycle_be_exact(self.program.integer, self.program.upper)
            if built.cycle_is_used:
                self.restated.append(self.column_of[id(built.cycle)])
            if not built.tie_figures(block := self._new_block()):
                self.untied.append(built)
            self._take(block, "the meaning of cycle_time and u")
        self.ties = np.arange(len(self.rows)) >= count
        self.users = np.append(self.users, np.zeros(len(self.rows) - count, np.bool_))

    def _new_block(self) -> Any:
        block = pyo.Block(concrete=True)
        self.extras.add_component(f"part_{len(self.extras.component_map())}", block)
        return block

    def _take(self, block: Any, label: str) -> None:
        """Add a block's rows and variables to the program."""
        if rows := rows_of(block):
            self.program, self.variables = with_block(self.program, self.variables, block)
            self.rows = self.rows + rows
            self._labels |= dict.fromkeys(map(id, rows), label)


def _built_blocks(model: Any) -> list[Any]:
    """The active blocks that our builders made: first the model itself, if it is one."""
    blocks = []
    for block in model.block_data_objects(active=True):
        codec = getattr(block, "codec", False)
        if codec is None:  # Pyomo's clone() does this to what it cannot copy
            raise InputError("this copy of a model has lost its line; build the model again")
        if getattr(codec, "blueprint", None) is not None:
            blocks.append(block)
    return blocks
