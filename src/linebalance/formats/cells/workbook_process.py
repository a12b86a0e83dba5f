"""The script that opens a workbook, in a process of its own with little memory.

The spreadsheet library allocates the grid that a file claims, gigabytes if need be, and aborts
its process when it cannot.
The workbook comes on standard input, and the answer leaves pickled on standard output.
"""

import io
import pickle
import sys
from contextlib import suppress
from typing import Any

MEMORY = 1_000_000_000


def _limit_memory() -> None:
    with suppress(ImportError, OSError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))


def _load(content: bytes, max_rows: int, max_cells: int, wanted: list[str]) -> list[dict[str, Any]]:
    """Every worksheet, with rows only where they are wanted and within the limits."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        entry = {"name": about.name, "hidden": about.visible != SheetVisibleEnum.Visible}
        sheets.append(entry)
        if wanted and about.name not in wanted:
            continue
        try:
            sheet = book.get_sheet_by_name(about.name)
        except CalamineError as error:
            if "limit exceeded" in str(error):
                continue
            raise
        last_row, last_column = sheet.end or (0, 0)
        size = (last_row + 1) * (last_column + 1)
        if last_row < max_rows and size <= max_cells:
            max_cells -= size
            rows = sheet.to_python(skip_empty_area=False)
            entry.update(rows=rows, merged=sheet.merged_cell_ranges or [])
    return sheets


def main() -> None:
    library, max_rows, max_cells, *wanted = sys.argv[1:]
    sys.path.append(library)
    content = sys.stdin.buffer.read()
    _limit_memory()
    answer: list[dict[str, Any]] | str
    try:
        answer = _load(content, int(max_rows), int(max_cells), wanted)
    except BaseException as error:  # a panic in the library is no Exception
        answer = str(error) or type(error).__name__
    sys.stdout.buffer.write(pickle.dumps(answer))


if __name__ == "__main__":
    main()
