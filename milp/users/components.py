"""The kinds of Pyomo component that a model may hold, and the rewriting of its logic as rows."""

from collections.abc import Iterator
from typing import Any

import pyomo.core as pyo
from pyomo.gdp import Disjunct, Disjunction
from pyomo.network import Port

from linebalance.core.errors import InputError
from linebalance.milp.other_solvers import quiet

_BLOCKS = (pyo.Block, Disjunct)
_READ = (pyo.Block, pyo.Var, pyo.Constraint, pyo.Objective, pyo.SOSConstraint)
_LOGIC = (Disjunction, Disjunct, pyo.LogicalConstraint)
# These say nothing about a solution, except through the rows that use them.
_PASSIVE = (
    *(pyo.Set, pyo.RangeSet, pyo.SetOf, pyo.Param, pyo.Expression, pyo.BooleanVar, pyo.Suffix),
    *(pyo.BuildAction, pyo.BuildCheck, pyo.ExternalFunction, Port),
)
# Suffixes by which some solvers are told of constraints.
_BINDING_SUFFIXES = ("sosno", "ref", "sos", "sosref")


def is_model(thing: Any) -> bool:
    return isinstance(thing, pyo.Block | pyo.base.block.BlockData) and not thing.is_indexed()


def refuse_unknown(model: Any) -> None:
    """Raise `InputError` unless this is a concrete model whose active components are all known."""
    if not is_model(model):
        raise InputError(f"expected a Pyomo ConcreteModel, not {type(model).__name__}")
    if not model.is_constructed():
        raise InputError("the model is abstract; give the result of its create_instance()")
    if not model.active:
        raise InputError("the whole model has been deactivated")
    for component in model.component_objects(active=True, descend_into=_BLOCKS):
        kind = component.ctype
        if kind is pyo.Suffix and component.local_name in _BINDING_SUFFIXES:
            raise InputError(f"the suffix {component.name} is not supported; use SOSConstraint")
        if kind not in (*_READ, *_LOGIC, *_PASSIVE):
            raise InputError(
                f"{component.name} is a {kind.__name__}, which is not supported; "
                "write it as linear constraints"
            )


def all_of(model: Any, kind: Any) -> Iterator[Any]:
    """A model's variables of one kind, with those in its disjuncts and inactive blocks."""
    yield from model.component_data_objects(kind, descend_into=_BLOCKS)


def logic_of(model: Any) -> list[Any]:
    """The active disjunctions, disjuncts and logical constraints."""
    return list(model.component_data_objects(_LOGIC, active=True, descend_into=_BLOCKS))


class Rewritten:
    """A copy of a model, on which Pyomo's big-M transformation can turn the logic into rows."""

    def __init__(self, given: Any) -> None:
        self.model = given.clone()
        self._numbers, self._truths = (
            list(zip(all_of(given, kind), all_of(self.model, kind), strict=True))
            for kind in (pyo.Var, pyo.BooleanVar)
        )
        stated = [part for part in logic_of(given) if part.ctype is not Disjunct]
        self.names = list(dict.fromkeys(part.parent_component().name for part in stated))

    def transform(self) -> None:
        """Raises `InputError` for logic that has no exact form as rows."""
        import pyomo.environ  # noqa: F401 (registers the transformations)

        try:
            with quiet():
                pyo.TransformationFactory("gdp.bigm").apply_to(self.model)
        except Exception:  # Pyomo has many kinds
            raise InputError(
                f"{' or '.join(self.names)} cannot be written as linear constraints: a disjunct "
                "needs linear rows over variables with bounds, and logic needs Boolean variables"
            ) from None
        for left in logic_of(self.model):
            if left.ctype is Disjunct:
                raise InputError(f"the Disjunct {left.name} is in no active Disjunction")
            raise InputError(f"{left.name} cannot be written as linear constraints")

    def hand_back(self) -> None:
        """Give the values in the copy to the variables of the given model."""
        for own, copied in self._numbers:
            if not own.fixed:
                own.set_value(copied.value, skip_validation=True)
        for own, copied in self._truths:
            binary = copied.get_associated_binary()
            if binary is not None and not own.fixed:
                own.set_value(None if binary.value is None else bool(round(binary.value)))
