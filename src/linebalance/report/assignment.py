"""The page for a model on the bare base, of which we know only where each task is."""

from collections import defaultdict

from linebalance.modelling.result import AssignmentResult
from linebalance.report.page import BOUND, Page, PageTable, Picture, Section, how_solved
from linebalance.views import balance_summary as summary
from linebalance.views import verdicts
from linebalance.views.wording import number, sentence

_LARGEST_DIAGRAM, _MOST_VALUES = 400, 200
_NO_TIMES = "Your rows decide what a station takes, so no times or loads are shown."


def page(result: AssignmentResult) -> Page:
    sections = []
    if result.assignment:
        sections.append(
            Section("Stations", [_NO_TIMES], tables=[_stations(result)], in_summary=True)
        )
    if result.values:
        rows = [(name, number(value)) for name, value in result.values.items()]
        said = [f"The first {_MOST_VALUES} are shown."] if len(rows) > _MOST_VALUES else []
        table = PageTable(["Variable", "Value"], rows[:_MOST_VALUES], ["Value"])
        sections.append(
            Section("Your variables that are not zero", said, tables=[table], in_summary=True)
        )
    if result.objective is not None and len(result.line.tasks) <= _LARGEST_DIAGRAM:
        caption = "An arrow leads from a task to one that needs it. The colour is the station."
        sections.append(Section("Precedence", pictures=[Picture(result, "precedence", caption)]))
    return Page(
        title=summary.title(result.line),
        subtitle=verdicts.question(result),
        status=result.status,
        verdict=[verdicts.verdict(result)],
        warnings=[sentence(warning) for warning in result.warnings],
        sections=[*sections, how_solved(result, result.line.reading)],
        terms=BOUND if result.objective is not None else {},
    )


def _stations(result: AssignmentResult) -> PageTable:
    tasks_at = defaultdict(list)
    for task, station in (result.assignment or {}).items():
        tasks_at[station].append(task)
    rows = [(station, ", ".join(tasks)) for station, tasks in sorted(tasks_at.items())]
    return PageTable(["Station", "Tasks"], rows, ["Station"])
