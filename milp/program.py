"""A Pyomo model as the arrays that a solver takes, and the terms in which solvers answer."""

from collections.abc import Callable, Mapping, Sequence
from math import inf, isfinite, isnan, nan
from typing import Any, Literal, NamedTuple

import numpy as np

from linebalance.core.arrays import Flags, Floats, Ints, SmallInts
from linebalance.core.errors import InputError

_TOLERANCE = 1e-9
SOLVERS_TOLERANCE = 1e-4
UNBOUNDED = (
    "The model is unbounded: its objective improves without limit. A variable lacks a bound."
)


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

    def row(self, number: int) -> tuple[Ints, Floats]:
        """The columns and the entries of a row, without zeros."""
        span = slice(self.starts[number], self.starts[number + 1])
        entries = self.entries[span]
        return self.columns[span][entries != 0].astype(np.int64), entries[entries != 0]

    def minimising(self, expression: Any, column_of: Mapping[int, int]) -> "Program":
        """With a Pyomo expression for its objective. `column_of` goes by the variables' ids."""
        cost = np.zeros(len(self.cost))
        used, coefficients, offset = _linear(expression, "the objective", column_of)
        cost[used] = coefficients
        return self._replace(cost=cost, offset=offset)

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
    """How a solve ended. `bound` is the solver's own figure, not yet rounded.

    `trouble` is a sentence on why it stopped, unless a limit stopped it. It is `UNBOUNDED` if the
    objective has no bound, which a solver may say before it knows of any solution.
    """

    status: Literal["optimal", "infeasible", "stopped"]
    bound: float = -inf
    objective: float | None = None
    out_of_memory: bool = False
    nodes: int | None = None
    trouble: str = ""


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

    listed = {
        id(variable): variable for variable in (*outer, *model.component_data_objects(pyo.Var))
    }
    variables, column_of = list(listed.values()), {key: n for n, key in enumerate(listed)}
    ranges = [_range(variable) for variable in variables]

    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) > 1:
        names = " and ".join(objective.name for objective in objectives[:2])
        raise InputError(f"the model must have one objective, not {names}; deactivate any other")
    if minimise is None and objectives:
        if objectives[0].expr is None:
            raise InputError(f"the objective {objectives[0].name} has no expression")
        minimise = -objectives[0].expr if maximises(model) else objectives[0].expr

    starts, columns, limits = [0], [], []
    entries: list[float] = []
    for constraint in rows_of(model):
        low, body, high = _limits(constraint)
        used, coefficients, constant = _linear(body, constraint, column_of)
        columns += used
        entries += coefficients
        starts.append(len(columns))
        limits.append((low - constant, high - constant))

    lower, upper = np.array(ranges, float).reshape(-1, 2).T.copy()
    row_lower, row_upper = np.array(limits, float).reshape(-1, 2).T.copy()
    program = Program(
        cost=np.zeros(len(variables)),
        offset=0.0,
        lower=lower,
        upper=upper,
        integer=np.array([variable.is_integer() for variable in variables], np.bool_),
        starts=np.array(starts, np.int32),
        columns=np.array(columns, np.int32),
        entries=np.array(entries, np.float64),
        row_lower=row_lower,
        row_upper=row_upper,
        start=np.array([nan if v.value is None else v.value for v in variables], float),
    )
    return program if minimise is None else program.minimising(minimise, column_of), variables


def _linear(
    expression: Any, owner: Any, column_of: Mapping[int, int]
) -> tuple[list[int], Sequence[float], float]:
    """An expression's columns, their coefficients and its constant, which are all finite."""
    from pyomo.repn import generate_standard_repn

    try:
        terms = generate_standard_repn(expression, quadratic=False)
        finite = terms.is_linear() and all(map(isfinite, (terms.constant, *terms.linear_coefs)))
    except Exception as error:  # Pyomo has many kinds
        raise InputError(f"{owner} cannot be evaluated: {_first_sentence(error)}") from None
    if not terms.is_linear():
        raise InputError(f"{owner} is not linear")
    if not finite:
        raise InputError(f"{owner} has a coefficient that is NaN or infinite")
    if strangers := [v.name for v in terms.linear_vars if id(v) not in column_of]:
        raise InputError(f"{owner} uses {strangers[0]}, which is not a variable of the model")
    return [column_of[id(v)] for v in terms.linear_vars], terms.linear_coefs, float(terms.constant)


def _limits(constraint: Any) -> tuple[float, Any, float]:
    try:
        low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
        low, high = closed(low, high)
    except Exception as error:
        raise InputError(f"{constraint} cannot be evaluated: {_first_sentence(error)}") from None
    return low, body, high


def _range(variable: Any) -> tuple[float, float]:
    if variable.fixed:
        if variable.value is None or not isfinite(variable.value):
            raise InputError(f"{variable.name} is fixed at {variable.value}, which is no number")
        return variable.value, variable.value
    try:
        return closed(*variable.bounds)
    except Exception as error:
        cause = _first_sentence(error)
        raise InputError(f"the bounds of {variable.name} cannot be evaluated: {cause}") from None


def _first_sentence(error: Exception) -> str:
    """Of one of Pyomo's messages, which run to many lines."""
    return " ".join(str(error).split()).split(". ")[0].rstrip(".") or type(error).__name__


def with_block(program: Program, variables: list[Any], block: Any) -> tuple[Program, list[Any]]:
    """A flattened model with the rows and variables of a block that it has got since."""
    more, variables = flatten(block, outer=variables)
    size = len(program.cost)
    by_column = {
        name: np.append(getattr(program, name), getattr(more, name)[size:])
        for name in ("cost", "lower", "upper", "integer")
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


def closed(low: float | None, high: float | None) -> tuple[float, float]:
    low, high = -inf if low is None else low, inf if high is None else high
    if isnan(low) or isnan(high):
        raise ValueError("a bound is NaN")
    return low, high
