"""The page for a balanced line."""

from collections.abc import Iterator, Mapping

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.task import Task
from linebalance.report.page import BOUND, Page, Picture, Section, Table, how_solved
from linebalance.views import balance_summary as summary
from linebalance.views.wording import counted, percent

_LARGEST_DIAGRAM, _LISTED_FAULTS = 400, 20

_TERMS = {
    "Cycle time": "The time that each station has for one unit.",
    "Load": "A station's work on one unit. With several models, their demand-weighted mean.",
    "Efficiency": "The share of all stations' time that is work. The rest is the balance delay.",
    "Smoothness index": "The root of the summed squared idle times: the lower, the more even.",
    "Smoothness RMS": "The root of the mean squared idle time.",
    **BOUND,
}


def page(result: BalanceResult) -> Page:
    line, figures, plan = result.line, result.figures, result.assignment
    sections = []
    if result.conflict:
        sections.append(Section("These cannot all hold", bullets=result.conflict, in_summary=True))
    if figures is not None and plan is not None:
        sections.extend(_of_the_plan(result, figures, plan))
    if result.steps:
        steps = Table(summary.STEP_HEADERS, summary.step_rows(result), summary.STEP_FIGURES)
        sections.append(Section("Step by step", tables=[steps], in_summary=True))
    return Page(
        title=summary.title(line),
        subtitle=summary.question(result),
        status=result.status,
        verdict=[said for said in (summary.verdict(result), summary.smoothing(result)) if said],
        figures=summary.key_figures(figures, line.unit) if figures else {},
        sections=[*sections, how_solved(result, line.reading)],
        terms=_TERMS if figures else {},
    )


def _of_the_plan(
    result: BalanceResult, figures: Figures, plan: Mapping[str, int]
) -> Iterator[Section]:
    line = result.line
    at = summary.tasks_by_station(line, plan, figures.stations)
    loads = Picture(result, "loads", "Each block is a task. The grey above it is idle time.")
    yield Section(
        "Stations", pictures=[loads], tables=[_stations(line, figures, at)], in_summary=True
    )
    if change := summary.change(result):
        yield _before_and_after(change)
    yield Section("Tasks", tables=[_tasks(line, at)])
    if len(line.tasks) <= _LARGEST_DIAGRAM and any(task.predecessors for task in line.tasks):
        caption = "An arrow leads from a task to one that needs it. The colour is the station."
        yield Section("Precedence", pictures=[Picture(result, "precedence", caption)])


def _stations(line: Line, figures: Figures, at: list[list[Task]]) -> Table:
    gauges = summary.gauges(line, figures, at)
    cycle = figures.cycle_time
    rows = [
        (
            k + 1,
            load,
            cycle - load,
            percent(float(load / cycle) if cycle else None),
            *(gauge.values[k] for gauge in gauges),
            [task.id for task in at[k]] or None,
        )
        for k, load in enumerate(figures.loads)
    ]
    numbers = ["Station", "Load", "Idle", "Busy", *(gauge.name for gauge in gauges)]
    return Table([*numbers, "Tasks"], rows, numbers)


def _before_and_after(change: summary.Change) -> Section:
    sentences = [f"{counted(len(change.moved), 'task')} to move."]
    if change.faults:
        sentences.append(change.complaint)
    hidden = len(change.faults) - _LISTED_FAULTS
    faults = [*change.faults[:_LISTED_FAULTS], *([f"and {hidden} more"] if hidden > 0 else [])]
    table = Table(["", "Today", "New plan"], change.rows, ["Today", "New plan"])
    return Section(
        "Before and after", sentences, faults, tables=[table] * bool(change.rows), in_summary=True
    )


def _tasks(line: Line, at: list[list[Task]]) -> Table:
    rows = [
        {
            "Station": station,
            "Task": task.id,
            "Name": task.name or None,
            "Time": line.mean_times[task.id],
            "Volume": task.total_volume or None,
            "After": task.predecessors or None,
            "Moves from": None if task.current_station == station else task.current_station,
        }
        for station, tasks in enumerate(at, 1)
        for task in tasks
    ]
    headers = [name for name in rows[0] if any(row[name] is not None for row in rows)]
    cells = [[row[name] for name in headers] for row in rows]
    return Table(headers, cells, ["Station", "Time", "Volume", "Moves from"])
