"""Exact answers from a floating-point solver: solve, check in integers, cut, and solve again."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from math import inf
from typing import Any

import pyomo.core as pyo

from linebalance.core.arrays import Floats
from linebalance.milp.program import Listener, Outcome, Program, flatten, load, with_block
from linebalance.milp.program import Verdict as Verdict

Solve = Callable[[Program, Listener], Outcome]

_DOUBT = 1e-9


class Referee(ABC):
    """Knows the exact data behind a model. Its cuts go into a block that lasts for one solve."""

    @abstractmethod
    def objective(self, model: Any) -> Any:
        """The expression to minimise, or None for the model's active objective."""

    @abstractmethod
    def judge(self, model: Any, cuts: Any, reported: float) -> float | None:
        """The exact value of the solution in the variables, or None once it is cut off as false."""

    @abstractmethod
    def bound(self, reported: float) -> float:
        """A solver's bound as a value that is safe to claim."""

    @abstractmethod
    def demand_better(self, model: Any, cuts: Any, best: float, solved: bool) -> bool:
        """Cut off solutions that cannot beat `best`: if `solved`, the one in the variables too.

        False if this referee cannot.
        """


def solve_exactly(
    model: Any,
    referee: Referee,
    solve: Solve,
    found: Callable[[], object] = lambda: None,
    bounded: Callable[[float], object] = lambda bound: None,
    stop: Callable[[], bool] = lambda: False,
    to_beat: float = inf,
    relax: bool = False,
    flat: tuple[Program, list[Any]] | None = None,
) -> Verdict:
    """Minimise until a checked solution meets a safe bound, or a solve is stopped.

    `found` is called with each better solution in the variables, and the best is left there.
    With `relax`, no variable has to be whole. `flat` saves flattening the model again.
    """
    cuts = new_cuts()
    model.add_component("_cuts", cuts)
    best, bound, kept = to_beat, -inf, None
    false, solved = False, False

    def take(values: Floats) -> None:
        nonlocal best, bound, kept, false, solved
        load(variables, program, values)
        value = referee.judge(model, cuts, program.objective(values))
        false, solved = value is None, value is not None
        if value is not None and value < best:
            best, kept = value, (variables, program, values)
            if value < bound - _DOUBT * (1 + abs(value)):  # a checked solution outranks a claim
                bound = -inf
            found()

    def prove(reported: float) -> None:
        nonlocal bound
        # Only solutions that are no better than the best have been cut off.
        safe = min(best, inf if reported == inf else referee.bound(reported))
        if safe > bound:
            bound = safe
            if safe < inf:
                bounded(safe)

    try:
        if best < inf:
            referee.demand_better(model, cuts, best, False)
        while True:
            program, variables = (
                with_block(*flat, cuts) if flat else flatten(model, referee.objective(model))
            )
            if relax:
                program = program._replace(integer=program.integer & False)
            false = solved = False
            outcome = solve(program, Listener(take, prove, stop))
            prove(outcome.bound)
            if bound >= best or outcome.status != "optimal":
                break
            if not (false or (solved and referee.demand_better(model, cuts, best, True))):
                break
            if stop():
                outcome = Outcome("stopped")
                break
            _forget(variables)
    finally:
        model.del_component(cuts)
    _forget(variables)
    if kept is not None:
        load(*kept)
    return Verdict(best, min(best, bound), outcome)


def new_cuts() -> Any:
    """An empty block for a referee's cuts."""
    cuts = pyo.Block(concrete=True)
    cuts.rows = pyo.ConstraintList()
    return cuts


def _forget(variables: list[Any]) -> None:
    for variable in variables:
        if not variable.fixed:
            variable.set_value(None)
