"""Where a TOML or JSON file gives each entry of a list, which neither parser reports."""

import re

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
