"""Turns among methods, and the second core."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple, Protocol

from linebalance.core.runtime.run import Run

Work = Callable[[Run[Any]], None]

# A partner's turn is a multiple of the search's, which grows while that partner helps.
_LEAST_RATIO, _MOST_RATIO = 1 / 16, 3.0
_SEED_STEP = 1000


class Resumable(Protocol):
    """An exact search that can pause after about so many seconds."""

    @property
    def out_of_memory(self) -> bool: ...

    def work(self, run: Run[Any], seconds: float = inf) -> None: ...


class Pace(NamedTuple):
    """How turns change.

    Attributes
    ----------
    first, growth
        The search's first turn in seconds, and the factor from each to the next.
    decay
        What divides the share of a partner that has not helped.
    follows_search
        Whether a turn that the search overran sets the length of the next.
    """

    first: float = 0.25
    growth: float = 2.0
    decay: float = 3.0
    follows_search: bool = False


@dataclass
class Partner:
    """A method that takes turns with the search. It saves its time up for a turn of `least`.

    One that works in `whole_steps` is told the seconds, and may end the step that it is in.
    One that returns True or False says by that whether it has got any further.
    """

    solve: Callable[..., bool | None]
    ratio: float
    least_ratio: float = _LEAST_RATIO
    least: float = 0.0
    saved: float = 0.0
    whole_steps: bool = False

    def take_turn(self, run: Run[Any], turn: float, pace: Pace) -> None:
        self.saved += self.ratio * min(turn, run.remaining / (1 + self.ratio) + pace.first)
        if run.done or self.saved < self.least or run.remaining < self.least:
            return
        before = run.objective, run.bound
        if self.whole_steps:
            further = self.solve(run, self.saved)
        else:
            further = self.solve(run.within(self.saved))
        if further is None:
            further = run.plan is None and not self.least
        self.saved, self.least = 0.0, 2 * self.least
        if (run.objective, run.bound) != before or further:
            self.ratio = min(2 * self.ratio, _MOST_RATIO)
        else:
            self.ratio = max(self.ratio / pace.decay, self.least_ratio)


class Scheduler:
    """Ever longer turns for a search, and for each partner by how much it has helped.

    With a second core, the search has the first to itself. If two threads can work on it at once,
    it also takes its turns on the second.
    """

    def __init__(
        self,
        search: Resumable,
        partners: Sequence[Partner],
        pace: Pace | None = None,
        two_threads: bool = False,
    ) -> None:
        self._search, self._partners, self._two_threads = search, partners, two_threads
        self._pace = pace or Pace()
        self._turn, self._rounds = self._pace.first, 0

    def work(self, run: Run[Any]) -> None:
        """Until the run is done or paused, or the search has no more memory."""
        if run.cores == 1 or run.done or run.until_pause < self._pace.first:
            self._take_turns(run, searching=True)
            return
        memory = run.options.memory_limit / (2 if self._two_threads else 1)
        side_by_side(
            run.within(memory_limit=memory, threads=1),
            lambda here: self._search.work(here, here.until_pause),
            lambda beside: self._take_turns(beside, self._two_threads),
        )

    def _take_turns(self, run: Run[Any], searching: bool) -> None:
        pace = self._pace
        while (searching or self._partners) and not (run.paused or self._search.out_of_memory):
            self._rounds += 1
            seed = (run.options.seed + _SEED_STEP * self._rounds) % 2**63
            # Before a pause, the search and its partners all get their shares.
            shares = 1 + sum(partner.ratio for partner in self._partners)
            turn = min(self._turn, run.until_pause / shares)
            for partner in self._partners:
                partner.take_turn(run.within(seed=seed), turn, pace)
            started = run.elapsed
            if searching:
                self._search.work(run, turn)
            if not run.paused:
                taken = run.elapsed - started if pace.follows_search else 0.0
                self._turn = max(pace.growth * turn, taken, self._turn)


def side_by_side(run: Run[Any], here: Work, beside: Work) -> None:
    """Work in this thread and in another. If this one stops short, the other uses the time."""
    both = run.within()
    with ThreadPoolExecutor(1) as pool:
        try:
            other = pool.submit(beside, both)
            here(both)
            if not both.done:
                other.result()
        finally:
            both.stop()
    other.result()
