"""What a column calls its stations, as their numbers along the line."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.station_names import StationNames
from linebalance.core.balancing.validation import MAX_STATIONS
from linebalance.formats.cells.grid import natural_order
from linebalance.formats.lines.task_references import is_none

_ONE = re.compile(r"([^\d,;/-]*(?:(?<=\w)-)?)(-?\d{1,9})(?:[.,]0*)?([^\d,;/]*)")
_BARE = re.compile(r"-?\d+(?:[.,]0*)?")
_ANY = frozenset(("any", "all", "*", "alle", "tous", "todas", "任意", "全部", "不限"))
_SPOILT = re.compile(r"\d\.\d*[1-9]|\d{4}-\d\d-\d\d|\d:\d\d")
_BETWEEN_ITEMS = re.compile(r"[\n,;|、]")
_BETWEEN_WORDS = re.compile(r"[/&+]|\b(?:and|or|und|oder|et|ou)\b")
_RANGE = re.compile(r"\s*(?:[-–—~]|\.\.|\b(?:to|bis)\b)\s*")
_LONGEST_ITEM = 200


class LabelledStations(NamedTuple):
    """Each text's station, and each station's name, if it has one beyond its number.

    They `are_counted` if the names do not hold their numbers, as ST010 and Press do not.
    """

    stations: list[int | None]
    names: Mapping[int, str]
    are_counted: bool


def name_stations(texts: Sequence[str]) -> LabelledStations:
    """From a column that has all of a line's stations."""
    found = _numbered(_labels(texts))
    names: dict[int, str] = {}
    for label, station in found.items():
        names.setdefault(station, label)
    are_counted = found != _numbers_in(found)
    are_plain_numbers = not are_counted and all(map(_BARE.fullmatch, found))
    stations = [found.get(text) for text in texts]
    return LabelledStations(
        stations, {} if are_plain_numbers else dict(sorted(names.items())), are_counted
    )


def strays_among_names(texts: Sequence[str]) -> set[str]:
    """The likes of 2 among ST010 and ST020, which could be a place or a name."""
    numbers = _numbers_in(_labels(texts)) or {}
    of_names = {number for label, number in numbers.items() if not _BARE.fullmatch(label)}
    if len(of_names) < 2 or min(of_names) < 10 or any(number % 5 for number in of_names):
        return set()
    return {label for label, number in numbers.items() if number < min(of_names) and number % 5}


def _labels(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(text for text in texts if text.strip("-–—/ ")))


def _numbers_in(labels: Collection[str]) -> dict[str, int] | None:
    """The 3 of 3, "WS 3" and "C", if all the labels follow one such pattern."""
    texts = {label: unicodedata.normalize("NFKC", label) for label in labels}
    numbered = {label: match for label, text in texts.items() if (match := _ONE.fullmatch(text))}
    patterns = {(m[1].casefold().strip(" -_."), m[3].casefold()) for m in numbered.values()}
    if len(numbered) == len(texts) and len(patterns - {("", "")}) <= 1:
        return {label: int(match[2]) for label, match in numbered.items()}
    if all(re.fullmatch("[A-Z]", text) for text in texts.values()):
        return {label: ord(text) - ord("A") + 1 for label, text in texts.items()}
    return None


def _are_names(numbers: Collection[int]) -> bool:
    """Whether numbers only name stations, as 10, 20, 30 and 101, 102 do, or count from 0."""
    first, distinct = min(numbers, default=1), set(numbers)
    in_fives = first == 5 and sum(n % 5 == 0 for n in distinct) > max(1, len(distinct) / 2)
    return in_fives or not 1 <= first < 10 or max(numbers, default=1) > MAX_STATIONS


def _numbered(labels: Sequence[str]) -> dict[str, int]:
    """Each label's station. Names are counted from 1: by their numbers, or else as they come."""
    numbers = _numbers_in(labels)
    if numbers is not None and not _are_names(numbers.values()):
        return numbers
    keys: dict[str, Any] = numbers or {label: _key(label) for label in labels}
    order = list(dict.fromkeys(keys.values()))
    if numbers or all(re.search(r"\d", label) for label in labels):
        order.sort(key=None if numbers else natural_order)
    rank = {key: number for number, key in enumerate(order, 1)}
    return {label: rank[key] for label, key in keys.items()}


def _key(label: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split())


class UnknownStation(ValueError):
    def __init__(self, label: str) -> None:
        super().__init__(label)
        self.label = label


