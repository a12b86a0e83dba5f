"""A balancing result in words and rows, for the terminal, the plots and the report alike."""

from collections.abc import Mapping
from fractions import Fraction
from pathlib import PurePath
from typing import NamedTuple

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.checker import Figures, measure, violations
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.task import Task
from linebalance.views.wording import amount, counted, number, one_line, percent, shortlist

STEP_HEADERS = ("Station", "Candidates, best first", "Chosen", "Time", "Time left")
STEP_FIGURES = ("Station", "Time", "Time left")

_LISTED_CANDIDATES = 15


class Gauge(NamedTuple):
    """What each station uses of something, and the limit on it."""

    name: str
    values: tuple[Fraction, ...]
    limit: Fraction | None


class Change(NamedTuple):
    """Today's plan beside the new one: rows of (figure, today, new) and what today's breaks."""

    rows: list[tuple[str, str, str]]
    moved: list[Task]
    faults: list[str]

    @property
    def complaint(self) -> str:
        return f"Today's plan is {'not valid' if self.rows else 'incomplete'}:"


def title(line: Line) -> str:
    return one_line(line.name or PurePath(line.source).name or "Assembly line")


def question(result: BalanceResult) -> str:
    line, goal = result.line, result.goal
    tasks, cycle = counted(len(line.tasks), "task"), amount(goal.cycle_time, line.unit)
    if goal.stations is None:
        return f"{tasks}, the fewest stations for a cycle time of {cycle} (SALBP-1)"
    cap = "" if goal.cycle_time is None else f", at most {cycle}"
    return (
        f"{tasks}, the shortest cycle time for {counted(goal.stations, 'station')}{cap} (SALBP-2)"
    )


def verdict(result: BalanceResult) -> str:
    """Whether the plan is proven best, in plain words."""
    if result.assignment is not None and result.objective is None:
        return "This plan is not valid."
    if result.status == "infeasible":
        return "Infeasible: it is proven that no plan meets all the constraints."
    best, bound = _objective(result, result.objective), _objective(result, result.bound)
    if result.status == "optimal":
        better = "fewer stations" if result.goal.stations is None else "a shorter cycle time"
        return f"Proven best: {best}. No plan has {better}."
    if result.status == "unknown":
        needs = "" if result.bound is None else f" Any plan needs {bound} or more."
        return f"No plan was found, which does not prove that there is none.{needs}"
    if result.bound is None:
        return f"Valid, but not proven best: {best}."
    return (
        f"Valid, but not proven best: {best}. "
        f"Any plan needs {bound} or more (gap {percent(result.gap)})."
    )


def smoothing(result: BalanceResult) -> str | None:
    if result.smoothing_proven:
        return "Proven smoothest: no equally good plan has more even loads."
    if result.smoothing_bound is None:
        return None
    least = number(result.smoothing_bound, 3)
    return f"Not proven smoothest: an equally good plan has a smoothness index of {least} or more."


def key_figures(figures: Figures, unit: str) -> dict[str, str]:
    return {
        "Stations": number(figures.stations),
        "Cycle time": amount(figures.cycle_time, unit),
        "Efficiency": percent(figures.efficiency),
        "Balance delay": percent(1 - figures.efficiency),
        "Smoothness index": number(figures.smoothness_index, 3),
        "Smoothness RMS": number(figures.smoothness_rms, 3),
    }


def tasks_by_station(line: Line, assignment: Mapping[str, int], stations: int) -> list[list[Task]]:
    """Each station's tasks, in an order in which they can be done."""
    at: list[list[Task]] = [[] for _ in range(stations)]
    for task in in_working_order(line):
        if task.id in assignment:
            at[assignment[task.id] - 1].append(task)
    return at


def in_working_order(line: Line) -> list[Task]:
    """The file's order, but with every task after its predecessors."""
    by_id = {task.id: task for task in line.tasks}
    placed: dict[str, Task] = {}
    pending = list(reversed(line.tasks))
    while pending:
        waited_for = [by_id[name] for name in pending[-1].predecessors if name not in placed]
        if waited_for:
            pending.extend(reversed(waited_for))
        else:
            task = pending.pop()
            placed.setdefault(task.id, task)
    return list(placed.values())


def gauges(line: Line, figures: Figures, at: list[list[Task]]) -> list[Gauge]:
    """All that a station has besides its load."""
    models = [gauge._replace(name=f"Model {gauge.name}") for gauge in model_gauges(figures)]
    return [*models, *space_gauges(line, figures, at)]


def model_gauges(figures: Figures) -> list[Gauge]:
    """Each model's loads, where there are several models."""
    if len(figures.model_loads) < 2:
        return []
    return [Gauge(name, loads, figures.cycle_time) for name, loads in figures.model_loads.items()]


def space_gauges(line: Line, figures: Figures, at: list[list[Task]]) -> list[Gauge]:
    """Volume and the other attributes, where the line has them."""
    found = []
    if line.volume_limit is not None or any(figures.volumes):
        found.append(Gauge("Volume", figures.volumes, line.volume_limit))
    for name, limit in line.attribute_limits.items():
        used = (
            sum((t.attributes.get(name, Fraction(0)) for t in tasks), Fraction(0)) for tasks in at
        )
        found.append(Gauge(name, tuple(used), limit))
    return found


def step_rows(result: BalanceResult) -> list[tuple[object, ...]]:
    """What a priority rule did, under `STEP_HEADERS`."""
    return [
        (
            step["station"],
            shortlist(step["candidates"], _LISTED_CANDIDATES) or "none fits",
            step["chosen"],
            step["time"],
            step["time_left"],
        )
        for step in result.steps
    ]


def change(result: BalanceResult) -> Change | None:
    """The comparison with today's plan, which may be partial or invalid."""
    line, today = result.line, result.line.current_plan
    if today is None or result.figures is None or result.assignment is None:
        return None
    moved = [t for t in line.tasks if t.current_station not in (None, result.assignment[t.id])]
    faults = violations(line, Plan(today), Goal(result.goal.cycle_time))
    if len(today) < len(line.tasks):
        return Change([], moved, faults)
    before = measure(line, Plan(today), Goal(stations=max(today.values())))
    if result.goal.stations is None and before.cycle_time < result.figures.cycle_time:
        before = measure(line, Plan(today), result.goal)
    old, new = key_figures(before, line.unit), key_figures(result.figures, line.unit)
    return Change([(name, old[name], new[name]) for name in old], moved, faults)


def _objective(result: BalanceResult, value: float | None) -> str:
    if result.goal.stations is None:
        return counted(value, "station")
    # Enough digits that a plan and its bound never look alike.
    near = result.gap is not None and 0 < result.gap * (result.objective or 0) < 1e-3
    shown = f"{value!r} {result.line.unit}".rstrip() if near else amount(value, result.line.unit)
    return f"a cycle time of {shown}"
