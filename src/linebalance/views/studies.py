"""The tables that studies return. Each is a DataFrame whose class says how it is shown.

What a table says beyond its rows is in its `attrs`, where users read it too.
"""

from typing import Any, ClassVar, Self

import pandas as pd

from linebalance.balancing.result import BalanceResult
from linebalance.checking.grading import UNSOLVED
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.table import first_objective
from linebalance.core.sequencing.mix import Mix
from linebalance.views import sequence_summary
from linebalance.views.verdicts import objective_facts, question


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
    """What a study's `attrs` say of the question, and of its objective's name, unit and kind."""
    if isinstance(problem, Mix):
        facts = {"problem": "sequencing", "label": "objective", "unit": "", "counts": False}
        return facts | {"question": sequence_summary.question(problem)}
    goal = choose_goal(problem)
    objective = first_objective(problem, goal)
    unsolved = BalanceResult(problem=objective.kind, line=problem, goal=goal, **UNSOLVED)
    facts = {"problem": objective.kind, **objective_facts(problem, objective)}
    return facts | {"question": question(unsolved)}
