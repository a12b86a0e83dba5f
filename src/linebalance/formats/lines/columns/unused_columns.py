"""Columns that were not read. One that could change the answer is refused or warned about."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from enum import IntEnum

from linebalance.formats.cells.grid import SheetRow, as_text, is_numeric, natural_order
from linebalance.formats.lines.arcs.pair_cells import has_arrow, pair_columns
from linebalance.formats.lines.rows.task_rows import MOST
from linebalance.formats.lines.task_references import TaskIds, count_known, is_none
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.header_words import is_one_of, mentions
from linebalance.formats.tables.table import Table, places


class _Evidence(IntEnum):
    """That a column holds precedence."""

    NONE = 0
    WEAK = 1
    STRONG = 2


def check_for_precedence(table: Table, owners: list[str], unused: list[int], found: bool) -> None:
    """A column that names tasks is refused, or warned about if precedence was `found` elsewhere.

    It may name them by the ids, or by another column that could have been the ids.
    """
    rival_ids = [table.texts(index) for index in unused if index in table.candidates("task")]
    declared = table.candidates("ignore") + table.candidates("attributes")
    for index in unused:
        if index in declared or is_one_of(table.headers[index], f"{words.OTHER}|{words.TASK}"):
            continue
        texts, has_role = table.texts(index), index in table.matches
        evidence = max(_evidence(texts, ids, has_role) for ids in (owners, *rival_ids))
        are_arrows = bool(evidence) and all(has_arrow(text) for text in texts if text)
        if are_arrows or (not has_role and _are_all_pairs(texts, owners)):
            evidence, ways = _Evidence.STRONG, table.option("pairs", index)
        elif evidence:
            ways = _options_for_lists(table, index, owners)
        else:
            continue
        cause = f"{table.label(index)} names tasks, and may hold their precedence"
        if evidence == _Evidence.STRONG and not found:
            way_out = table.layout.option(predecessors="none")
            raise table.error(f"{cause}; say which with {ways}, or {way_out}")
        if evidence == _Evidence.STRONG or not found:
            way_out = table.option("ignore", index)
            table.warnings.append(
                f"{cause}, but is not used for that; say which with {ways}, or {way_out}"
            )


def _are_all_pairs(texts: Sequence[str], owners: Sequence[str]) -> bool:
    rows = [SheetRow(0, "", (text,)) for text in texts]
    return all(texts) and bool(pair_columns(rows, TaskIds(owners).names))


def _options_for_lists(table: Table, index: int, owners: Sequence[str]) -> str:
    """The likelier role comes first."""
    above, below = _directions(table.texts(index), owners)
    if below > above:
        return f"{table.option('successors', index)}, the same with predecessors"
    return f"{table.option('predecessors', index)}, the same with successors"


def _directions(texts: Sequence[str], owners: Sequence[str]) -> tuple[int, int]:
    """How many cells name one task above their own row, and how many name one elsewhere."""
    place = {owner: at for at, owner in enumerate(owners)}
    is_above = [place[text] < at for at, text in enumerate(texts) if text in place]
    return is_above.count(True), is_above.count(False)


def _evidence(texts: list[str], owners: list[str], has_role: bool) -> _Evidence:
    """Most cells of precedence name tasks, and some name none."""
    ids = TaskIds(owners)
    given = Counter(text for text in texts if not is_none(text))
    links = Counter({text: count for text, count in given.items() if _names_tasks(text, ids)})
    meant_as_links = given.total()
    if given.total() == len(texts):
        # With no blank cell, the commonest other text is the writer's own mark for none.
        meant_as_links -= max((given - links).values(), default=0)
    if not 0 < links.total() < len(texts) or links.total() < MOST * meant_as_links:
        return _Evidence.NONE
    if not all(map(str.isdecimal, links)):
        return _Evidence.STRONG
    return _Evidence.NONE if has_role else _evidence_of_numbers(texts, owners, links)


def _evidence_of_numbers(texts: list[str], owners: list[str], links: Counter[str]) -> _Evidence:
    """Precedence names many tasks, and none in its own row. A count repeats a few small numbers."""
    # A task's predecessors are mostly all above it, and its successors all below.
    above, below = _directions(texts, owners)
    if min(above, below) > max(1, (above + below) / 5):
        return _Evidence.WEAK
    is_a_setting = links.total() == 1 and texts[0] in links
    names_itself = any(text == owner for text, owner in zip(texts, owners, strict=True))
    if is_a_setting or names_itself:
        return _Evidence.NONE
    are_mostly_different = 2 * len(links) > links.total()
    return _Evidence.STRONG if are_mostly_different else _Evidence.WEAK


def _names_tasks(text: str, ids: TaskIds) -> bool:
    """Whether a cell is a list of tasks, or a few words with a task among them."""
    items = re.findall(r"[\w.]+", text)
    return bool(count_known([text], ids)) or (len(items) < 4 and any(map(ids.names, items)))


def warn_of_unused_rules(table: Table, unused: Collection[int]) -> None:
    """Columns whose headers or cells speak of something that the plan will not keep to."""
    for index in unused:
        if index not in table.candidates("ignore") and (
            effect := _effect_of_omitting(table, index)
        ):
            confirm = f"{table.option('ignore', index)} confirms that"
            table.warnings.append(f"{table.label(index)} is not used, so {effect} {confirm}")


def _effect_of_omitting(table: Table, index: int) -> str:
    header, texts = table.headers[index], set(map(as_text, table.cells(index)))
    if is_one_of(header, words.FREQUENCY) and any(map(is_numeric, texts - {"1"})):
        return "each time counts once for every unit;"
    if dropped := [row for row in table.rows if is_one_of(table.text(row, index), words.DROPPED)]:
        return f"{places(dropped)} is read as a task; delete it, or"
    if is_one_of(header, "side|zone") and len(texts) > 1:
        return "any tasks may share a station;"
    if mentions(header, words.RESTRICTION) and not all(map(is_none, texts)):
        return "it restricts nothing; head it Apart for tasks or Excluded stations for stations, or"
    return ""


def refuse_further_block(table: Table, ids: int, times: int, unused: Collection[int]) -> None:
    """Unused columns may hold more tasks: later ids, each with a time as far from it as ours."""
    for index in unused:
        beside = index + times - ids
        if index in table.candidates("ignore") or beside not in unused:
            continue
        if _is_further_block(table, (ids, times), (index, beside)):
            raise table.error(
                f"{table.label(index)} seems to start more tasks; put the same headers over them "
                f"in the header's row, or give {table.option('ignore', index)}"
            )


def _is_further_block(table: Table, own: tuple[int, int], other: tuple[int, int]) -> bool:
    """Each block is given as its column of ids and its column of times."""
    (ids, times), rows = other, table.rows + table.skipped
    names = [as_text(row.cell(ids)) for row in rows if is_numeric(row.cell(times))]
    if table.headers[ids]:
        # Such a block may start in the header's own row.
        names.insert(0, table.headers[ids])
        if not is_numeric(table.headers[times]) or names != sorted(names, key=natural_order):
            return False
    if not names:
        return False
    headers = tuple(table.headers[index] for index in own)
    if all(headers) and any((row.cell(ids), row.cell(times)) == headers for row in rows):
        return True
    known = table.texts(own[0])
    last, series = max(map(natural_order, known), default=[]), set(map(_series, known))
    go_on = all(natural_order(name) > last and _series(name) in series for name in names)
    return go_on and len(set(names)) == len(names) > 1


def _series(name: str) -> str:
    """What the ids of one series share: OP for OP10, and nothing for 7 or G."""
    return re.sub(r"\d+|^[A-Z]$", "", name)
