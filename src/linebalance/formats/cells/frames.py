"""DataFrames, and lists of records, as sheets of cells."""

import re
import sys
from collections.abc import Mapping, Sequence
from fractions import Fraction
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, TypeGuard

from linebalance.formats.cells.grid import (
    MAX_CELLS,
    MAX_ROWS,
    Cell,
    Sheet,
    SheetRow,
    as_text,
    clean,
    is_blank,
    too_large,
)

if TYPE_CHECKING:
    import pandas as pd

_HEADER = "the header"


def is_frame(value: object) -> bool:
    """Whether `value` is a DataFrame. Asking does not import pandas."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame)


def is_mapping(value: object) -> TypeGuard[Mapping[Any, Any]]:
    """Whether `value` maps keys to values, as a pandas Series does too."""
    pandas = sys.modules.get("pandas")
    return isinstance(value, Mapping) or (pandas is not None and isinstance(value, pandas.Series))


def is_records(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, Mapping) for v in value)


def frame_sheet(frame: "pd.DataFrame") -> Sheet:
    """The frame's columns, after its index if that is more than a count of the rows."""
    import pandas as pd

    if len(frame) > MAX_ROWS or frame.size > MAX_CELLS:
        raise too_large("DataFrame")
    labels = [_label(label) for label in frame.columns]
    columns = [frame.iloc[:, index].array for index in range(len(labels))]
    if frame.index.name is not None or not frame.index.equals(pd.RangeIndex(len(frame))):
        for level, name in enumerate(frame.index.names):
            if name is None or name not in labels:
                labels.insert(0, _label(name))
                columns.insert(0, frame.index.get_level_values(level).array)
    cells = [
        ["" if gap else _cell(value) for value, gap in zip(column, column.isna(), strict=True)]
        for column in columns
    ]
    rows = [] if isinstance(frame.columns, pd.RangeIndex) else [SheetRow(1, _HEADER, tuple(labels))]
    for number, (label, *values) in enumerate(zip(frame.index, *cells, strict=True), 2):
        if not is_blank(values):
            rows.append(SheetRow(number, f"row {label}", tuple(values)))
    return Sheet("DataFrame", rows)


def records_sheet(records: Sequence[Mapping[Any, Any]], source: str, name: str = "") -> Sheet:
    """`name` is the key that the records stand under."""
    records = [_flat(record) for record in records]
    keys = list(dict.fromkeys(key for record in records for key in record))
    if len(records) * len(keys) > MAX_CELLS:
        raise too_large(source)
    body = rows_sheet([[record.get(key) for key in keys] for record in records], source, name)
    rows = [SheetRow(0, _HEADER, tuple(map(_label, keys))), *body.rows]
    return Sheet(source, rows, name, ("a list of records" + (name and f" under {name}"),))


def rows_sheet(lists: Sequence[Sequence[Any]], source: str, name: str = "") -> Sheet:
    if len(lists) > MAX_ROWS:
        raise too_large(source)
    rows = [
        SheetRow(number, f"record {number}" + (name and f" of {name}"), tuple(map(_cell, values)))
        for number, values in enumerate(lists, 1)
        if len(values)
    ]
    return Sheet(source, rows, name)


def _flat(record: Mapping[Any, Any]) -> dict[Any, Any]:
    """An object inside a record gives a column for each of its keys, as in "time A"."""
    flat: dict[Any, Any] = {}
    for key, value in record.items():
        inner = isinstance(value, Mapping)
        flat |= {(key, part): each for part, each in value.items()} if inner else {key: value}
    return flat


def _label(label: Any) -> str:
    parts = [as_text(_cell(part)) for part in (label if isinstance(label, tuple) else [label])]
    return " ".join(part for part in parts if part and not re.match(r"Unnamed: \d", part))


def _cell(value: Any) -> Cell:
    """A list becomes one item to a line, and an object its id."""
    if value is None:
        return ""
    if isinstance(value, Mapping) and "id" in value:
        return _cell(value["id"])
    if isinstance(value, list | tuple | set | frozenset) or getattr(value, "shape", None):
        return "\n".join(as_text(_cell(item)) for item in value)
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, Real) and not isinstance(value, float | Fraction | bool):
        return clean(float(str(value)))  # a float32 keeps the digits that it shows
    return clean(float(value) if isinstance(value, float) else value)
