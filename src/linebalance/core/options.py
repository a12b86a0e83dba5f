"""The settings of one solve."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, TypeVar

from linebalance.core.errors import InputError
from linebalance.core.formulation import formulation_named
from linebalance.core.numbers import show

P = TypeVar("P")

DEFAULT_TIME_LIMIT = 60.0
DEFAULT_MEMORY_LIMIT = 2048.0


@dataclass(frozen=True)
class Options:
    """What every method may be told. `memory_limit` is in MB; `threads` None means all cores."""

    time_limit: float = DEFAULT_TIME_LIMIT
    seed: int = 0
    threads: int | None = None
    solver: str = "highs"
    warm_start: bool = True
    memory_limit: float = DEFAULT_MEMORY_LIMIT
    explain: bool = False
    parameters: Mapping[str, Any] = field(default_factory=dict)
    formulation: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.time_limit, Real) or not float(self.time_limit) >= 0:
            raise InputError(f"the time limit must be 0 or more seconds, not {self.time_limit!r}")
        if not isinstance(self.seed, Integral) or not 0 <= int(self.seed) < 2**63:
            raise InputError(f"the seed must be a whole number from 0, not {self.seed!r}")
        if self.threads is not None and not (
            isinstance(self.threads, Integral) and int(self.threads) > 0
        ):
            raise InputError(f"threads must be a whole number from 1, not {self.threads!r}")
        if not isinstance(self.memory_limit, Real) or not 0 < float(self.memory_limit) < math.inf:
            raise InputError(f"the memory limit must be above 0 MB, not {self.memory_limit!r}")
        formulation_named(self.formulation)
        # NumPy's numbers overflow, and make the clock's arithmetic single precision.
        kinds = {"time_limit": float, "seed": int, "threads": int, "memory_limit": float}
        for name, kind in kinds.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, kind(value))

    def parameters_as(self, kind: type[P]) -> P:
        """A method's parameter dataclass, with the user's values (numbers or text) filled in."""
        defaults = {f.name: f.default for f in dataclasses.fields(kind)}  # type: ignore[arg-type]
        values = {}
        for given, value in self.parameters.items():
            name = given.replace("-", "_")
            if name not in defaults:
                raise InputError(f"unknown parameter {given!r}; choose from {', '.join(defaults)}")
            values[name] = _like(defaults[name], value, given)
        return kind(**values)


def _like(default: Any, value: Any, name: str) -> int | float:
    whole = isinstance(default, int)
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number) or (whole and not number.is_integer()):
        kind = "a whole number" if whole else "a number"
        raise InputError(f"parameter {name} must be {kind}, not {value!r}")
    return int(number) if whole else number


def require(parameters: object, names: str, least: float, most: float = math.inf) -> None:
    """Refuse any of the space-separated parameters that lies outside a closed range."""
    for name in names.split():
        value = getattr(parameters, name)
        if not least <= value <= most:
            allowed = (
                f"at least {least:g}" if most == math.inf else f"from {least:g} to {show(most)}"
            )
            raise InputError(f"parameter {name} must be {allowed}, not {value:g}")
