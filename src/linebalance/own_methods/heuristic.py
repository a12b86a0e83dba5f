"""A user's function as a heuristic: what it is given, and what becomes of its plans and claims."""

import inspect
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real
from typing import Any

from linebalance.core.balancing.goal import GOAL_KEYS
from linebalance.core.errors import InputError, InvalidPlan
from linebalance.core.numbers import show
from linebalance.core.runtime.run import Run
from linebalance.own_methods.user_code import running

# Checks a plan, keeps it if it is the best so far, and says so. It raises why a plan is invalid.
Take = Callable[[Any], bool]

# The keywords that we fill in. All the others are the function's parameters.
_SUPPLIED = frozenset({*GOAL_KEYS, "seed", "time_limit", "start", "offer"})
_WORDS = {"true": True, "false": False, "none": None}


class _TimeIsUp(BaseException):
    """Ends a function that offers a plan after its limit, even if it catches `Exception`."""


@dataclass(frozen=True)
class Heuristic:
    """`defaults` has each keyword after the problem. With `open_ended`, it takes any others too."""

    name: str
    function: Callable[..., Any]
    defaults: Mapping[str, Any]
    open_ended: bool

    @classmethod
    def of(cls, name: str, function: Callable[..., Any]) -> "Heuristic":
        try:
            _, *rest = inspect.signature(function).parameters.values()
        except ValueError:
            rest = []
        named = (
            each for each in rest if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
        )
        open_ended = any(each.kind == each.VAR_KEYWORD for each in rest)
        return cls(name, function, {each.name: each.default for each in named}, open_ended)

    @property
    def parameters(self) -> tuple[str, ...]:
        return tuple(name for name in self.defaults if name not in _SUPPLIED)

    def takes(self, parameter: str) -> bool:
        return parameter not in _SUPPLIED and (self.open_ended or parameter in self.defaults)

    def settled(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The parameters as the function gets them. Refuses one that is unknown or missing."""
        values = {}
        for spelled, value in given.items():
            name = spelled.replace("-", "_")
            if not self.takes(name):
                known = (
                    f"choose from {', '.join(self.parameters)}"
                    if self.parameters
                    else "it has none"
                )
                raise InputError(f"method {self.name}: unknown parameter {spelled!r}; {known}")
            values[name] = _like(self.defaults.get(name), value, name)
        for name in self.parameters:
            if name not in values and self.defaults[name] is inspect.Parameter.empty:
                raise InputError(
                    f"method {self.name} needs its parameter {name}; give --param {name}=VALUE"
                )
        return values

    def call(self, subject: Any, run: Run[Any], take: Take, **supplied: Any) -> Any:
        """The plan that it returns, not yet checked. Those that it offers go to `take` at once."""
        offers = _Offers(self.name, run, take)
        supplied |= {"seed": run.options.seed, "time_limit": run.remaining, "offer": offers}
        keywords = {key: value for key, value in supplied.items() if key in self.defaults}
        keywords |= self.settled(run.options.parameters)
        answer = None
        with suppress(_TimeIsUp), running(self.name):
            answer = self.function(subject, **keywords)
            answer, bound = _plan_and_bound(_listed(answer))
            offers.claim(bound)
        if offers.invalid > 1:
            run.note(f"{self.name} offered {offers.invalid:,} invalid plans.")
        if answer is None and not offers.plans:
            run.note(f"{self.name} returned no plan.")
        if run.expired:
            run.note(f"{self.name} ran past the time limit.")
        if (claimed := run.record.claimed_bound) is not None:
            run.note(f"{self.name} claims a bound of {show(claimed)}, which counts as no proof.")
        return answer

    def solve(self, subject: Any, run: Run[Any], take: Take, **supplied: Any) -> None:
        """Call it, and hand over the plan that it returns like those that it offers."""
        answer = self.call(subject, run, take, **supplied)
        if answer is not None:
            _Offers(self.name, run, take).check(answer)


class _Offers:
    """What a heuristic gets as `offer`."""

    def __init__(self, name: str, run: Run[Any], take: Take) -> None:
        self._name, self._run, self._take = name, run, take
        self.plans = self.invalid = 0

    def __call__(self, plan: Any = None, bound: Any = None) -> bool:
        """Whether the plan is valid and the best so far. Past the limit, this ends the function."""
        plan, own_bound = _plan_and_bound(_listed(plan))
        self.claim(own_bound if bound is None else bound)
        kept = plan is not None and self.check(plan)
        if self._run.expired:
            raise _TimeIsUp
        return kept

    def check(self, plan: Any) -> bool:
        self.plans += 1
        try:
            return self._take(plan)
        except (InputError, InvalidPlan) as error:
            self.invalid += 1
            if self.invalid == 1:
                self._run.note(f"The plan of {self._name} is invalid: {str(error).rstrip('.')}.")
            return False

    def claim(self, bound: Any) -> None:
        if bound is None:
            return
        if not isinstance(bound, Real) or math.isnan(bound):
            raise ValueError(f"a bound must be a number, not {bound!r}")
        if math.isfinite(bound):
            self._run.claim(float(bound))


def _listed(answer: Any) -> Any:
    return list(answer) if isinstance(answer, Iterator) else answer


def _plan_and_bound(answer: Any) -> tuple[Any, Any]:
    """A bound comes as (plan, bound), or beside the plan under a result's keys."""
    if isinstance(answer, tuple) and len(answer) == 2:
        plan, bound = answer
        if not isinstance(plan, Real | str) and (bound is None or isinstance(bound, Real)):
            return _listed(plan), bound
    if isinstance(answer, Mapping) and answer.keys() & {"assignment", "sequence", "order"}:
        are_tasks = all(isinstance(station, Real | str) for station in answer.values())
        return answer, None if are_tasks else answer.get("bound")
    return answer, None


def _like(default: Any, value: Any, name: str) -> Any:
    """Text, as a command line gives it, becomes what it spells, unless the default is text too."""
    if not isinstance(value, str) or isinstance(default, str):
        return value
    spelled = _spelled(value)
    if isinstance(default, bool):
        if spelled not in (True, False):
            raise InputError(f"parameter {name} must be true or false, not {value!r}")
        return bool(spelled)
    if not isinstance(default, Real) or spelled is None:
        return spelled
    if isinstance(spelled, str | bool):
        raise InputError(f"parameter {name} must be a number, not {value!r}")
    if isinstance(default, float):
        return float(spelled)
    return int(spelled) if float(spelled).is_integer() else spelled


def _spelled(text: str) -> Any:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return _WORDS.get(text.lower(), text)
