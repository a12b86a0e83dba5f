"""Goals as planners say them: 70s, 1:10, 190/h or a shift of 8h, in the line's own unit."""

import re
from fractions import Fraction

from linebalance.core.errors import located
from linebalance.core.numbers import Number
from linebalance.formats.tables.header_words import unit_named
from linebalance.formats.tables.quantities import SECONDS, Duration, NumberReader

_RATE = re.compile(r"\s*(\d[\d.,' ]*?)\s*[^\W\d]*\s*(?:/|\bper\b)\s*(.+?)\s*", re.IGNORECASE)
_HOW_TO_GIVE_UNIT = 'give a table --columns unit=s (or min), or a problem file unit = "s"'


def cycle_time_in(
    line_unit: str, cycle_time: Number | None = None, rate: Number | None = None, source: str = ""
) -> Number | None:
    """The cycle time that is given, or that a rate implies. A plain number stays as it is."""
    if rate is None:
        return _time_in(line_unit, cycle_time, "the cycle time", "70, 70s or 1:10", source)
    if cycle_time is not None:
        raise located("give a cycle time or a rate, not both", source)
    return _convert(_time_per_unit(str(rate), source), line_unit, f"the rate {rate}", source)


def available_time_in(line_unit: str, time: Number | None, source: str = "") -> Number | None:
    """Like a cycle time, except that 7:30 is seven and a half hours."""
    return _time_in(line_unit, time, "the available time", "480, 8h or 7:30", source, "h")


def _time_in(
    line_unit: str, time: Number | None, what: str, examples: str, source: str, clock: str = ""
) -> Number | None:
    if not isinstance(time, str) or _is_plain(time):
        return time
    duration = _duration(time, (clock or unit_named(line_unit)) if ":" in time else None)
    if duration is None:
        raise located(f"{what} {time!r} is not a number or a time such as {examples}", source)
    if duration.unit is None:
        return duration.value
    return _convert(duration, line_unit, f"{what} {time}", source)


def _is_plain(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def _duration(text: str, unit: str | None = None) -> Duration | None:
    try:
        return NumberReader([], None, point_is_usual=True).duration(text.strip(), unit)
    except ValueError:
        return None


def _time_per_unit(rate: str, source: str) -> Duration:
    parts = _RATE.fullmatch(rate)
    if parts and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", parts[1]):
        raise located(f"the rate {rate} may have a decimal or a thousands mark", source)
    count = parts and _duration(parts[1])
    period = parts and _duration(parts[2] if parts[2][0].isdigit() else f"1 {parts[2]}", "")
    # Nobody can tell how many hours a working day has.
    if not count or not period or period.unit in ("", "days") or ":" in rate:
        cause = f"the rate {rate!r} must be units per working time, such as 190/h, 3/min or 1500/8h"
        raise located(cause, source)
    if count.value <= 0 or period.value <= 0:
        raise located(f"the rate {rate} must be above 0", source)
    return Duration(period.value / count.value, period.unit)


def _convert(time: Duration, line_unit: str, what: str, source: str) -> Fraction:
    unit = unit_named(line_unit)
    if unit is None:
        known = f"{line_unit!r} is no unit of time" if line_unit else "the line names none"
        cause = f"{what} needs the unit of the task times, and {known}; {_HOW_TO_GIVE_UNIT}"
        raise located(cause, source)
    return time.value * SECONDS[str(time.unit)] / SECONDS[unit]
