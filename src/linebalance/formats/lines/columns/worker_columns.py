"""A time column for each worker."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from statistics import fmean
from typing import Any

from linebalance.core.errors import InputError
from linebalance.formats.cells.grid import Cell, as_text, is_numeric
from linebalance.formats.lines.columns.measures import is_statistic, model_name
from linebalance.formats.lines.task_references import is_none
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.column_choice import chosen, labelled
from linebalance.formats.tables.header_words import Match, fold, is_one_of, mentions
from linebalance.formats.tables.table import Table, Values, listed, places

Workers = Iterable[str] | str | None

_FEWEST_ROWS = 4
_CANNOT = frozenset(("x", "×", "✗", "inf", "infinity", "∞", "cannot", "can't", "unable"))


def worker_columns(table: Table, workers: Iterable[str] | str) -> dict[str, int]:
    """Each worker's column. A plain time column beside them comes under the name ""."""
    if isinstance(workers, str):
        workers = [workers] if labelled(table.headers, workers) else workers.split(",")
    if not isinstance(workers, Iterable):
        raise InputError(
            f'workers must be names, a range such as "C..F", or "all", not {workers!r}'
        )
    wanted = [text for name in workers if (text := str(name).strip())]
    likely = [index for index in range(len(table.headers)) if _may_be_worker(table, index)]
    if wanted == ["all"]:
        found = [(_name(table, index), index) for index in _without_statistics(table, likely)]
    else:
        found = [each for name in wanted for each in _columns_of(table, name, likely)]
    if not found:
        raise table.error("--workers: found no column with a worker's times")
    columns: dict[str, int] = {}
    for name, index in found:
        if name in columns or index in columns.values():
            raise table.error(f"--workers names {name} twice")
        columns[name] = index
    table.matches |= {index: Match("_worker", True) for index in columns.values()}
    table.spread(list(columns.values()))
    for number, row in enumerate(table.rows):
        marked = [index for index in columns.values() if _cannot(row.cell(index))]
        cells = tuple("-" if index in marked else cell for index, cell in enumerate(row.cells))
        table.rows[number] = replace(row, cells=cells)
    plain = [index for index in table.candidates("time") if table.matches[index].exact]
    return columns | ({"": plain[0]} if len(plain) == 1 else {})


def _without_statistics(table: Table, indexes: list[int]) -> list[int]:
    """A last column may be computed from the workers' own. Max can be a name, so figures decide."""
    kept = [index for index in indexes if not is_statistic(table.headers[index])]
    while len(kept) > 2 and (what := _computed_as(table, kept[-1], kept[:-1])):
        everyone = ",".join(_name(table, index) for index in kept)
        table.warnings.append(
            f"{table.label(kept.pop())} is the {what} of the other times, and is not taken for a "
            f'worker; if it is one, give --workers "{everyone}"'
        )
    return kept


def _computed_as(table: Table, index: int, others: list[int]) -> str:
    """What a column is of the others in every row, if anything."""
    rows = table.part(r for r in table.rows if all(is_numeric(r.cell(i)) for i in (index, *others)))
    try:
        columns, _ = rows.times([index, *others])
    except InputError:
        return ""
    figures = [[float(time or 0) for time in row] for row in zip(*columns, strict=True)]
    if sum(len(set(row[1:])) > 1 for row in figures) < _FEWEST_ROWS:
        return ""
    ways: dict[str, Callable[[list[float]], float]] = {"mean": fmean, "sum": sum}
    if mentions(table.headers[index], "min|max"):
        ways |= {"least": min, "largest": max}
    # A mean may be rounded to the decimals that it shows.
    has_decimals = any(not row[0].is_integer() for row in figures)
    for what, compute in ways.items():
        slack = [min(0.051, row[0] / 20) if has_decimals else 0 for row in figures]
        errors = [abs(row[0] - compute(row[1:])) for row in figures]
        if all(error <= most for error, most in zip(errors, slack, strict=True)):
            return what
    return ""


def _cannot(cell: Cell) -> bool:
    text = as_text(cell).casefold()
    return text in _CANNOT or (bool(text) and not is_numeric(cell) and is_none(text))


def _may_be_worker(table: Table, index: int) -> bool:
    header, match = table.headers[index], table.matches.get(index)
    cells = [cell for cell in table.cells(index) if not _cannot(cell)]
    if not header or 2 * sum(map(is_numeric, cells)) < len(cells):
        return False
    if match is None:
        filled = bool(table.cells(index)) or any(index in row.across for row in table.rows)
        return filled and index > min(table.besides([]))
    if match.role == "time":
        return not match.exact and bool(model_name(header))
    return match.role in ("_other", "task") and not match.exact and mentions(header, words.WORKER)


def _name(table: Table, index: int) -> str:
    header = table.headers[index]
    return model_name(header) or header or table.label(index)


def _columns_of(table: Table, name: str, likely: list[int]) -> list[tuple[str, int]]:
    """A worker's column, or those of a range of workers."""

    def is_theirs(index: int) -> bool:
        rest = [word for word in _name(table, index).split() if not is_one_of(word, words.WORKER)]
        return fold(name) in (fold(_name(table, index)), fold(" ".join(rest)))

    headed = [index for index, header in enumerate(table.headers) if header == name]
    found = headed or labelled(table.headers, name) or list(filter(is_theirs, likely))
    if len(found) > 1:
        raise table.error(f"{listed(map(table.label, found))} could each be worker {name}")
    if found:
        return [(name, found[0])]
    span = chosen(table.headers, name) if ".." in name else []
    if ".." in name and not span:
        first, last = (_columns_of(table, end.strip(), likely)[0][1] for end in name.split("..", 1))
        span = list(range(first, last + 1))
    if span and max(span) < len(table.headers):
        return [(_name(table, index), index) for index in span]
    known = listed(_name(table, index) for index in likely)
    hint = f"; the table has times for {known}" if known else ""
    raise table.error(f"there is no time column for the unknown worker {name}{hint}")


def worker_fields(
    table: Table, owners: list[str], columns: Mapping[str, int], times: list[Values]
) -> dict[str, list[Any]]:
    """Each task's `worker_times`, or else its plain `time`, which holds for all."""
    fields: dict[str, list[Any]] = {"time": [], "worker_times": []}
    doubled, zeros = False, []
    for row, owner, *values in zip(table.rows, owners, *times, strict=True):
        own = {name: time for name, time in zip(columns, values, strict=True) if time is not None}
        plain = own.pop("", None)
        refused = any(row.shown(index) != "" for name, index in columns.items() if name)
        if not own and (plain is None or refused):
            raise table.error(f"nobody can do task {owner}: no worker has a time for it", row)
        doubled |= bool(own) and plain is not None
        if any(own.values()) and not all(own.values()):
            zeros.append(row)
        fields["time"].append(None if own else plain)
        fields["worker_times"].append(own or None)
    shared = [row for row, time in zip(table.rows, fields["time"], strict=True) if time is not None]
    if shared and doubled:
        table.warnings.append(
            f"no worker has a time in {places(shared)}, so {table.label(columns[''])} holds for "
            "all of them"
        )
    if zeros:
        table.warnings.append(
            f"a worker's 0 in {places(zeros)} is read as no time at all; leave the cell blank if "
            "they cannot do the task"
        )
    return fields
