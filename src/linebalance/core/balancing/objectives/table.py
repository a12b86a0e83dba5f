"""The objectives by name."""

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.moves import MOVES
from linebalance.core.balancing.objectives.overload import OVERLOAD
from linebalance.core.balancing.objectives.smooth import SMOOTH
from linebalance.core.balancing.objectives.summed import SummedObjective

SECOND_OBJECTIVES: dict[str, SummedObjective] = {
    objective.name: objective for objective in (SMOOTH, MOVES, OVERLOAD)
}


def second_objective(line: Line) -> SummedObjective | None:
    """What chooses among the line's equally good plans."""
    return None if line.then is None else SECOND_OBJECTIVES[line.then]


def refuse_missing(line: Line) -> None:
    """Raise `InputError` if the line's `then` or `max_moves` has nothing to count."""
    if second := second_objective(line):
        second.refuse_missing(line, f"--then {second.name}")
    if line.max_moves is not None:
        MOVES.refuse_missing(line, "--max-moves")
