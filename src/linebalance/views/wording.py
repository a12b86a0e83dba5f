"""Numbers, names and verdicts as the terminal, the plots and the reports all put them."""

import re
from collections.abc import Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any

from linebalance.core.numbers import MOST_DIGITS, RateTime
from linebalance.core.numbers import NOTHING as NOTHING
from linebalance.core.numbers import Share as Share
from linebalance.core.numbers import number as number
from linebalance.core.numbers import percent as percent

if TYPE_CHECKING:
    from linebalance.core.result import Result


# Control codes but the line feed, overrides of the writing direction, and what is no character.
_UNPRINTABLE = re.compile(
    "[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: object) -> str:
    """The text with every control code spelled out, as in ``\\x1b``."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], str(text))


def one_line(text: object) -> str:
    return printable(" ".join(str(text).split()))


def distinct(*values: Any) -> list[str]:
    """Figures, such as a plan's and its bound, with enough digits that no two look alike."""
    shown = [number(value) for value in values]
    for digits in range(MOST_DIGITS + 1, 18):
        if len(set(shown)) == len(set(values)):
            break
        shown = [NOTHING if value is None else f"{float(value):.{digits}g}" for value in values]
    return shown


def amount(value: Any, unit: str, decimals: int = 4) -> str:
    return f"{number(value, decimals)} {unit}".rstrip()


def pace(time: Any, unit: str, decimals: int = 4) -> str:
    """A cycle time or a launch interval, with the rate if it was given as one."""
    rate = f" ({one_line(time.rate)})" if isinstance(time, RateTime) and time.rate else ""
    return amount(time, unit, decimals) + rate


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 0.01 else "under 0.01 s"


def counted(count: Any, noun: str) -> str:
    return f"{number(count)} {noun}{'' if count == 1 else 's'}"


def capital(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the other letters as they are."""
    return text[:1].upper() + text[1:]


def joined(items: Sequence[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def shortlist(items: Sequence[str], most: int) -> str:
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return one_line(", ".join(items[:most]) + more)


def cell(value: Any) -> str:
    """Any value of a pandas table."""
    kind = type(value).__name__
    if value is None or kind in ("NAType", "NaTType"):
        return NOTHING
    if kind in ("bool", "bool_"):
        return "yes" if value else "no"
    if isinstance(value, Share):
        return percent(value)
    if isinstance(value, Real):
        return number(value)
    if isinstance(value, list | tuple):
        return ", ".join(map(cell, value))
    return one_line(value)


def credit(result: "Result") -> str:
    """Who found the plan, how long it took, and who or what proves the bound."""
    parts = [f"plan found by {result.found_by}"] if result.found_by else []
    if prover := result.proved_by:
        proved, quick = "bound", "counting"
        if result.status == "infeasible":
            proved, quick = "infeasibility", "checking where each task can go, and what fits there"
        parts.append(f"{proved} proved by {quick if prover == 'bounds' else prover}")
    ended = "stopped by Ctrl-C after " if result.interrupted else ""
    done = f"Method {result.method}, {ended}{duration(result.seconds)}"
    said = f"{done}: {', '.join(parts)}." if parts else f"{done}."
    if result.argument and result.status != "infeasible":
        return f"{said} The bound holds because {one_line(result.argument).rstrip('.')}."
    return said


def sentence(text: str) -> str:
    """With a capital and a full stop, unless it starts with a name such as a file's."""
    text = one_line(text)
    if re.match("[a-z]+[ ,']", text):
        text = text[0].upper() + text[1:]
    return text if text.endswith((".", "?", "!")) else f"{text}."
