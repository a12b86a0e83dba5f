"""What the page shows of a question, whatever the plan: its form, its tasks and their diagram."""

from collections.abc import Mapping
from math import ceil
from pathlib import PurePath
from typing import Any

from linebalance.balancing.question import doubts
from linebalance.balancing.result import BalanceResult
from linebalance.checking.grading import UNSOLVED
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.graph import Graph
from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.table import first_objective, objective_named
from linebalance.core.balancing.rules.table import parts_of
from linebalance.core.errors import InputError
from linebalance.core.method import Method
from linebalance.core.options import Options
from linebalance.core.sequencing.balanced import require_sequenceable
from linebalance.core.sequencing.mix import Mix
from linebalance.page import form
from linebalance.page.question import Asked
from linebalance.page.requests import SettingsRequest
from linebalance.plots.arrangement import lay_out
from linebalance.problems import solver_for
from linebalance.views import balance_summary, sequence_summary, verdicts
from linebalance.views.stations import name_today
from linebalance.views.wording import amount, one_line, sentence, shortlist

# With more arcs for each task than this, the diagram leaves out those that others imply.
_MOST_ARCS = 3
_MOST_EMPTY_STATIONS = 30


def describe(asked: Asked) -> dict[str, Any]:
    problem, reading = asked.problem, asked.reading
    described: dict[str, Any] = {
        "is_mix": reading.is_mix,
        "title": one_line(PurePath(reading.upload.name).name),
        "asked": "",
        "refusal": "" if _only_lacks_goal(asked) else asked.refusal,
        "warnings": [],
        "reading": reading.describe(),
        "form": _form(asked),
        "start": None,
        "today": None,
        "tasks": [],
    }
    if isinstance(problem, Mix):
        in_batches = [model for model, count in problem.part_set.items() for _ in range(count)]
        return described | {
            "title": sequence_summary.title(problem),
            "asked": sequence_summary.question(problem),
            "warnings": list(map(sentence, problem.warnings)),
            "start": {"sequence": in_batches},
        }
    return described if problem is None else described | _describe_line(asked, problem)


def _only_lacks_goal(asked: Asked) -> bool:
    """A line that has just been opened may have no goal yet, which is no mistake."""
    return asked.lacks_goal and asked.line.minimize is None


def _describe_line(asked: Asked, line: Line) -> dict[str, Any]:
    own = asked.reading.problem
    assert isinstance(own, Line)
    # A pin at another station changes the question's idea of today, and not the file's.
    today = own.current_plan
    todays_plan = None if today is None else {"stations": station_lists(line, today)}
    last_today = max((*(today or {}).values(), *line.station_names), default=0)
    kind = first_objective(line, asked.goal).kind
    unsolved = BalanceResult(problem=kind, line=line, goal=asked.goal, **UNSOLVED)
    return {
        "title": balance_summary.title(line),
        "asked": "" if asked.refusal else verdicts.question(unsolved),
        "warnings": list(map(sentence, [*doubts(line), *_moved_by_pins(asked)])),
        "today": todays_plan,
        "start": todays_plan or {"stations": [[]] * _empty_stations(line, asked.goal)},
        "tasks": [
            {
                "id": task.id,
                "name": task.name,
                "time": amount(line.mean_times[task.id], line.unit, 3),
                "predecessors": task.predecessors,
                "today": (today or {}).get(task.id),
            }
            for task in line.tasks
        ],
        "layout": diagram(line),
        "pins": {task.id: task.current_station for task in own.tasks if task.pinned},
        "todays_stations": [name_today(line, k) for k in range(1, last_today + 1)],
        "ordered": is_ordered(line),
        "sequenceable": _is_sequenceable(line),
    }


def _moved_by_pins(asked: Asked) -> list[str]:
    pins = asked.keys.get("pin", {}).items()
    moved = [f"{task} at {station}" for task, station in pins if station is not None]
    said = f"a pinned task counts as being there today, and not as a move: {shortlist(moved, 10)}"
    return [said] * bool(moved)


