"""One question: is there a plan with this cycle time within this many stations?"""

import threading
import time
from dataclasses import dataclass

import numpy as np

from linebalance.core.balancing.preprocess import Tightened
from linebalance.core.balancing.problem import BalanceRun, Stations
from linebalance.search.balancing.cuts import Cuts
from linebalance.search.balancing.direction import Directed
from linebalance.search.balancing.styles import guide, style_for
from linebalance.search.balancing.sweep import SweepOutcome, bytes_per_state, sweep

_FIRST_WIDTH = 2
# A second measure leads sweeps of its own, with this much less effort, if it is at least so full.
_HANDICAP, _LEAST_FULL = 4, 0.8
_WAIT = 0.01
_MEGABYTE = 1 << 20


@dataclass
class _Direction:
    """The sweeps made so far from one end of the line, with one measure in the lead."""

    tight: Tightened
    backward: bool
    handicap: int = 1
    directed: Directed | None = None
    sweeps: int = 0
    steps: int = 0
    states: int = 0
    width: int = 0
    seconds: float = 0.0
    crowded: float = 1.0
    busy: bool = False
    out_of_memory: bool = False

    @property
    def claim(self) -> float:
        """The end whose states are cheaper to expand is the likelier to decide, so it gets more."""
        return self.handicap * self.steps * self.steps / max(1, self.states)

    def next_width(self, seconds_left: float) -> int:
        """Twice the last width, or what the time left allows."""
        affordable = 1 + (0.9 * seconds_left / max(self.seconds, 1e-6) - 1) / self.crowded
        return max(_FIRST_WIDTH, int(self.width * min(2.0, max(affordable, 0.25))))


class LineTrial:
    """Ever wider sweeps from both ends, until one finds a plan or drops no state.

    Two threads may advance a trial at once, one from each end.
    """

    def __init__(self, tight: Tightened, stations: int, cuts: Cuts, most_shared: int = -1) -> None:
        self.stations = stations
        self.plan: Stations | None = None
        self._tight, self._cuts, self._most_shared = tight, cuts, most_shared
        self._windows = tight.windows(stations)
        self.refuted = self._windows is None or cuts.stations > stations
        problem = tight.problem
        # A U-line's two ends are one; and with shared stations, nobody knows the last one's number.
        one_end = problem.u_shaped or (problem.max_operators > 1 and problem.rules.zoned)
        ways = (False,) if one_end else (False, True)
        self._ends = [_Direction(tight, backward) for backward in ways]
        if not self.refuted and (second := _second_lead(tight, stations)):
            self._ends += [_Direction(second, backward, _HANDICAP) for backward in ways]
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

    def has_had(self, steps: int) -> bool:
        """Whether it has had this many steps, and a sweep from each end."""
        return self.steps >= steps and all(end.states or end.busy for end in self._ends)

    def follow(self, looser: "LineTrial") -> None:
        """Take over from a trial with more stations: this one will need as wide a sweep."""
        for end, before in zip(self._ends, looser._ends, strict=False):
            end.sweeps, end.width = before.sweeps, before.width // 2
            end.seconds = before.seconds / 2

    def advance(self, run: BalanceRun) -> None:
        """Make one more sweep, from the end that has had least effort for its promise."""
        with self._lock:
            free = [end for end in self._ends if not (end.busy or end.out_of_memory)]
            end = min(free, key=lambda end: end.claim, default=None)
            if end is not None:
                end.busy = True
        if end is None:
            time.sleep(_WAIT)
            return
        try:
            outcome = self._sweep(end, run)
        finally:
            end.busy = False
        if outcome.plan is not None:
            if self._tight.problem.affords(outcome.plan, self._tight.cycle, self.stations):
                self.plan = outcome.plan
        elif outcome.exhaustive:
            self.refuted = True
        elif outcome.finished:
            self._cuts.learn(outcome.samples, self.steps, lambda: run.done)
            self.refuted |= self._cuts.stations > self.stations

    def _sweep(self, end: _Direction, run: BalanceRun) -> SweepOutcome:
        assert self._windows is not None
        how = (self.stations, end.backward, self._most_shared)
        end.directed = directed = end.directed or Directed(end.tight, self._windows, *how)
        opposite = (each for each in self._ends if each is not end and each.tight is end.tight)
        other = next((each.directed for each in opposite), None)
        idle_after = np.zeros_like(directed.least_idle) if other is None else other.least_idle
        # Half is for the two layers in hand, and half for the way back.
        memory = int(run.options.memory_limit * _MEGABYTE) // 2
        widest = max(1, min(memory // bytes_per_state(directed), 2**29))
        width, started = min(end.next_width(run.remaining), widest), run.elapsed
        # A U-line has so many loads to choose from that it can fill most stations to the brim.
        frugal = self._tight.problem.u_shaped and end.sweeps % 3 == 1
        steering = guide(
            directed, self._cuts.weights, style_for(end.sweeps, run.options.seed), frugal
        )
        outcome = sweep(
            directed, steering, width, idle_after, memory, lambda: self.decided or run.done
        )
        end.steps, end.states = end.steps + outcome.steps, end.states + width
        if outcome.finished:
            end.sweeps, end.width, end.seconds = end.sweeps + 1, width, run.elapsed - started
            end.crowded = max(0.05, outcome.crowded_steps / outcome.steps)
            end.out_of_memory = width == widest
        else:
            end.out_of_memory = not (self.decided or run.done)
        return outcome


def _second_lead(tight: Tightened, stations: int) -> Tightened | None:
    """The measure that is next to the tightest, if it is nearly as full.

    Sweeps add up the room that the lead measure must leave unused at both ends of the line. So
    each measure refutes trials that the other cannot.
    """
    if tight.problem.timing is not None:
        return None
    full = tight.amounts.sum(axis=0) / tight.capacity / stations
    full[tight.tightest] = 0
    return tight.led_by(int(full.argmax())) if full.max() >= _LEAST_FULL else None
