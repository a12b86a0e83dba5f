"""A plan in its planner's terms."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from linebalance.core.numbers import plain


@dataclass(frozen=True)
class Plan:
    """Each task's station (from 1) and leg, and each station's operators, worker and order.

    With two hands at a station, each task has a side or a mode, and a start within the cycle.
    The parts that a line has no use for are None.
    """

    assignment: Mapping[str, int]
    legs: Mapping[str, str] | None = None
    operators: tuple[int, ...] | None = None
    workers: tuple[str | None, ...] | None = None
    order: tuple[tuple[str, ...], ...] | None = None
    sides: Mapping[str, str] | None = None
    modes: Mapping[str, str] | None = None
    starts: Mapping[str, Fraction] | None = None

    def operators_at(self, station: int) -> int:
        given = self.operators or ()
        return given[station - 1] if 1 <= station <= len(given) else 1

    def up_to(self, stations: int) -> "Plan":
        """Without the workers and orders of the empty stations after so many."""
        parts: dict[str, Any] = {"workers": self.workers, "order": self.order}
        return replace(self, **{name: part[:stations] for name, part in parts.items() if part})

    def to_dict(self) -> dict[str, Any]:
        """The assignment and the parts that it has, as plain values under a result's keys."""
        return {name: _plain(part) for name, part in vars(self).items() if part}


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, tuple):
        return [_plain(each) for each in value]
    return plain(value) if isinstance(value, Fraction) else value
