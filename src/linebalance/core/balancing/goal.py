"""A question's cycle time and its stations or operators, and what they ask to minimise."""

from dataclasses import dataclass
from fractions import Fraction

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.validation import station_number
from linebalance.core.errors import counted, located
from linebalance.core.numbers import Number, amount, rounded

GOAL_KEYS = ("cycle_time", "stations", "operators")

_NAMED_TASKS = 8


@dataclass(frozen=True)
class Goal:
    """With `stations` or `operators` it is SALBP-2, and `cycle_time` is a cap; else SALBP-1.

    If the line has `minimize`, these are only limits.
    """

    cycle_time: Fraction | None = None
    stations: int | None = None
    operators: int | None = None

    @property
    def budget(self) -> int | None:
        """The most operators in all. Where stations are given, each has one."""
        return self.operators or self.stations

    @property
    def kind(self) -> str:
        return "salbp-1" if self.budget is None else "salbp-2"

    def with_budget(self, line: Line, count: int) -> "Goal":
        """The same cycle time, with so many operators in all."""
        if line.max_operators > 1:
            return Goal(self.cycle_time, operators=count)
        return Goal(self.cycle_time, stations=count)


def first_name(line: Line, goal: Goal) -> str:
    """The name of the first objective."""
    if line.minimize is not None:
        return line.minimize
    if goal.budget is not None:
        return "cycle_time"
    return "operators" if line.max_operators > 1 else "stations"


def cycle_is_free(line: Line, goal: Goal) -> bool:
    """Whether a plan has its own cycle time, the least that it fits, and not the given one."""
    asked = {first_name(line, goal), line.then}
    return goal.cycle_time is None or not asked.isdisjoint({"cycle_time", "idle"})


def choose_goal(
    line: Line,
    cycle_time: Number | None = None,
    stations: int | None = None,
    operators: int | None = None,
) -> Goal:
    """The goal of a call, which replaces the line's own altogether."""
    _refuse_tasks_for_cobots(line)
    goal = Goal(
        None if cycle_time is None else amount(cycle_time, "the cycle time", positive=True),
        None if stations is None else station_number(stations, "the number of stations"),
        None if operators is None else station_number(operators, "the number of operators"),
    )
    goal = _own_goal(line) if goal == Goal() else goal
    if goal.stations and goal.operators:
        raise located("give stations or operators, not both", line.source)
    if goal.stations and line.max_operators > 1:
        cause = "with max_operators, give the operators in all (--operators) in place of stations"
        raise located(cause, line.source)
    if goal.operators and line.layout == "two-sided":
        cause = "a two-sided line takes a number of stations (--stations), not of operators"
        raise located(f"{cause}; --then operators finds the fewest of those", line.source)
    if line.workers and (goal.budget or 0) > len(line.workers):
        people = counted(len(line.workers), "worker")
        raise located(
            f"{goal.budget} stations need a worker each, and {people} are named", line.source
        )
    return goal


def _refuse_tasks_for_cobots(line: Line) -> None:
    """A table is read before a call gives its cobots, so a line may lack them until now."""
    needy = (task for task in line.tasks if task.time is None and task.worker_times is None)
    if not line.cobots and (task := next(needy, None)):
        cause = f"task {task.id} can only be done with a cobot, and the line has none"
        raise located(f"{cause}; give --cobots N, or a worker's time", line.source, task.place)


def _own_goal(line: Line) -> Goal:
    if (goal := Goal(line.cycle_time, line.stations, line.operators)) != Goal():
        return goal
    if line.available_time is not None and line.models:
        return Goal(line.available_time / sum(line.models.values()))
    if line.workers:
        return Goal(stations=len(line.workers))
    if line.minimize is not None and (line.constraints or line.min_stations):
        return Goal()
    count = "operators (--operators)" if line.max_operators > 1 else "stations (--stations)"
    missing = "no goal" if line.minimize is None else f"--minimize {line.minimize} needs a limit"
    raise located(
        f"{missing}: give a cycle time (--cycle-time) or a rate (--rate), a number of {count}, "
        "or available_time with the models' demands",
        line.source,
    )


def refuse_long_tasks(line: Line, goal: Goal) -> None:
    """In SALBP-1, a task that no station could finish is a mistake in the input."""
    if goal.budget is not None or goal.cycle_time is None or line.has_own_times:
        return
    each = line.model_load == "each" and line.models
    room, z = line.max_operators * goal.cycle_time, line.z
    long = []
    for task in line.tasks:
        time = max(map(task.time_for, line.models)) if each else line.mean_times[task.id]
        time = min([time, *task.cobot_times]) if line.cobots else time
        if time > room or (z and z * z * task.spread > (room - time) ** 2):
            place = f" ({task.place})" if task.place else ""
            margin = (
                f" and a margin of {float(z) * float(task.spread) ** 0.5:.4g}"
                if z and task.spread
                else ""
            )
            long.append(f"task {task.id}{place} takes {rounded(time, room)}{margin}")
    if long:
        more = f" and {len(long) - _NAMED_TASKS} more" if len(long) > _NAMED_TASKS else ""
        limit = f"the cycle time {rounded(goal.cycle_time)}"
        limit = limit if line.max_operators == 1 else f"{line.max_operators} times {limit}"
        shareable = not (line.two_handed or {"workers", "setups"}.intersection(line.line_types))
        hint = "; --max-operators lets more operators share a station" if shareable else ""
        cause = f"longer than {limit}: {', '.join(long[:_NAMED_TASKS])}{more}{hint}"
        raise located(cause, line.source)
