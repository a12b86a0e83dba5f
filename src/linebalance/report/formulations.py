"""The page for the table of `compare --formulations`."""

import pandas as pd

from linebalance.report.page import BOUND, Page, PageTable, Picture, Section
from linebalance.views import formulations as shown
from linebalance.views.wording import counted, sentence

_TERMS = {
    "Rows, columns": "The model's constraints and variables, before the solver simplifies it.",
    "LP bound": "The best objective if tasks may be split. The higher, the stronger the model.",
    "Bound": BOUND["Bound"],
    "Nodes": "The subproblems that the solver looked at.",
}


def page(table: pd.DataFrame) -> Page:
    facts = table.attrs
    section = Section(
        "Formulations",
        [shown.setting(table)],
        [*shown.remarks(table), *facts["notes"]],
        [Picture(table, None, "The solver must close the gap from the LP bound to the best plan.")],
        [PageTable(shown.HEADERS, shown.rows(table), shown.FIGURES, "Status")],
        in_summary=True,
    )
    return Page(
        title=facts["title"],
        subtitle=f"{counted(len(table), 'way')} to write one problem's model",
        status="",
        verdict=[],
        sections=[section],
        terms=_TERMS,
        warnings=[sentence(warning) for warning in facts["warnings"]],
    )
