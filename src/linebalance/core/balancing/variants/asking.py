"""Calling a variant's functions, and reading their answers as whole numbers.

The checker and the methods each make their own `Asker`, and share no answer.
"""

import copy
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import isfinite, lcm
from numbers import Rational, Real
from pathlib import Path
from reprlib import repr as brief
from typing import Any

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.task import Task
from linebalance.core.balancing.variants.variant import unwrapped
from linebalance.core.errors import InputError, located
from linebalance.core.numbers import show
from linebalance.core.runtime.calling import failure

# Answers are not known in advance, so they count a unit so fine that it divides any likely one.
FINENESS = lcm(*range(1, 31)) * 10**30
UNIT = Fraction(1, FINENESS)
LARGEST = 10**60 * FINENESS

# A float that is this close to a short decimal or to a simple fraction is taken to mean it.
_NOISE, _SIMPLE_PARTS = 2e-15, 2_520_000
# Sums of floats may differ from their true values by one part in so many.
ROUNDING = 10**12
_NAMED_TASKS = 25


class OwnStation:
    """A station, as a variant's functions see it.

    Attributes
    ----------
    tasks
        Its `Task` objects, in the line's order. Whole amounts are ints, and others are Fractions.
    number
        Its place on the line, from 1.
    load
        The sum of its tasks' times, which with models are weighted by demand.
    """

    __slots__ = ("_asker", "_number", "tasks")

    def __init__(self, tasks: tuple[Task, ...], number: int, asker: "Asker") -> None:
        self.tasks, self._number, self._asker = tasks, number, asker

    @property
    def number(self) -> int:
        self._asker.number_was_read = True
        return self._number

    @property
    def load(self) -> int | Fraction:
        times = self._asker.mean_times
        return sum([times[task.id] for task in self.tasks])

    def __repr__(self) -> str:
        return f"<{_named(self.tasks, self.number)}>"


class Asker:
    """Asks a line's variant. Amounts are in `UNIT`s, and every fault is an `InputError`."""

    def __init__(self, line: Line) -> None:
        assert line.variant is not None
        self.variant = line.variant
        known = {name for task in line.tasks for name in task.attributes}
        self.tasks = {task.id: _handy_task(task, known) for task in line.tasks}
        self.mean_times = _handy(line.mean_times)
        self.number_was_read = False
        self.shares = {role: self._shares(role) for role in ("time", "cost")}

    def station(self, tasks: Iterable[Task], number: int) -> OwnStation:
        return OwnStation(tuple(self.tasks[task.id] for task in tasks), number, self)

    def allows(self, station: OwnStation) -> bool:
        if self.variant.allows is None:
            return True
        answer = self._call("allows", station)
        if answer is True or answer is False:
            return answer
        if isinstance(_unboxed(answer), int) and answer in (0, 1):
            return bool(answer)
        raise self._fault("allows", station, f"returned {brief(answer)}", "True or False")

    def amount(self, role: str, station: OwnStation) -> int:
        """Its "time" or its "cost"."""
        value, shares = self._amount(role, station), self.shares[role]
        if shares and value < (least := sum([shares[task.id] for task in station.tasks])):
            if least - value > least // ROUNDING:
                rule = f"at least {shown(least)}, the sum of its tasks' least_{role}"
                raise self._fault(role, station, f"returned {shown(value)}", rule)
            return least
        return value

    def amount_if_any(self, role: str, station: OwnStation) -> int | None:
        """For a station that breaks a rule, of which a function need not make sense."""
        try:
            return self.amount(role, station)
        except InputError:
            return None

    def time_fell(self, fewer: OwnStation, before: int, more: OwnStation, after: int) -> InputError:
        (added,) = {task.id for task in more.tasks} - {task.id for task in fewer.tasks}
        return located(
            f"the variant's time is {shown(after)} for {_named(more.tasks, more._number)}, but "
            f"{shown(before)} without task {added}; adding a task must never lower it",
            _home(self.variant.time),
        )

    def _shares(self, role: str) -> dict[str, int]:
        """A share that is no round number is lowered a little, so that sums of floats reach it."""
        role = f"least_{role}"
        if getattr(self.variant, role) is None:
            return {}
        return {name: self._amount(role, task, _units_below) for name, task in self.tasks.items()}

    def _amount(
        self, role: str, subject: OwnStation | Task, read: Callable[[Any], int | None] | None = None
    ) -> int:
        answer = self._call(role, subject)
        value = answer * FINENESS if type(answer) is int else (read or _units)(answer)
        if value is not None and 0 <= value <= LARGEST:
            return value
        rule = "a finite number" if value is None else "0 or more" if value < 0 else "below 1e60"
        if role == "time" or role == "cost":
            endless = isinstance(answer, float) and answer == float("inf")
            rule += "; forbid a station with allows" if endless else ""
        said = brief(answer) if value is None else shown(value)
        raise self._fault(role, subject, f"returned {said}", rule)

    def _call(self, role: str, subject: OwnStation | Task) -> Any:
        try:
            return getattr(self.variant, role)(subject)
        except (Exception, SystemExit) as error:
            what, place = failure(error)
            cause = f"the variant's {role} raised {what}, for {_subject(subject)}"
            raise located(cause, place or _home(getattr(self.variant, role))) from error

    def _fault(self, role: str, subject: OwnStation | Task, did: str, rule: str) -> InputError:
        cause = f"the variant's {role} {did} for {_subject(subject)}; it must be {rule}"
        return located(cause, _home(getattr(self.variant, role)))