def station_lists(line: Line, assignment: Mapping[str, int]) -> list[list[str]]:
    """Each station's tasks, in an order in which they can be done."""
    stations: list[list[str]] = [[] for _ in range(max(assignment.values(), default=0))]
    for task in line.working_order:
        if assignment.get(task.id, 0) >= 1:
            stations[assignment[task.id] - 1].append(task.id)
    return stations


def is_ordered(line: Line) -> bool:
    return any(part.name == "order" for part in parts_of(line))


def diagram(line: Line) -> dict[str, Any]:
    """Where the precedence diagram has its tasks, and the course of each arc."""
    ids = [task.id for task in line.working_order]
    index = {name: place for place, name in enumerate(ids)}
    before = [sorted({index[name] for name in task.predecessors}) for task in line.working_order]
    is_dense = sum(map(len, before)) > _MOST_ARCS * len(ids)
    graph = Graph.reduced(before) if is_dense else Graph(tuple(map(tuple, before)))
    points, courses = lay_out(graph, len(ids))
    return {
        "nodes": [{"id": name, "at": at} for name, at in zip(ids, points, strict=True)],
        "arcs": [
            {"ends": [ids[first], ids[last]], "course": course}
            for (first, last), course in zip(graph.arcs, courses, strict=True)
        ],
    }


def _empty_stations(line: Line, goal: Goal) -> int:
    """To start with: the goal's, or as many as the work would fill."""
    filled = ceil(sum(line.mean_times.values()) / goal.cycle_time) if goal.cycle_time else 1
    return max(1, min(goal.stations or filled, _MOST_EMPTY_STATIONS))


def _is_sequenceable(line: Line) -> bool:
    try:
        require_sequenceable(line)
    except InputError:
        return False
    return True


def _form(asked: Asked) -> dict[str, list[dict[str, Any]]]:
    problem = asked.reading.problem
    own = {} if problem is None else problem.to_dict()
    groups: dict[str, list[dict[str, Any]]] = {"goal": [], "objectives": [], "more": []}
    if asked.reading.is_mix:
        groups["goal"] = [form.field(key, own.get(name)) for name, key in form.MIX_FIELDS.items()]
    elif isinstance(problem, Line):
        groups["goal"] = [form.field(form.LINE_FIELDS[name], own.get(name)) for name in form.GOAL]
        for name, key in form.LINE_FIELDS.items():
            if key.kind == "objective":
                groups["objectives"].append(_objective_field(key, own.get(name), problem))
            elif name not in form.GOAL:
                groups["more"].append(form.field(key, own.get(name)))
    return groups | {"settings": [] if asked.problem is None else _settings(asked.problem)}


def _objective_field(key: Key, value: str | None, line: Line) -> dict[str, Any]:
    attributes = list(dict.fromkeys(name for task in line.tasks for name in task.attributes))
    attributes += ["volume"] * any(task.total_volume for task in line.tasks)
    names = []
    for choice in (choice for choice in key.choices if choice != "own"):  # a page runs no code
        prefix, takes_attribute, _ = choice.partition(":")
        names += [f"{prefix}:{each}" for each in attributes] if takes_attribute else [choice]
    # A variant is a user's code, which the page never runs.
    names = [name for name in names if name != "own"]
    labels = {name: objective_named(name, line).words.best for name in names}
    labels[""] = "as the goal implies" if key.name == "minimize" else "nothing"
    return form.field(key, value, ["", *names]) | {"labels": labels}


def _refuses(method: Method, line: Line) -> bool:
    try:
        method.admit(Options(), line.constraints, line.minimize)
    except InputError:
        return True
    return False


def _settings(problem: Line | Mix) -> list[dict[str, Any]]:
    methods, usual = solver_for(problem).methods, SettingsRequest()
    barred = [n for n, m in methods.items() if isinstance(problem, Line) and _refuses(m, problem)]
    labels = {name: f"{name}: {method.summary}" for name, method in methods.items()}
    return [
        form.field(Key("method"), usual.method, methods) | {"labels": labels, "barred": barred},
        form.field(Key("time_limit"), f"{usual.time_limit:g}") | {"label": "Seconds"},
        form.field(Key("seed", help="Seeds the random choices."), usual.seed),
    ]
