"""The question that the page asks: what was read, under the form's keys and the pins."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from linebalance.balancing.question import with_keys
from linebalance.core.balancing.goal import GOAL_KEYS, Goal, choose_goal, refuse_long_tasks
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.table import refuse_missing
from linebalance.core.balancing.task import Task
from linebalance.core.errors import InputError
from linebalance.core.sequencing.mix import Mix
from linebalance.page import form
from linebalance.page.reading import ReadFile
from linebalance.page.requests import QuestionRequest
from linebalance.views.stations import name_today


@dataclass
class Asked:
    """A question, as far as it makes sense. One with a `refusal` can be drawn, but not solved.

    `keys` are the form's, as `balance` takes them. `has_flags` says whether flags can turn the file
    into this question.
    """

    key: bytes
    request: QuestionRequest
    reading: ReadFile
    problem: Line | Mix | None
    refusal: str = ""
    goal: Goal = field(default_factory=Goal)
    keys: dict[str, Any] = field(default_factory=dict)
    lacks_goal: bool = False
    has_flags: bool = True

    @property
    def line(self) -> Line:
        if not isinstance(self.problem, Line):
            raise InputError(self.refusal or "this is a mix to sequence, not a line of tasks")
        return self.problem

    @cached_property
    def first_only(self) -> Line:
        """A bound, and so the verdict on a plan that is handed in, is about the first objective.

        In a question that is refused, that objective may have no value either.
        """
        return self.line.replace(then=None, minimize=None if self.refusal else self.line.minimize)

    def to_solve(self) -> Line | Mix:
        if self.refusal or self.problem is None:
            raise InputError(self.refusal)
        return self.problem


def ask(key: bytes, request: QuestionRequest, reading: ReadFile) -> Asked:
    asked = Asked(key, request, reading, reading.problem, reading.refusal)
    asked.has_flags = not request.source.edits and not request.source.left_out
    if not isinstance(reading.problem, Line):
        return asked
    try:
        line = _with_own_pins(asked, _cleared(asked, reading.problem))
        asked.problem, goal = with_keys(line, **asked.keys)
        asked.lacks_goal = True
        asked.goal = goal or choose_goal(asked.line)
        asked.problem, asked.lacks_goal = asked.line.replace(**vars(asked.goal)), False
        refuse_long_tasks(asked.line, asked.goal)
        refuse_missing(asked.line, asked.goal)
    except InputError as error:
        asked.refusal = str(error)
    return asked


def _cleared(asked: Asked, line: Line) -> Line:
    """Put the form's keys in `asked`, and return the line without those that were emptied."""
    typed = {k: text.strip() for k, text in asked.request.keys.items() if k in form.LINE_FIELDS}
    own = line.to_dict()
    if typed.keys() & set(form.GOAL):
        # A call's goal replaces the file's altogether, and the form shows what is left of both.
        typed = {name: form.as_text(own[name]) for name in GOAL_KEYS if name in own} | typed
    asked.keys = {k: form.from_text(form.LINE_FIELDS[k], text) for k, text in typed.items() if text}
    emptied = {name for name, text in typed.items() if not text and name in own}
    if asked.keys.keys() & set(form.GOAL):
        emptied -= set(GOAL_KEYS)
    asked.has_flags &= not emptied and all(form.LINE_FIELDS[name].help for name in asked.keys)
    blank = Line((Task("any", Fraction(1)),))
    return line.replace(**{name: getattr(blank, name) for name in emptied}) if emptied else line


def _with_own_pins(asked: Asked, line: Line) -> Line:
    """A pin names one of today's stations. A line that has none can only restrict the task."""
    known = {task.id: task for task in line.tasks}
    pins = {task: station for task, station in asked.request.pins.items() if task in known}
    changed = {task: replace(known[task], pinned=False) for task in pins if not pins[task]}
    pins = {task: station for task, station in pins.items() if station}
    if line.current_plan is None:
        changed |= {task: replace(known[task], stations=(k,)) for task, k in pins.items()}
    elif pins:
        asked.keys["pin"] = {
            task: None if k == known[task].current_station else name_today(line, k)
            for task, k in pins.items()
        }
    asked.has_flags &= not changed
    return line.replace(tasks=tuple((known | changed).values())) if changed else line
