"""What a planner calls a station, as its number along the line."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any, NamedTuple

from linebalance.core.balancing.validation import MAX_STATIONS, station_number
from linebalance.core.errors import located

_NUMBERED = re.compile(r"(\D*?)[ ._#-]*(\d{1,9})(?:[.,]0+)?(\D*)")
# Before a number, these say only that it is a station's.
_STATION_WORDS = frozenset(("", "station", "stations", "workstation", "ws", "st", "s", "工位"))
_LISTED = 4


class _Spelling(NamedTuple):
    """A name less what typists vary, so that ST020 and "st 20" are equal."""

    word: str
    number: int | None = None
    ending: str = ""


def _spelling(name: str) -> _Spelling:
    text = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    if (parts := _NUMBERED.fullmatch(text)) and not text.startswith("-"):
        return _Spelling(parts[1], int(parts[2]), parts[3].strip())
    return _Spelling(text)


class StationNames:
    """Finds a station from its name or number. `names` are today's, by their stations."""

    def __init__(self, names: Mapping[int, str]) -> None:
        self.names = names
        self._exactly = {name: station for station, name in names.items()}
        self._by_spelling = {_spelling(name): station for station, name in names.items()}
        numbered = {
            each.number: station
            for each, station in self._by_spelling.items()
            if each.number is not None
        }
        self._count_along = all(number == station for number, station in numbered.items())
        self._by_own_number = {} if self._count_along else numbered
        self._words = {each.word for each in self._by_spelling if each.number is not None}
        self._lettered = bool(names) and all(name == chr(64 + k) for k, name in names.items())

    def known(self, name: str) -> int | None:
        """The station that has this name today."""
        return self._exactly.get(name) or self._by_spelling.get(_spelling(name))

    def has_in_a_name(self, number: int) -> bool:
        """Whether a number is part of a name, as 20 is of ST020, and not that station's own."""
        return self._by_own_number.get(number, number) != number

    def find(self, text: str) -> int:
        """Raises ValueError with the cause, if the text is no station or could be two."""
        if station := self.known(text):
            return station
        word, number, ending = _spelling(text)
        if self._lettered and re.fullmatch("[a-z]", word) and number is None:
            return ord(word) - ord("a") + 1
        like_todays = word != "" and word in self._words
        counts_stations = self._count_along if like_todays else word in _STATION_WORDS
        if number is None or ending or not counts_stations:
            raise self._unknown(text)
        # The likes of ST010 and ST020 leave gaps, so only a list of them all gives their places.
        is_code = word != "" and number % 5 == 0 and re.search(r"\d{3}", text) is not None
        is_strange_code = is_code and not like_todays and number not in self._by_own_number
        if is_strange_code:
            raise self._unknown(text)
        if self._by_own_number:
            return self._beside_names(text, number)
        if not 1 <= number <= MAX_STATIONS:
            raise self._unknown(text)
        return number

    def _beside_names(self, text: str, number: int) -> int:
        """Beside ST010 and ST020, 20 is short for a name, and 2 counts along the line."""
        named, count = self._by_own_number.get(number), len(self.names)
        if named and number in self.names and named != number:
            first, second = self.names[named], self.names[number]
            raise ValueError(
                f"{text} may be {first}, or station {number} ({second}); give the name"
            )
        if named:
            return named
        is_like_a_name = number > 2 * count and number >= min(self._by_own_number)
        if is_like_a_name or number < 1:
            raise self._unknown(text)
        return number

    def _unknown(self, text: str) -> ValueError:
        names = list(self.names.values())
        if not names:
            return ValueError(
                f"{text[:60]!r} is no station's number from 1, and the line has no such name for "
                "one of today's stations"
            )
        if len(names) > _LISTED:
            names[_LISTED - 1 : -1] = ["..."]
        return ValueError(f"{text[:60]!r} is none of today's stations ({', '.join(names)})")


def station_named(given: Any, names: Mapping[int, str], what: str, *where: str) -> int:
    """The station that a user means. Text may be one of today's `names`; a number is a number."""
    is_plain_number = isinstance(given, str) and not names and not re.search(r"[^\W\d]", given)
    if not isinstance(given, str) or is_plain_number:
        return station_number(given, what, *where)
    try:
        return StationNames(names).find(given.strip())
    except ValueError as error:
        raise located(f"{what}: {error}", *where) from None
