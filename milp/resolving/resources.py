"""A user's limit on every station is a resource, which the bounds and the heuristics know."""

import dataclasses
from dataclasses import dataclass, field
from math import floor

import numpy as np

from linebalance.core.arrays import Flags, Floats
from linebalance.milp.balancing.added import Added, table_of

_MOST_RESOURCES = 8
_DECIMALS, _LARGEST, _NOISE = 10**4, 1e9, 1e-6


@dataclass
class _Limit:
    """Rows for different stations that agree on each task's amount, which is NaN until known."""

    amounts: Floats
    rows: dict[int, tuple[int, float]] = field(default_factory=dict)  # station: number and limit

    def agrees(self, station: int, amounts: Floats) -> bool:
        return station not in self.rows and not (abs(amounts - self.amounts) > 1e-12).any()


def with_resources(added: Added) -> Added:
    """The same constraints, with such limits in the problem's own rules. No plan is lost."""
    rules, captured = added.problem.rules, set()
    movable = added.allowed & (added.allowed.sum(axis=1) > 1)[:, None]
    for limit in _limits(added, movable):
        amounts, most = np.nan_to_num(limit.amounts), max(cap for _, cap in limit.rows.values())
        reached = set(np.flatnonzero(movable[amounts > 0].any(axis=0)).tolist())
        if not reached <= limit.rows.keys() or not 0 <= most < min(amounts.sum(), _LARGEST):
            continue
        if amounts.max() > _LARGEST:
            continue
        scaled = amounts * (scale := 1 if _whole(amounts) else _DECIMALS)
        sizes = np.column_stack([rules.sizes, np.floor(scaled + _NOISE).astype(np.int64)])
        room = floor(most * scale * (1 + 1e-12) + _NOISE * len(amounts))
        rules = dataclasses.replace(rules, sizes=sizes, limits=np.append(rules.limits, room))
        if _whole(scaled):
            captured |= {number for number, cap in limit.rows.values() if cap >= most - 1e-9}
    rows = [row for number, row in enumerate(added.rows) if number not in captured]
    return Added(dataclasses.replace(added.problem, rules=rules), rows, added.allowed)


def _limits(added: Added, movable: Flags) -> list[_Limit]:
    """The rows in which tasks count at one station only, in groups."""
    limits: list[_Limit] = []
    for number, row in enumerate(added.rows if added.allowed.any(axis=1).all() else ()):
        tasks, table = table_of(row, added.stations)
        allowed = added.allowed[tasks]
        least = np.where(allowed, table, np.inf).min(axis=1)
        extra = np.where(allowed, table - least[:, None], 0)
        stations = np.flatnonzero(extra.any(axis=0)).tolist()
        if len(stations) != 1:
            continue
        amounts = np.where(movable[:, stations[0]], 0.0, np.nan)
        amounts[tasks] += extra[:, stations[0]]
        limit = next((each for each in limits if each.agrees(stations[0], amounts)), None)
        if limit is None:
            if len(limits) == _MOST_RESOURCES:
                continue
            limits.append(limit := _Limit(amounts))
        limit.amounts = np.fmax(limit.amounts, amounts)
        limit.rows[stations[0]] = number, row.limit - float(least.sum())
    return limits


def _whole(values: Floats) -> bool:
    return bool((abs(values - values.round()) < _NOISE).all())
