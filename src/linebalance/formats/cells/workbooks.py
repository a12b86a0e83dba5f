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
    Sheet,
    SheetRow,
    clean,
    is_blank,
    too_large,
)
from linebalance.formats.cells.workbook_faults import ZIP, inspect_workbook
from linebalance.formats.cells.xlsx_cells import SheetExtras

SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

_COMPOUND = b"\xd0\xcf\x11\xe0"
_PATIENCE = 60
_BINARY = "errors such as #REF! look like empty cells in an xlsb file; save it as xlsx to be sure"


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
    is_binary = content.startswith(ZIP) and b"xl/workbook.bin" in content
    warnings = (_BINARY,) if is_binary else ()
    for index, entry in enumerate(entries):
        if "rows" in entry:
            own = extras.get(entry["name"]) or extras.get(index) or SheetExtras()
            sheets.append(_sheet(entry, own, source, warnings))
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


def _sheet(
    entry: dict[str, Any], extras: SheetExtras, source: str, warnings: tuple[str, ...]
) -> Sheet:
    name, grid = entry["name"], entry["rows"]
    _put_faults(grid, extras, source, name)
    merged: dict[int, dict[int, Cell]] = defaultdict(dict)
    across: dict[int, dict[int, int]] = defaultdict(dict)
    for (top, left), (bottom, right) in (*entry["merged"], *extras.merged):
        if top < len(grid) and left < len(grid[top]):
            covered = dict.fromkeys(range(left + 1, min(right + 1, len(grid[top]))), left)
            for below in range(top, min(bottom + 1, len(grid))):
                across[below] |= covered
                merged[below] |= {left: clean(grid[top][left])} if below > top else {}
    rows = []
    for at, values in enumerate(grid):
        if values.count("") < len(values) and not is_blank(cells := tuple(map(clean, values))):
            place, hidden = f"sheet {name}, row {at + 1}", at in extras.hidden
            rows.append(
                SheetRow(at + 1, place, cells, merged.get(at, {}), across.get(at, {}), hidden)
            )
    return Sheet(source, rows, name, (f"sheet {name}",), hidden=entry["hidden"], warnings=warnings)


def _put_faults(grid: list[list[Any]], extras: SheetExtras, source: str, name: str) -> None:
    """The library ends a sheet at its last value, so a faulty cell may lie beyond the grid."""
    height = max((row + 1 for row, _ in extras.faults), default=0)
    width = max((column + 1 for _, column in extras.faults), default=0)
    height, width = max(height, len(grid)), max(width, len(grid[0]) if grid else 0)
    if height > MAX_ROWS or width > MAX_COLUMNS or height * width > MAX_CELLS:
        raise too_large(source, f"sheet {name}")
    grid += ([] for _ in range(height - len(grid)))
    for values in grid:
        values += [""] * (width - len(values))
    for (row, column), fault in extras.faults.items():
        if row >= 0 and grid[row][column] in ("", 0, "0"):
            grid[row][column] = fault
