"""The tables that studies return. Each is a DataFrame whose class says how it is shown.

What a table says beyond its rows is in its `attrs`, where users read it too.
"""

from typing import Any, ClassVar, Self

import pandas as pd

from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.table import first_objective
from linebalance.core.sequencing.mix import Mix
from linebalance.views.verdicts import objective_facts


class StudyTable(pd.DataFrame):
    """`subject` is its key among the kinds of plot and of report."""

    subject: ClassVar[str]

    @classmethod
    def of(cls, rows: pd.DataFrame, **facts: Any) -> Self:
        """These rows, with their own `attrs` and some more."""
        table = cls(rows)
        table.attrs = {"kind": cls.subject, **rows.attrs, **facts}
        return table

    @property
    def _constructor(self) -> type[Self]:
        """A selection of its rows is a study of the same kind."""
        return type(self)


class StationCurve(StudyTable):
    subject = "curve"


class MovesCurve(StudyTable):
    subject = "moves"


class FrontTable(StudyTable):
    subject = "front"


class Comparison(StudyTable):
    subject = "compare"


class FormulationComparison(StudyTable):
    subject = "formulations"


class Reproduction(StudyTable):
    subject = "reproduce"


def question_facts(problem: Line | Mix) -> dict[str, Any]:
    """What a study's `attrs` say about the objective: its name, its unit, and whether it counts."""
    if isinstance(problem, Mix):
        return {"problem": "sequencing", "label": "objective", "unit": "", "counts": False}
    objective = first_objective(problem, choose_goal(problem))
    return {"problem": objective.kind, **objective_facts(problem, objective)}
