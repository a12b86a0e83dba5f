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
_LEFT_OUT = ("Balance delay", "Smoothness index", "Smoothness RMS")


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
    figures = {name: text for name, text in report.figures.items() if name not in _LEFT_OUT}
    return replace(
        report, figures=figures, sections=[line, *_sheets(result, views, change)], terms={}
    )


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
    rows: dict[int, list[Sequence[object]]] = {view.number: [] for view in views}
    for row in every.rows:
        rows[row[every.headers.index("Station")]].append(row)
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
        tables = [_share(every, rows[view.number])] if view.steps else []
        yield Section(f"Station {_heading(view)}", said, leaving, tables=tables)


def _share(every: PageTable, rows: Sequence[Sequence[object]]) -> PageTable:
    """One station's rows of the table of tasks, with the columns that say something of them."""
    kept = [
        index
        for index, header in enumerate(every.headers)
        if header != "Station" and any(row[index] is not None for row in rows)
    ]
    cells = [[row[index] for index in kept] for row in rows]
    return PageTable([every.headers[index] for index in kept], cells, every.right)
