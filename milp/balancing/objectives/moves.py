"""The fewest tasks that leave today's stations: docs/milp.md."""

from linebalance.core.balancing.objectives.moves import Moves
from linebalance.milp.balancing.assembly import Assembly
from linebalance.milp.balancing.objectives.objective import MeasuredObjective
from linebalance.milp.balancing.parts.moves import count_moves


class MovesObjective(MeasuredObjective):
    def __init__(self, assembly: Assembly, measure: Moves, most: int | None = None) -> None:
        super().__init__(assembly, measure, most)
        self.score = count_moves(self.s, measure)
