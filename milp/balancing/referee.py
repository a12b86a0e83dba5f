"""A whole model, with the referee that checks a solver's plans in whole numbers."""

from collections.abc import Sequence
from typing import Any

from linebalance.core.balancing.objectives.choice import Cap
from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.assembly import Assembly
from linebalance.milp.balancing.base import Rows, Stations
from linebalance.milp.balancing.layout import Layout
from linebalance.milp.balancing.objectives.objective import ModelObjective, Recipe
from linebalance.milp.balancing.objectives.table import recipe_for
from linebalance.milp.exact import Referee
from linebalance.milp.formulations.cuts import add_cuts


class PlanReferee(Referee):
    """Builds the model of a layout, with the objective of a `recipe` and `caps` on others.

    Without `capacity`, it has no rows for the cycle time.
    """

    def __init__(
        self,
        layout: Layout,
        name: str,
        form: type[Stations] = Stations,
        recipe: Recipe = ModelObjective,
        caps: Sequence[Cap] = (),
        capacity: bool = True,
    ) -> None:
        self.layout, self.assembly = layout, Assembly(layout, name, form)
        self.stations = s = self.assembly.stations
        self.minimised = recipe(self.assembly)
        self._caps = [(recipe_for(*cap)(self.assembly), cap.most) for cap in caps]
        if caps:
            s.add(self.cap())
        self._objectives = [self.minimised, *(capped for capped, _ in self._caps)]
        self.tuning = {key: v for each in self._objectives for key, v in each.tuning.items()}
        if capacity:
            s.add(self.cycle())
        add_cuts(s, self.assembly.used)

    def cycle(self) -> Rows:
        for name, k, need in self.assembly.needs():
            room = self.minimised.room(k)
            yield (name, k), need <= (self.assembly.room(k) if room is None else room)

    def cap(self) -> Rows:
        for number, (capped, most) in enumerate(self._caps, 1):
            yield number, capped.at_most(most)

    def placement(self) -> Placement:
        """The solution in the variables."""
        return self.assembly.placement()

    def write(self, placement: Placement) -> None:
        """Give the variables their values in a complete placement."""
        self.assembly.write(placement)
        for each in self._objectives:
            each.write(placement)

    def repair(self, cuts: Any) -> bool:
        """Cut off the solution in the variables if it is not what it seems, and say so."""
        placement = self.placement()
        return self.minimised.refine(placement, cuts) | self._cut_if_invalid(placement, cuts)

    def objective(self, model: Any) -> Any:
        return self.minimised.score

    def judge(self, model: Any, cuts: Any, reported: float) -> float | None:
        placement = self.placement()
        self.minimised.refine(placement, cuts)
        return None if self._cut_if_invalid(placement, cuts) else self.minimised.value(placement)

    def bound(self, reported: float) -> float:
        return self.minimised.bound(reported)

    def demand_better(self, model: Any, cuts: Any, best: float, solved: bool) -> bool:
        if solved:
            self.minimised.exclude(self.placement(), cuts)
        if self.minimised.score is not None:
            cuts.rows.add(self.minimised.at_most(int(best) - 1))
        return True

    def _cut_if_invalid(self, placement: Placement, cuts: Any) -> bool:
        assembly, rules = self.assembly, self.layout.problem.rules
        invalid = assembly.cut_overloads(placement, self.layout.cycle, cuts)
        for amounts, limit in zip(rules.sizes.T, rules.limits.tolist(), strict=True):
            invalid |= assembly.cut_overfull(placement, amounts, limit, cuts)
        if invalid:
            return True
        for capped, most in self._caps:
            if capped.value(placement) > most:
                capped.refine(placement, cuts)
                capped.exclude(placement, cuts)
                invalid = True
        return invalid
