"""A summary's tables as text: plain cells, Markdown and LaTeX."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

import pandas as pd

from linebalance.benchmarks.campaign.names import shortened
from linebalance.views import wording

_HEADERS = {
    "objective_sum": "sum",
    "at_reference": "at ref.",
    "reference_gap": "gap to ref.",
    "total_seconds": "total s",
    "sgm_seconds": "SGM s",
    "mean_seconds": "mean s",
    "holm_p": "p (Holm)",
    "reference": "ref.",
    "seconds_to_best": "s to best",
    "effect_size": "effect",
    "a12": "A12",
    "friedman": "Friedman",
}
_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "±": r"$\pm$",
    # At the start of a row, these would be read as part of the line break before it.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}
_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,landscape,margin=2cm]{geometry}
\usepackage{longtable}
\begin{document}
\small\setlength{\tabcolsep}{4pt}\setlength{\LTleft}{0pt}\raggedright"""
_ROWS_ON_A_PAGE, _LONGEST_HEADER = 40, 8
# Below these, a gap would be rounded to nothing, and a p-value's digits tell no more.
_LEAST_GAP, _LEAST_P = 0.00005, 0.001
_ONLY_IF_ANY = ("failed", "flagged", "overran", "seconds_to_best")
_FACTOR = re.compile(r"\dx$|^at all$")
_MARKDOWN = re.compile(r"[\\`*_\[\]<>|~&$!#@]|:(?=//)|(?<=www)\.")


class Cells(NamedTuple):
    """A table in words. The columns named in `right` hold numbers."""

    headers: list[str]
    rows: list[list[str]]
    right: list[str]


def cells(table: pd.DataFrame) -> Cells:
    """Names are short, a mean has its deviation beside it, and counts of nothing are left out."""
    if "name" in table:
        table = table.assign(problem=table.name).drop(columns="name")
    methods = [name for name in ("method", "against") if name in table]
    short = short_methods(method for name in methods for method in table[name])
    table = table.assign(**{name: table[name].replace(short) for name in methods})
    idle = [name for name in _ONLY_IF_ANY if name in table and not table[name].any()]
    shown = [name for name in table if name not in idle and not name.endswith("_sd")]
    headers = {name: _HEADERS.get(name, name.replace("_", " ")) for name in shown}
    rows = [[_with_deviation(name, row) for name in shown] for row in table.to_dict("records")]
    right = [headers[name] for name in table[shown].select_dtypes("number").columns]
    return Cells(list(headers.values()), rows, right)


def short_methods(methods: Iterable[str]) -> dict[str, str]:
    """Those that name a file, with no more of its path than tells them apart."""
    return shortened(method for method in methods if ":" in method)


def markdown(table: pd.DataFrame) -> str:
    headers, rows, right = cells(table)
    rule = ["---:" if header in right else "---" for header in headers]
    headers, *rows = (list(map(markdown_text, row)) for row in [headers, *rows])
    return markdown_rows(headers, rule, rows)


def markdown_rows(headers: list[str], rule: list[str], rows: Iterable[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [headers, rule, *rows])


def markdown_text(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", text)


def latex(table: pd.DataFrame, long: bool | None = None) -> str:
    """Rows with the same first cell show it once, and stay on one page."""
    headers, rows, right = cells(table)
    columns = "".join("r" if header in right else "l" for header in headers)
    head = " & ".join(map(_latex_header, headers, columns)) + r" \\"
    blocks = [list(block) for _, block in groupby(rows, key=itemgetter(0))]
    body = []
    for block in blocks:
        for place, (first, *rest) in enumerate(block, 1):
            end = r" \\*" if place < len(block) <= _ROWS_ON_A_PAGE else r" \\"
            body.append(" & ".join(map(latex_text, [first * (place == 1), *rest])) + end)
        body[-1] += "[0.5ex]" * (len(blocks) < len(rows) and block is not blocks[-1])
    return tabular(columns, [head], body, long)


def tabular(columns: str, head: list[str], body: list[str], long: bool | None) -> str:
    """A tabular that needs no package, or a longtable that repeats its head on each page."""
    top = [r"\hline\noalign{\smallskip}", *head, r"\hline\noalign{\smallskip}"]
    if len(body) > _ROWS_ON_A_PAGE if long is None else long:
        start = [r"% Needs \usepackage{longtable}.", rf"\begin{{longtable}}{{{columns}}}"]
        lines = [*start, *top, r"\endhead", r"\hline", r"\endfoot", *body, r"\end{longtable}"]
    else:
        lines = [rf"\begin{{tabular}}{{{columns}}}", *top, *body, r"\hline", r"\end{tabular}"]
    return "\n".join([*lines, ""])


def latex_document(tables: Mapping[str, str], notes: Sequence[str]) -> str:
    """A file that compiles as it is, with each table under its title."""
    parts = [_PREAMBLE, " ".join(map(latex_text, notes)), ""]
    for title, table in tables.items():
        parts += [rf"\subsection*{{{latex_text(title)}}}", table]
    return "\n".join([*parts, r"\end{document}", ""])


def _latex_header(text: str, alignment: str) -> str:
    """A long header takes two lines, so that its column stays narrow."""
    if len(text) <= _LONGEST_HEADER or " " not in text:
        return latex_text(text)
    return latex_stack(text.rsplit(" ", 1), alignment)


def latex_stack(lines: Sequence[str], alignment: str) -> str:
    """Several lines in one cell."""
    stacked = r"\\".join(map(latex_text, lines))
    if len(lines) < 2:
        return stacked
    return rf"\begin{{tabular}}[b]{{@{{}}{alignment}@{{}}}}{stacked}\end{{tabular}}"


def latex_text(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)


def _with_deviation(column: str, row: Mapping[str, Any]) -> str:
    text, deviation = cell(column, row[column]), row.get(f"{column}_sd")
    return text if pd.isna(deviation) else f"{text.removesuffix('%')} ± {cell(column, deviation)}"


def cell(column: str, value: Any) -> str:
    if pd.isna(value):
        return wording.cell(None)
    if column.endswith("gap"):
        return f"{value:.2%}" if not 0 < value < _LEAST_GAP else f"<{2 * _LEAST_GAP:.2%}"
    if _FACTOR.search(column):
        return f"{value:.1%}"
    if column in ("p", "holm_p"):
        return f"{value:.3f}" if value >= _LEAST_P else f"<{_LEAST_P}"
    if column in ("mean", "sd", "mean_rank", "effect_size", "a12", "friedman", "order_strength"):
        return f"{value:,.2f}"
    if column in ("plans", "proven", "at_reference"):
        return wording.cell(round(value, 1))
    return f"{value:.3f}" if "seconds" in column else wording.cell(value)
