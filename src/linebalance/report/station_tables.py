"""A balance's tables, which the report and the workbook share."""

from collections.abc import Mapping, Sequence
from math import sqrt
from numbers import Real
from typing import Any

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.rules.base import Equipment
from linebalance.core.balancing.rules.table import RULES, parts_of
from linebalance.report.page import PageTable
from linebalance.views import stations as plan
from linebalance.views.changes import Change
from linebalance.views.stations import StationView
from linebalance.views.wording import Share, capital


def stations(result: BalanceResult, at: Sequence[StationView]) -> PageTable:
    assert result.figures is not None
    added, gauges = plan.columns(result, at), plan.gauges(result, at)
    gauged = {gauge.name.casefold() for gauge in gauges}
    attributes = result.figures.attributes.items()
    columns: list[tuple[str, Sequence[Any]]] = [("Station", [s.number for s in at])]
    columns += [(each.header, each.values) for each in added if each.before_load]
    columns += [
        ("Load", [s.load for s in at]),
        ("Time available", [s.capacity for s in at]),
        ("Idle", [s.capacity - s.load for s in at]),
        ("Busy", [Share(s.load / s.capacity) if s.capacity else None for s in at]),
        *((each.header, each.values) for each in added if not each.before_load),
        *((gauge.name, gauge.values) for gauge in gauges),
        *((capital(name), totals) for name, totals in attributes if name.casefold() not in gauged),
    ]
    legs = {"Front leg": False, "Back leg": True} if result.legs else {"Tasks": False}
    lists = {k: [plan.in_order(s.leg(back)) or None for s in at] for k, back in legs.items()}
    if result.starts:
        hands = zip(*(station.lanes for station in at), strict=True)
        lists = {
            f"{own[0].hand}: tasks": [lane.in_order() or None for lane in own] for own in hands
        }
    columns += lists.items()
    headers = [header for header, _ in columns]
    rows = list(zip(*(cells for _, cells in columns), strict=True))
    words = [each.header for each in added if each.words]
    return PageTable(headers, rows, set(headers) - {*words, *lists})


def equipment(fitted: Equipment) -> PageTable:
    rows = [
        (name, count, [number for number, types in enumerate(fitted.at, 1) if name in types])
        for name, count in fitted.needed.items()
    ]
    return PageTable([fitted.noun.capitalize(), "Needed", "At stations"], rows, ["Needed"])


def moves(change: Change) -> PageTable:
    rows = [
        {
            "Task": move.task.id,
            "Name": move.task.name or None,
            "From": move.origin,
            "To": move.destination,
            "Place on the new line": move.station,
        }
        for move in change.moves
    ]
    return _filled(rows)


def tasks(result: BalanceResult, at: Sequence[StationView]) -> PageTable:
    line, whole, moved = result.line, result.plan, set(result.moves or ())
    assert whole is not None
    parts = parts_of(line)
    attributes = dict.fromkeys(name for task in line.tasks for name in task.attributes)
    today = {task: plan.name_today(line, k) for task, k in (line.current_plan or {}).items()}
    labels = {name: cells for rule in RULES for name, cells in rule.labels(line).items()}
    rows = [
        {
            "Station": station.number,
            **{part.header: part.cell(whole, task.id) for part in parts},
            "Task": task.id,
            "Name": task.name or None,
            **{name.capitalize(): cells[task.id] or None for name, cells in labels.items()},
            "Time": time,
            "Deviation": sqrt(task.spread) or None,
            "Setup after": setup or None,
            "Volume": task.total_volume or None,
            "Wage": task.wage,
            **{capital(name): task.attributes.get(name) for name in attributes},
            "After": task.predecessors or None,
            "Moves from": today[task.id] if task.id in moved else None,
        }
        for station in at
        for task, time, setup, _ in station.steps
    ]
    return _filled(rows)


def _filled(rows: Sequence[Mapping[str, Any]]) -> PageTable:
    """A table of the columns that have a value."""
    headers = [name for name in rows[0] if any(row[name] is not None for row in rows)]
    figures = [name for name in headers if any(isinstance(row[name], Real) for row in rows)]
    return PageTable(headers, [[row[name] for name in headers] for row in rows], figures)
