"""The workbook for a planner: their own table with the new stations, the loads, and the moves."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules.table import PARTS, parts_of
from linebalance.core.version import VERSION
from linebalance.formats.writing import OutputSheet, grid_of
from linebalance.modelling.result import AssignmentResult
from linebalance.report import station_tables as tables
from linebalance.report.page import Page, PageTable
from linebalance.sequencing.result import SequenceResult
from linebalance.views import changes
from linebalance.views.stations import NEW, StationView, equipment, name_today, stations_of
from linebalance.views.wording import Share, cell, percent, printable

# Reading the workbook back finds the plan under these headers, so no other column may have one.
_PLAN = (
    "New station",
    "New station name",
    *(part.header for part in PARTS),
    "Today's station",
    "Moves",
)
_TIMES = ("Load", "Time available", "Idle", "Setups", "Margin")
_LISTED, _LONGEST_TEXT = 200, 32_000


def sheets(result: BalanceResult | SequenceResult, page: Page) -> list[OutputSheet]:
    if isinstance(result, BalanceResult) and not isinstance(result, AssignmentResult):
        return [*_of_a_balance(result), _summary(result, page)]
    headers, *rows = grid_of(result.to_frame())
    words = [str(header).replace("_", " ").capitalize() for header in headers]
    found = [OutputSheet("Plan", [words, *rows], filtered=True)]
    if isinstance(result, SequenceResult) and result.balance is not None:
        tasks, *others = _of_a_balance(result.balance)
        found += [replace(tasks, name="Balance"), *others]
    return [*found, _summary(result, page)]


def _of_a_balance(result: BalanceResult) -> list[OutputSheet]:
    stations = stations_of(result)
    found = [_plan(result, stations)]
    if stations:
        found.append(_stations(result, stations))
    if (change := changes.change(result)) and change.moves:
        found.append(_sheet("Moves", tables.moves(change)))
    found += [_sheet(each.title, tables.equipment(each)) for each in equipment(result.figures)]
    return found


def _plan(result: BalanceResult, stations: Sequence[StationView]) -> OutputSheet:
    """A row per task: its id, its place in the plan, and then the planner's own columns."""
    line, moved = result.line, set(result.moves or ())
    rows = [(s, position, step) for s in stations for position, step in enumerate(s.steps, 1)]
    # A checked plan that leaves tasks out has no stations to describe.
    ids = [step.task.id for _, _, step in rows] or list(result.assignment or ())
    numbers = [(result.assignment or {})[task] for task in ids]
    today = {task: name_today(line, k) for task, k in (line.current_plan or {}).items()}
    columns: dict[str, list[Any]] = {"New station": numbers}
    if any(station.name for station in stations):
        columns["New station name"] = [_name(station) for station, _, _ in rows]
    if result.plan is not None and rows:
        for part in parts_of(line):
            columns[part.header] = [part.cell(result.plan, task) for task in ids]
    if today:
        columns["Today's station"] = [today.get(task) for task in ids]
    if today and rows:
        columns["Moves"] = ["yes" if task in moved else "no" for task in ids]
    first, own = _own_columns(result, stations, today)
    columns = {first: ids, **columns}
    columns |= {header: [cells.get(task) for task in ids] for header, cells in own.items()}
    return OutputSheet(
        "Plan",
        [list(columns), *zip(*columns.values(), strict=True)],
        marked={row for row, task in enumerate(ids, 1) if task in moved},
        ruled={row for row, (_, position, _) in enumerate(rows, 1) if position == 1},
        filtered=True,
    )


def _name(station: StationView) -> str:
    return f"{NEW} {station.number}" if station.name == NEW else station.name


def _own_columns(
    result: BalanceResult, stations: Sequence[StationView], today: dict[str, str]
) -> tuple[str, dict[str, Any]]:
    """The header over the ids, and the other columns. A line from no table gets the usual ones."""
    line = result.line
    reserved = {header.casefold() for header in _PLAN}
    own: dict[str, Any] = {}
    for header, cells in (line.own_columns or _usual_columns(result, stations)).items():
        if header.casefold() not in reserved:
            own[header] = cells
        elif not _holds(cells, today):
            own[f"{header} (in your file)"] = cells
    ids = {task.id: task.id for task in line.tasks}
    first = next((header for header, cells in own.items() if _holds(cells, ids)), None)
    old = next((h for h, cells in own.items() if h != first and _holds(cells, today)), None)
    kept = {header: cells for header, cells in own.items() if header not in (first, old)}
    return first or ("Task id" if "Task" in own else "Task"), kept


