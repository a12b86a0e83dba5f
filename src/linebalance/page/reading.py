"""From an uploaded file and the page's choices to a line or a mix, or to a refusal to mend."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.errors import InputError, located
from linebalance.core.sequencing.mix import Mix
from linebalance.formats.cells.grid import Sheet
from linebalance.formats.cells.loading import find_sheet, kind_of, parse_sheets
from linebalance.formats.cells.sources import Upload, read_bytes
from linebalance.formats.cells.workbooks import is_workbook
from linebalance.formats.lines.task_table import TableOptions, line_from_sheets
from linebalance.formats.mixes.model_table import mix_from_table
from linebalance.formats.problems import holds_mix, parse_line, read_mix
from linebalance.formats.tables.column_choice import SETTINGS, ColumnRoles
from linebalance.formats.tables.vocabulary import UNITS
from linebalance.page import form, grids
from linebalance.page.requests import SourceRequest

UPLOADED = "upload:"

_TEXT_OPTIONS = {
    "models": Key("models", help="Demands, for a time column per model.", metavar="A=200,B=280"),
    "workers": Key("workers", help="Columns with a time per worker: ann,bo or C..F or all."),
    "encoding": Key("encoding", help="If letters look garbled.", metavar="cp1252"),
}
# Each names a sheet or an upload, or is one of these words.
_TABLE_OPTIONS = {"precedence": ("rows", "none"), "setups": (), "backward_setups": ()}
_SETTING_LABELS = {
    "unit": "Times are in",
    "decimal": "Decimal mark",
    "dash": "1-3 is a",
    "groups": "Groups are by",
    "totals": "Rows of totals",
}
_MIX_ROLES = ("model", "demand", "times", "parts", "ignore")
_MOST_TEXT = 500_000


@dataclass
class ReadFile:
    """How far a file could be read. There is a `problem` or a `refusal`."""

    upload: Upload
    is_mix: bool = False
    is_table: bool = False
    problem: Line | Mix | None = None
    refusal: str = ""
    grid: grids.Grid | None = None
    sheets: Sequence[Sheet] = ()
    roles: Sequence[str] = field(default_factory=list)

    def describe(self) -> dict[str, Any]:
        grid = self.grid or grids.Grid([], [])
        return {
            "file": self.upload.name,
            "account": self.problem.reading if self.problem else "",
            "refusal": self.refusal,
            "text": self._text(),
            "columns": [column._asdict() for column in grid.columns],
            "rows": [row._asdict() for row in grid.rows],
            "roles": list(self.roles),
            "options": self._options(),
            "settings": self._settings(),
        }

    def _text(self) -> str | None:
        """A refused text file, to be mended as text."""
        content = self.upload.content
        if self.refusal and len(content) <= _MOST_TEXT and not is_workbook(content):
            with suppress(UnicodeDecodeError):
                return content.decode("utf-8-sig")
        return None

    def _options(self) -> list[dict[str, Any]]:
        names = [sheet.name for sheet in self.sheets if sheet.name]
        fields = [form.field(Key("sheet"), None, names)] if len(names) > 1 else []
        if not self.is_mix:
            for name, words in _TABLE_OPTIONS.items():
                choices = [*words, *(names if len(names) > 1 else ())]
                fields.append(form.field(Key(name), None, choices) | {"uploads": True})
        typed = list(_TEXT_OPTIONS) if self.is_table and not self.is_mix else ["encoding"]
        if is_workbook(self.upload.content):
            typed.remove("encoding")
        return fields + [form.field(_TEXT_OPTIONS[name], None) for name in typed]

    def _settings(self) -> list[dict[str, Any]]:
        choices = {"unit": tuple(UNITS), **SETTINGS} if self.is_table else {}
        fields = [form.field(Key(name), None, each) for name, each in choices.items()]
        return [
            each | {"label": _SETTING_LABELS.get(each["name"], each["label"])} for each in fields
        ]


def read(
    source: SourceRequest, keys: Mapping[str, str], uploads: Callable[[str], Upload]
) -> ReadFile:
    """A mix takes its `keys` as it is read, since a table of models is not whole without them."""
    reading = ReadFile(uploads(source.file))
    try:
        reading.problem = _problem(reading, source, keys, uploads)
    except InputError as error:
        reading.refusal = str(error)
    return reading


def columns_option(source: SourceRequest, is_mix: bool) -> dict[str, str]:
    """A mix's reader uses only the columns that have a role, and knows no ``ignore``."""
    return {k: v for k, v in source.columns.items() if v and not (is_mix and k == "ignore")}


