"""The handout for a supervisor: one printed page for the line, then a sheet for each station."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from linebalance.balancing.result import BalanceResult
from linebalance.plots.kinds import NothingToDraw
from linebalance.report import station_tables
from linebalance.report.page import Page, PageTable, Picture, Section
from linebalance.views import changes, stations
from linebalance.views.stations import StationView
from linebalance.views.wording import amount, cell, counted, shortlist

# More stations than this would push the line's table off its page. Each has its sheet anyway.
_MOST_ROWS = 20


def page(result: object, report: Page) -> Page:
    """The heading and the verdict are the `report`'s. The first section is the line's."""
    if not isinstance(result, BalanceResult):
        raise NothingToDraw("a handout is for a line's stations")
    if result.figures is None or result.objective is None:
        raise NothingToDraw("there is no valid plan to hand out")
    views, change = stations.stations_of(result), changes.change(result)
    loads = Picture(result, "loads", "Each block is a task.")
    said = [f"{change.to_move}.", *change.rebuilding] if change and change.moves else []
    tables = [_overview(views)] if len(views) <= _MOST_ROWS else []
    line = Section("The line", said, pictures=[loads], tables=tables)
    return replace(report, sections=[line, *_sheets(result, views, change)], terms={})


def _overview(views: Sequence[StationView]) -> PageTable:
    rows = [
        (_heading(view), view.load, shortlist([step.task.id for step in view.steps], 8))
        for view in views
    ]
    return PageTable(["Station", "Load", "Tasks"], rows, ["Load"])


def _heading(view: StationView) -> str:
    return f"{view.number} ({view.was})" if view.name else str(view.number)


def _sheets(
    result: BalanceResult, views: Sequence[StationView], change: changes.Change | None
) -> Iterator[Section]:
    line = result.line
    every = station_tables.tasks(result, views)
    headers = [header for header in every.headers if header != "Station"]
    tasks: dict[int, list[list[object]]] = {view.number: [] for view in views}
    for row in every.rows:
        cells = dict(zip(every.headers, row, strict=True))
        tasks[cells["Station"]].append([cells[header] for header in headers])
    facts = [(c.header, c.values) for c in stations.columns(result, views) if c.header != "Today"]
    facts += [(g.name, g.values) for g in stations.gauges(result, views)]
    matched = result.matched or [None] * len(views)
    for index, (view, today) in enumerate(zip(views, matched, strict=True)):
        work, time = (amount(each, line.unit, 2) for each in (view.load, view.capacity))
        said = [f"{counted(len(view.steps), 'task')}: {work} of work in {time}."]
        said += [f"{name}: {cell(values[index])}." for name, values in facts]
        leaving = [
            f"{move.task.id} {move.task.name}".strip() + f" goes from here to {move.destination}."
            for move in (change.moves if change else ())
            if move.task.current_station == today
        ]
        table = PageTable(headers, tasks[view.number], every.right)
        yield Section(f"Station {_heading(view)}", said, leaving, tables=[table] * bool(view.steps))
