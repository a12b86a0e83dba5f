"""A Pyomo model as the arrays that a solver takes, and the terms in which solvers answer."""

from collections.abc import Callable, Sequence
from math import inf, nan
from typing import Any, Literal, NamedTuple

import numpy as np

from linebalance.core.arrays import Flags, Floats, SmallInts
from linebalance.core.errors import InputError

_TOLERANCE = 1e-9
SOLVERS_TOLERANCE = 1e-4


class Program(NamedTuple):
    """Minimise `cost` x + `offset`. Row r has the entries from `starts[r]` to `starts[r + 1]`.

    `start` holds the variables' values in the model, and NaN where they have none.
    """

    cost: Floats
    offset: float
    lower: Floats
    upper: Floats
    integer: Flags
    starts: SmallInts
    columns: SmallInts
    entries: Floats
    row_lower: Floats
    row_upper: Floats
    start: Floats

    def objective(self, values: Floats) -> float:
        return float(self.cost @ values) + self.offset

    @property
    def floor(self) -> float:
        """The least objective that the variables' own bounds allow."""
        used = self.cost != 0
        return self.objective(np.where(used, np.where(self.cost > 0, self.lower, self.upper), 0))

    @property
    def rows(self) -> SmallInts:
        """The row of each entry."""
        return np.repeat(np.arange(len(self.row_lower), dtype=np.int32), np.diff(self.starts))

    def broken(self, values: Floats, tolerance: float = _TOLERANCE) -> Flags:
        """The rows that the values do not meet. One with a NaN among its values is not broken."""
        rows, terms = self.rows, self.entries * values[self.columns]
        totals = np.bincount(rows, terms, len(self.row_lower))
        share = 1e-14 if tolerance <= _TOLERANCE else tolerance / 10
        room = tolerance + share * np.bincount(rows, abs(terms), len(self.row_lower))
        return (totals < self.row_lower - room) | (totals > self.row_upper + room)

    def admits(self, values: Floats, tolerance: float = _TOLERANCE) -> bool:
        """Whether the values meet every constraint."""
        return bool(
            ((self.lower - tolerance <= values) & (values <= self.upper + tolerance)).all()
            and (abs(values - values.round())[self.integer] <= tolerance).all()
            and not self.broken(values, tolerance).any()
        )


class Outcome(NamedTuple):
    """How a solve ended. `bound` is the solver's own figure, not yet rounded."""

    status: Literal["optimal", "infeasible", "stopped"]
    bound: float = -inf
    objective: float | None = None
    out_of_memory: bool = False
    nodes: int | None = None


class Verdict(NamedTuple):
    """The best value found and a bound, in the referee's terms. Both are inf if infeasible.

    It crosses to the parent process, which need not import Pyomo to read it.
    """

    value: float
    bound: float
    outcome: Outcome


class Listener(NamedTuple):
    """Told of each better solution and bound, and asked whether to stop."""

    found: Callable[[Floats], object]
    bounded: Callable[[float], object]
    stop: Callable[[], bool]


def flatten(
    model: Any, minimise: Any = None, outer: Sequence[Any] = ()
) -> tuple[Program, list[Any]]:
    """The program of a linear Pyomo model, and the variable of each column.

    `minimise` is an expression to stand in for the model's objective. One that is maximised is
    negated. For a block, `outer` lists the variables outside it, which get the first columns.
    """
    import pyomo.core as pyo
    from pyomo.repn import generate_standard_repn

    variables = [*outer, *model.component_data_objects(pyo.Var)]
    column = {id(variable): number for number, variable in enumerate(variables)}

    def linear(expression: Any, component: Any) -> tuple[list[int], Any, float]:
        terms = generate_standard_repn(expression, quadratic=False)
        if not terms.is_linear():
            raise InputError(f"{component} is not linear")
        if strangers := [v.name for v in terms.linear_vars if id(v) not in column]:
            raise InputError(
                f"{component} uses {strangers[0]}, which is not a variable of the model"
            )
        return [column[id(v)] for v in terms.linear_vars], terms.linear_coefs, terms.constant

    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) > 1:
        names = " and ".join(objective.name for objective in objectives[:2])
        raise InputError(f"the model must have one objective, not {names}; deactivate any other")
    if any(True for _ in model.component_data_objects(pyo.SOSConstraint, active=True)):
        raise InputError("SOS constraints are not supported; write them with binary variables")
    cost, offset = np.zeros(len(variables)), 0.0
    if minimise is None and objectives:
        minimise = -objectives[0].expr if maximises(model) else objectives[0].expr
    if minimise is not None:
        used, coefficients, offset = linear(minimise, "the objective")
        cost[used] = coefficients

    starts, columns, entries, sides = [0], [], [], []
    for constraint in rows_of(model):
        low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
        used, coefficients, constant = linear(body, constraint)
        columns += used
        entries += coefficients
        starts.append(len(columns))
        sides.append([side - constant for side in _closed(low, high)])

    ranges = [(v.value, v.value) if v.fixed else _closed(*v.bounds) for v in variables]
    lower, upper = np.array(ranges, float).reshape(-1, 2).T.copy()
    row_lower, row_upper = np.array(sides, float).reshape(-1, 2).T.copy()
    program = Program(
        cost=cost,
        offset=float(offset),
        lower=lower,
        upper=upper,
        integer=np.array([variable.is_integer() for variable in variables], np.bool_),
        starts=np.array(starts, np.int32),
        columns=np.array(columns, np.int32),
        entries=np.array(entries, float),
        row_lower=row_lower,
        row_upper=row_upper,
        start=np.array([nan if v.value is None else v.value for v in variables], float),
    )
    return program, variables


def with_block(program: Program, variables: list[Any], block: Any) -> tuple[Program, list[Any]]:
    """A flattened model with the rows and variables of a block that it has got since."""
    more, variables = flatten(block, outer=variables)
    size = len(program.cost)
    by_column = {
        name: np.append(getattr(program, name), getattr(more, name)[size:])
        for name in ("cost", "lower", "upper")
    }
    by_row = {
        name: np.append(getattr(program, name), getattr(more, name))
        for name in ("columns", "entries", "row_lower", "row_upper")
    }
    starts = np.append(program.starts, more.starts[1:] + program.starts[-1])
    return more._replace(offset=program.offset, starts=starts, **by_column, **by_row), variables


def maximises(model: Any) -> bool:
    import pyomo.core as pyo

    objectives = model.component_data_objects(pyo.Objective, active=True)
    return not all(objective.is_minimizing() for objective in objectives)


def rows_of(model: Any) -> list[Any]:
    """The constraint behind each row of the model's program."""
    import pyomo.core as pyo

    return list(model.component_data_objects(pyo.Constraint, active=True))


def load(variables: list[Any], program: Program, values: Floats) -> None:
    """Give a solution to the model's variables, the integer ones rounded."""
    rounded = np.where(program.integer, values.round() + 0.0, values)
    for variable, value in zip(variables, rounded.tolist(), strict=True):
        variable.set_value(value, skip_validation=True)


def _closed(low: float | None, high: float | None) -> tuple[float, float]:
    return -inf if low is None else low, inf if high is None else high
