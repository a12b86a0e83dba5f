"""One solve in progress: its clock, its best plan and its best bound.

Methods return nothing. They hand each plan and bound to the run as they find it, so whatever ends
a solve (a proof, the clock, Ctrl-C), the best so far is at hand.
"""

import copy
import dataclasses
import os
import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf
from typing import Any, Generic, NamedTuple, TypeVar

from linebalance.core.errors import InvalidPlan
from linebalance.core.numbers import plain
from linebalance.core.options import Options
from linebalance.core.runtime.compilation import working_time

Plan = TypeVar("Plan")
T = TypeVar("T")
Value = int | Fraction


class Score(NamedTuple):
    """Plans compare by objective, then by the tie-break."""

    objective: Value
    tie_break: Value = 0


def floored(judge: Callable[[Plan], Score], enough: Value) -> Callable[[Plan], Score]:
    """A judge to whom no plan is better than `enough`."""

    def lenient(plan: Plan) -> Score:
        score = judge(plan)
        return score._replace(objective=max(score.objective, enough))

    return lenient


class TracePoint(NamedTuple):
    """The best objective and bound at one moment, in the file's unit."""

    time: float
    objective: float | None
    bound: float | None


@dataclass
class Record(Generic[Plan]):
    """What a run knows. Every view of the run shares it.

    A trial's `rough_plan` breaks only the limit that is on trial, so methods may try to mend it.
    """

    plan: Plan | None = None
    rough_plan: Plan | None = None
    score: Score | None = None
    found_by: str | None = None
    bounds: dict[str, Value] = field(default_factory=dict)
    arguments: dict[str, str] = field(default_factory=dict)
    proved_by: str | None = None
    infeasible_by: str | None = None
    refuted: set[str] = field(default_factory=set)
    claimed_bound: float | None = None
    interrupted: bool = False
    trace: list[TracePoint] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    convergence: list[dict[str, Any]] = field(default_factory=list)
    steps: list[dict[str, Any]] = field(default_factory=list)
    kept: dict[Hashable, Any] = field(default_factory=dict)


class Watch:
    """A `progress` through which another thread can look at a solve, or stop it.

    Once the solve has begun, `run` is its run, and `so_far` makes its result as it stands.
    """

    def __init__(self) -> None:
        self.run: Run[Any] | None = None
        self.so_far: Callable[[], Any] | None = None

    def __call__(self, point: TracePoint) -> None:
        return


