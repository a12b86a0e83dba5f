"""What is known about where a line's idle time must lie."""

from typing import NamedTuple

from linebalance.milp.balancing.layout import MOST_IDLE, Layout


class Idle(NamedTuple):
    """Of the `total` idle time in one measure, the first k stations have at least `head[k]`.

    `tail` is the same for the last k. `solved` counts the stations at each end whose figure is
    final.
    """

    measure: str
    stations: int
    total: int
    head: tuple[int, ...] = (0,)
    tail: tuple[int, ...] = (0,)
    solved: tuple[int, int] = (0, 0)

    @classmethod
    def of(cls, layout: Layout) -> "Idle | None":
        """What arithmetic alone says, or None if there is too much room for the ends to matter."""
        spare = {name: time.spare(layout.stations) for name, time in layout.times.items()}
        name = min(spare, key=spare.__getitem__)
        tight = spare[name] <= MOST_IDLE * layout.times[name].limit
        return cls(name, layout.stations, spare[name]) if tight else None

    @property
    def refuted(self) -> bool:
        """Whether the two ends need more idle time than there is."""
        return any(least > most for least, most in map(self.between, range(self.stations + 1)))

    @property
    def finished(self) -> bool:
        return self.refuted or sum(self.solved) >= self.stations - 1

    def between(self, k: int) -> tuple[int, int]:
        """The least and the most idle time in the first k stations."""
        return max(self.head[: k + 1]), self.total - max(self.tail[: self.stations - k + 1])

    def mirrored(self) -> "Idle":
        return self._replace(head=self.tail, tail=self.head, solved=self.solved[::-1])

    def lengthened(self, least: int, solved: bool) -> "Idle":
        """With a figure for one more of the first stations."""
        front, back = self.solved
        head = (*self.head[: front + 1], max(least, *self.head))
        return self._replace(head=head, solved=(front + solved, back))
