"""The rules that only limit what a station may hold, and need no variable: docs/milp.md."""

from itertools import pairwise

from linebalance.milp.balancing.base import Rows, Stations, at_most, capacity
from linebalance.milp.balancing.parts.part import ModelPart


class ResourcesPart(ModelPart):
    """Volume and attributes."""

    def __init__(self, s: Stations) -> None:
        super().__init__(s)
        s.add(capacity(s, self.layout.resources), "resource")


class ApartPart(ModelPart):
    def __init__(self, s: Stations) -> None:
        super().__init__(s)
        s.add(self.apart())

    def apart(self) -> Rows:
        for number, group in enumerate(self.layout.apart, 1):
            for k, row in at_most(self.s, group, 1):
                yield (number, k), row


class TogetherPart(ModelPart):
    """The groups that are not merged into one task."""

    def __init__(self, s: Stations) -> None:
        super().__init__(s)
        s.add(self.together())

    def together(self) -> Rows:
        s, windows = self.s, self.layout.windows
        for number, group in enumerate(self.layout.together, 1):
            for i, j in pairwise(group):
                for k in sorted({*windows[i], *windows[j]}):
                    yield (number, j, k), s.x(i, k) == s.x(j, k)


class AddedPart(ModelPart):
    """A user's own rows, in one of our trials."""

    def __init__(self, s: Stations) -> None:
        super().__init__(s)
        s.add(self.added())

    def added(self) -> Rows:
        for number, (terms, limit) in enumerate(self.layout.added):
            total = sum(term * self.s.x(i, k) for i, at in terms.items() for k, term in at.items())
            yield number, total + self.model.zero <= limit
