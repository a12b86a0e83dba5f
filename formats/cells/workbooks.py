"""Workbooks (xlsx, xlsm, xlsb, xls, ods) as sheets of cells."""

import pickle
import subprocess
import sys
from collections import defaultdict
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from linebalance.core.errors import located
from linebalance.formats.cells import workbook_process
from linebalance.formats.cells.grid import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    Cell,
    Row,
    Sheet,
    clean,
    is_blank,
    too_large,
)
from linebalance.formats.cells.workbook_faults import ZIP, Extras, inspect_workbook

SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

_COMPOUND = b"\xd0\xcf\x11\xe0"
_PATIENCE = 60


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, _COMPOUND))


def parse_workbook(content: bytes, source: str, wanted: str | int | None = None) -> list[Sheet]:
    """The worksheets. With one `wanted`, the others are left out if they are too large."""
    extras = inspect_workbook(content, source)
    entries = _open(content, source, [])
    if wanted is not None and (entries is None or any("rows" not in each for each in entries)):
        entries = _open(content, source, [str(wanted)])
    if entries is None:
        raise located("the workbook is damaged, or a sheet claims huge dimensions", source)
    sheets = []
    for index, entry in enumerate(entries):
        if "rows" in entry:
            own = extras.get(entry["name"]) or extras.get(index) or Extras()
            sheets.append(_sheet(entry, own, source))
        elif wanted is None or entry["name"] == str(wanted):
            raise too_large(source, f"sheet {entry['name']} (--sheet names another)")
    return sheets


def _open(content: bytes, source: str, wanted: list[str]) -> list[dict[str, Any]] | None:
    """What the workbook's process answers, or None if it ran out of memory or time."""
    spec = find_spec("python_calamine")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("reading a workbook needs python-calamine")
    library = str(Path(spec.origin).parent.parent)
    script = [sys.executable, "-I", "-S", workbook_process.__file__]
    command = [*script, library, str(MAX_ROWS), str(MAX_CELLS), *wanted]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=_PATIENCE)
    except subprocess.TimeoutExpired:
        return None
    answer = None if done.returncode else pickle.loads(done.stdout)
    if isinstance(answer, str):
        raise located(f"cannot open the workbook ({' '.join(answer.split())[:100]})", source)
    return answer


def _sheet(entry: dict[str, Any], extras: Extras, source: str) -> Sheet:
    name, grid = entry["name"], entry["rows"]
    if grid and len(grid[0]) > MAX_COLUMNS:
        raise too_large(source, f"sheet {name}")
    for (row, column), text in extras.faults.items():
        if 0 <= row < len(grid) and column < len(grid[row]) and grid[row][column] == "":
            grid[row][column] = text
    merged: dict[int, dict[int, Cell]] = defaultdict(dict)
    for (top, left), (bottom, _) in (*entry["merged"], *extras.merged):
        if top < len(grid) and left < len(grid[top]):
            for below in range(top + 1, min(bottom + 1, len(grid))):
                merged[below][left] = clean(grid[top][left])
    rows = []
    for index, values in enumerate(grid):
        if values.count("") < len(values) and not is_blank(cells := tuple(map(clean, values))):
            place = f"sheet {name}, row {index + 1}"
            rows.append(Row(index + 1, place, cells, merged.get(index, {})))
    return Sheet(source, rows, name, (f"sheet {name}",), hidden=entry["hidden"])
