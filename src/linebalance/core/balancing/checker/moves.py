"""Which tasks a new plan moves away from today's stations."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from linebalance.core.balancing.line import Line


class Matching(NamedTuple):
    """Today's station, or None, for each new one; and the ids of the tasks that do not stay."""

    matched: list[int | None]
    moves: list[str]


class _Chain(NamedTuple):
    """Matched pairs that end with this one. Of two that keep as many tasks, fewer renumber."""

    worth: tuple[int, int]
    new: int
    old: int
    before: "_Chain | None"


def matching(line: Line, assignment: Mapping[str, int], stations: int | None = None) -> Matching:
    """Match new stations to today's, in order, in the way that moves fewest tasks.

    It keeps as many pinned tasks as it can, before any other. `matched` covers `stations` new ones,
    by default all up to the last that has a task.
    """
    today = line.current_plan or {}
    numbered = any(t.stations is not None or t.excluded_stations for t in line.tasks)
    if numbered or line.station_accepts:
        pairs = {k: k for k in range(1, max(today.values(), default=0) + 1)}
    else:
        staying: Counter[tuple[int, int]] = Counter()
        for task in line.tasks:
            if task.id in today:
                staying[assignment[task.id], today[task.id]] += 1 + task.pinned * len(today)
        pairs = _best_pairs(staying)
    count = max(assignment.values()) if stations is None else stations
    moves = [name for name, old in today.items() if pairs.get(assignment[name]) != old]
    return Matching([pairs.get(k) for k in range(1, count + 1)], moves)


def _best_pairs(staying: Mapping[tuple[int, int], int]) -> dict[int, int]:
    """The heaviest chain of (new, old) pairs that rises in both."""
    ends = [_Chain((0, 0), 0, 0, None)]  # by rising old station and rising worth
    for new, old in sorted(staying, key=lambda pair: (pair[0], -pair[1])):
        place = stop = bisect_left(ends, old, key=lambda chain: chain.old)
        before = ends[place - 1]
        worth = (before.worth[0] + staying[new, old], before.worth[1] - (new != old))
        while stop < len(ends) and ends[stop].worth < worth:
            stop += 1
        if stop == len(ends) or ends[stop].old > old:
            ends[place:stop] = [_Chain(worth, new, old, before)]
    pairs, chain = {}, ends[-1]
    while chain.before is not None:
        pairs[chain.new], chain = chain.old, chain.before
    return pairs
