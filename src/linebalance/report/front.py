"""The page and the saved table for `curve --between`."""

import json
from pathlib import Path

import pandas as pd

from linebalance.core.files import write_text
from linebalance.formats.documents.syntax import to_json
from linebalance.formats.writing import OutputSheet, write_sheets, write_table
from linebalance.report.page import Page, PageTable, Picture, Section
from linebalance.views import front as shown
from linebalance.views.wording import capital, printable, sentence

# Beyond so many cells, the report leaves the plans to the saved table.
_MOST_CELLS = 20_000

_TERMS = {
    "Point": "A plan. No other plan that is known is better in one objective and as good in both.",
    "Proven": "No such plan can exist.",
    "Complete": "Every point is proven, and none is missing.",
}


def page(table: pd.DataFrame) -> Page:
    facts, (headers, rows) = table.attrs, shown.points(table)
    picture = Picture(table, None, "Less of one costs more of the other.")
    points = [PageTable(headers, rows, headers[:-1])] if rows else []
    sections = [Section("The trade-off", (), facts["notes"], [picture], points, in_summary=True)]
    headers, rows = shown.stations(table)
    if 0 < len(headers) * len(rows) <= _MOST_CELLS:
        plans = PageTable(headers, rows, headers[1:])
        sections.append(Section("Each task's station", tables=[plans]))
    return Page(
        title=facts["title"],
        subtitle=capital(shown.question(table)),
        status=shown.status(table),
        verdict=[shown.verdict(table)],
        warnings=[sentence(warning) for warning in facts["warnings"]],
        sections=sections,
        terms=_TERMS,
    )


def write_front(table: pd.DataFrame, path: Path) -> None:
    """JSON has each plan as an object, a text table as JSON in a cell, a workbook on a sheet."""
    suffix = path.suffix.lower()
    if suffix == ".json":
        write_text(path, to_json(shown.records(table)))
    elif suffix == ".xlsx":
        write_sheets(_sheets(table), path)
    else:
        plans = [json.dumps(plan, ensure_ascii=False) for plan in table["plan"]]
        write_table(table.assign(plan=plans, complete=table.attrs["complete"]), path)


def _sheets(table: pd.DataFrame) -> list[OutputSheet]:
    (headers, points), (tasks, stations) = shown.points(table), shown.stations(table)
    own = page(table)
    summary = [("Line", printable(own.title)), ("Question", own.subtitle)]
    summary += [("Verdict", said) for said in own.verdict]
    summary += [("Warning", said) for said in own.warnings]
    return [
        OutputSheet("Front", [headers, *points]),
        OutputSheet("Stations", [tasks, *stations]),
        OutputSheet("Summary", summary),
    ]
