"""The page for a balanced line."""

from collections.abc import Iterator, Sequence

from linebalance.balancing.result import BalanceResult
from linebalance.report import station_tables as tables
from linebalance.report.page import BOUND, Page, PageTable, Picture, Section, how_solved
from linebalance.views import balance_summary as summary
from linebalance.views import changes, verdicts
from linebalance.views.stations import (
    StationView,
    columns,
    equipment,
    objective_columns,
    stations_of,
)
from linebalance.views.wording import sentence

_LARGEST_DIAGRAM, _LISTED_FAULTS = 400, 20

_TERMS = {
    "Cycle time": "The time from one finished unit to the next. A station has that long for each.",
    "Load": "A station's work on one unit. With several models, their demand-weighted mean.",
    "Efficiency": "The share of all stations' time that is work. The rest is the balance delay.",
    "Smoothness index": "The root of the summed squared idle times: the lower, the more even.",
    "Smoothness RMS": "The root of the mean squared idle time.",
}


def page(result: BalanceResult) -> Page:
    line, figures, stations = result.line, result.figures, stations_of(result)
    sections = []
    if result.conflict:
        sections.append(Section("These cannot all hold", bullets=result.conflict, in_summary=True))
    if stations:
        sections.extend(_of_the_plan(result, stations))
    if ranking := summary.ranking(result):
        said, headers, rows = ranking
        ranked = PageTable(headers, rows, headers[:1])
        sections.append(Section("What the rule sorts by", [said], tables=[ranked], in_summary=True))
    if result.steps:
        steps = PageTable(summary.STEP_HEADERS, summary.step_rows(result), summary.STEP_FIGURES)
        sections.append(Section("Step by step", tables=[steps], in_summary=True))
    added = [*columns(result, stations), *objective_columns(result)]
    own = {each.header: each.meaning for each in added if each.meaning}
    return Page(
        title=summary.title(line),
        subtitle=verdicts.question(result),
        status=result.status,
        verdict=list(filter(None, [verdicts.verdict(result), verdicts.second_verdict(result)])),
        warnings=[sentence(warning) for warning in result.warnings],
        figures=summary.key_figures(result),
        sections=[*sections, how_solved(result, line.reading)],
        terms=_TERMS | own | BOUND if figures else {},
    )


def _of_the_plan(result: BalanceResult, stations: Sequence[StationView]) -> Iterator[Section]:
    line, small = result.line, len(result.line.tasks) <= _LARGEST_DIAGRAM
    if result.legs:
        caption = "A unit goes down the front leg and up the back leg. A station works on both."
        yield Section("The U from above", pictures=[Picture(result, "layout", caption)])
    loads = Picture(result, "loads", "Each block is a task. The grey above it is idle time.")
    if result.starts:
        caption = "A station's two rows work on one unit at once, so one may wait for the other."
        loads = Picture(result, "timeline", caption)
    table = tables.stations(result, stations)
    yield Section("Stations", pictures=[loads], tables=[table], in_summary=True)
    for fitted in equipment(result.figures):
        yield Section(fitted.title, tables=[tables.equipment(fitted)], in_summary=True)
    if line.current_plan == result.assignment:
        yield Section("What moves", [changes.UNCHANGED], in_summary=True)
    elif change := changes.change(result):
        yield _before_and_after(change)
        said = [f"{change.to_move}.", *change.rebuilding]
        moves = [tables.moves(change)] if change.moves else []
        yield Section("What moves", said, tables=moves, in_summary=True)
    yield Section("Tasks", tables=[tables.tasks(result, stations)])
    if small and any(task.predecessors for task in line.tasks):
        caption = "An arrow leads from a task to one that needs it. The colour is the station."
        yield Section("Precedence", pictures=[Picture(result, "precedence", caption)])


def _before_and_after(change: changes.Change) -> Section:
    sentences = [*change.assumed, *([change.complaint] if change.faults else [])]
    hidden = len(change.faults) - _LISTED_FAULTS
    faults = [*change.faults[:_LISTED_FAULTS], *([f"and {hidden} more"] if hidden > 0 else [])]
    table = PageTable(["", "Today", "New plan"], change.rows, ["Today", "New plan"])
    return Section(
        "Before and after", sentences, faults, tables=[table] * bool(change.rows), in_summary=True
    )
