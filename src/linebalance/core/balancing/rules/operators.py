"""Shared stations: several operators take a station's units in turn."""

from collections.abc import Iterator

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.rules.base import Column, Part, Rule
from linebalance.core.errors import counted

MAX_OPERATORS = 16


def _operators(plan: Plan, task: str) -> int:
    return plan.operators_at(plan.assignment[task])


class SharedStations(Rule):
    name, line_type = "max_operators", True
    keys = (
        Key(
            "max_operators",
            "count",
            "How many operators may share a station.",
            "N",
            most=MAX_OPERATORS,
        ),
    )
    parts = (
        Part(
            "operators",
            column="operators",
            header="Operators at station",
            cell=_operators,
            filled="each station gets as many as it needs",
            assumed="Today's stations are taken to have one operator each.",
        ),
    )

    def applies(self, line: Line) -> bool:
        return line.max_operators > 1

    def condition(self, line: Line) -> str:
        return f"at most {line.max_operators} operators a station"

    def columns(self, line: Line, plan: Plan, figures: Figures) -> Iterator[Column]:
        if self.applies(line):
            meaning = "They take units in turn, so a station with two has two cycle times for each."
            crews = [counted(count, "operator") for count in figures.operators]
            yield Column(
                "Operators",
                figures.operators,
                meaning,
                before_load=True,
                captions=crews,
                totalled=True,
            )
