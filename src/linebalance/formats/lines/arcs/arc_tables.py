"""Tables that hold only precedence: pairs, lists of neighbours, or a matrix."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from linebalance.core.errors import located
from linebalance.formats.cells.grid import Cell, Sheet, SheetRow, as_text, fault_in, is_numeric
from linebalance.formats.lines.arcs.arc_columns import Arc, paired_arcs, run_on
from linebalance.formats.lines.arcs.pair_cells import has_arrow, holds_pair, pair_columns, pairs_in
from linebalance.formats.lines.task_references import TaskIds, is_none
from linebalance.formats.tables import vocabulary
from linebalance.formats.tables.column_choice import ColumnRoles
from linebalance.formats.tables.finding import table_in
from linebalance.formats.tables.header_words import is_one_of, match_role
from linebalance.formats.tables.table import Table

ARC_ROLES = {
    "from": f"{vocabulary.FROM}|{vocabulary.EARLIER}",
    "to": f"{vocabulary.TO}|{vocabulary.SUCCESSORS}",
    "task": vocabulary.TASK,
}
# Beside a task, "after" means its predecessors, and "before" may mean either.
_NEIGHBOUR_ROLES = ARC_ROLES | {
    "from": f"=from|{vocabulary.PREDECESSORS}",
    "to": f"=to|{vocabulary.SUCCESSORS}",
}


class ArcTable(NamedTuple):
    """A table of arcs. Each of its `links` has the columns of first ends, and of second ends."""

    table: Table
    links: list[tuple[list[int], list[int]]]

    def cells(self) -> Iterator[Cell]:
        indexes = {index for link in self.links for end in link for index in end}
        return (row.shown(index) for row in self.table.rows for index in indexes)

    def starts_among_arcs(self, ids: TaskIds) -> bool:
        """Whether the header is itself an arc or has one above it, as when tasks are I and J."""
        if not self.table.header_width:
            return False
        ends = [end[0] for end in self.links[0]]
        # Over arcs that spell the tasks as I and J, "i,j" is a header after all.
        spelt_exactly = all(as_text(cell) in ids.ids for cell in self.cells())
        is_task = ids.ids.__contains__ if spelt_exactly else ids.names
        is_arc = all(is_task(self.table.headers[index]) for index in ends)
        return is_arc or any(all(ids.names(row.cell(i)) for i in ends) for row in self.table.above)

    def arcs(self, ids: TaskIds) -> list[Arc]:
        return [arc for link in self.links for arc in paired_arcs(self.table, *link, ids)]

    def account(self) -> str:
        label = self.table.label
        ways = [f"{label(firsts[0])} before {label(seconds[0])}" for firsts, seconds in self.links]
        if not self.table.header_width:
            which = "earlier" if self.links == [([0], [1])] else "later"
            ways = [f"pairs in one cell, the {which} task first"]
        return ", ".join((*ways, *dict.fromkeys(self.table.notes)))


def headed_arcs(sheet: Sheet, settings: ColumnRoles, ids: TaskIds | None = None) -> ArcTable | None:
    """A table of "from" and "to", or of tasks with their predecessors or successors."""
    for required in (("from", "to"), ("task", "from"), ("task", "to")):
        roles = _NEIGHBOUR_ROLES if "task" in required else ARC_ROLES
        if table := table_in(sheet, ColumnRoles(roles, settings=settings.settings), required):
            table.rows = sorted(table.rows + _with_tasks(table), key=lambda row: row.number)
            if ids and "task" in required and (columns := _numbered_pairs(table, ids)):
                return celled_arcs(table, columns, ids)
            return ArcTable(table, _links(table, ids))
    lies_across = 1 < len(sheet.rows) <= 3 < len(sheet.rows[-1].cells) and not sheet.turned
    return headed_arcs(sheet.transposed(), settings, ids) if lies_across else None


def _numbered_pairs(table: Table, ids: TaskIds) -> list[int]:
    """The columns of whole arcs, where the numbers beside them only count the rows."""
    columns = pair_columns(table.rows, ids.names)
    counted = all(_is_serial(table.headers[index]) for index in table.candidates("task"))
    return [
        i
        for i in columns
        if all(map(has_arrow, table.cells(i)))
        or (counted and len(table.cells(i)) == len(table.rows))
    ]


def _with_tasks(table: Table) -> list[SheetRow]:
    """Rows that passed for totals. Here they can only be arcs, of a task called Sum or the like."""
    ends = table.candidates("from") + table.candidates("to")
    return [
        row
        for row in table.skipped
        if sum(cell != "" for cell in row.cells) > 1
        and all(row.cell(index) != "" for index in ends)
        and list(map(as_text, row.cells)) != table.headers[: len(row.cells)]
        and not as_text(row.cells[0]).startswith(("# ", "//"))
    ]


def _links(table: Table, ids: TaskIds | None) -> list[tuple[list[int], list[int]]]:
    firsts, seconds = (run_on(table, table.candidates(role), ids) for role in ("from", "to"))
    tasks = table.candidates("task")
    if firsts and seconds:
        # Beside both ends, "No." counts the arcs; "Task" has predecessors and successors.
        tasks = [i for i in tasks if not _is_serial(table.headers[i])]
        if not tasks or not _names_neighbours(table.headers[firsts[0]]):
            table.matches = {i: m for i, m in table.matches.items() if m.role != "task"}
            return [(firsts, seconds)]
    owner = table.only("task", [i for i in tasks if not _is_serial(table.headers[i])][:1] or tasks)
    own = [] if owner is None else [owner]
    return [link for link in ((firsts, own), (own, seconds)) if all(link)]


def _is_serial(label: str) -> bool:
    return is_one_of(label, vocabulary.SERIAL)


def _names_neighbours(label: str) -> bool:
    return not is_one_of(label, vocabulary.FROM)


def bare_arcs(sheet: Sheet, settings: ColumnRoles, ids: TaskIds) -> ArcTable:
    """Pairs without a known header: the first task of each row comes before the second."""
    rows = [
        row
        for row in sheet.rows
        if not as_text(row.cells[0]).startswith("#") or fault_in(row.cells[0])
    ]
    rows = [_joined(row, ids) for row in rows]
    if (columns := pair_columns(rows, ids.names)) and not _pairs_with_lists(rows, columns, ids):
        first = next(
            k for k, row in enumerate(rows) if any(_may_be_arc(row.cell(i), ids) for i in columns)
        )
        table = Table(sheet, settings, [], {}, rows[first:], 0)
        turned = first > 0 and _starts_with_the_later(as_text(rows[first - 1].cell(columns[0])))
        return celled_arcs(table, columns, ids, turned)
    rows = [SheetRow(row.number, row.place, pair) for row in rows for pair in _ends(row, ids)]
    above = []
    while rows and not any(_may_be_arc(cell, ids) for cell in rows[0].cells):
        above.append(rows.pop(0))
    if not rows:
        place = sheet.name and f"sheet {sheet.name}"
        raise located("found no arcs; expected rows such as 1,2", sheet.source, place)
    left = min(next(i for i, cell in enumerate(row.cells) if cell != "") for row in rows)
    headers = [as_text(above[-1].cell(i)) if above else "" for i in range(left + 2)]
    table = Table(sheet, settings, headers, {}, rows, len(headers), above)
    if [is_one_of(label, vocabulary.TASK) for label in headers].count(True) == 1:
        cause = "cannot tell which task of a pair comes first; use the headers from and to"
        raise table.error(cause, above[-1])
    for row in rows:
        if any(cell != "" for cell in row.cells[left + 2 :]):
            cause = "expected two tasks; for lists, add a header such as task,predecessors"
            raise table.error(cause, row)
    backward = is_one_of(headers[left], ARC_ROLES["to"]) and not ids.names(headers[left])
    return ArcTable(table, [([left + 1], [left]) if backward else ([left], [left + 1])])


def _starts_with_the_later(header: str) -> bool:
    """Whether pairs stand under the likes of "Task; predecessor" or "To, from"."""
    ends = re.split(r"[;,|:/]", header)
    second = match_role(ends[1], ARC_ROLES) if len(ends) == 2 else None
    return second is not None and second.role == "from"


def _may_be_arc(cell: Cell, ids: TaskIds) -> bool:
    return (
        ids.names(cell) or is_numeric(cell) or bool(fault_in(cell)) or holds_pair(cell, ids.names)
    )


def _joined(row: SheetRow, ids: TaskIds) -> SheetRow:
    """A row such as "1 -> 3" as one cell, where spaces or cells have split it."""
    cells = [as_text(cell) for cell in row.cells if cell != ""]
    split = len(cells) > 2 and any(not re.search(r"\w", cell) for cell in cells[1:-1])
    halves = (
        len(cells) == 2
        and cells[0].startswith(("(", "["))
        and cells[1].rstrip(",;").endswith((")", "]"))
    )
    text = ("," if halves else " ").join(cells)
    return (
        SheetRow(row.number, row.place, (text,))
        if (split or halves) and pairs_in(text, ids.names)
        else row
    )


def _pairs_with_lists(rows: Sequence[SheetRow], columns: list[int], ids: TaskIds) -> bool:
    """Whether other cells hold tasks too, beyond a count of the rows."""
    for index in set(range(max(len(row.cells) for row in rows))).difference(columns):
        texts = [as_text(row.cell(index)) for row in rows if _may_be_arc(row.cell(index), ids)]
        counts = texts == [str(number) for number in range(1, len(texts) + 1)]
        if any(map(ids.names, texts)) and not (counts and index < columns[0]):
            return True
    return False


def _ends(row: SheetRow, ids: TaskIds) -> Sequence[tuple[Cell, ...]]:
    """A row's cells, or the pairs in its only one."""
    cells = [cell for cell in row.cells if cell != ""]
    return (pairs_in(cells[0], ids.names) if len(cells) == 1 else []) or [row.cells]


def celled_arcs(
    table: Table, columns: Sequence[int], ids: TaskIds, turned: bool = False
) -> ArcTable:
    """The arcs in columns whose every cell is a pair, or several. A `turned` pair is backward."""
    rows: list[SheetRow] = []
    for row in table.rows:
        for cell in (row.cell(index) for index in columns):
            pairs = pairs_in(cell, ids.names)
            if not pairs and not is_none(as_text(cell)) and not re.fullmatch(r"-1\W+1", str(cell)):
                cause = f"expected a pair of known tasks such as 1;3, not {as_text(cell)[:40]!r}"
                if not isinstance(cell, str):
                    cause += "; format the column as text and type it again"
                raise table.error(fault_in(cell) or cause, row)
            rows += (SheetRow(row.number, row.place, pair) for pair in pairs)
    link = ([1], [0]) if turned else ([0], [1])
    return ArcTable(Table(table.sheet, table.layout, ["", ""], {}, rows, 0), [link])
