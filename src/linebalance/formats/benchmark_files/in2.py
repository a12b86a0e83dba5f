"""Scholl's .IN2 files: the task count, a time per line, the arcs, and free text after -1,-1."""

import io
import re
from collections.abc import Iterable, Iterator
from typing import Any

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.task import Task
from linebalance.core.errors import located
from linebalance.formats.account import describe, refuse_too_many
from linebalance.formats.cells.encoding import decode

_ARC = re.compile(r"(-?\d{1,9})\s*[,;\s]\s*(-?\d{1,9})")
_END = ("-1", "-1")


def numbered_lines(
    content: bytes, source: str, encoding: str | None = None
) -> Iterator[tuple[str, str]]:
    """The place and text of each line of a benchmark file that is not blank."""
    # The data is ASCII, and the free text after it may be anything.
    lenient = encoding is None and b"\0" not in content[:100]
    if lenient:
        text = content.removeprefix(b"\xef\xbb\xbf").decode(errors="replace")
    else:
        text = decode(content, source, encoding).text
    for number, line in enumerate(io.StringIO(text.partition("\x1a")[0], newline=None), 1):
        if line.strip():
            yield f"line {number}", line.strip()


def task_count(text: str, *where: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", text):
        raise located(f"expected the number of tasks, not {text[:40]!r}", *where)
    refuse_too_many(int(text), *where)
    return int(text)


def parse_in2(content: bytes, source: str, encoding: str | None = None) -> Line:
    lines = numbered_lines(content, source, encoding)
    place, text = next(lines, ("", ""))
    count = task_count(text, source, place)
    times: dict[str, tuple[str, Any]] = {}
    for number, (place, text) in zip(range(1, count + 1), lines, strict=False):
        if _ARC.fullmatch(text):
            cause = f"expected the time of task {number} of {count}, not the arc {text}"
            raise located(cause, source, place)
        times[str(number)] = (place, text)
    if len(times) < count:
        raise located(f"the file ends after {len(times)} of its {count} task times", source)

    before = predecessors(lines, times, source)
    tasks = tuple(
        Task(name, time, tuple(before[name]), place=place) for name, (place, time) in times.items()
    )
    return Line(tasks, source=source, reading=describe([".IN2 benchmark file"], tasks))


def predecessors(
    lines: Iterator[tuple[str, str]], tasks: Iterable[str], source: str
) -> dict[str, list[str]]:
    """Each task's, from the lines of arcs that end a file."""
    before: dict[str, list[str]] = {name: [] for name in tasks}
    for place, first, second in _arcs(lines, source):
        for name in (first, second):
            if name not in before:
                raise located(f"arc {first},{second} names the unknown task {name}", source, place)
        before[second].append(first)
    return before


def _arcs(lines: Iterator[tuple[str, str]], source: str) -> Iterator[tuple[str, str, str]]:
    for place, text in lines:
        arc = _ARC.match(text)
        if arc and arc.groups() == _END:
            return
        if arc and arc.end() == len(text):
            yield place, str(int(arc[1])), str(int(arc[2]))
        elif text[0].isdigit() or any(_ARC.fullmatch(later) for _, later in lines):
            raise located(f"expected an arc such as 1,2, not {text[:40]!r}", source, place)
