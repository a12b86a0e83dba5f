"""The table that journals print: a row for each problem, and a block of columns for each method."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from linebalance.benchmarks.analysis import markup

_OF_PROBLEM = ("problem", "size", "order_strength", "reference")
_OF_METHOD = ("best", "mean", "sd", "seconds")
_HEADERS = {"size": "n", "order_strength": "OS", "reference": "ref.", "seconds": "s"}
# About as many characters as a page holds in a small font, and what a column's padding takes.
_PAGE, _PADDING = 95, 2


class _WideColumn(NamedTuple):
    header: str
    cells: list[str]
    bold: list[bool]


def wide_table(runs: pd.DataFrame) -> pd.DataFrame:
    """The columns of a method are "NAME best", "NAME mean", "NAME sd" and "NAME seconds"."""
    table = runs.groupby("case", sort=False).agg(
        problem=("name", "first"),
        size=("size", "first"),
        order_strength=("order_strength", "first"),
        reference=("reference", "min"),
    )
    blocks = [
        own.groupby("case")
        .agg(
            best=("objective", "min"),
            mean=("objective", "mean"),
            sd=("objective", "std"),
            seconds=("charged", "mean"),
        )
        .add_prefix(f"{method} ")
        .reindex(table.index)
        for method, own in runs.groupby("method", sort=False)
    ]
    return pd.concat([table, *blocks], axis="columns").reset_index(drop=True)


def markdown(table: pd.DataFrame) -> str:
    shared, blocks = _columns(table)
    columns = shared + [
        column._replace(header=f"{name} {column.header}")
        for name, block in blocks.items()
        for column in block
    ]
    rows = _rows(columns, markup.markdown_text, "**{}**")
    headers = [markup.markdown_text(column.header) for column in columns]
    return markup.markdown_rows(headers, ["---"] + ["---:"] * (len(columns) - 1), rows)


def latex(table: pd.DataFrame, long: bool | None = None) -> str:
    """Methods that do not fit across a page go on in a further table."""
    shared, blocks = _columns(table)
    return "\n\\medskip\\noindent\n".join(
        _tabular(shared, page, long) for page in _pages(shared, blocks)
    )


def _tabular(
    shared: list[_WideColumn], blocks: dict[str, list[_WideColumn]], long: bool | None
) -> str:
    columns, names, rules = list(shared), [""] * len(shared), []
    layout = "l" + "r" * (len(shared) - 1)
    for name, block in blocks.items():
        # An empty column parts the rules under the methods' names.
        first = len(columns) + 2
        columns += [
            _WideColumn("", [""] * len(shared[0].cells), [False] * len(shared[0].cells)),
            *block,
        ]
        layout += "c@{}" + "r" * len(block)
        names += [
            "",
            rf"\multicolumn{{{len(block)}}}{{c}}{{{markup.latex_stack(name.split(), 'c')}}}",
        ]
        rules.append(rf"\cline{{{first}-{len(columns)}}}")
    headers = (markup.latex_text(column.header) for column in columns)
    head = [" & ".join(names) + r" \\", "".join(rules), " & ".join(headers) + r" \\"]
    body = [" & ".join(row) + r" \\" for row in _rows(columns, markup.latex_text, r"\textbf{{{}}}")]
    return markup.tabular(layout, head, body, long)


def _pages(
    shared: list[_WideColumn], blocks: dict[str, list[_WideColumn]]
) -> Iterator[dict[str, list[_WideColumn]]]:
    page: dict[str, list[_WideColumn]] = {}
    room = _PAGE - _width(shared)
    for name, block in blocks.items():
        width = max([_width(block), *map(len, name.split())]) + _PADDING
        if page and width > room:
            yield page
            page, room = {}, _PAGE - _width(shared)
        page[name], room = block, room - width
    yield page


def _width(columns: list[_WideColumn]) -> int:
    return sum(max(map(len, [column.header, *column.cells])) + _PADDING for column in columns)


def _columns(table: pd.DataFrame) -> tuple[list[_WideColumn], dict[str, list[_WideColumn]]]:
    """The problems' own columns, and each method's. With one seed there is no mean to show."""
    firsts = table.columns[len(_OF_PROBLEM) :: len(_OF_METHOD)]
    methods = [name.removesuffix(" best") for name in firsts]
    short = markup.short_methods(methods)

    def across(figure: str) -> pd.DataFrame:
        return table[[f"{method} {figure}" for method in methods]]

    def column(figure: str, values: pd.Series) -> _WideColumn:
        bold = np.zeros(len(table), dtype=bool)
        if figure in ("best", "mean"):
            bold = np.isclose(values, across(figure).min(axis="columns"), rtol=1e-12, atol=0)
        cells = [markup.cell(figure, value) for value in values]
        return _WideColumn(_HEADERS.get(figure, figure), cells, list(bold))

    figures = _OF_METHOD if across("sd").notna().any(axis=None) else ("best", "seconds")
    shared = [column(name, table[name]) for name in _OF_PROBLEM if table[name].notna().any()]
    return shared, {
        short.get(method, method): [column(each, table[f"{method} {each}"]) for each in figures]
        for method in methods
    }


def _rows(
    columns: list[_WideColumn], escape: Callable[[str], str], bold: str
) -> list[tuple[str, ...]]:
    marked = (
        [
            bold.format(escape(cell)) if is_bold else escape(cell)
            for cell, is_bold in zip(column.cells, column.bold, strict=True)
        ]
        for column in columns
    )
    return list(zip(*marked, strict=True))
