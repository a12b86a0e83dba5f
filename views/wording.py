"""Numbers, names and verdicts as the terminal, the plots and the reports all put them."""

import math
import re
from collections.abc import Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from linebalance.core.result import Result

NOTHING = "-"

# Control codes but the line feed, overrides of the writing direction, and what is no character.
_UNPRINTABLE = re.compile(
    "[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_SIGNIFICANT = 4


def printable(text: object) -> str:
    """The text with every control code spelled out, as in ``\\x1b``."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], str(text))


def one_line(text: object) -> str:
    return printable(" ".join(str(text).split()))


def number(value: Any, decimals: int = 4) -> str:
    """A figure with no trailing zeros. One below 1 keeps four significant digits."""
    if value is None or math.isnan(value):
        return NOTHING
    if math.isinf(value):
        return str(value)
    if value == int(value):
        return str(int(value))
    if abs(value) < 1:
        return f"{float(value):.{_SIGNIFICANT}g}"
    return f"{float(value):.{decimals}f}".rstrip("0").rstrip(".")


def amount(value: Any, unit: str, decimals: int = 4) -> str:
    return f"{number(value, decimals)} {unit}".rstrip()


def percent(share: float | None) -> str:
    """A share that rounding never turns into none or all."""
    if share is None or math.isnan(share):
        return NOTHING
    if 0 < share < 0.00005:
        return "<0.01%"
    if 0.99995 <= share < 1:
        return ">99.99%"
    return f"{100 * share:.2f}".rstrip("0").rstrip(".") + "%"


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 0.01 else "under 0.01 s"


def counted(count: Any, noun: str) -> str:
    return f"{number(count)} {noun}{'' if count == 1 else 's'}"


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
    if isinstance(value, Real):
        return number(value)
    if isinstance(value, list | tuple):
        return ", ".join(map(cell, value))
    return one_line(value)


def credit(result: "Result") -> str:
    """Who found the plan and who proved the bound, and how long it took."""
    parts = [f"plan found by {result.found_by}"] if result.found_by else []
    if result.proved_by:
        proved = "infeasibility" if result.status == "infeasible" else "bound"
        parts.append(f"{proved} proved by {result.proved_by}")
    ended = "stopped by Ctrl-C after " if result.interrupted else ""
    done = f"Method {result.method}, {ended}{duration(result.seconds)}"
    return f"{done}: {', '.join(parts)}." if parts else f"{done}."
