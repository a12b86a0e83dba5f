"""One small line, and ways to save it as people do."""

import re
import zipfile
from fractions import Fraction

import pytest

from linebalance import InputError
from linebalance.formats.plans.any_plan import as_plan

HEADER = ["task", "time", "predecessors"]
ROWS = [[1, 5, ""], [2, 7.5, ""], [3, 4, 1], [4, 9, "1,2,3"], [5, 2.25, "2,4"]]
TIMES = [5, Fraction(15, 2), 4, 9, Fraction(9, 4)]
ARCS = {(1, 3), (1, 4), (2, 4), (3, 4), (2, 5), (4, 5)}
BODY = '1,5,\n2,7.5,\n3,4,1\n4,9,"1,2,3"\n5,2.25,"2,4"\n'
CSV = f"task,time,predecessors\n{BODY}"
TIMES_ONLY = "task,time\n1,5\n2,7.5\n3,4\n4,9\n5,2.25\n"


def shape(line):
    """The times and the arcs, with tasks numbered by their rows."""
    row = {task.id: number for number, task in enumerate(line.tasks, 1)}
    arcs = {(row[first], row[task.id]) for task in line.tasks for first in task.predecessors}
    return [task.time for task in line.tasks], arcs


def is_the_line(line):
    return shape(line) == (TIMES, ARCS)


def as_assignment(plan, line):
    return dict(as_plan(plan, line).assignment)


def saved(folder, content, name="line.csv", encoding="utf-8"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


def refusal(function, *arguments, **options):
    with pytest.raises(InputError) as caught:
        function(*arguments, **options)
    return str(caught.value)


def workbook(folder, sheets, name="line.xlsx", edit=None):
    """`sheets` maps names to rows. `edit` may change an xlsx workbook before it is saved."""
    path = folder / name
    if path.suffix == ".xls":
        book = _xls(sheets)
    else:
        book = _ods(sheets) if path.suffix == ".ods" else _xlsx(sheets)
    if edit:
        edit(book)
    book.save(str(path))
    return path


def _xlsx(sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if value == "" else value for value in row])
    return book


def _xls(sheets):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for top, row in enumerate(rows):
            for left, value in enumerate(row):
                sheet.write(top, left, value)
    return book


def _ods(sheets):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableCell, TableRow
    from odf.text import P

    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        table = Table(name=name)
        for row in rows:
            line = TableRow()
            for value in row or [""]:
                text = isinstance(value, str)
                kind = {"valuetype": "string"} if text else {"valuetype": "float", "value": value}
                cell = TableCell(**kind)
                cell.addElement(P(text=str(value)))
                line.addElement(cell)
            table.addElement(line)
        book.spreadsheet.addElement(table)
    return book


def changed(path, member, change):
    """A workbook with one of its members rewritten."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members[member] = change(members.get(member, b""))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def hints(message):
    """The options that a message suggests, each as a keyword of the readers."""
    found = re.findall(r'--([a-z-]+) (?:"([^"]*)"|(none|rows))', message)
    return [{flag.replace("-", "_"): quoted or word} for flag, quoted, word in found]
