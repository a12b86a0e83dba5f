"""A station with two hands, as a row of tasks and waits for each."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from linebalance.core.balancing.checker.schedules import ScheduledTask
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules.hands import TwoHands
from linebalance.core.balancing.rules.table import rules_of
from linebalance.views.wording import number


class Lane(NamedTuple):
    """One hand's tasks, by their starts."""

    hand: str
    slots: Sequence[ScheduledTask]

    def with_waits(self) -> Iterator[tuple[Fraction, ScheduledTask]]:
        """Each task, and how long the hand waits before it."""
        free = Fraction(0)
        for slot in self.slots:
            yield max(slot.start - free, Fraction(0)), slot
            free = max(free, slot.end)

    def in_order(self) -> list[str]:
        """The tasks' ids, each with the wait before it."""
        return [
            f"(wait {number(wait)}) {slot.task}" if wait else slot.task
            for wait, slot in self.with_waits()
        ]


def lanes_of(line: Line, slots: Sequence[ScheduledTask]) -> list[Lane]:
    """A station's two, or none on any other kind of line."""
    hands = next((rule.hands for rule in rules_of(line) if isinstance(rule, TwoHands)), ())
    return [
        Lane(name, [slot for slot in slots if hand in slot.hands])
        for hand, name in enumerate(hands)
    ]
