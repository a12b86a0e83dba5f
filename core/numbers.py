"""Exact numbers: fractions inside, plain numbers outside."""

from collections.abc import Iterable
from decimal import Context, Decimal, InvalidOperation
from fractions import Fraction
from math import gcd, lcm
from numbers import Integral

Number = int | float | str | Decimal | Fraction

# A decimal that fills a double was computed, not typed, so its last digits are noise.
_COMPUTED_DIGITS = 15
_KEPT = Context(prec=10)
_LARGEST_EXPONENT = 30


def exact(value: Number) -> Fraction:
    """The decimal that `value` spells, less spreadsheet noise. Raises ValueError for others."""
    if isinstance(value, Fraction):
        return value
    if isinstance(value, Integral) and not isinstance(value, bool):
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
        decimal = _KEPT.plus(decimal)
    return Fraction(decimal)


def plain(value: int | Fraction) -> int | float:
    """An int where the value is whole, else the nearest float."""
    return int(value) if value.denominator == 1 else float(value)


def show(value: int | float | Fraction) -> str:
    """A number as a message prints it."""
    return str(int(value)) if value == int(value) else f"{float(value):.10g}"


def common_unit(values: Iterable[Fraction]) -> Fraction:
    """The largest unit of which every value is a whole multiple (1 if all are zero)."""
    distinct = set(values)
    numerator = gcd(*(value.numerator for value in distinct))
    return Fraction(numerator or 1, lcm(*(value.denominator for value in distinct)))