def shown(units: int) -> str:
    return show(units * UNIT)


def _units(answer: Any) -> int | None:
    """None for what is not a finite number."""
    if isinstance(answer, float):
        return _float_units(float(answer))
    if isinstance(answer, bool):
        return None
    if isinstance(answer, Rational):
        return int(answer.numerator) * FINENESS // int(answer.denominator)
    if isinstance(answer, Decimal):
        return _units(Fraction(answer)) if answer.is_finite() else None
    if isinstance(answer, Real):  # such as a float of another precision: what it prints as
        return _float_units(float(str(answer)))
    return None if _unboxed(answer) is answer else _units(_unboxed(answer))


def _unboxed(answer: Any) -> Any:
    """NumPy's scalars, and its arrays of no dimension, as Python's own values."""
    return answer.item() if getattr(answer, "ndim", None) == 0 else answer


@lru_cache(maxsize=1 << 14)
def _float_units(answer: float) -> int | None:
    if not isfinite(answer):
        return None
    if answer.is_integer():
        return int(answer) * FINENESS
    noise = _NOISE * abs(answer)
    if abs(float(text := f"{answer:.12g}") - answer) > noise:
        parts = round(answer * _SIMPLE_PARTS)
        if abs(answer) < 1e6 and abs(parts / _SIMPLE_PARTS - answer) <= noise:
            return parts * (FINENESS // _SIMPLE_PARTS)
        text = repr(answer)
    top, bottom = Decimal(text).as_integer_ratio()
    return top * FINENESS // bottom


def _units_below(answer: Any) -> int | None:
    value = _units(answer)
    if value is None or isinstance(answer, Rational) or value * _SIMPLE_PARTS % FINENESS == 0:
        return value
    return value - value // ROUNDING


class _Attributes(dict[str, Any]):
    """A task's attributes. Those that only other tasks have are 0, and its wage is among them."""

    others: dict[str, Any]

    def __missing__(self, name: str) -> Any:
        return self.others[name]


def _handy(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _handy(each) for key, each in value.items()}
    return int(value) if isinstance(value, Fraction) and value.denominator == 1 else value


def _handy_task(task: Task, attributes: set[str]) -> Task:
    """A copy, so that nothing a function does to it can change the line."""
    handy, own = copy.copy(task), _Attributes(_handy(task.attributes))
    own.others = dict.fromkeys(attributes, 0)
    if task.wage is not None:
        own.others["wage"] = _handy(task.wage)
    amounts = {"time": task.time, "volume": task.volume, "wage": task.wage or 0}
    vars(handy).update(_handy(amounts), attributes=own)
    return handy


def _subject(subject: OwnStation | Task) -> str:
    if isinstance(subject, Task):
        return f"task {subject.id}"
    return _named(subject.tasks, subject._number)


def _named(tasks: tuple[Task, ...], number: int) -> str:
    names = ", ".join(task.id for task in tasks[:_NAMED_TASKS])
    more = f" and {len(tasks) - _NAMED_TASKS} more" if len(tasks) > _NAMED_TASKS else ""
    return f"station {number} with {'task' if len(tasks) == 1 else 'tasks'} {names}{more}"


def _home(function: Any) -> str:
    """The file and the line where a function begins."""
    function = unwrapped(function)
    code = getattr(function, "__code__", None) or getattr(function.__call__, "__code__", None)
    return f"{Path(code.co_filename).name}, line {code.co_firstlineno}" if code else ""
