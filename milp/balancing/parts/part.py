"""What a rule adds to the base."""

from abc import ABC, abstractmethod
from typing import Any

from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.base import Direct, Stations
from linebalance.milp.balancing.layout import Layout


class ModelPart:
    """Declares its variables and rows when it is made. Each family of rows is one method.

    Its rows may admit too much, since the referee checks every solution in whole numbers, but
    they must admit every valid plan.

    Attributes
    ----------
    form
        The base that suits it, if that matters.
    has_own_precedence
        Whether its rows take the place of the base's rows for precedence.
    """

    form: type[Stations] | None = None
    has_own_precedence = False

    @staticmethod
    def is_needed(layout: Layout) -> bool:
        """False where its rule is in force, but can bind no station."""
        return True

    def __init__(self, s: Stations) -> None:
        self.s, self.model, self.layout, self.problem = s, s.model, s.layout, s.layout.problem

    def time(self, k: int) -> Any:
        """What it adds to the time that station k needs, in the solver's units."""
        return 0

    def room(self, k: int) -> Any:
        """The time that station k has, in the solver's units, if this part decides that."""
        return None

    def read(self, placement: Placement) -> Placement:
        """The placement with this part's share of the solution in the variables."""
        return placement

    def write(self, placement: Placement) -> None:
        """Give its variables their values in a complete placement, or leave that to a solver."""


class LineTypePart(ModelPart):
    """With its variables beside the base's, plans are found sooner in the direct form."""

    form: type[Stations] = Direct


class StaffingPart(LineTypePart, ABC):
    """With this part, a station's load depends on more than its tasks."""

    @abstractmethod
    def loads(self) -> dict[Any, Any]:
        """The loads in the solver's units, by their holders: stations, or workers."""

    @abstractmethod
    def publish(self) -> None:
        """Give a public model its expression for the loads, in the file's unit with every digit."""

    @abstractmethod
    def holder(self, placement: Placement, station: int) -> Any:
        """The key in `loads` of a station from 0."""

    @abstractmethod
    def choices(self, placement: Placement, station: int) -> list[Any]:
        """Binaries that are 1 in a placement. While they all are, some load is that station's."""


def assign(variable: Any, value: float) -> None:
    if not variable.fixed:
        variable.set_value(value, skip_validation=True)


def chosen(variable: Any) -> list[Any]:
    """The indices at which a binary variable is 1."""
    return [index for index, each in variable.items() if round(each.value)]
