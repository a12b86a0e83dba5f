"""Which of a study's methods gets which parameters, and which time limit."""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import product
from numbers import Real
from typing import Any, NamedTuple

from linebalance.core.errors import InputError
from linebalance.core.method import Method
from linebalance.core.options import DEFAULT_TIME_LIMIT, Options
from linebalance.own_methods.adapter import heuristic_in

# Among time limits by method, the key for all the methods that are not named.
OTHERS = "*"


class Named(NamedTuple):
    """A method under the name that a study gives it."""

    name: str
    method: Method

    def answers_to(self, name: str) -> bool:
        """A heuristic that is called "file.py:mine" is also "mine"."""
        return name in (self.name, self.name.rpartition(":")[2])

    @property
    def parameters(self) -> Collection[str]:
        heuristic = heuristic_in(self.method)
        return heuristic.parameters if heuristic else self.method.parameter_names()

    def takes(self, parameter: str, meant_for: str) -> bool:
        """A function with ``**keywords`` takes any parameter that is meant for it by name."""
        if not meant_for:
            return parameter in self.parameters
        heuristic = heuristic_in(self.method)
        known = heuristic.takes(parameter) if heuristic else parameter in self.parameters
        return known and self.answers_to(meant_for)


def shared_out(given: Mapping[str, Any] | None, methods: Sequence[Named]) -> list[dict[str, Any]]:
    """Each method's parameters. Refuses one that no method takes.

    ``{"t0": 1}`` is for all that have it. ``{"mine.t0": 1}`` and ``{"mine": {"t0": 1}}`` are for
    that method alone, and come before the other.
    """
    shares: list[dict[str, Any]] = [{} for _ in methods]
    for meant_for, parameter, value in _addressed(given or {}, methods):
        takers = [
            own
            for own, each in zip(shares, methods, strict=True)
            if each.takes(parameter, meant_for)
        ]
        if not takers:
            raise _untaken(parameter, meant_for, methods)
        for own in takers:
            own[parameter] = value
    return shares


def combinations(fixed: Mapping[str, Any], grid: Mapping[str, Any]) -> list[dict[str, Any]]:
    """One method's settings: its fixed parameters, with each choice of a value from its grid."""
    axes = {}
    for name, values in grid.items():
        several = isinstance(values, Iterable) and not isinstance(values, str | Mapping)
        axes[name] = list(values) if several else [values]
        if not axes[name]:
            raise InputError(f"the grid has no values for {name}")
        if name in fixed:
            raise InputError(f"{name} is both a parameter and in the grid; give it once")
    return [{**fixed, **dict(zip(axes, chosen, strict=True))} for chosen in product(*axes.values())]


def time_limits(given: Any, methods: Sequence[Named]) -> list[float]:
    """Each method's limit, from one number or from a mapping by name."""
    limits = dict(given) if isinstance(given, Mapping) else {OTHERS: given}
    limits = {str(name): Options(limit).time_limit for name, limit in limits.items()}
    others = limits.pop(OTHERS, DEFAULT_TIME_LIMIT)
    for name in limits:
        if not any(each.answers_to(name) for each in methods):
            raise InputError(f"there is a time limit for {name}, {_not_among(methods)}")
    return [
        limits.get(each.name, next((limits[n] for n in limits if each.answers_to(n)), others))
        for each in methods
    ]


def as_json(values: Mapping[str, Any], keep_text: bool) -> str:
    """Parameters as a row records them: 1, 1.0 and, unless `keep_text`, "1" are the same."""
    spelled = {name: _recorded(value, keep_text) for name, value in values.items()}
    return json.dumps(spelled, sort_keys=True) if spelled else ""


def _recorded(value: Any, keep_text: bool) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    if value is None or (keep_text and isinstance(value, bool | str)):
        return value
    if isinstance(value, Real | str):
        with suppress(ValueError):
            number = float(value)
            return int(number) if number.is_integer() else number
    if isinstance(value, Mapping):
        return {str(key): _recorded(each, keep_text) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_recorded(each, keep_text) for each in value]
    return getattr(value, "__name__", None) or str(value)


def _addressed(given: Mapping[str, Any], methods: Sequence[Named]) -> list[tuple[str, str, Any]]:
    """(method or "", parameter, value), with those for all methods first."""
    if not isinstance(given, Mapping):
        raise InputError(f"parameters are a mapping of names to values, not {given!r}")
    found = []
    for key, value in given.items():
        meant_for, _, parameter = str(key).rpartition(".")
        holds_several = isinstance(value, Mapping) and (
            any(each.answers_to(key) for each in methods)
            or not any(each.takes(parameter, meant_for) for each in methods)
        )
        if holds_several:
            found += [(str(key), str(name), each) for name, each in value.items()]
        else:
            found.append((meant_for, parameter, value))
    spelled = [(method, name.replace("-", "_"), value) for method, name, value in found]
    return sorted(spelled, key=lambda each: len(each[0]))


def _untaken(parameter: str, meant_for: str, methods: Sequence[Named]) -> InputError:
    meant = [each for each in methods if not meant_for or each.answers_to(meant_for)]
    if not meant:
        return InputError(f"there are parameters for {meant_for}, {_not_among(methods)}")
    if known := ", ".join(dict.fromkeys(name for each in meant for name in each.parameters)):
        tunable = ", ".join(dict.fromkeys(each.name for each in meant if each.parameters))
        return InputError(f"{tunable}: unknown parameter {parameter!r}; choose from {known}")
    if meant_for:
        return InputError(f"method {meant_for} has no parameters to set")
    return InputError(f"none of the methods takes the parameter {parameter}")


def _not_among(methods: Sequence[Named]) -> str:
    names = ", ".join(dict.fromkeys(each.name for each in methods))
    return f"which is not compared; the methods are {names}"
