"""`read_line`: any supported file to a `Line`."""

from typing import Any

from linebalance.core.balancing.line import Line
from linebalance.core.errors import located
from linebalance.core.files import PathLike
from linebalance.core.formats.alb import parse_alb
from linebalance.core.formats.column_choice import Columns
from linebalance.core.formats.documents import parse_document
from linebalance.core.formats.in2 import parse_in2
from linebalance.core.formats.kinds import kind_of
from linebalance.core.formats.line_document import line_from_document
from linebalance.core.formats.line_table import Models, TableOptions, parse_line_table
from linebalance.core.formats.sources import read_bytes


def read_line(
    path: PathLike,
    *,
    sheet: str | int | None = None,
    columns: Columns = None,
    encoding: str | None = None,
    precedence: Any = None,
    models: Models = None,
) -> Line:
    """Read a line from a problem file, a benchmark file or a table of tasks.

    Parameters
    ----------
    path
        TOML, JSON, .alb, .IN2, a text table or a workbook.
    sheet
        The workbook's sheet, by name or by number from 1.
    columns
        Roles with their headers, as a mapping or as text such as ``"task=Nr,time=Standard time"``.
    encoding
        A text file's encoding, where the guess is wrong.
    precedence
        A table's arcs: a file, a sheet's name, a DataFrame or a list of pairs.
    models
        Each model's demand, as a mapping or as text such as ``"A=3,B=2"``, for a table with a
        time column per model.

    Returns
    -------
    Line
        Its `reading` says in one line how the file was understood.

    Raises
    ------
    InputError
        If the file is wrong or ambiguous. The message names the place and the cause.
    """
    options = TableOptions(sheet, columns, encoding, precedence, models)
    return parse_line(read_bytes(path), str(path), options)


def parse_line(content: bytes, source: str, options: TableOptions) -> Line:
    kind = kind_of(content, source)
    if kind == "table":
        return parse_line_table(content, source, options)
    for name in ("sheet", "columns", "precedence", "models"):
        if getattr(options, name) is not None:
            raise located(f"--{name} is for tables of tasks, and this file is not one", source)
    if kind == "document":
        return line_from_document(parse_document(content, source, options.encoding), source)
    return (parse_alb if kind == "alb" else parse_in2)(content, source, options.encoding)
