"""The objectives by name, and those of a line."""

from dataclasses import replace

from linebalance.core.balancing.checker import Figures, measure
from linebalance.core.balancing.goal import Goal, first_name
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives import largest
from linebalance.core.balancing.objectives.base import Objective
from linebalance.core.balancing.objectives.cost import COST, SHARED_STATIONS
from linebalance.core.balancing.objectives.goals import CYCLE_TIME, OPERATORS, STATIONS
from linebalance.core.balancing.objectives.idle import IDLE
from linebalance.core.balancing.objectives.moves import MOVES, refuse_no_stations
from linebalance.core.balancing.objectives.overload import OVERLOAD
from linebalance.core.balancing.objectives.own import OWN, OWN_WORST
from linebalance.core.balancing.objectives.sides import SIDES
from linebalance.core.balancing.objectives.smooth import SMOOTH
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.rules.table import rules_of
from linebalance.core.balancing.validation import spelt_as
from linebalance.core.errors import located

OBJECTIVES: dict[str, Objective] = {
    objective.name: objective
    for objective in (STATIONS, OPERATORS, CYCLE_TIME, SMOOTH, MOVES, OVERLOAD, COST, IDLE, OWN)
}


def objective_named(name: str, line: Line) -> Objective:
    """For a name that `Line` has accepted."""
    if name.startswith(largest.PREFIX):
        known = {attribute for task in line.tasks for attribute in task.attributes}
        return largest.Largest(spelt_as(name.removeprefix(largest.PREFIX), known))
    if name == STATIONS.name and line.max_operators > 1:
        return SHARED_STATIONS
    if name == OWN.name and line.variant is not None and line.variant.combine == "max":
        return OWN_WORST
    if name == SIDES.name and line.layout == "two-sided":
        return SIDES
    return OBJECTIVES[name]


def first_objective(line: Line, goal: Goal) -> Objective:
    """What the line names, or else what its goal asks for."""
    return objective_named(first_name(line, goal), line)


def second_objective(line: Line) -> Objective | None:
    """What chooses among the line's equally good plans."""
    return None if line.then is None else objective_named(line.then, line)


def figures_of(line: Line, plan: Plan, goal: Goal) -> Figures:
    """The checker's figures of a completed plan, whose `objective` is the first objective's."""
    figures = measure(line, plan, goal)
    return replace(figures, objective=first_objective(line, goal).value(line, plan, figures))


def refuse_missing(line: Line, goal: Goal) -> None:
    """Raise `InputError` if an objective, `max_moves` or `min_stations` has nothing to count."""
    first, second = first_objective(line, goal), second_objective(line)
    if second == first:
        cause = f"{first.name} is already the first objective; --then needs another"
        raise located(cause, line.source)
    if line.minimize is not None:
        refuse_objective(first, line, goal, f"--minimize {first.name}")
    if second is not None:
        refuse_objective(second, line, goal, f"--then {second.name}")
    if line.max_moves is not None:
        refuse_no_stations(line, "--max-moves")
    if line.min_stations and IDLE in (first, second):
        most = goal.budget or line.min_stations
        if line.min_stations > most:
            cause = f"min_stations is {line.min_stations}, but the line may have only {most}"
            raise located(cause, line.source)


def refuse_objective(objective: Objective, line: Line, goal: Goal, asked: str) -> None:
    """Raise `InputError` if it has no meaning on this line, or lacks its data or a limit."""
    for rule in rules_of(line):
        if objective.name in rule.refuses:
            raise located(f"{rule.name} cannot be combined with {asked}", line.source)
    objective.refuse_missing(line, goal, asked)
