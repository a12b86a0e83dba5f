"""TOML and JSON files: reading, checking and locating their keys, and writing."""

import difflib
import json
import re
import tomllib
from collections.abc import Mapping
from itertools import islice
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import msgspec

from linebalance.core.balancing.validation import MAX_TASKS
from linebalance.core.errors import located
from linebalance.core.files import PathLike, write_text
from linebalance.core.result import FORMAT
from linebalance.formats.cells.encoding import decode
from linebalance.formats.cells.frames import is_mapping
from linebalance.formats.cells.sources import MAX_BYTES, SIZE_LIMIT, read_bytes

SUFFIXES = (".toml", ".json")

S = TypeVar("S", bound=msgspec.Struct)

_TOML_PLACE = re.compile(r"(.*) \(at (line \d+), column \d+\)", re.DOTALL)
_PLAIN_WORDS = {"`object`": "a table", "`array`": "a list", "`str`": "text"}


class Document(NamedTuple):
    """A file's keys, and the text that they came from. `kind` is "TOML" or "JSON"."""

    data: Any
    text: str
    kind: str
    note: str


def read_document(path: PathLike, encoding: str | None = None) -> dict[str, Any]:
    """The keys of a TOML or JSON file."""
    return parse_document(read_bytes(path), str(path), encoding).data


def parse_document(content: bytes, source: str, encoding: str | None = None) -> Document:
    document = parse_values(content, source, encoding)
    if not isinstance(document.data, dict):
        raise located("expected an object with keys, such as tasks", source)
    return document


def parse_values(content: bytes, source: str, encoding: str | None = None) -> Document:
    """Like `parse_document`, but JSON may hold a list."""
    text, note = decode(content, source, encoding)
    text = re.sub(r"\r+\n?", "\n", text)
    suffix = Path(source).suffix.lower()
    is_json = bool(re.match(r"\s*(\[\s*)?\{", text)) or suffix == ".json"
    kind = "JSON" if is_json else "TOML"
    _refuse_huge(text, source)
    if re.match(r"\s*\{.*}[ \t]*\n\s*\{", text):  # an object to a line
        text = "[" + re.sub(r"}(?=[ \t]*\n\s*\{)", "},", text) + "]"
    try:
        data = json.loads(text, object_pairs_hook=_unique) if is_json else tomllib.loads(text)
        if is_json and "\\u" in text:
            json.dumps(data, ensure_ascii=False).encode()
    except UnicodeError:
        raise located("not valid JSON: it holds half of a Unicode character", source) from None
    except json.JSONDecodeError as error:
        raise located(f"not valid JSON: {error.msg}", source, f"line {error.lineno}") from None
    except RecursionError:
        raise located(f"not valid {kind}: it is nested too deeply", source) from None
    except ValueError as error:
        found = _TOML_PLACE.fullmatch(str(error))
        cause, place = found.groups() if found else (str(error), "")
        raise located(f"not valid {kind}: {cause}", source, place) from None
    return Document(data, text, kind, note)


def _refuse_huge(text: str, source: str) -> None:
    """Count the ids first, since parsing a million tasks takes long."""
    ids = re.finditer(r"""id["']?\s*[=:]""", text) if "tasks" in text else ()
    if next(islice(ids, 3 * MAX_TASKS, None), None):
        raise located(f"there are more tasks than the limit of {MAX_TASKS:,}", source)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key {key!r} is given twice")
        table[key] = value
    return table


def check_format(data: Mapping[str, Any], *where: str) -> None:
    """Refuse a format that this release does not know. Call it before checking other keys."""
    version = data.get("format", FORMAT)
    version = (
        int(version) if isinstance(version, str) and re.fullmatch("[0-9]", version) else version
    )
    if isinstance(version, bool) or not isinstance(version, int | float) or version < FORMAT:
        raise located(f"format must be {FORMAT}, not {version!r}", *where)
    if version != FORMAT:
        cause = f"format {version} is newer than this release reads ({FORMAT}); upgrade linebalance"
        raise located(cause, *where)


def checked(data: Any, schema: type[S], *where: str) -> S:
    """A table of keys as a `schema`. Unknown keys are errors."""
    if not isinstance(data, Mapping):
        raise located(f"expected a table of keys, not {type(data).__name__}", *where)
    known = schema.__struct_encode_fields__
    for key in data:
        if key not in known:
            close = difflib.get_close_matches(str(key).lower(), known, 1)
            hint = f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(known)}"
            raise located(f"unknown key {key!r}; {hint}", *where)
    try:
        return msgspec.convert({k: _native(v) for k, v in data.items() if v is not None}, schema)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise located(_plainly(str(error)), *where) from None