def planned_stations(texts: Sequence[str], line: Line, in_table: bool) -> list[int | None]:
    """A plan's stations, numbered as today's are. Raises `UnknownStation`."""
    found = _planned(_labels(texts), line, in_table)
    return [found.get(text) for text in texts]


def _planned(labels: Sequence[str], line: Line, in_table: bool) -> Mapping[str, int]:
    today, numbers = StationNames(line.station_names), _numbers_in(labels)
    known = {label: station for label in labels if (station := today.known(label))}
    bare = [label for label in labels if _BARE.fullmatch(label)]
    are_all_bare = len(bare) == len(labels)
    rules_go_by_number = bool(line.station_accepts) or any(
        task.stations or task.excluded_stations for task in line.tasks
    )
    count_along = numbers is not None and not _are_names(numbers.values())

    if numbers is not None and count_along and _may_count_along(numbers, today):
        return numbers
    if len(known) == len(labels):
        # A name that is left out closes its station, and the later ones move up.
        rank = {k: number for number, k in enumerate(sorted(set(known.values())), 1)}
        return known if rules_go_by_number else {label: rank[k] for label, k in known.items()}
    if numbers is not None and are_all_bare and not count_along:
        if rules_go_by_number or not in_table or min(numbers.values()) < 1:
            return numbers
        return _numbered(labels)
    if bare and line.station_names:
        return {label: _among_numbers(label, len(labels), today) for label in labels}
    if strays := strays_among_names(labels):
        raise UnknownStation(next(label for label in labels if label not in strays))
    if numbers or all(re.search(r"\d", x) and re.search(r"[^\W\d]", x) for x in labels):
        return _numbered(labels)
    odd = (label for label in labels if label not in known and not label.isdecimal())
    raise UnknownStation(next(odd, labels[0]))


def _may_count_along(numbers: Mapping[str, int], today: StationNames) -> bool:
    """Whether no label is, or looks like, the name of a station that has another number."""
    highest = max(len(numbers), len(today.names))
    are_counted = name_stations(list(today.names.values())).are_counted
    for label, number in numbers.items():
        if _BARE.fullmatch(label):
            is_a_name = number > highest and today.has_in_a_name(number)
        else:
            is_like_a_code = number > highest and number % 5 == 0 and (are_counted or number >= 100)
            is_a_name = is_like_a_code or today.known(label) not in (None, number)
        if is_a_name:
            return False
    return True


def _among_numbers(label: str, count: int, today: StationNames) -> int:
    """In a plan that mixes numbers and names, a small number counts along the line."""
    if label.isdecimal() and int(label) <= max(count, len(today.names)):
        return int(label)
    try:
        return today.find(label)
    except ValueError:
        raise UnknownStation(label) from None


def is_any_station(text: str) -> bool:
    return text.casefold() in _ANY


def station_list(text: str, names: StationNames) -> tuple[int, ...]:
    """The stations in the likes of "1, 3-5" or "ST010, Press". Raises ValueError."""
    text = unicodedata.normalize("NFKC", text)
    if station := names.known(text):
        return (station,)
    if is_none(text) or is_any_station(text):
        return ()
    items = [item.strip("'\" ") for item in _BETWEEN_ITEMS.split(text.strip("[](){} "))]
    if any(_SPOILT.search(item) and not names.known(item) for item in items):
        with suppress(ValueError):
            return tuple(station for item in items for station in _stations_in(item, names))
        raise ValueError(f"{text} may be a list that a spreadsheet turned into a number or a date")
    return tuple(station for item in items if item for station in _stations_in(item, names))


def _stations_in(item: str, names: StationNames) -> Sequence[int]:
    """One station, a range, or several that only spaces or words separate."""
    if len(item) > _LONGEST_ITEM:
        return [names.find(word) for word in item.split()]
    try:
        return [names.find(item)]
    except ValueError as error:
        refusal = error
    # A name may have a dash of its own, so each one is tried as that of a range.
    for mark in _RANGE.finditer(item):
        with suppress(ValueError):
            first, last = names.find(item[: mark.start()]), names.find(item[mark.end() :])
            if first <= last:
                return range(first, last + 1)
    parts = [part.strip() for part in _BETWEEN_WORDS.split(item) if part.strip()]
    if parts != [item]:
        return [station for part in parts for station in _stations_in(part, names)]
    words = re.findall(r"(?:[^\W\d]+ (?=\d))?\S+", _RANGE.sub("-", item))
    if len(words) > 1:
        with suppress(ValueError):
            return [station for word in words for station in _stations_in(word, names)]
    raise refusal
