"""The keywords of the public functions: their types, and a suggestion for a misspelt one.

The typed dictionaries repeat the keys' table for type checkers, and a test keeps the two alike.
"""

from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from functools import wraps
from inspect import signature
from typing import Any, ParamSpec, TypedDict, TypeVar, get_args, is_typeddict

from linebalance.core.balancing.variants.variant import Variant
from linebalance.core.errors import InputError
from linebalance.core.numbers import Number

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")
Class = TypeVar("Class", bound=type)

# Task ids may be given as numbers, and stations by their names.
Name = str | int
Amounts = Mapping[str, Number]


class TaskKeywords(TypedDict, total=False):
    """The fields of `Task` that come after its name."""

    volume: Number | Amounts
    stations: Iterable[Name] | None
    excluded_stations: Iterable[Name]
    attributes: Amounts
    current_station: int | None
    place: str
    machine: str
    sd: Number | None
    variance: Number | None
    worker_times: Amounts | None
    wage: Number | None
    pinned: bool
    side: str
    cobot_time: Number | None
    joint_time: Number | None


class SharedKeywords(TypedDict, total=False):
    """The keys of a line that no function has a parameter for. None leaves the line's own."""

    name: str | None
    unit: str | None
    available_time: Number | None
    models: Amounts | None
    model_load: str | None
    attribute_limits: Amounts | None
    together: Iterable[Iterable[Name]] | None
    apart: Iterable[Iterable[Name]] | None
    station_accepts: Mapping[Any, Iterable[Name]] | None
    max_moves: int | None
    layout: str | None
    max_operators: int | None
    machines_per_station: int | None
    confidence: Number | None
    safety_factor: Number | None
    workers: Iterable[str] | None
    setups: Iterable[Iterable[Any]] | None
    backward_setups: Iterable[Iterable[Any]] | None
    cobots: int | None
    min_stations: int | None
    station_cost: Number | None
    machine_costs: Amounts | None
    variant: Variant | str | None


class LineKeywords(SharedKeywords, total=False):
    """The fields of `Line` that come after its tasks."""

    cycle_time: Number | None
    stations: int | None
    operators: int | None
    volume_limit: Number | None
    minimize: str | None
    then: str | None
    source: str
    reading: str
    warnings: Iterable[str]
    unordered: bool
    station_names: Mapping[int, str]
    own_columns: Mapping[str, Mapping[str, Any]]


class BalanceKeywords(SharedKeywords, total=False):
    """What `balance` takes beside its own parameters."""

    pin: str | Iterable[Name] | Mapping[Any, Name | None] | None


class CurveKeywords(BalanceKeywords, total=False):
    """What `curve` takes beside its own parameters."""

    cycle_time: Number | None
    rate: str | None
    volume_limit: Number | None
    minimize: str | None
    then: str | None


class ProblemKeywords(BalanceKeywords, total=False):
    """What the functions for a line or a mix take beside their own parameters."""

    operators: int | None
    rate: str | None
    minimize: str | None
    then: str | None
    whole_plan: bool | None


class BenchKeywords(ProblemKeywords, total=False):
    """What `bench` takes beside its own parameters."""

    volume_limit: Number | None
    boundaries: str | None


class UnknownKeyword(InputError, TypeError):
    """A call has a keyword that its function does not take."""


def suggesting(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """The function, which now answers a misspelt keyword with the one that may be meant.

    Any other unknown keyword is left for the function to refuse.
    """
    known = keywords_of(function)
    if known is None:
        return function
    name = function.__qualname__.removesuffix(".__init__")

    @wraps(function)
    def checked(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Returned:
        for unknown in sorted(keywords.keys() - known):
            for meant in get_close_matches(unknown.lower(), known, 1):
                raise UnknownKeyword(f"{name} has no keyword {unknown}; did you mean {meant}?")
        return function(*arguments, **keywords)

    return checked


def suggesting_fields(cls: Class) -> Class:
    """The same for a dataclass's constructor."""
    cls.__init__ = suggesting(cls.__init__)  # type: ignore[misc]
    return cls


def keywords_of(function: Callable[..., Any]) -> frozenset[str] | None:
    """All that it takes, or None if its signature does not list them."""
    names: set[str] = set()
    for parameter in signature(function).parameters.values():
        if parameter.kind is not parameter.VAR_KEYWORD:
            names.add(parameter.name)
        elif (unpacked := get_args(parameter.annotation)) and is_typeddict(unpacked[0]):
            names.update(unpacked[0].__annotations__)
        else:
            return None
    return frozenset(names)
