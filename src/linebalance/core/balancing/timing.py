"""When a station's time is not simply its load: shared stations, and uncertain times."""

import heapq
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, isqrt

from linebalance.core.arrays import Ints


@dataclass(frozen=True, eq=False)
class Timing:
    """Exact tests in ticks, a time so short that loads, cycle times and the cap are whole.

    Attributes
    ----------
    load_ticks, cycle_ticks
        In one unit of a problem's `times`, and in one of its cycle times.
    cap
        The longest cycle time allowed, if there is one.
    spread, factor
        Each task's variance, and the squared margin that a unit of it calls for.
    """

    load_ticks: int
    cycle_ticks: int
    cap: int | None
    spread: Ints
    factor: Fraction
    max_operators: int

    def room(self, cycle: int) -> int:
        """The time that one operator has."""
        ticks = cycle * self.cycle_ticks
        return ticks if self.cap is None else min(ticks, self.cap)

    def need(self, load: int, spread: int) -> int:
        """The time that a station takes, with its margin."""
        squared = ceil(self.factor * spread) if spread else 0
        return load * self.load_ticks + (isqrt(squared - 1) + 1 if squared else 0)

    def operators(self, needs: list[int], cycle: int) -> list[int]:
        """The fewest at each station. One that cannot do with the most allowed gets one more."""
        room, over = self.room(cycle), self.max_operators + 1
        return [1 if n <= room else min(over, -(-n // room) if room else over) for n in needs]

    def cycle(self, need: int, operators: int) -> int:
        return -(-need // (operators * self.cycle_ticks))

    def shortest_cycle(self, needs: list[int], budget: int) -> int:
        """With `budget` operators in all: each spare one joins the slowest station."""
        heap = [(-self.cycle(need, 1), -need, 1) for need in needs]
        heapq.heapify(heap)
        for _ in range(budget - len(needs)):
            _, need, count = heap[0]
            if count == self.max_operators:
                break
            heapq.heapreplace(heap, (-self.cycle(-need, count + 1), need, count + 1))
        return -heap[0][0]
