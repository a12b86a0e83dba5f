"""The tables inside a JSON or TOML object, as sheets named by their keys."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from linebalance.formats.cells.frames import is_records, records_sheet, rows_sheet
from linebalance.formats.cells.grid import Sheet
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.header_words import is_one_of, mentions

_LINKS = "pred|predec*|depend*|success*"
_TIMES = "times|durations"
_DEEPEST = 6


def nested_sheets(data: Mapping[str, Any], source: str) -> tuple[list[Sheet], dict[str, Any]]:
    """The tables at any depth, and the values that stand beside them by their keys."""
    others: dict[str, Any] = {}
    return list(_sheets(data, source, "", others, _DEEPEST)), others


def _sheets(
    value: Any, source: str, name: str, others: dict[str, Any], depth: int
) -> Iterator[Sheet]:
    wrapper = is_records(value) and len(value) == 1 and any(map(is_records, value[0].values()))
    if wrapper and depth:
        yield from _sheets(value[0], source, name, others, depth - 1)
    elif records := _records(value, name):
        yield records_sheet(records, source, name)
    elif isinstance(value, list) and value and all(isinstance(row, list) for row in value):
        others[name] = value
        yield rows_sheet(value, source, name)
    elif (
        isinstance(value, list)
        and len(value) > 1
        and all(isinstance(v, str) and re.search(r"\w\s*(?:[-;,>→]|->)\s*\w", v) for v in value)
    ):
        others[name] = value
        yield rows_sheet([[pair] for pair in value], source, name)
    elif isinstance(value, dict) and depth:
        if name in ("models", "attribute_limits", "station_accepts"):
            others[name] = value
            return
        if mentions(name, words.ARC_SHEET) and all(map(_is_flat, value.values())):
            others[name] = value
        if columns := _parallel_lists(value):
            rows = [list(columns), *zip(*columns.values(), strict=True)]
            yield rows_sheet(rows, source, name)
        for key, inner in value.items():
            if key not in columns:
                yield from _sheets(inner, source, key, others, depth - 1)
    else:
        others[name] = value


def _is_flat(value: Any) -> bool:
    return isinstance(value, list) and not any(isinstance(each, list | dict) for each in value)


def _parallel_lists(data: Mapping[str, Any]) -> dict[str, list[Any]]:
    """A list of times, and the lists beside it that have an item for each."""
    flat = {key: each for key, each in data.items() if _is_flat(each) and len(each) > 1}
    size = next((len(each) for key, each in flat.items() if mentions(key, _TIMES)), 0)
    return {
        key: each
        for key, each in data.items()
        if isinstance(each, list) and len(each) == size > 0
        if (key in flat and not mentions(key, "pairs|arcs|edges")) or [] in each
    }


def _records(value: Any, name: str) -> list[Any]:
    """The rows of a list of objects, or of the other shapes in which pandas saves a table."""
    if not isinstance(value, dict) or len(value) < 2:
        return _of_sections(value) if is_records(value) else []
    if isinstance(value.get("columns"), list) and isinstance(rows := value.get("data"), list):
        whole = all(isinstance(row, list) and len(row) == len(value["columns"]) for row in rows)
        return [dict(zip(value["columns"], row, strict=True)) for row in rows] if whole else []
    inner = list(value.values())
    by_task = is_one_of(name, f"{words.TIME}|task times") or mentions(name, _LINKS)
    if by_task and not any(isinstance(each, dict) or is_records(each) for each in inner):
        return [{"id": key, name: each} for key, each in value.items()]
    if all(isinstance(each, list) and not is_records(each) for each in inner):
        flat = any(not isinstance(item, list) for each in inner for item in each)
        even = flat and len(set(map(len, inner))) == 1
        return [dict(zip(value, row, strict=True)) for row in zip(*inner, strict=False)] * even
    if not is_records(inner) or any(is_records(v) for each in inner for v in each.values()):
        return []
    if all(key.isdecimal() for each in inner for key in each):
        return [{key: each.get(row) for key, each in value.items()} for row in inner[0]]
    return [{"id": key, **each} for key, each in value.items()]


def _of_sections(records: list[Any]) -> list[Any]:
    """The rows, which may be grouped: each object then has a list of them under one key."""
    for key in records[0]:
        if all(is_records(record.get(key)) for record in records) and not mentions(key, _LINKS):
            rows = [row for record in records for row in record[key]]
            timed = any(is_one_of(each, words.TIME) for each in records[0])
            if not timed and any(
                mentions(each, words.TIME) or is_one_of(each, words.TIME) for each in rows[0]
            ):
                return rows
    return records