def _problem(
    reading: ReadFile,
    source: SourceRequest,
    keys: Mapping[str, str],
    uploads: Callable[[str], Upload],
) -> Line | Mix:
    upload, given = reading.upload, source.options
    content, name = read_bytes(upload), upload.name
    sheet, encoding = given.get("sheet") or None, given.get("encoding") or None
    reading.is_table = kind_of(content, name) == "table"
    if reading.is_table:
        reading.sheets = _sheets(upload, sheet, encoding)
    pairs = tuple(columns_option(source, is_mix=False).items())
    reading.is_mix = _holds_mix(upload, sheet, encoding, pairs)
    columns = columns_option(source, reading.is_mix) or None
    editor, layout = grids.TableEditor(source), ColumnRoles({})
    try:
        if reading.is_mix:
            return _mix(reading, source, editor, _mix_keys(keys), sheet, columns, encoding)
        others: dict[str, Any] = {key: given.get(key) or None for key in ("models", "workers")}
        for key in _TABLE_OPTIONS:
            others[key] = _further_table(key, given.get(key, ""), reading, uploads)
        options = TableOptions(sheet, columns, encoding, **others)
        if not reading.is_table:
            line = parse_line(content, name, options)
            reading.grid, tasks = grids.edit_line(line, source.edits)
            return line.replace(tasks=tasks) if source.edits else line
        reading.roles = _roles(TableOptions().layout)
        layout = options.layout
        reading.roles = _roles(layout)
        return line_from_sheets(reading.sheets, name, options, {}, editor)
    finally:
        if reading.is_table:
            filled = (each for each in reading.sheets if each.rows)
            shown = find_sheet(reading.sheets, sheet) if sheet else next(filled, None)
            reading.grid = editor.grid(shown, layout)


def _mix(
    reading: ReadFile,
    source: SourceRequest,
    editor: grids.TableEditor,
    keys: dict[str, Any],
    sheet: str | None,
    columns: dict[str, str] | None,
    encoding: str | None,
) -> Mix:
    if reading.is_table:
        reading.roles = _MIX_ROLES
        sheets = list(reading.sheets) or reading.upload
        return mix_from_table(sheets, sheet=sheet, columns=columns, on_table=editor, **keys)
    mix = read_mix(reading.upload, encoding=encoding, **keys)
    reading.grid, models = grids.edit_mix(mix, source.edits)
    return mix.replace(models=models) if source.edits else mix


def _mix_keys(keys: Mapping[str, str]) -> dict[str, Any]:
    typed = {name: keys.get(name, "").strip() for name in form.MIX_FIELDS}
    return {k: form.from_text(form.MIX_FIELDS[k], text) for k, text in typed.items() if text}


def _roles(layout: ColumnRoles) -> list[str]:
    return sorted(role for role in layout.roles if not role.startswith("_"))


def _further_table(
    option: str, value: str, reading: ReadFile, uploads: Callable[[str], Upload]
) -> str | Upload | None:
    """The reader would take any other text for a path, and a request must not name one."""
    if not value:
        return None
    if value.startswith(UPLOADED):
        return uploads(value.removeprefix(UPLOADED))
    if value not in (*_TABLE_OPTIONS[option], *(sheet.name for sheet in reading.sheets)):
        raise located(f"{option}: there is no sheet {value!r}", reading.upload.name)
    if os.path.lexists(value):
        cause = f"{option}: {value!r} is also a file in the folder where the page was started"
        raise located(f"{cause}; start it in another", reading.upload.name)
    return value


@lru_cache(maxsize=4)
def _sheets(upload: Upload, sheet: str | None, encoding: str | None) -> list[Sheet]:
    return parse_sheets(upload.content, upload.name, TableOptions().layout.score, sheet, encoding)


@lru_cache(maxsize=16)
def _holds_mix(
    upload: Upload, sheet: str | None, encoding: str | None, columns: tuple[tuple[str, str], ...]
) -> bool:
    return holds_mix(upload, sheet=sheet, encoding=encoding, columns=dict(columns))
