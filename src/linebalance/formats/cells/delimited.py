"""Text tables: finding the separator, and splitting without losing a row."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from linebalance.core.errors import InputError, located
from linebalance.formats.cells.encoding import decode
from linebalance.formats.cells.grid import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    Sheet,
    SheetRow,
    as_text,
    clean,
    is_blank,
    too_large,
)

# How much a row's cells look like a header: 2 for each known word, 1 for a mention of one.
HeaderScore = Callable[[Sequence[str]], int]

SPACES = " "
_NAMES = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", "，": "full-width comma"}
_MOST_LINES = 2**20 + 1  # a spreadsheet may save all of its rows, the empty ones too
_SAMPLE_LINES = 60
_SAMPLE_WIDTH = 2_000
_CLEAR_HEADER = 3
_FORMULA = re.compile(r"'*\s*[=+\-@＝＋－＠]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_SPELT = re.compile(r"_x00([01][0-9A-F]|5F)_")
_TO_SPELL = re.compile(r"[\x00-\x08\x0b-\x1f]|_(?=x00(?:[01][0-9A-F]|5F))")


def escape(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would take for a formula.

    A control character, which would mark the file as damaged, is spelt as in a workbook: _x0007_.
    """
    text = _TO_SPELL.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    return f"'{text}" if _FORMULA.match(text) else text


def _unescape(text: str) -> str:
    if "_x00" in text:
        text = _SPELT.sub(lambda found: chr(int(found[1], 16)), text)
    if text.startswith("'") and _FORMULA.match(text):
        return text[1:]
    quoted = text.startswith("=") and _TEXT_FORMULA.fullmatch(text)
    return quoted[1] if quoted else text


def parse_text(content: bytes, source: str, encoding: str | None, score: HeaderScore) -> Sheet:
    text, note = decode(content, source, encoding, lambda head: _known_words(head, score))
    text = re.sub(r"\r+\n?", "\n", text) if "\r" in text else text
    if text.count("\n") > _MOST_LINES:
        raise too_large(source)
    declared = re.match(r'"?sep=(.)"?[,;\t ]*\n', text, re.IGNORECASE)
    if declared and declared[1] != '"':
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _separator(_sample(text), score)
    rows: list[SheetRow] = []
    cells = 0
    for number, fields in _records(text, separator, source):
        cells += len(fields)
        if len(rows) >= MAX_ROWS or cells > MAX_CELLS or len(fields) > MAX_COLUMNS:
            raise too_large(source)
        values = tuple(clean(_unescape(field)) for field in fields)
        if not is_blank(values):
            rows.append(SheetRow(number, f"line {number}", values))
    name = _NAMES.get(separator, "space" if separator == SPACES else repr(separator))
    return Sheet(source, rows, notes=(f"{name}-separated", note), separator=separator)


def _sample(text: str) -> list[str]:
    lines = (line[:_SAMPLE_WIDTH].strip("\n ") for line in io.StringIO(text[:1_000_000]))
    return list(islice(filter(None, lines), _SAMPLE_LINES))


def _known_words(head: str, score: HeaderScore) -> int:
    """Only words beyond ASCII tell code pages apart."""
    rows = (re.split(r"[,;\t|]", line) for line in _sample(head))
    return max((score([cell for cell in row if not cell.isascii()]) for row in rows), default=0)


def _separator(lines: list[str], score: HeaderScore) -> str:
    """The one that reveals a header, else the one that splits the most lines."""
    split = {
        mark: [_fields(line, mark) for line in lines if mark in line] for mark in (*_NAMES, SPACES)
    }

    def header(mark: str) -> int:
        best = max((score(row) for row in split[mark] if len(row) > 1), default=0)
        return best if best >= _CLEAR_HEADER else 0

    def reach(mark: str) -> int:
        return sum(len(row) > 1 for row in split[mark])

    best = max(_NAMES, key=lambda mark: (header(mark), reach(mark)))
    if header(best):
        return best
    spaced_header = any(score(row) >= 2 * len(row) > 2 for row in split[SPACES])
    return SPACES if spaced_header or reach(SPACES) * 0.6 > reach(best) else best


def _fields(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        line = line.replace("\t", SPACES).strip()
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _records(text: str, separator: str, source: str) -> Iterator[tuple[int, list[str]]]:
    """Each record that has any text, with the line where it starts."""
    if separator == SPACES:
        text = re.sub(r" +", SPACES, text.replace("\t", SPACES)).replace(" \n", "\n").rstrip()
    taken: list[str] = []

    def lines() -> Iterator[str]:
        for line in io.StringIO(text + "\n"):
            taken.append(line)
            yield line

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for fields in reader:
            if any(fields):
                if any("\n" in field for field in fields):
                    _check_quotes(taken, separator, source, number)
                yield number, fields
            number = reader.line_num + 1
            taken.clear()
    except csv.Error:
        raise _open_quote(source, number) from None


def _check_quotes(lines: list[str], separator: str, source: str, number: int) -> None:
    """A cell may span lines, but a stray quote must not swallow the rows after it."""
    (fields,) = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    for field in fields:
        for later in field.split("\n")[1:]:
            parts = [as_text(clean(part)) for part in later.split(separator)]
            whole_row = len(parts) >= max(2, len(fields) - 1)
            if whole_row and any(re.fullmatch(r"[\d.,]+", part) for part in parts):
                raise _open_quote(source, number)


def _open_quote(source: str, number: int) -> InputError:
    cause = 'a quote (") is not closed where its cell ends, or the cell is far too long'
    return located(cause, source, f"line {number}")
