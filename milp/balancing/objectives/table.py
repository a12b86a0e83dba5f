"""Each objective's place in a model, by the type of its whole-number form."""

from collections.abc import Callable
from functools import partial

from linebalance.core.balancing.objectives.base import Measure
from linebalance.core.balancing.objectives.cost import Prices
from linebalance.core.balancing.objectives.idle import IdleTime
from linebalance.core.balancing.objectives.largest import LargestTotal
from linebalance.core.balancing.objectives.moves import Moves
from linebalance.core.balancing.objectives.overload import Overload
from linebalance.core.balancing.objectives.sides import BusySides
from linebalance.core.balancing.objectives.smooth import Squares
from linebalance.milp.balancing.objectives.cost import priced
from linebalance.milp.balancing.objectives.goals import IdleObjective
from linebalance.milp.balancing.objectives.largest import LargestObjective
from linebalance.milp.balancing.objectives.moves import MovesObjective
from linebalance.milp.balancing.objectives.objective import ModelObjective, Recipe
from linebalance.milp.balancing.objectives.overload import OverloadObjective
from linebalance.milp.balancing.objectives.sides import SidesObjective
from linebalance.milp.balancing.objectives.smooth import SmoothObjective

MODEL_OBJECTIVES: dict[type[Measure], Callable[..., ModelObjective]] = {
    Squares: SmoothObjective,
    Moves: MovesObjective,
    Overload: OverloadObjective,
    Prices: priced,
    LargestTotal: LargestObjective,
    IdleTime: IdleObjective,
    BusySides: SidesObjective,
}


def recipe_for(measure: Measure, most: int | None = None) -> Recipe:
    """With `most`, the model may leave out the plans of a greater value."""
    return partial(MODEL_OBJECTIVES[type(measure)], measure=measure, most=most)
