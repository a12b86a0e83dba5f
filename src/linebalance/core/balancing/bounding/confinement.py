"""The tasks that are confined to a set of stations must fit those stations."""

from itertools import combinations
from operator import add, le

import numpy as np

from linebalance.core.arrays import Flags, Ints
from linebalance.core.balancing.station_rules import StationRules

_MOST_CELLS = 1_000_000
_MOST_SETS, _MOST_JOINED = 200, 20
# Up to so many stations, and for so many steps in all, the confined tasks are placed one by one.
_FEW_STATIONS, _STEPS = 8, 5_000


def overfull(
    rules: StationRules, earliest: Ints, latest: Ints, amounts: Ints, capacity: Ints, real: int
) -> bool:
    """Whether some set of stations cannot hold the tasks that have no other.

    `amounts` [task, measure] are within `capacity` at every station. The first `real` measures are
    the line's own, and the rest weights that follow from them.
    """
    width = min(int(latest.max()) + 1, rules.allowed.shape[1])
    restricted = np.any(~rules.allowed, axis=1)
    tasks = np.flatnonzero(latest < width)
    if len(tasks) * width > _MOST_CELLS:
        tasks = tasks[restricted[tasks]][: _MOST_CELLS // width]
    allowed, numbers = rules.allowed[tasks, :width], np.arange(width)
    places = allowed & (earliest[tasks, None] <= numbers) & (numbers <= latest[tasks, None])
    sets = _sets(np.vstack([allowed[restricted[tasks]], places[restricted[tasks]]]))
    inside = np.zeros((len(sets), len(latest)), np.bool_)
    inside[:, tasks] = (~sets).astype(np.float32) @ places.T.astype(np.float32) == 0
    counts = sets.sum(axis=1)
    if (-(-(inside @ amounts) // capacity) > counts[:, None]).any():
        return True
    if any((inside[:, list(group)].sum(axis=1) > counts).any() for group in rules.apart):
        return True
    placer = _Placer(rules, dict(zip(tasks.tolist(), places, strict=True)))
    crowded = inside[(counts <= _FEW_STATIONS) & (inside.sum(axis=1) > 1)]
    return any(
        placer.fails(np.flatnonzero(row), amounts[:, :real], capacity[:real]) for row in crowded
    )


def _sets(given: Flags) -> Flags:
    """The distinct sets, smallest first, with the unions of small ones that overlap."""

    def smallest(rows: list[Flags], most: int) -> list[Flags]:
        return sorted({row.tobytes(): row for row in rows}.values(), key=np.count_nonzero)[:most]

    sets = smallest(list(given), _MOST_SETS)
    unions = [a | b for a, b in combinations(sets[:_MOST_JOINED], 2) if (a & b).any()]
    return np.array(smallest(sets + unions, 2 * _MOST_SETS), np.bool_).reshape(-1, given.shape[1])


class _Placer:
    """Tries every way to put some tasks at their stations, with no regard to precedence."""

    def __init__(self, rules: StationRules, places: dict[int, Flags]) -> None:
        self._groups, self._places, self._steps = rules.groups_of, places, _STEPS

    def fails(self, tasks: Ints, amounts: Ints, capacity: Ints) -> bool:
        """True only if every way was tried."""
        start, groups = self._groups
        choices = {task: np.flatnonzero(self._places[task]).tolist() for task in tasks.tolist()}
        order = sorted(
            choices, key=lambda task: (len(choices[task]), -(amounts[task] / capacity).max())
        )
        rows = [
            (choices[t], amounts[t].tolist(), frozenset(groups[start[t] : start[t + 1]].tolist()))
            for t in order[:200]
        ]
        limits, empty = capacity.tolist(), ([0] * len(capacity), frozenset[int]())
        held: dict[int, tuple[list[int], frozenset[int]]] = {}

        def placed(depth: int) -> bool:
            if depth == len(rows) or self._steps <= 0:
                return True
            stations, amount, own = rows[depth]
            self._steps -= len(stations)
            for station in stations:
                load, used = held.get(station, empty)
                more = list(map(add, load, amount))
                if all(map(le, more, limits)) and used.isdisjoint(own):
                    held[station] = more, used | own
                    if placed(depth + 1):
                        return True
                    held[station] = load, used
            return False

        return not placed(0)
