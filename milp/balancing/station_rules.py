"""What a station may hold: a generator for each family of rows. See docs/milp-salbp1.md."""

from collections.abc import Iterable, Mapping
from itertools import pairwise

from linebalance.milp.balancing.layout import Measure, Task
from linebalance.milp.balancing.stations import Rows, Stations


def add_common(s: Stations) -> None:
    """Everything but the cycle time."""
    for family in (s.assignment(), s.precedence(), apart(s), together(s)):
        s.add(family)
    s.add(capacity(s, s.layout.resources), "resource")
    if s.layout.added:
        s.add(added(s))


def capacity(s: Stations, measures: Mapping[str, Measure]) -> Rows:
    for name, measure in measures.items():
        amounts, limit = measure.coefficients, measure.limit
        for k in s.numbers:
            yield (name, k), s.total(amounts, k) <= limit


def apart(s: Stations) -> Rows:
    for number, group in enumerate(s.layout.apart, 1):
        for k, row in at_most(s, group, 1):
            yield (number, k), row


def together(s: Stations) -> Rows:
    for number, group in enumerate(s.layout.together, 1):
        for i, j in pairwise(group):
            for k in sorted({*s.layout.windows[i], *s.layout.windows[j]}):
                yield (number, j, k), s.x(i, k) == s.x(j, k)


def added(s: Stations) -> Rows:
    for number, (terms, limit) in enumerate(s.layout.added):
        total = sum(term * s.x(i, k) for i, at in terms.items() for k, term in at.items())
        yield number, total + s.model.zero <= limit


def at_most(s: Stations, tasks: Iterable[Task], count: int) -> Rows:
    """No station has more than `count` of the tasks."""
    ones = dict.fromkeys(tasks, 1)
    for k in s.numbers:
        if sum(i in ones for i in s.candidates[k]) > count:
            yield k, s.total(ones, k) <= count
