"""The MILP's linear relaxation, and a plain branch and bound over it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, inf
from typing import Any, Literal, NamedTuple

import numpy as np

from linebalance.balancing.export import capped_model, quick_plan
from linebalance.balancing.result import BalanceResult
from linebalance.core.arrays import Floats
from linebalance.core.balancing.build import build_problem
from linebalance.core.errors import InputError
from linebalance.core.formulation import FORMS, formulation_named
from linebalance.milp.program import flatten
from linebalance.teaching.search import NotShown, other_objective, refuse_unshown

_MOST_TASKS, _MOST_BRANCHED_TASKS = 60, 30
_MOST_ENTRIES = 200_000
# The branch and bound stops after so many LPs, or after LPs with so many coefficients in all.
_MOST_NODES, _MOST_SOLVED_ENTRIES = 400, 1_000_000
_TOLERANCE = 1e-6
_INFEASIBLE = 2  # as SciPy says it
# Those for which every whole solution of the model is a plan.
_BRANCHED_LINE_TYPES = ("layout", "max_operators", "machines_per_station", "workers", "setups")
_TEXTBOOK = f"{FORMS[0]}+no-windows+no-cuts"

Fate = Literal["split", "infeasible", "plan", "bound", "stopped"]


class SolvedLp(NamedTuple):
    """An LP's optimum: its bound, and [task, station] the share of each task at each station.

    Both are None if not even fractions of tasks can be placed.
    """

    formulation: str
    stations: int
    bound: float | None
    shares: Floats | None


class Decision(NamedTuple):
    """A variable that was `value` in the LP above is rounded down or up to `limit`.

    `task` and `station` are those of an assignment variable. Any other goes by its `name`.
    """

    name: str
    task: str | None
    station: int | None
    value: float
    up: bool
    limit: int


@dataclass
class LpNode:
    """One LP. `best` is the best plan's value on arrival, and `least` the LP's bound rounded up.

    A node is `spared` if the search would not have come to it with the warm start.
    """

    decision: Decision | None = None
    spared: bool = False
    fate: Fate = "stopped"
    bound: float | None = None
    least: Fraction | None = None
    best: Fraction | None = None
    children: list["LpNode"] = field(default_factory=list)

    def walk(self) -> Iterator["LpNode"]:
        yield self
        for child in self.children:
            yield from child.walk()


class Branching(NamedTuple):
    """A search with no warm start. `start` is the value of the plan that would be one."""

    formulation: str
    root: LpNode
    start: Fraction | None
    best: Fraction | None
    settled: bool


def relaxation(result: BalanceResult) -> SolvedLp:
    """The relaxation of a result's question, in the formulation that it was solved in."""
    refuse_unshown(result, "the relaxation", _MOST_TASKS, [])
    lp = _Lp(result)
    solved = lp.solve(lp.program.lower, lp.program.upper)
    if solved is None:
        return SolvedLp(lp.formulation, len(lp.model.stations), None, None)
    return SolvedLp(lp.formulation, len(lp.model.stations), solved[0], lp.shares(solved[1]))


def branching(result: BalanceResult) -> Branching:
    """Depth first, on the variable that is furthest from whole, and rounding up first."""
    unsupported = [name for name in result.line.line_types if name not in _BRANCHED_LINE_TYPES]
    unsupported += other_objective(result)
    refuse_unshown(result, "the branch and bound", _MOST_BRANCHED_TASKS, unsupported)
    lp = _Lp(result)
    if lp.model.codec.rounded:
        raise NotShown("the branch and bound cannot show amounts with so many digits")
    search, root = _Brancher(lp), LpNode()
    search.visit(root, lp.program.lower, lp.program.upper)
    settled = all(node.fate != "stopped" for node in root.walk())
    return Branching(lp.formulation, root, lp.start, search.best, settled)


