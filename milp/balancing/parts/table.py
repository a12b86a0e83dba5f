"""Each rule's part, by the rule's name."""

from linebalance.core.errors import located
from linebalance.milp.balancing.base import Stations
from linebalance.milp.balancing.layout import Layout
from linebalance.milp.balancing.parts.hands import HandsPart
from linebalance.milp.balancing.parts.limits import (
    AddedPart,
    ApartPart,
    ResourcesPart,
    TogetherPart,
)
from linebalance.milp.balancing.parts.machines import MachinesPart
from linebalance.milp.balancing.parts.margins import MarginsPart
from linebalance.milp.balancing.parts.moves import MaxMovesPart, PinsPart
from linebalance.milp.balancing.parts.operators import CrewsPart
from linebalance.milp.balancing.parts.part import ModelPart
from linebalance.milp.balancing.parts.setups import SetupsPart
from linebalance.milp.balancing.parts.u_line import LegsPart
from linebalance.milp.balancing.parts.workers import WorkersPart

# None stands for a rule that the layout keeps by itself, in its windows or its times.
MODEL_PARTS: dict[str, type[ModelPart] | None] = {
    "apart": ApartPart,
    "together": TogetherPart,
    "volume_limit": ResourcesPart,
    "attribute_limits": ResourcesPart,
    "station_accepts": None,
    "task stations": None,
    'model_load = "each"': None,
    "layout": LegsPart,
    "machines_per_station": MachinesPart,
    "uncertain times": MarginsPart,
    "max_operators": CrewsPart,
    "workers": WorkersPart,
    "setups": SetupsPart,
    'layout = "two-sided"': HandsPart,
    "cobots": HandsPart,
    "max_moves": MaxMovesPart,
    "pins": PinsPart,
}


def parts_for(layout: Layout) -> list[type[ModelPart]]:
    """The parts of a layout's rules, each once. A rule that has no row in the table is refused."""
    if unknown := [rule for rule in layout.rules if rule not in MODEL_PARTS]:
        raise located(f"the MILP cannot honour {', '.join(unknown)}", layout.problem.line.source)
    kinds = dict.fromkeys(kind for rule, kind in MODEL_PARTS.items() if rule in layout.rules)
    return [kind for kind in kinds if kind] + [AddedPart] * bool(layout.added)


def add_base_and_parts(s: Stations) -> list[ModelPart]:
    """Add every row but those of the cycle time, the cuts and the objective."""
    kinds = [kind for kind in parts_for(s.layout) if kind.is_needed(s.layout)]
    s.add(s.assignment())
    if not any(kind.has_own_precedence for kind in kinds):
        s.add(s.precedence())
    return [kind(s) for kind in kinds]
