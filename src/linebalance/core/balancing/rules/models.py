"""Mixed models: each model's load must fit the cycle time, and not only their mean."""

from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules.base import Rule


class EachModel(Rule):
    name = 'model_load = "each"'
    keys = (
        Key(
            "model_load", "choice", "Which loads must fit.", choices=("average", "each"), shape=str
        ),
    )

    def applies(self, line: Line) -> bool:
        return line.model_load == "each" and len(line.models) > 1

    def condition(self, line: Line) -> str:
        return f"each of {len(line.models)} models within the cycle time"
