"""The sequences that no known sequence beats on both objectives."""

from bisect import bisect_right
from dataclasses import dataclass, field

from linebalance.core.sequencing.problem import Costs, Plan


@dataclass
class SequenceFront:
    """Points by rising utility time, and so by falling part smoothing."""

    points: list[tuple[Costs, Plan]] = field(default_factory=list)
    complete: bool = False

    @property
    def costs(self) -> list[Costs]:
        return [costs for costs, _ in self.points]

    @property
    def plans(self) -> list[Plan]:
        return [plan for _, plan in self.points]

    def thin(self, most: int) -> None:
        """Keep evenly spaced points, both ends among them."""
        count = len(self.points)
        if count > most:
            self.points = [self.points[i * (count - 1) // (most - 1)] for i in range(most)]

    def add(self, costs: Costs, plan: Plan) -> bool:
        """Keep a plan unless one as good on both objectives is known."""
        at = bisect_right(self.costs, costs)
        if at and self.points[at - 1][0].smoothing <= costs.smoothing:
            return False
        later = [point for point in self.points[at:] if point[0].smoothing < costs.smoothing]
        self.points = [*self.points[:at], (costs, plan), *later]
        return True
