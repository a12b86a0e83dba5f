"""One question: is there a plan with this cycle time within this many stations?"""

import threading
from dataclasses import dataclass

import numpy as np

from linebalance.core.balancing.preprocess import tighten
from linebalance.core.balancing.problem import BalanceRun, Plan, Problem
from linebalance.core.balancing.weights import stations_for
from linebalance.search.balancing.cuts import Cuts
from linebalance.search.balancing.side import Side
from linebalance.search.balancing.styles import guide, style_for
from linebalance.search.balancing.sweep import Outcome, bytes_per_state, sweep

_FIRST_WIDTH = 2
_MEGABYTE = 1 << 20
LOG = None


@dataclass
class _End:
    """The passes made so far from one end of the line."""

    backward: bool
    side: Side | None = None
    passes: int = 0
    steps: int = 0
    width: int = 0
    seconds: float = 0.0
    crowded: float = 1.0
    busy: bool = False
    out_of_memory: bool = False

    def next_width(self, seconds_left: float) -> int:
        """Twice the last width, or what the time left allows."""
        affordable = 1 + (0.9 * seconds_left / max(self.seconds, 1e-6) - 1) / self.crowded
        return max(_FIRST_WIDTH, int(self.width * min(2.0, max(affordable, 0.25))))


class Trial:
    """Ever wider passes from both ends, until one finds a plan or drops no state.

    Two threads may advance a trial at once, one from each end.
    """

    def __init__(self, problem: Problem, cycle: int, stations: int) -> None:
        self.stations = stations
        self.plan: Plan | None = None
        self._tight = tight = tighten(problem, cycle)
        self._windows = tight.windows(stations)
        self.refuted = self._windows is None or stations_for(tight.weights) > stations
        self._ends = (_End(backward=False), _End(backward=True))
        self._cuts = None if self.refuted else Cuts(tight)
        self._lock = threading.Lock()

    @property
    def decided(self) -> bool:
        return self.refuted or self.plan is not None

    @property
    def out_of_memory(self) -> bool:
        return all(end.out_of_memory for end in self._ends)

    @property
    def steps(self) -> int:
        return sum(end.steps for end in self._ends)

    def follow(self, looser: "Trial") -> None:
        """Take over from a trial with more stations: its weights hold, and it needed its width."""
        self._cuts = looser._cuts
        for end, before in zip(self._ends, looser._ends, strict=True):
            end.passes, end.width = before.passes, before.width // 2
            end.seconds = before.seconds / 2

    def advance(self, run: BalanceRun) -> bool:
        """Make one more pass. False if there is no end to make it from."""
        with self._lock:
            free = [end for end in self._ends if not (end.busy or end.out_of_memory)]
            if not free:
                return False
            end = min(free, key=lambda end: end.steps)
            end.busy = True
        try:
            outcome = self._sweep(end, run)
        finally:
            end.busy = False
        if outcome.plan is not None:
            self.plan = outcome.plan
        elif outcome.exhaustive:
            self.refuted = True
        elif self._cuts is not None and outcome.finished:
            self._cuts.learn(outcome.samples, self.steps, lambda: run.done)
            self.refuted |= stations_for(self._cuts.weights) > self.stations
        return True

    def _sweep(self, end: _End, run: BalanceRun) -> Outcome:
        assert self._windows is not None and self._cuts is not None
        end.side = side = end.side or Side(self._tight, self._windows, self.stations, end.backward)
        other = self._ends[not end.backward].side
        idle_after = np.zeros_like(side.least_idle) if other is None else other.least_idle
        # Half is for the two layers in hand, and half for the way back.
        memory = int(run.options.memory_limit * _MEGABYTE) // 2
        widest = max(1, min(memory // bytes_per_state(side), 2**29))
        width, started = min(end.next_width(run.remaining), widest), run.elapsed
        steering = guide(side, self._cuts.weights, style_for(end.passes, run.options.seed))
        outcome = sweep(side, steering, width, idle_after, memory, lambda: self.decided or run.done)
        end.steps += outcome.steps
        if LOG is not None: LOG.append((int(end.backward),width,outcome.steps//1000,outcome.depth,round(outcome.crowded_steps/max(1,outcome.steps),2),self._cuts._learned,self._cuts._tried,round(run.elapsed,2)))
        if outcome.finished:
            end.passes, end.width, end.seconds = end.passes + 1, width, run.elapsed - started
            end.crowded = max(0.05, outcome.crowded_steps / outcome.steps)
            end.out_of_memory = width == widest
        else:
            end.out_of_memory = not (self.decided or run.done)
        return outcome
