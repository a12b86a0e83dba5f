"""A summary's tables as text: plain cells, Markdown and LaTeX."""

import re
from typing import Any, NamedTuple

import pandas as pd

from linebalance.views import wording

_HEADERS = {
    "objective_sum": "sum",
    "at_reference": "at ref.",
    "reference_gap": "gap to ref.",
    "total_seconds": "total s",
    "sgm_seconds": "SGM s",
    "mean_seconds": "mean s",
}
_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # At the start of a row, these would be read as part of the line break before it.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}
_FACTOR = re.compile(r"\dx$|^at all$")
_MARKDOWN = re.compile(r"[\\`*_\[\]<>|~&$!#@]|:(?=//)|(?<=www)\.")


class Cells(NamedTuple):
    """A table in words. The columns named in `right` hold numbers."""

    headers: list[str]
    rows: list[list[str]]
    right: list[str]


def cells(table: pd.DataFrame) -> Cells:
    headers = {name: _HEADERS.get(name, name.replace("_", " ")) for name in table.columns}
    rows = [[_cell(*item) for item in row.items()] for row in table.to_dict("records")]
    right = [headers[name] for name in table.select_dtypes("number").columns]
    return Cells(list(headers.values()), rows, right)


def markdown(table: pd.DataFrame) -> str:
    headers, rows, right = cells(table)
    rule = ["---:" if header in right else "---" for header in headers]
    escaped = [[_MARKDOWN.sub(r"\\\g<0>", cell) for cell in row] for row in rows]
    return "".join(f"| {' | '.join(row)} |\n" for row in [headers, rule, *escaped])


def latex(table: pd.DataFrame) -> str:
    """A tabular that needs no package."""
    headers, rows, right = cells(table)
    columns = "".join("r" if header in right else "l" for header in headers)
    head, *body = (" & ".join(map(_latex_text, row)) + r" \\" for row in [headers, *rows])
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", head, r"\hline", *body, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])


def _latex_text(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)


def _cell(column: str, value: Any) -> str:
    if column.endswith("gap") or _FACTOR.search(column):
        return wording.percent(value)
    return f"{value:.3f}" if column.endswith("seconds") else wording.cell(value)