def _native(value: Any, depth: int = 2) -> Any:
    """Arrays and ranges as lists, and NumPy's integers as Python's."""
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, Integral):
        return int(value)
    if depth and isinstance(value, Mapping):
        return {key: _native(each, depth - 1) for key, each in value.items()}
    is_array = getattr(value, "ndim", 0) and not is_mapping(value)
    if depth and (is_array or isinstance(value, list | tuple | range)):
        return [_native(each, depth - 1) for each in value]
    return value


def _plainly(message: str) -> str:
    cause, _, path = message.partition(" - at ")
    cause = re.sub(r"Object missing required field `(.*)`", r"the key '\1' is missing", cause)
    cause = cause.replace(" | null", "").replace("Expected", "expected")
    for jargon, word in _PLAIN_WORDS.items():
        cause = cause.replace(jargon, word)
    return (f"{path.strip('`$.')}: {cause}" if path else cause).replace("`", "")


def write_document(data: Mapping[str, Any], path: PathLike) -> None:
    """Write plain values as TOML or JSON, by the suffix."""
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise located("cannot write: the name must end in .toml or .json", str(path))
    text = to_toml(data) if suffix == ".toml" else to_json(data)
    if len(text.encode()) > MAX_BYTES:
        cause = f"the file would be over {SIZE_LIMIT}, and could not be read again"
        raise located(f"cannot write: {cause}; make the problem smaller", str(path))
    write_text(path, text)


def to_json(data: Any) -> str:
    """Indented, but with each row of a list of lists on one line, as setups can be a million."""
    if not isinstance(data, Mapping) or not data:
        return json.dumps(data, indent=2, ensure_ascii=False) + "\n"
    encode = json.JSONEncoder(ensure_ascii=False).encode
    entries = []
    for key, value in data.items():
        if isinstance(value, list) and value and all(isinstance(row, list) for row in value):
            text = "[\n  " + ",\n  ".join(map(encode, value)) + "\n]"
        else:
            text = json.dumps(value, indent=2, ensure_ascii=False)
        entries.append(f"{encode(str(key))}: {text}")
    return "{\n  " + ",\n".join(entries).replace("\n", "\n  ") + "\n}\n"


def to_toml(data: Mapping[str, Any]) -> str:
    """TOML as a person would type it: a list of tables as sections, all else inline."""
    sections = {
        key: value
        for key, value in data.items()
        if isinstance(value, list | tuple) and value and all(isinstance(v, Mapping) for v in value)
    }
    lines = _pairs({key: value for key, value in data.items() if key not in sections})
    for key, entries in sections.items():
        for entry in entries:
            lines += ["", f"[[{_key(key)}]]", *_pairs(entry)]
    return "\n".join(lines).lstrip("\n") + "\n"


def _pairs(table: Mapping[Any, Any]) -> list[str]:
    return [f"{_key(key)} = {_value(value)}" for key, value in table.items() if value is not None]


def _key(key: Any) -> str:
    return str(key) if re.fullmatch(r"[A-Za-z0-9_-]+", str(key)) else _value(str(key))


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_pairs(value))} }}" if value else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


_TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?'{3,5}|"(?:\\.|[^"\\])*"|'[^'\n]*'|#[^\n]*'''
    r"|[\[\]{}\n]|[\w-]+",
    re.DOTALL,
)


def entry_places(text: str, key: str, count: int) -> list[str]:
    """A place such as "line 7" for each of the `count` tables in the top-level list `key`."""
    section = re.compile(rf"""\s*\[\[\s*["']?{key}["']?\s*]]""")
    lines = [number for number, line in enumerate(text.split("\n"), 1) if section.match(line)]
    lines = lines or _inline_entries(text, key)
    if len(lines) != count:
        return [f"entry {number} of {key}" for number in range(1, count + 1)]
    if len(set(lines)) < count:
        return [f"line {line}, entry {number}" for number, line in enumerate(lines, 1)]
    return [f"line {line}" for line in lines]


def _inline_entries(text: str, key: str) -> list[int]:
    top = 1 if text.lstrip().startswith("{") else 0
    lines, line, depth, current = [], 1, 0, ""
    for match in _TOKEN.finditer(text):
        token = match.group()
        line += token.count("\n")
        if token in ("{", "["):
            if token == "{" and depth == top + 1 and current == key:
                lines.append(line)
            depth += 1
        elif token in ("}", "]"):
            depth -= 1
        elif depth == top and token != "\n":
            current = token.strip("\"'")
    return lines


def key_place(text: str, key: str) -> str:
    """The line that first gives a key, or "" if it cannot be found."""
    found = re.search(rf"""(?<![\w-]){re.escape(key)}["']?\s*(?:[=:]|]$|]]$)""", text, re.MULTILINE)
    return f"line {text.count(chr(10), 0, found.start()) + 1}" if found else ""