class Run(Generic[Plan]):
    """The clock and the record of a solve. Threads may share it.

    `judge` scores a plan or raises `InvalidPlan`. Objectives and bounds are in the problem's own
    scale, and `unit` converts them to the file's. A plan must not change once it is offered.
    """

    def __init__(
        self,
        judge: Callable[[Plan], Score],
        options: Options,
        unit: Fraction = Fraction(1),
        progress: Callable[[TracePoint], None] | None = None,
        started: float | None = None,
    ) -> None:
        self.judge = judge
        self.options = options
        self.unit = unit
        self.record: Record[Plan] = Record()
        self.started = working_time() if started is None else started
        self._deadline = self.started + options.time_limit
        self._pause = inf
        self._stops: tuple[threading.Event, ...] = (threading.Event(),)
        self._progress = progress
        self._lock = threading.RLock()

    def within(self, seconds: float = inf, **changes: Any) -> "Run[Plan]":
        """A view with the same record that ends sooner, or has other options."""
        view = copy.copy(self)
        view._deadline = min(self._deadline, working_time() + seconds)
        view._stops = (*self._stops, threading.Event())
        view.options = dataclasses.replace(self.options, **changes)
        return view

    def pausing(self, seconds: float) -> "Run[Plan]":
        """A view that asks a method to return after about so long, once its step is finished."""
        view = self.within()
        view._pause = min(self._pause, working_time() + seconds)
        return view

    def apart(
        self,
        judge: Callable[[Any], Score],
        seconds: float = inf,
        record: Record[Any] | None = None,
        progress: Callable[[TracePoint], None] | None = None,
    ) -> "Run[Any]":
        """A run with another record, by default a new one, which ends with this one's time."""
        other: Run[Any] = self.within(seconds)
        other.judge, other.record, other._progress = judge, record or Record(), progress
        return other

    def kept(self, key: Hashable, make: Callable[[], T]) -> T:
        """What `make` gives at the first call. So a method goes on where its last turn ended."""
        if key not in self.record.kept:
            self.record.kept[key] = make()
        found: T = self.record.kept[key]
        return found

    def show_as(self, result: Callable[["Run[Plan]"], Any]) -> None:
        """If a `Watch` follows this run, tell it how to make a result of a still copy."""

        def so_far() -> Any:
            still = copy.copy(self)
            with self._lock:
                fields = {name: copy.copy(value) for name, value in vars(self.record).items()}
                still.record = Record(**fields)
            return result(still)

        if isinstance(self._progress, Watch):
            self._progress.so_far, self._progress.run = so_far, self

    def stop(self) -> None:
        """End this view and the views made from it."""
        self._stops[-1].set()

    def interrupt(self) -> None:
        """End the whole run, because the user asked."""
        self.record.interrupted = True
        self._stops[0].set()

    @property
    def elapsed(self) -> float:
        return working_time() - self.started

    @property
    def remaining(self) -> float:
        if any(stop.is_set() for stop in self._stops):
            return 0.0
        return max(0.0, self._deadline - working_time())

    @property
    def until_pause(self) -> float:
        return max(0.0, self._pause - working_time())

    @property
    def paused(self) -> bool:
        """Whether a method that can go on later should return now."""
        return self.done or self.until_pause <= 0

    @property
    def expired(self) -> bool:
        return self.remaining <= 0

    @property
    def closed(self) -> bool:
        """Whether the plan is proven best, or the problem infeasible."""
        objective = self.objective
        return self.infeasible or (objective is not None and objective == self.bound)

    @property
    def done(self) -> bool:
        return self.closed or self.expired

    @property
    def cores(self) -> int:
        """The threads that the user allows, or else the cores that this process may use."""
        if self.options.threads is not None:
            return self.options.threads
        affinity = getattr(os, "sched_getaffinity", None)
        return len(affinity(0)) if affinity else os.cpu_count() or 1

    @property
    def plan(self) -> Plan | None:
        return self.record.plan

    @property
    def objective(self) -> Value | None:
        score = self.record.score
        return None if score is None else score.objective

    @property
    def bound(self) -> Value | None:
        with self._lock:
            prover = self.record.proved_by
            return None if prover is None else self.record.bounds[prover]

    @property
    def argument(self) -> str | None:
        """Why the bound holds, if its prover said."""
        with self._lock:
            return self.record.arguments.get(self.record.proved_by or "") or None

    @property
    def infeasible(self) -> bool:
        return self.record.infeasible_by is not None

    def offer(self, plan: Plan, by: str | None) -> bool:
        """Keep a plan if it is the best so far. With `by` None, the credit stays where it is."""
        score = self.judge(plan)
        with self._lock:
            record = self.record
            if record.score is not None and score >= record.score:
                return False
            improved = record.score is None or score.objective < record.score.objective
            record.plan, record.score = plan, score
            if improved:
                record.found_by = by or record.found_by
                self._drop_refuted()
                self._log()
            return True

    def replace_plan(self, plan: Plan) -> None:
        """Swap in a plan with the same objective, whatever its tie-break.

        A better plan is kept as by `offer`. A worse one is a caller's mistake.
        """
        score = self.judge(plan)
        with self._lock:
            if self.objective is None or score.objective < self.objective:
                self.offer(plan, None)
            elif score.objective == self.objective:
                self.record.plan, self.record.score = plan, score
            else:
                raise InvalidPlan(f"a plan of {score.objective} is worse than {self.objective}")

    def prove(self, bound: Value, by: str, why: str = "") -> None:
        """Record that no plan has an objective below `bound`. `why` is the argument, in words."""
        bound = bound if isinstance(bound, Fraction) else int(bound)
        with self._lock:
            record, before = self.record, self.bound
            if by in record.refuted:
                return
            if by not in record.bounds or bound > record.bounds[by]:
                record.bounds[by], record.arguments[by] = bound, why
            elif bound == record.bounds[by] and not record.arguments.get(by):
                record.arguments[by] = why
            if before is None or bound > before:
                record.proved_by = by
                self._drop_refuted()
                self._log()

    def prove_infeasible(self, by: str) -> None:
        """Record that there is no plan at all."""
        with self._lock:
            if by not in self.record.refuted:
                self.record.infeasible_by = self.record.infeasible_by or by
                self._drop_refuted()

    def claim(self, bound: float) -> None:
        """Record a bound, in the file's unit, that is only somebody's word. It proves nothing."""
        with self._lock:
            if self.record.claimed_bound is None or bound > self.record.claimed_bound:
                self.record.claimed_bound = int(bound) if bound.is_integer() else bound
                if isinstance(self._progress, Watch) and self.record.trace:
                    self._progress(self.record.trace[-1])

    def note(self, sentence: str) -> None:
        """Tell the user something about how the solve went."""
        if sentence not in self.record.notes:
            self.record.notes.append(sentence)

    def _drop_refuted(self) -> None:
        """A checked plan outranks any claim: forget all that its contradictor has said."""
        record, objective = self.record, self.objective
        if objective is None:
            return
        wrong = {by for by, bound in record.bounds.items() if bound > objective}
        if record.infeasible_by is not None:
            wrong.add(record.infeasible_by)
            record.infeasible_by = None
        for by in sorted(wrong):
            record.refuted.add(by)
            record.bounds.pop(by, None)
            self.note(f"A checked plan contradicts what {by} claimed, so its bounds were dropped.")
        if wrong:
            record.proved_by = max(record.bounds, key=record.bounds.__getitem__, default=None)
            kept = self._shown(self.bound)
            record.trace = [
                point if point.bound is None or (kept is not None and point.bound <= kept)
                else point._replace(bound=kept)
                for point in record.trace
            ]  # fmt: skip

    def _shown(self, value: Value | None) -> float | None:
        return None if value is None else plain(value * self.unit)

    def _log(self) -> None:
        point = TracePoint(
            round(self.elapsed, 6), self._shown(self.objective), self._shown(self.bound)
        )
        self.record.trace.append(point)
        if self._progress is not None:
            self._progress(point)
