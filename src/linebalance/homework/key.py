"""The teacher's key: each rule's steps, an optimal plan, and why it is optimal."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from linebalance.balancing.methods import METHODS
from linebalance.balancing.result import BalanceResult
from linebalance.balancing.solve import balance
from linebalance.certifying.certify import explanation
from linebalance.core.errors import InvalidPlan
from linebalance.homework.exercises import Exercise, Specification
from linebalance.page.description import station_lists
from linebalance.report.page import PageTable
from linebalance.report.rendering import render_file
from linebalance.views import balance_summary as summary
from linebalance.views.wording import counted, number


class WorkedExercise(NamedTuple):
    student: str
    best: BalanceResult
    by_rule: dict[str, BalanceResult]

    @property
    def row(self) -> dict[str, Any]:
        rules = {name: result.stations for name, result in self.by_rule.items()}
        return {"student": self.student, "optimum": self.best.stations, **rules}


def worked(student: str, exercise: Exercise, rules: Sequence[str]) -> WorkedExercise:
    """Every figure of the key comes from `balance`, and so has passed the checker."""
    line = exercise.line.replace(name=f"Homework for {student}")
    best = balance(line, method="lcr", start=exercise.plan)
    by_rule = {name: balance(line, method=name, explain=True) for name in rules}
    if best.status != "optimal" or any(each.status == "optimal" for each in by_rule.values()):
        raise InvalidPlan(f"the line for {student} is not what it was built to be")
    return WorkedExercise(student, best, by_rule)


def key_page(answers: Sequence[WorkedExercise], wanted: Specification) -> str:
    figures = ["Optimum", *wanted.beat]
    overview = PageTable(["Student", *figures], [[*a.row.values()] for a in answers], figures)
    about = (
        f"Each line has {wanted.tasks} tasks, a cycle time of {wanted.cycle_time} s and an order "
        f"strength of about {number(wanted.order_strength)}. An optimal plan has "
        f"{wanted.stations} stations and {wanted.idle} s of idle time. The seed is {wanted.seed}."
    )
    rankings = {name: summary.ranking(result) for name, result in answers[0].by_rule.items()}
    rules = [f"{name}, {METHODS[name].summary}. {r[0]}" for name, r in rankings.items() if r]
    students = list(map(_student, answers))
    return render_file(
        "homework/key.jinja", about=about, overview=overview, rules=rules, students=students
    )


def _student(answer: WorkedExercise) -> dict[str, Any]:
    best, line = answer.best, answer.best.line
    stations = zip(station_lists(line, best.assignment or {}), best.loads or (), strict=True)
    plan = [(k, tasks, load) for k, (tasks, load) in enumerate(stations, 1)]
    keys = {name: result.steps[0]["keys"] for name, result in answer.by_rule.items()}
    tasks = [
        (t.id, line.mean_times[t.id], t.predecessors or None, *(k[t.id] for k in keys.values()))
        for t in line.tasks
    ]
    return {
        "name": answer.student,
        "optimum": counted(best.stations, "station"),
        "why": explanation(best),
        "tasks": PageTable(["Task", "Time", "After", *keys], tasks, ["Time", *keys]),
        "plan": PageTable(["Station", "Tasks", "Load"], plan, ["Load"]),
        "rules": {
            f"{name}: {counted(result.stations, 'station')}": _steps(result)
            for name, result in answer.by_rule.items()
        },
    }


def _steps(result: BalanceResult) -> PageTable:
    rows = summary.step_rows(result)
    chosen = [(k, fitting, task, left) for k, fitting, task, _, left in rows if task is not None]
    return PageTable(["Station", "Candidates", "Takes", "Left"], chosen, ["Left"])
