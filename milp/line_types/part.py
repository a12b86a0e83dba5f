"""What each line type adds to the model."""

from typing import Any

from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.stations import Stations
from linebalance.milp.line_types.scope import Scope


class Part:
    """Declares its variables and rows when it is made. Each family of rows is one method."""

    def __init__(self, s: Stations, scope: Scope) -> None:
        self.s, self.scope = s, scope
        self.model, self.problem = s.model, scope.problem

    def time(self, k: int) -> Any:
        """What it adds to the time that station k needs, in the solver's units."""
        return 0

    def read(self, placement: Placement) -> Placement:
        """The placement with this part's share of the solution in the variables."""
        return placement

    def write(self, placement: Placement) -> None:
        """Give its variables their values in a complete placement."""
        raise NotImplementedError


def assign(variable: Any, value: float) -> None:
    if not variable.fixed:
        variable.set_value(value, skip_validation=True)


def chosen(variable: Any) -> list[Any]:
    """The indices at which a binary variable is 1."""
    return [index for index, each in variable.items() if round(each.value)]
