"""A plan in its planner's terms."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Plan:
    """Where each task is done. The parts that a line has no use for are None.

    Attributes
    ----------
    assignment, legs
        Task id to its station, from 1, and to its ``"front"`` or ``"back"`` leg.
    operators, workers, order
        For each station: how many people work there, who does, and its tasks in turn.
    """

    assignment: Mapping[str, int]
    legs: Mapping[str, str] | None = None
    operators: tuple[int, ...] | None = None
    workers: tuple[str | None, ...] | None = None
    order: tuple[tuple[str, ...], ...] | None = None
