"""A kind of line that a user states as plain functions of a station."""

import hashlib
import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from numbers import Number
from types import CodeType, FunctionType
from typing import Any

from linebalance.core.errors import InputError

FUNCTIONS = ("allows", "cost", "time", "least_time", "least_cost")
_UNNAMED = "unnamed"


@dataclass(frozen=True)
class Variant:
    """What a station may hold, what it costs and how long it takes.

    Each function of a station gets an object with its `tasks`, its `number` from 1, and its `load`.
    The functions must be pure. They are never asked about an empty station, which costs nothing.

    Attributes
    ----------
    allows
        Whether a station may hold its tasks, beside the line's own rules.
    cost, combine
        A station's cost, which is not negative. The ``"sum"`` or the ``"max"`` over the stations is
        the objective ``"own"``, which is then the default of `minimize`.
    time
        A station's time, in place of its load. Adding a task must never lower it.
    least_time, least_cost
        Functions of a task, from which bounds follow: a station's time or cost must be at least
        the sum of its tasks' shares.
    name
        What a verdict calls it. By default, the names of its functions.

    Examples
    --------
    >>> def pay(station):
    ...     return max(task.wage for task in station.tasks)
    >>> Variant(cost=pay).title
    'the variant pay'
    """

    allows: Callable[[Any], Any] | None = None
    cost: Callable[[Any], Any] | None = None
    combine: str = "sum"
    time: Callable[[Any], Any] | None = None
    least_time: Callable[[Any], Any] | None = None
    least_cost: Callable[[Any], Any] | None = None
    name: str = ""

    def __post_init__(self) -> None:
        for role in FUNCTIONS:
            function = getattr(self, role)
            if function is not None and not callable(function):
                subject = "task" if role.startswith("least") else "station"
                raise InputError(
                    f"a variant's {role} must be a function of a {subject}, not {function!r}"
                )
        if self.combine not in ("sum", "max"):
            raise InputError(f'a variant\'s combine must be "sum" or "max", not {self.combine!r}')
        for role in ("time", "cost"):
            if getattr(self, f"least_{role}") is not None and getattr(self, role) is None:
                raise InputError(f"a variant with least_{role} needs a {role} too")
        if self.allows is None and self.cost is None and self.time is None:
            raise InputError("a variant needs at least one of allows, cost and time")

    @property
    def label(self) -> str:
        """Its name, or else those of its functions."""
        given = filter(None, (self.allows, self.time, self.cost))
        names = (getattr(unwrapped(function), "__name__", "") for function in given)
        return self.name or "/".join(name for name in names if name.isidentifier()) or _UNNAMED

    @property
    def title(self) -> str:
        return "your variant" if self.label == _UNNAMED else f"the variant {self.label}"

    @property
    def digest(self) -> str:
        """It changes with the functions' code, and with the plain data that they refer to."""
        functions = [getattr(self, role) for role in FUNCTIONS]
        text = "\n".join(_traits([self.combine, *functions], set()))
        return hashlib.sha256(text.encode()).hexdigest()[:16]


def unwrapped(function: Callable[..., Any]) -> Any:
    """What the user wrote, inside any `partial`, decorator or callable object."""
    while isinstance(function, partial):
        function = function.func
    return inspect.unwrap(function)


def _traits(thing: Any, seen: set[int]) -> Iterator[str]:
    """What a thing is made of, in words that are the same in every process."""
    if thing is None or isinstance(thing, str | bytes | Number):
        yield repr(thing)
    elif isinstance(thing, set | frozenset):
        yield from sorted("".join(_traits(each, seen)) for each in thing)
    elif id(thing) not in seen:
        yield type(thing).__name__
        for part in _parts(thing):
            yield from _traits(part, seen | {id(thing)})


def _parts(thing: Any) -> list[Any]:
    if isinstance(thing, Mapping):
        return list(thing.items())
    if isinstance(thing, list | tuple):
        return list(thing)
    if isinstance(thing, CodeType):
        return [thing.co_code, thing.co_consts, thing.co_names]
    if isinstance(thing, partial):
        return [thing.func, thing.args, thing.keywords]
    if inspect.ismethod(thing):
        return [thing.__func__, thing.__self__]
    if isinstance(thing, FunctionType):
        used = [thing.__globals__.get(name) for name in _names(thing.__code__)]
        cells = [cell.cell_contents for cell in thing.__closure__ or ()]
        own = [each for each in used if not _is_imported(each, thing)]
        return [thing.__code__, thing.__defaults__, thing.__kwdefaults__, own, cells]
    if hasattr(thing, "__wrapped__"):
        return [thing.__wrapped__]
    if inspect.ismodule(thing) or inspect.isclass(thing) or inspect.isbuiltin(thing):
        return [thing.__name__]
    for as_plain_data in ("to_dict", "tolist"):  # a table or an array
        if hasattr(thing, as_plain_data):
            return [repr(getattr(thing, as_plain_data)())]
    fields = getattr(thing, "__dict__", {})
    public = {name: value for name, value in fields.items() if not name.startswith("_")}
    return [public, type(thing).__call__ if callable(thing) else None]


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)


def _is_imported(thing: Any, user: FunctionType) -> bool:
    return isinstance(thing, FunctionType) and thing.__module__ != user.__module__
