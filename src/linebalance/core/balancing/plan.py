"""A plan in its planner's terms."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Plan:
    """Each task's station (from 1) and leg, and each station's operators, worker and order.

    The parts that a line has no use for are None.
    """

    assignment: Mapping[str, int]
    legs: Mapping[str, str] | None = None
    operators: tuple[int, ...] | None = None
    workers: tuple[str | None, ...] | None = None
    order: tuple[tuple[str, ...], ...] | None = None

    def operators_at(self, station: int) -> int:
        given = self.operators or ()
        return given[station - 1] if 1 <= station <= len(given) else 1
