"""The sequencing model. docs/milp-sequencing.md sets it out under the same names."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import inf
from typing import Any

import pyomo.core as pyo

from linebalance.core.errors import InputError, located, refuse_start
from linebalance.core.sequencing.evaluator import violations
from linebalance.core.sequencing.mix import Mix
from linebalance.core.sequencing.problem import build_problem
from linebalance.milp.blueprint import Blueprint
from linebalance.milp.sequencing import compact, lattice, line, sizes

_LARGEST_LATTICE = 2_000_000
# Pyomo needs about a kilobyte for each variable and row.
_LARGEST_MODEL = 1_000_000


@dataclass(frozen=True)
class SequenceCodec:
    """Translates between sequences and a model's variables. Only the lattice form has `arcs`."""

    mix: Mix
    arcs: list[lattice.Launch] = field(default_factory=list, repr=False)
    cells: dict[tuple[int, str], compact.DeviationValues] = field(default_factory=dict, repr=False)
    unit: Fraction = Fraction(1)
    blueprint: Blueprint | None = field(default=None, repr=False)

    def write(self, model: Any, sequence: list[str]) -> None:
        refuse_start(violations(self.mix, sequence))
        self.write_sequence(model, sequence)

    def write_sequence(self, model: Any, sequence: list[str]) -> None:
        line.write_line(model, self.mix, sequence)
        if self.arcs:
            lattice.write_lattice(model, self.arcs, sequence)
        else:
            compact.write_compact(model, self.mix, sequence)

    def read(self, model: Any) -> dict[str, Any]:
        return {"sequence": line.read_sequence(model)}


def sequencing_model(
    mix: Mix, *, boundaries: str | None = None, form: str | None = None
) -> pyo.ConcreteModel:
    """An exact linear model of a mix, in the file's own units.

    Parameters
    ----------
    boundaries
        "open" or "closed", to replace the mix's own.
    form
        "lattice" or "compact". By default, the lattice form where it is small enough.

    Returns
    -------
    pyomo.core.ConcreteModel
        ``x[position, model id]`` is 1 where a model is launched, positions counting from 1. The
        objective weighs the expressions ``utility_time`` and ``part_smoothing``.
    """
    if not isinstance(mix, Mix):
        raise InputError(f"expected a Mix, not {type(mix).__name__}; use read_mix for a file")
    if form is not None and form not in sizes.FORMS:
        raise InputError(f"form must be {' or '.join(sizes.FORMS)}, not {form!r}")
    mix = mix if boundaries is None else mix.replace(boundaries=boundaries)
    problem = build_problem(mix)
    if form == "lattice" and sizes.arcs(problem) > _LARGEST_LATTICE:
        cause = f"the lattice has over {_LARGEST_LATTICE:,} arcs; use the compact form"
        raise located(cause, mix.source)
    if (size := sizes.compact_size(problem)) > _LARGEST_MODEL:
        cause = f"the model would have about {size:,} variables and rows"
        raise located(f"{cause}, too many to build within 1 GB", mix.source)
    model = build(mix, form or sizes.best_form(problem))
    model.codec = replace(model.codec, blueprint=Blueprint(model))
    return model


def build(mix: Mix, form: str, cutoff: float = inf, all_secants: bool = True) -> pyo.ConcreteModel:
    """The model, less the lattice arcs that no sequence within the cutoff uses."""
    model = pyo.ConcreteModel("sequencing")
    line.add_launches(model, mix)
    line.add_workers(model, mix)
    if form == "lattice":
        model.codec = SequenceCodec(mix, arcs=lattice.lattice_arcs(mix, cutoff))
        lattice.add_lattice(model, model.codec.arcs)
    else:
        model.codec = SequenceCodec(mix, cells=compact.grids(mix))
        compact.add_compact(model, mix, model.codec.cells, all_secants)
    line.add_objective(model, mix)
    return model
