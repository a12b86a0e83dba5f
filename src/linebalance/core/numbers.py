"""Exact numbers: fractions inside, plain numbers outside."""

import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from math import gcd, isinf, isnan, lcm
from numbers import Integral
from typing import Any

from linebalance.core.errors import located

Number = int | float | str | Decimal | Fraction

# A decimal that fills a double was computed, not typed, so its last digits are noise.
_COMPUTED_DIGITS = 15
_KEPT_DIGITS, _KEPT_DECIMALS = 10, 4
# Thirds, sixtieths and the like are recognised, so that six times 10/60 still fits in 1.
_SIMPLE_PARTS = 2_520_000
_LARGEST_EXPONENT = 30
_RATIO = re.compile(r"[0-9]{1,60}/[1-9][0-9]{0,59}")
# Significant digits: those that a figure below 1 keeps, and those after which decimals are noise.
_SIGNIFICANT, MOST_DIGITS = 4, 7
NOTHING = "-"


class Share(float):
    """A table's cell that shows as a percentage."""


class RateTime(Fraction):
    """A cycle time that remembers the `rate`, such as "55/h", that it was given as."""

    rate = ""

    @classmethod
    def of(cls, time: Number, rate: object) -> "RateTime":
        remembering = cls(time)
        remembering.rate = " ".join(str(rate).split())
        return remembering


def exact(value: Number) -> Fraction:
    """The decimal that `value` spells, less spreadsheet noise. Raises ValueError for others."""
    if isinstance(value, Fraction):
        return value
    if isinstance(value, Integral) and not isinstance(value, bool):
        if abs(int(value)) >= 10 ** (_LARGEST_EXPONENT + 1):
            raise ValueError(f"a number of over {_LARGEST_EXPONENT} digits is too large")
        return Fraction(int(value))
    try:
        decimal = Decimal(str(value))
    except InvalidOperation:
        raise ValueError(f"{value!r} is not a number") from None
    if not decimal.is_finite():
        raise ValueError(f"{value!r} is not a finite number")
    if decimal and abs(decimal.adjusted()) > _LARGEST_EXPONENT:
        raise ValueError(f"{value!r} is too large or too small a number")
    whole = decimal == decimal.to_integral_value()
    if not whole and len(decimal.normalize().as_tuple().digits) >= _COMPUTED_DIGITS:
        return _without_noise(decimal)
    return Fraction(decimal)


def _without_noise(decimal: Decimal) -> Fraction:
    value = Fraction(decimal)
    simple = Fraction(round(value * _SIMPLE_PARTS), _SIMPLE_PARTS)
    large = decimal.adjusted() >= _KEPT_DIGITS - _KEPT_DECIMALS
    if not large and abs(simple - value) * 10 ** (_COMPUTED_DIGITS - 1) <= abs(value):
        return simple
    return round(value, max(_KEPT_DECIMALS, _KEPT_DIGITS - 1 - decimal.adjusted()))


def plain(value: int | Fraction) -> int | float:
    """An int where the value is whole, else the nearest float."""
    return int(value) if value.denominator == 1 else float(value)


def show(value: int | float | Fraction) -> str:
    """A number as a message prints it."""
    return str(int(value)) if value == int(value) else f"{float(value):.10g}"


def rounded(value: Fraction, beside: Fraction | None = None) -> str:
    """Like `show`, but decimals that never end are cut short, unless `beside` is too near."""
    ends = 10**_LARGEST_EXPONENT % value.denominator == 0
    error = abs(Fraction(number(value)) - value)
    too_near = beside is not None and abs(beside - value) <= 2 * error
    return show(value) if ends or too_near else number(value)


def number(value: Any, decimals: int = 4) -> str:
    """A figure with no trailing zeros: 0.0001235, 384.4615, 179597.2."""
    if value is None or isnan(value):
        return NOTHING
    if isinf(value):
        return str(value)
    if value == int(value):
        return str(int(value))
    if abs(value) < 1:
        return f"{float(value):.{_SIGNIFICANT}g}"
    decimals = max(1, min(decimals, MOST_DIGITS - len(str(abs(int(value))))))
    return f"{float(value):.{decimals}f}".rstrip("0").rstrip(".")


def percent(share: float | None) -> str:
    """A share that rounding never turns into none or all."""
    if share is None or isnan(share):
        return NOTHING
    if 0 < share < 0.00005:
        return "<0.01%"
    if 0.99995 <= share < 1:
        return ">99.99%"
    return f"{100 * share:.2f}".rstrip("0").rstrip(".") + "%"


def common_unit(values: Iterable[Fraction]) -> Fraction:
    """The largest unit of which every value is a whole multiple (1 if all are zero)."""
    distinct = set(values)
    numerator = gcd(*(value.numerator for value in distinct))
    return Fraction(numerator or 1, lcm(*(value.denominator for value in distinct)))


def amount(value: Any, what: str, *where: str, positive: bool = False) -> Fraction:
    """`value` as an exact number that is not negative. Text may be a ratio, as in "100/3"."""
    if value is None:
        raise located(f"{what} is missing", *where)
    try:
        ratio = isinstance(value, str) and _RATIO.fullmatch(value)
        number = Fraction(value) if ratio else exact(value)
    except ValueError as error:
        raise located(f"{what}: {error}", *where) from None
    if number < 0:
        raise located(f"{what} is negative ({show(number)})", *where)
    if positive and number == 0:
        raise located(f"{what} must be above 0", *where)
    return number
