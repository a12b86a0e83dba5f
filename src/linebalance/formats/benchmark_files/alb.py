"""The tagged .alb files of assembly-line-balancing.de."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.task import Task
from linebalance.core.balancing.validation import (
    MAX_STATIONS,
    MAX_TASKS,
    station_number,
    whole_number,
)
from linebalance.core.errors import located
from linebalance.core.numbers import amount
from linebalance.formats.account import describe
from linebalance.formats.benchmark_files.in2 import numbered_lines, task_count

_ID = r"([^\s,:;]+)"
_NUMBER = r"([^\s,:;]+(?:,\d+)?)"
_PAIR = (rf"{_ID}\s*[,\s]\s*{_ID}", "task,task")
_SINGLE = (_NUMBER, "a number")
_SETUP = (rf"{_ID}\s*,\s*{_ID}\s*:\s*{_NUMBER}", "task,task:time")
_TIMES = rf"{_ID}\s*[:\s]\s*{_NUMBER}(?:\s+{_NUMBER})?(?:\s+{_NUMBER})?"
_REMARK = ("(.*)", "a number")
# In place of a time on a line with cobots, these mean that the task cannot be done so.
_CANNOT = (10_000, 99_999)

# Each tag's pattern for a line of values, and that pattern in words.
_TAGS = {
    "number of tasks": _SINGLE,
    "cycle time": _SINGLE,
    "number of stations": _SINGLE,
    "order strength": _REMARK,
    "task times": (_TIMES, "a task and its time"),
    "mated-station number": _SINGLE,
    "task directions": (rf"{_ID}\s*[:\s]\s*(\S+)", "a task and L, R or E"),
    "number of robots": _SINGLE,
    "type of the robots": _SINGLE,
    **dict.fromkeys(("upper bound", "robot flexibility", "collaboration flexibility"), _REMARK),
    "z_alpha": _SINGLE,
    "setup times forward": _SETUP,
    "setup times backward": _SETUP,
    "precedence relations": _PAIR,
    "linked tasks": _PAIR,
    "incompatible tasks": _PAIR,
    "number of task attributes": _SINGLE,
    "task attribute values": (rf"{_ID}\s*,\s*{_ID}\s*:\s*{_NUMBER}", "task,attribute:value"),
    "attribute bounds per station": (rf"{_ID}\s*:\s*([^\s,:;]+)", "attribute:upper"),
    "tasks excluded from station": (rf"{_ID}\s*:\s*(\d+(?:\s*,\s*\d+)*)", "task:station,station"),
}


class _Sections:
    """The values under each tag, each line with its place first."""

    def __init__(self, lines: Iterator[tuple[str, str]], source: str) -> None:
        self.source = source
        self.rows: dict[str, list[tuple[str, ...]]] = defaultdict(list)
        tag = None
        for place, text in lines:
            if text.startswith("<"):
                tag = " ".join(text.lstrip("<").partition(">")[0].lower().split())
                if tag == "end":
                    break
                if tag not in _TAGS or text.partition(">")[2]:
                    cause = f"the tag {text[:60]} is not supported, and the problem depends on it"
                    raise located(cause, source, place)
            elif tag is None:
                raise located("expected a tag such as <number of tasks>", source, place)
            else:
                pattern, form = _TAGS[tag]
                values = re.fullmatch(pattern, text)
                if not values:
                    raise located(f"<{tag}> needs {form}, not {text[:40]!r}", source, place)
                self.rows[tag].append((place, *values.groups()))
                if tag == "number of tasks":
                    task_count(text, source, place)
                elif len(self.rows["task times"]) > MAX_TASKS:
                    raise located(f"there are more tasks than the limit of {MAX_TASKS:,}", source)
        self.ended = tag == "end"
        self.ids = {name for _, name, *_ in self.rows["task times"]}

    def single(self, tag: str) -> tuple[str, ...] | None:
        if len(self.rows[tag]) > 1:
            raise located(f"<{tag}> has more than one value", self.source, self.rows[tag][1][0])
        return self.rows[tag][0] if self.rows[tag] else None

    def number(self, text: str, what: str, place: str) -> Any:
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
            raise located(
                f"{what} {text} may hold a decimal or a thousands comma", self.source, place
            )
        return amount(text.replace(",", "."), what, self.source, place)

    def task(self, name: str, place: str) -> str:
        if name not in self.ids:
            raise located(
                f"the unknown task {name} has no line in <task times>", self.source, place
            )
        return name

    def pairs(self, tag: str) -> tuple[tuple[str, str], ...]:
        return tuple((self.task(i, place), self.task(j, place)) for place, i, j in self.rows[tag])

    def setups(self, way: str) -> tuple[tuple[str, str, Any], ...]:
        return tuple(
            (self.task(i, place), self.task(j, place), self.number(time, "a setup time", place))
            for place, i, j, time in self.rows[f"setup times {way}"]
        )


def parse_alb(content: bytes, source: str, encoding: str | None = None) -> Line:
    sections = _Sections(numbered_lines(content, source, encoding), source)
    fields = _two_hands(sections)
    tasks = _tasks(sections)
    if cycle := sections.single("cycle time"):
        fields["cycle_time"] = sections.number(cycle[1], "the cycle time", cycle[0])
    if count := sections.single("number of stations") or sections.single("mated-station number"):
        fields["stations"] = station_number(count[1], "the number of stations", source, count[0])
    if factor := sections.single("z_alpha"):
        fields["safety_factor"] = sections.number(factor[1], "<z_alpha>", factor[0])
    unfinished = "" if sections.ended else "no <end> tag, so it may be cut short"
    return Line(
        tasks,
        together=sections.pairs("linked tasks"),
        apart=sections.pairs("incompatible tasks"),
        setups=sections.setups("forward"),
        backward_setups=sections.setups("backward"),
        attribute_limits=_limits(sections),
        source=source,
        reading=describe([".alb benchmark file", unfinished], tasks),
        **fields,
    )


def _two_hands(sections: _Sections) -> dict[str, Any]:
    """The keys of a two-sided line, or of one with cobots."""
    fields: dict[str, Any] = {}
    source, mated = sections.source, sections.single("mated-station number")
    if mated and sections.single("number of stations"):
        raise located("give <number of stations> or <mated-station number>, not both", source)
    if mated or sections.rows["task directions"]:
        fields["layout"] = "two-sided"
    kinds = sections.single("type of the robots")
    if kinds and sections.number(kinds[1], "<type of the robots>", kinds[0]) != 1:
        cause = f"the line has {kinds[1]} types of robot, and only one type is supported"
        raise located(cause, source, kinds[0])
    if robots := sections.single("number of robots"):
        place, count = robots
        fields["cobots"] = whole_number(count, 0, MAX_STATIONS, "<number of robots>", source, place)
    return fields


def _sides(sections: _Sections) -> dict[str, str]:
    sides: dict[str, str] = {}
    for place, name, side in sections.rows["task directions"]:
        if sections.task(name, place) in sides:
            raise located(f"the direction of task {name} is given twice", sections.source, place)
        sides[name] = side
    for place, name, *_ in sections.rows["task times"] if sides else ():
        if name not in sides:
            raise located(f"task {name} has no line in <task directions>", sections.source, place)
    return sides


def _times(sections: _Sections, place: str, name: str, *given: str) -> dict[str, Any]:
    """What a line of <task times> says, as fields of a task."""
    source, texts = sections.source, list(filter(None, given))
    if sections.single("number of robots") is not None:
        if len(texts) != 3:
            raise located(
                f"task {name} needs a worker's, a robot's and a joint time", source, place
            )
        times = [sections.number(text, f"a time of task {name}", place) for text in texts]
        if all(time in _CANNOT for time in times):
            raise located(f"task {name} cannot be done in any way", source, place)
        possible = (None if time in _CANNOT else time for time in times)
        return dict(zip(("time", "cobot_time", "joint_time"), possible, strict=True))
    if len(texts) == 3:
        raise located(
            f"task {name} has three times, but there is no <number of robots>", source, place
        )
    uncertain = sections.single("z_alpha") is not None
    if (len(texts) == 2) != uncertain:
        what = "no variance, but there is" if uncertain else "a second number, but there is no"
        raise located(f"task {name} has {what} <z_alpha>", source, place)
    return {
        field: sections.number(text, f"the {field} of task {name}", place)
        for field, text in zip(("time", "variance"), texts, strict=False)
    }


def _tasks(sections: _Sections) -> tuple[Task, ...]:
    source, rows = sections.source, sections.rows["task times"]
    if stated := sections.single("number of tasks"):
        count = task_count(stated[1], source, stated[0])
        if count != len(rows) and len(sections.ids) == len(rows):
            cause = f"<number of tasks> is {count}, but <task times> has {len(rows)}"
            raise located(cause, source, stated[0])
    before: dict[str, list[str]] = defaultdict(list)
    excluded: dict[str, list[int]] = defaultdict(list)
    for first, second in sections.pairs("precedence relations"):
        before[second].append(first)
    for place, name, stations in sections.rows["tasks excluded from station"]:
        excluded[sections.task(name, place)] += [
            station_number(each, f"a station of task {name}", source, place)
            for each in stations.split(",")
        ]
    attributes, sides = _attributes(sections), _sides(sections)
    return tuple(
        Task(
            name,
            predecessors=tuple(before[name]),
            excluded_stations=tuple(excluded[name]),
            attributes=attributes[name],
            side=sides.get(name, "either"),
            place=place,
            **_times(sections, place, name, *times),
        )
        for place, name, *times in rows
    )


def _attributes(sections: _Sections) -> dict[str, dict[str, Any]]:
    values: dict[str, dict[str, Any]] = defaultdict(dict)
    for place, name, attribute, value in sections.rows["task attribute values"]:
        what = f"attribute {attribute} of task {name}"
        if attribute in values[sections.task(name, place)]:
            raise located(f"{what} is given twice", sections.source, place)
        values[name][attribute] = sections.number(value, what, place)
    return values


def _limits(sections: _Sections) -> dict[str, Any]:
    limits = {}
    for place, attribute, upper in sections.rows["attribute bounds per station"]:
        what = f"the bound of attribute {attribute}"
        if attribute in limits:
            raise located(f"{what} is given twice", sections.source, place)
        limits[attribute] = sections.number(upper, what, place)
    if stated := sections.single("number of task attributes"):
        place, count = stated
        named = {*limits, *(key for _, _, key, _ in sections.rows["task attribute values"])}
        if len(named) > sections.number(count, "the number of task attributes", place):
            cause = f"<number of task attributes> is {count}, but the file names {len(named)}"
            raise located(cause, sections.source, place)
    return limits