class _Lp:
    """The model that ``--export-model`` writes, with no variable held to whole numbers."""

    def __init__(self, result: BalanceResult) -> None:
        from scipy.sparse import csr_array

        self.start: Fraction | None = None
        try:
            self.model = self._model(result)
        except InputError as error:
            raise NotShown(f"the MILP cannot be shown: {error}") from None
        self.program, self.variables = program, _ = flatten(self.model)
        if len(program.entries) > _MOST_ENTRIES:
            raise NotShown(f"the model has {len(program.entries):,} coefficients, too many to show")
        self.tasks = [task.id for task in result.line.tasks]
        shape = (len(program.row_lower), len(program.cost))
        self._rows = csr_array((program.entries, program.columns, program.starts), shape)

    def _model(self, result: BalanceResult) -> Any:
        from linebalance.milp.balancing.builders import line_model

        line, goal = result.line, result.goal
        named = result.settings.get("formulation")
        if result.method == "textbook":
            named = _TEXTBOOK
        elif result.method.startswith("milp-"):
            named = result.method.removeprefix("milp-")
        self.formulation = formulation_named(named).name or "usual"
        if other_objective(result):
            return line_model(
                line, goal.cycle_time, stations=goal.stations, operators=goal.operators
            )
        problem = build_problem(line, goal)
        self.step = problem.objective_unit
        if not line.line_types:
            best = int(quick_plan(problem).objective or 0)
        elif result.objective is not None and result.figures is not None:
            best = ceil(result.figures.objective / self.step)
        else:
            best = 0
        self.start = best * self.step or None
        return capped_model(problem, best, formulation=named)

    def solve(self, lower: Floats, upper: Floats) -> tuple[float, Floats] | None:
        """The optimum within these bounds on the variables, and their values."""
        from scipy.optimize import Bounds, LinearConstraint, milp

        program = self.program
        rows = LinearConstraint(self._rows, program.row_lower, program.row_upper)
        solved = milp(program.cost, constraints=rows, bounds=Bounds(lower, upper))
        if solved.status == _INFEASIBLE:
            return None
        if not solved.success:
            raise NotShown(f"the relaxation could not be solved: {solved.message}")
        return program.objective(solved.x), solved.x

    def shares(self, values: Floats) -> Floats:
        from pyomo.core import value

        for variable, each in zip(self.variables, values.tolist(), strict=True):
            variable.set_value(each, skip_validation=True)
        x, stations = self.model.x, self.model.stations
        shares = np.array([[value(x[task, k]) for k in stations] for task in self.tasks], float)
        return np.where(abs(shares - shares.round()) < _TOLERANCE, abs(shares.round()), shares)

    def assignments(self) -> dict[int, tuple[str, int]]:
        """The task and the station of each column that is an x[task, station] and nothing else."""
        places = {id(each.expr): place for place, each in self.model.x.items()}
        return {n: places[id(each)] for n, each in enumerate(self.variables) if id(each) in places}


class _Brancher:
    def __init__(self, lp: _Lp) -> None:
        self._lp, self._assignments = lp, lp.assignments()
        self._nodes_left = min(_MOST_NODES, _MOST_SOLVED_ENTRIES // (len(lp.program.entries) + 1))
        self.best: Fraction | None = None

    def visit(self, node: LpNode, lower: Floats, upper: Floats) -> None:
        if not self._nodes_left:
            return
        self._nodes_left -= 1
        lp, node.best = self._lp, self.best
        solved = lp.solve(lower, upper)
        if solved is None:
            node.fate = "infeasible"
            return
        node.bound, values = solved
        in_steps = node.bound / lp.step
        node.least = least = ceil(in_steps - _TOLERANCE * max(1.0, in_steps)) * lp.step
        if least >= (inf if self.best is None else self.best):
            node.fate = "bound"
        elif (column := self._column(values)) is None:
            node.fate, self.best = "plan", least
        else:
            node.fate = "split"
            self._split(node, column, float(values[column]), lower, upper)

    def _split(self, node: LpNode, column: int, value: float, lower: Floats, upper: Floats) -> None:
        start, least = self._lp.start, node.least
        spared = node.spared or (start is not None and least is not None and least >= start)
        task, station = self._assignments.get(column, (None, None))
        name = self._lp.variables[column].name
        raised, lowered = lower.copy(), upper.copy()
        raised[column], lowered[column] = ceil(value), ceil(value) - 1
        up = LpNode(Decision(name, task, station, value, True, ceil(value)), spared)
        down = LpNode(Decision(name, task, station, value, False, ceil(value) - 1), spared)
        node.children = [up, down]
        self.visit(up, raised, upper)
        self.visit(down, lower, lowered)

    def _column(self, values: Floats) -> int | None:
        """The variable to branch on: one that assigns a task if there is any, else any other."""
        distance = (abs(values - values.round()) * self._lp.program.integer).round(6)
        assigning = [column for column in self._assignments if distance[column] > _TOLERANCE]
        fractional = assigning or np.flatnonzero(distance > _TOLERANCE).tolist()
        return max(fractional, key=lambda column: distance[column], default=None)
