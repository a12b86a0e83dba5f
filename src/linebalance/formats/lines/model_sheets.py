"""A line that has a sheet for each model, with that model's own tasks, times and precedence."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from fractions import Fraction
from typing import Any

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.task import Task
from linebalance.core.errors import located
from linebalance.formats.cells.grid import Sheet
from linebalance.formats.lines.arcs.arc_columns import Arc
from linebalance.formats.lines.arcs.loops import refuse_conflict
from linebalance.formats.lines.arcs.unused_sheets import is_line
from linebalance.formats.lines.columns.measures import model_in
from linebalance.formats.lines.task_references import TaskIds
from linebalance.formats.tables.column_choice import ColumnRoles
from linebalance.formats.tables.header_words import fold
from linebalance.formats.tables.quantities import SECONDS
from linebalance.formats.tables.table import listed

# What the sheets may say differently of one task. They must agree on every other field.
_MERGED = ("id", "time", "volume", "predecessors", "attributes", "name", "place")
_SHARED = [field.name for field in fields(Task) if field.name not in _MERGED]
_BLANK = Task("")


def sheets_by_model(
    sheets: Sequence[Sheet], models: Sequence[str], layout: ColumnRoles, source: str
) -> dict[str, list[Sheet]]:
    """The sheets that are named after each model, if the tasks stand on such sheets."""
    tables = [sheet for sheet in sheets if not sheet.hidden and is_line(sheet, layout)]
    with_tasks = {model_in(sheet.name, models) for sheet in tables} - {None}
    if len(tables) < 2 or not with_tasks:
        return {}
    for model in models:
        if model not in with_tasks:
            names = listed(sheet.name for sheet in tables)
            raise located(f"model {model} has no sheet of tasks among {names}", source)
    return {m: [sheet for sheet in sheets if model_in(sheet.name, models) == m] for m in models}


def merge_models(lines: Mapping[str, Line], source: str) -> dict[str, Any]:
    """The `Line` fields that hold every model's tasks, and all their arcs. Tasks go by id."""
    unit, factors = _common_unit(lines, source)
    versions = _versions(lines)
    ids = TaskIds(versions)

    def spelt(names: Sequence[str]) -> tuple[str, ...]:
        return tuple(ids.find(name) or name for name in names)

    diagrams = {
        f"model {model}": [Arc(*spelt((p, t.id))) for t in line.tasks for p in t.predecessors]
        for model, line in lines.items()
    }
    refuse_conflict(diagrams, source)
    tasks = [
        Task(
            name,
            time={model: task.time_for("") * factors[model] for model, task in own.items()},
            volume={m: t.total_volume for m, t in own.items() if t.volume} or Fraction(0),
            predecessors=spelt([before for task in own.values() for before in task.predecessors]),
            attributes=_largest_attributes(list(own.values())),
            name=next((task.name for task in own.values() if task.name), ""),
            place=next(iter(own.values())).place,
            **{key: _agreed(own, key, source) for key in _SHARED},
        )
        for name, own in versions.items()
    ]
    groups = {
        key: tuple(dict.fromkeys(spelt(g) for line in lines.values() for g in getattr(line, key)))
        for key in ("together", "apart")
    }
    warnings = [f"model {m}: {warning}" for m, line in lines.items() for warning in line.warnings]
    warnings += (
        f"{name} has no precedence of its own, so its tasks keep only the other models' orders"
        for (name, arcs), line in zip(diagrams.items(), lines.values(), strict=True)
        if not arcs and len(line.tasks) > 1 and not line.unordered and any(diagrams.values())
    )
    warnings += _doubts_about_ids(versions)
    return {"tasks": tuple(tasks), "unit": unit, "warnings": tuple(warnings), **groups}


def _common_unit(lines: Mapping[str, Line], source: str) -> tuple[str, dict[str, Fraction]]:
    """The line's unit, and what each model's times are multiplied by."""
    units = {model: line.unit for model, line in lines.items()}
    if len(set(units.values())) == 1:
        return next(iter(units.values())), dict.fromkeys(lines, Fraction(1))
    varies = any(task.spread for line in lines.values() for task in line.tasks)
    if varies or not all(unit in SECONDS for unit in units.values()):
        said = listed(f"{unit or 'none'} for model {model}" for model, unit in units.items())
        raise located(f"the sheets' units differ ({said}); give them all one unit", source)
    return "s", {model: SECONDS[unit] for model, unit in units.items()}


def _versions(lines: Mapping[str, Line]) -> dict[str, dict[str, Task]]:
    """Each task as each model has it, under the first spelling of its id."""
    versions: dict[str, dict[str, Task]] = {}
    for model, line in lines.items():
        own = {task.id for task in line.tasks}
        earlier = TaskIds(name for name in versions if name not in own)
        for task in line.tasks:
            name = task.id if task.id in versions else earlier.find(task.id) or task.id
            versions.setdefault(name, {})[model] = task
    return versions


def _agreed(versions: Mapping[str, Task], key: str, source: str) -> Any:
    """A sheet may leave a value blank that another gives."""
    values = {model: getattr(task, key) for model, task in versions.items()}
    given = {model: value for model, value in values.items() if value != getattr(_BLANK, key)}
    if len(set(given.values())) > 1:
        task, models = versions[list(given)[-1]], listed(f"model {model}" for model in given)
        cause = f"{models} differ in the {key.replace('_', ' ')} of task {task.id}"
        raise located(f"{cause}; make them agree, or give each its own id", source, task.place)
    return next(iter(given.values()), getattr(_BLANK, key))


def _largest_attributes(versions: Sequence[Task]) -> dict[str, Fraction]:
    largest: dict[str, Fraction] = {}
    for task in versions:
        for name, value in task.attributes.items():
            largest[name] = max(value, largest.get(name, value))
    return largest


def _doubts_about_ids(versions: Mapping[str, Mapping[str, Task]]) -> list[str]:
    """Sheets that each number their own rows give one id to different tasks."""
    unlike = [
        name
        for name, own in versions.items()
        if len({fold(task.name) for task in own.values() if task.name}) > 1
    ]
    if not unlike:
        return []
    return [
        f"the models' sheets describe task {listed(unlike)} differently, but an id is one task at "
        "one station; give different tasks different ids"
    ]