def _holds(cells: Any, texts: dict[str, str]) -> bool:
    """Whether a column says just what `texts` does."""
    given = {task: cell(value) for task, value in cells.items() if value not in ("", None)}
    return bool(texts) and given == {task: cell(text) for task, text in texts.items()}


def _usual_columns(result: BalanceResult, stations: Sequence[StationView]) -> dict[str, Any]:
    if not stations:
        return {}
    table = tables.tasks(result, stations)
    columns = dict(zip(table.headers, zip(*table.rows, strict=True), strict=True))
    renamed = {"Time": _with_unit("Time", result.line), "After": "Predecessors"}
    return {
        renamed.get(header, header): dict(zip(columns["Task"], map(_plain, cells), strict=True))
        for header, cells in columns.items()
        if header not in ("Station", "Moves from", *_PLAN)
    }


def _stations(result: BalanceResult, stations: Sequence[StationView]) -> OutputSheet:
    table, line = tables.stations(result, stations), result.line
    headers = [_with_unit(name, line) if name in _TIMES else name for name in table.headers]
    draw = partial(_chart, table=table, axis=_with_unit("Time", line))
    return replace(_sheet("Stations", replace(table, headers=headers)), draw=draw)


def _chart(book: Any, sheet: Any, *, table: PageTable, axis: str) -> None:
    """Each station's load and margin, under a line for the time that it has."""
    count, place = len(table.rows), table.headers.index
    before_load = table.headers[: place("Load")]
    name = next((header for header in before_load if header not in table.right), "Station")
    names = [sheet.name, 1, place(name), count, place(name)]

    def series(header: str, **style: Any) -> dict[str, Any]:
        values = [sheet.name, 1, place(header), count, place(header)]
        return {"name": header, "categories": names, "values": values, **style}

    bars = book.add_chart({"type": "column", "subtype": "stacked"})
    for header, colour in (("Load", "#8db8e3"), ("Margin", "#d9c2e0")):
        if header in table.headers:
            bars.add_series(series(header, fill={"color": colour}, gap=30))
    limit = book.add_chart({"type": "line"})
    limit.add_series(series("Time available", line={"color": "#c62828", "dash_type": "dash"}))
    bars.combine(limit)
    bars.set_title({"name": "Station loads"})
    bars.set_x_axis({"name": "Station"})
    grid = {"visible": True, "line": {"color": "#dde2e7"}}
    bars.set_y_axis({"name": axis, "min": 0, "major_gridlines": grid})
    bars.set_legend({"position": "bottom"})
    bars.set_size({"width": min(1400, max(720, 45 * count)), "height": 360})
    sheet.insert_chart(count + 2, 0, bars)


def _summary(result: BalanceResult | SequenceResult, page: Page) -> OutputSheet:
    rows: list[tuple[str, Any]] = [("Question", page.subtitle)]
    rows += [("Verdict", said) for said in page.verdict]
    rows += [("Warning", said) for said in page.warnings]
    marked = range(2, len(rows) + 1)
    rows += page.figures.items()
    rows += [("Proven bound", result.bound), ("Gap", percent(result.gap))]
    change = changes.change(result) if isinstance(result, BalanceResult) else None
    rows += [(f"{name} today", before) for name, before, _ in (change.rows if change else ())]
    for section in page.sections:
        said = [*section.sentences, *section.bullets]
        rows += [("" if k else section.heading, text) for k, text in enumerate(said[:_LISTED])]
    rows += [(f'What "{term}" means', meaning) for term, meaning in page.terms.items()]
    rows.append(("Made with", f"linebalance {VERSION}"))
    grid = [("Line", page.title), *((label, _plain(value)) for label, value in rows)]
    return OutputSheet("Summary", grid, marked=marked)


def _sheet(name: str, table: PageTable) -> OutputSheet:
    shares = {k for row in table.rows for k, value in enumerate(row) if isinstance(value, Share)}
    rows = [[*map(_plain, row)] for row in table.rows]
    return OutputSheet(name, [table.headers, *rows], dict.fromkeys(shares, "0.00%"))


def _plain(value: Any) -> Any:
    """A list becomes a text, which is cut to what a cell can hold."""
    text = cell(value) if isinstance(value, list | tuple) else value
    return printable(text)[:_LONGEST_TEXT] if isinstance(text, str) else text


def _with_unit(header: str, line: Line) -> str:
    return f"{header} ({line.unit})" if line.unit else header
