"""A key of a line or of a task: its form in a file, its flag, and how its value is checked."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, Literal, NamedTuple

from linebalance.core.balancing.validation import MAX_STATIONS, pairs, whole_number
from linebalance.core.errors import located
from linebalance.core.numbers import amount

_LARGEST = "max:"
OBJECTIVE_NAMES = (
    *("stations", "operators", "cycle_time", "smooth", "moves", "overload", "cost", "idle"),
    "own",
    f"{_LARGEST}ATTRIBUTE",
)


class Key(NamedTuple):
    """The problem file, the flags, a campaign's columns and the page's form derive from these.

    Attributes
    ----------
    kind
        A ``count`` is a whole number from `least` to `most`. An ``amount`` is any number that is
        not negative, a ``positive`` one is above 0, and ``amounts`` gives one for each of some
        names. A ``choice`` is one of `choices`, and so is an ``objective``, with any attribute's
        name after "max:". Any ``other`` value is checked by the key's rule.
    help, metavar
        What ``--help`` says. A key with no help has no flag, and no column in a suite.
    shape
        The type of its value in a problem file. Numbers are `Any`, so that their messages are ours.
    """

    name: str
    kind: Literal["count", "amount", "positive", "amounts", "choice", "objective", "other"] = (
        "other"
    )
    help: str = ""
    metavar: str = ""
    choices: tuple[str, ...] = ()
    least: int = 1
    most: int = MAX_STATIONS
    shape: Any = Any

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    def settled(self, value: Any, source: str) -> Any:
        """A given value in its exact form. Raises `InputError` if it is not of this kind."""
        if self.kind == "count":
            return whole_number(value, self.least, self.most, self.name, source)
        if self.kind in ("amount", "positive"):
            return amount(value, self.name, source, positive=self.kind == "positive")
        if self.kind == "amounts":
            return {
                str(name).strip(): amount(each, f"{name} in {self.name}", source)
                for name, each in self._pairs(value, source)
            }
        if self.kind == "objective":
            return self._objective(str(value).strip(), source)
        if self.kind == "choice":
            if str(value).lower() not in self.choices:
                raise located(f"{self.name} must be {self._options}, not {value!r}", source)
            return str(value).lower()
        return value

    def _pairs(self, given: Any, source: str) -> Iterable[tuple[Any, Any]]:
        """From a mapping, or from a flag's or a cell's text, as in "press=40,lathe=25"."""
        if not isinstance(given, str):
            return pairs(given, self.name, source)
        found: dict[str, str] = {}
        for item in filter(str.strip, re.split("[,;]", given)):
            name, _, value = (part.strip() for part in item.rpartition("="))
            if not name:
                cause = f"{self.name} takes names with amounts, as in {self.metavar}"
                raise located(f"{cause}, not {item.strip()!r}", source)
            if found.setdefault(name, value) != value:
                raise located(f"{self.name} gives {name} twice", source)
        return found.items()

    def _objective(self, given: str, source: str) -> str:
        attribute = given[len(_LARGEST) :].strip()
        if given.lower().startswith(_LARGEST) and attribute:
            return _LARGEST + attribute
        name = given.lower().replace("-", "_").replace(" ", "_")
        if name not in self.choices:
            meant = get_close_matches(name, self.choices, 1)
            hint = f"; did you mean {meant[0]}?" if meant else ""
            raise located(f"{self.name} must be {self._options}, not {given!r}{hint}", source)
        return name

    @property
    def _options(self) -> str:
        *first, last = self.choices
        if len(first) == 1:
            return f'"{first[0]}" or "{last}"'
        return f"{', '.join(first)} or {last}"


# The keys that say what is asked. Those of the rules are with the rules.
GOAL = (
    Key("cycle_time", "positive", "Find the fewest stations for 70, 70s or 1:10.", "TIME"),
    Key("stations", "count", "Find the shortest cycle time for this many stations.", "N"),
    Key("operators", "count", "Find the shortest cycle time for this many operators.", "N"),
)
# A call may give this in place of the cycle time. A line does not keep it.
RATE = Key("rate", help="Units per time, in place of --cycle-time.", metavar="190/h")
AVAILABLE_TIME = Key("available_time", "positive", "The time for all the models' demands.", "TIME")
# A call may give this too: the tasks to pin, each perhaps with its station.
PIN = Key("pin", help="Keep a task at today's station, or at one named.", metavar="TASK[=STATION]")
# And this, which is code. So no problem file or suite has it.
VARIANT = Key("variant", help="A Variant of your own, from a Python file.", metavar="FILE.py:NAME")

_LISTED = ", ".join(OBJECTIVE_NAMES)
MINIMIZE = Key(
    "minimize",
    "objective",
    f"What to minimise: {_LISTED}. The cycle time and the stations are then only limits.",
    "OBJECTIVE",
    choices=OBJECTIVE_NAMES,
    shape=str | None,
)
THEN = Key(
    "then",
    "objective",
    "A second objective, which chooses among the best plans. See --minimize.",
    "OBJECTIVE",
    choices=OBJECTIVE_NAMES,
    shape=str | None,
)
MIN_STATIONS = Key("min_stations", "count", "The fewest stations that idle time counts.", "N")
OBJECTIVE_KEYS = (MINIMIZE, THEN, MIN_STATIONS)
