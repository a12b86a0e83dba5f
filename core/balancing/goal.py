"""What to minimise: stations at a cycle time, or the cycle time at a station count."""

from dataclasses import dataclass
from fractions import Fraction

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.validation import station_number
from linebalance.core.errors import located
from linebalance.core.numbers import Number, amount, show

_NAMED_TASKS = 8


@dataclass(frozen=True)
class Goal:
    """With `stations` it is SALBP-2, and `cycle_time` is a cap; without, it is SALBP-1."""

    cycle_time: Fraction | None = None
    stations: int | None = None

    @property
    def kind(self) -> str:
        return "salbp-1" if self.stations is None else "salbp-2"


def choose_goal(line: Line, cycle_time: Number | None = None, stations: int | None = None) -> Goal:
    """The goal of a call, which replaces the line's own altogether."""
    if cycle_time is not None or stations is not None:
        return Goal(
            None if cycle_time is None else amount(cycle_time, "the cycle time", positive=True),
            None if stations is None else station_number(stations, "the number of stations"),
        )
    if line.cycle_time is not None or line.stations is not None:
        return Goal(line.cycle_time, line.stations)
    if line.available_time is not None and line.models:
        return Goal(line.available_time / sum(line.models.values()))
    raise located(
        "no goal: give a cycle time (--cycle-time), a number of stations (--stations), "
        "or available_time with the models' demands",
        line.source,
    )


def refuse_long_tasks(line: Line, goal: Goal) -> None:
    """In SALBP-1, a task that no station could finish is a mistake in the input."""
    if goal.stations is not None or goal.cycle_time is None:
        return
    each = line.model_load == "each" and line.models
    long = []
    for task in line.tasks:
        time = max(map(task.time_for, line.models)) if each else line.mean_times[task.id]
        if time > goal.cycle_time:
            place = f" ({task.place})" if task.place else ""
            long.append(f"task {task.id}{place} takes {show(time)}")
    if long:
        more = f" and {len(long) - _NAMED_TASKS} more" if len(long) > _NAMED_TASKS else ""
        cause = f"longer than the cycle time {show(goal.cycle_time)}"
        raise located(f"{cause}: {', '.join(long[:_NAMED_TASKS])}{more}", line.source)
