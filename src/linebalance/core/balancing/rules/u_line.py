"""U-lines: a station works on the front leg and on the back leg."""

from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.rules.base import Part, Rule
from linebalance.core.errors import located

_SHAPES = ("straight", "u", "two-sided")
LAYOUT = Key("layout", "choice", "The shape of the line.", choices=_SHAPES, shape=str)


def _leg(plan: Plan, task: str) -> str | None:
    return (plan.legs or {}).get(task)


class ULine(Rule):
    name, line_type = "layout", True
    keys = (LAYOUT,)
    parts = (Part("legs", "leg", "Leg", _leg, "each task is on the front leg where it can be"),)
    place = "on a U-line"

    def applies(self, line: Line) -> bool:
        return line.layout == "u"

    def refuse_others(self, line: Line) -> None:
        if (each := 'model_load = "each"') in line.constraints:
            cause = "a U-line's worker handles two units in one cycle"
            raise located(f'layout = "u" does not go with {each}: {cause}', line.source)
