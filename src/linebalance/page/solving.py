"""Solves in a child process: the one that the user asks for, and a short one for each bound."""

import copy
import secrets
import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from time import monotonic
from typing import Any, TypeVar

from linebalance.checking.grading import Solved
from linebalance.core.balancing.line import Line
from linebalance.core.errors import InputError
from linebalance.core.result import Result
from linebalance.core.runtime import jobs
from linebalance.core.runtime.run import Watch
from linebalance.core.sequencing.mix import Mix
from linebalance.problems import solver_for

T = TypeVar("T")

CHILD_MODULES = ("linebalance.balancing.solve", __name__)

# In seconds: the search for a new question's bound, the time that a stopped solve has to hand in
# its result, and the pause between two looks at a running one.
_FOR_A_BOUND, _GRACE, _PAUSE = 5.0, 2.0, 0.1
_REMEMBERED = 50


@dataclass
class Solve:
    """One solve of the question with this `key`. `result` is the best so far, and was `heard` at
    that moment.
    """

    key: bytes
    settings: Mapping[str, Any]
    for_bound: bool
    id: str = field(default_factory=lambda: secrets.token_hex(6))
    result: Solved | None = None
    heard: float = 0.0
    failure: str = ""
    stopping: bool = False
    running: bool = True


class Solves:
    """Runs one solve at a time, and remembers what each has proven.

    `revision` rises whenever there is news.
    """

    def __init__(self) -> None:
        self.revision = 0
        self._solves: dict[str, Solve] = {}
        self._last: threading.Thread | None = None
        self._lock = threading.RLock()

    @property
    def busy(self) -> bool:
        return any(solve.running for solve in self._all())

    def find(self, solve_id: str) -> Solve | None:
        return self._solves.get(solve_id)

    def strongest(self, key: bytes) -> Solved | None:
        """Of a question's results, the one that proves most."""

        def strength(result: Solved) -> tuple[Any, ...]:
            has_bound = result.bound is not None
            conflict = bool(getattr(result, "conflict", None))
            closed = result.status == "optimal"
            return result.status == "infeasible", conflict, has_bound, result.bound or 0, closed

        results = [solve.result for solve in self._all() if solve.key == key and solve.result]
        return max(results, key=strength, default=None)

    def failure(self, key: bytes) -> str:
        """Why a question's bound could not be sought."""
        return next((s.failure for s in self._all() if s.key == key and s.for_bound), "")

    def seek_bound(self, key: bytes, problem: Line | Mix) -> None:
        """Start a short solve, unless this question has had one, or the user's own is running."""
        with self._lock:
            solves = self._all()
            tried = any(s.key == key and s.for_bound and not s.stopping for s in solves)
            known = self.strongest(key)
            settled = known is not None and known.status in ("optimal", "infeasible")
            if not (tried or settled or any(s.running and not s.for_bound for s in solves)):
                settings = {"time_limit": _FOR_A_BOUND, "threads": 1}
                self._start(Solve(key, settings, for_bound=True), problem)

    def solve(self, key: bytes, problem: Line | Mix, settings: Mapping[str, Any]) -> Solve:
        solve = Solve(key, settings, for_bound=False)
        self._start(solve, problem)
        return solve

    def stop(self) -> None:
        for solve in self._all():
            solve.stopping |= solve.running

    def _all(self) -> list[Solve]:
        with self._lock:
            return list(self._solves.values())

    def _start(self, solve: Solve, problem: Line | Mix) -> None:
        with self._lock:
            self.stop()
            self._solves[solve.id] = solve
            alike = [each for each in self._all() if each.for_bound == solve.for_bound]
            for old in alike[:-_REMEMBERED]:
                del self._solves[old.id]
            arguments = (solve, problem, self._last)
            self._last = threading.Thread(target=self._follow, args=arguments, daemon=True)
            self._last.start()

    def _follow(self, solve: Solve, problem: Line | Mix, before: threading.Thread | None) -> None:
        def keep(result: Solved) -> None:
            solve.result, solve.heard = result, monotonic()
            self.revision += 1

        if before is not None:
            before.join()
        try:
            if not solve.stopping:
                result = jobs.call(
                    CHILD_MODULES,
                    f"{__name__}:solve_job",
                    unshared(problem),
                    solve.settings,
                    receive=keep,
                    stop=lambda: solve.stopping,
                    hurry=lambda: False,
                    grace=_GRACE,
                )
                keep(result)
        except jobs.Stopped:
            pass
        except InputError as error:
            solve.failure = str(error)
        except Exception as error:
            solve.failure = f"the solve failed: {error}"
        finally:
            solve.running = False
            self.revision += 1


def unshared(value: T) -> T:
    """A copy that is safe to pickle while another thread fills the original's cached properties."""
    if not isinstance(value, Line | Mix | Result):
        return value
    own: T = copy.copy(value)
    vars(own).update({name: unshared(each) for name, each in vars(own).items()})
    return own


def solve_job(channel: jobs.Channel, problem: Line | Mix, settings: Mapping[str, Any]) -> Any:
    """In the child: solve, while a thread sends each better result and listens for Stop."""
    watch, ended = Watch(), threading.Event()
    reporter = threading.Thread(target=_report, args=(watch, channel, ended), daemon=True)
    reporter.start()
    try:
        return solver_for(problem).solve(problem, progress=watch, **settings)
    finally:
        ended.set()
        reporter.join()


def _report(watch: Watch, channel: jobs.Channel, ended: threading.Event) -> None:
    sent_plan, sent_bound, next_report = None, None, 0.0
    while not ended.wait(_PAUSE):
        run = watch.run
        if run is None or watch.so_far is None:
            continue
        if channel.cancelled:
            run.interrupt()
        has_news = run.plan is not sent_plan or run.bound != sent_bound
        if has_news and (channel.cancelled or monotonic() >= next_report):
            sent_plan, sent_bound, began = run.plan, run.bound, monotonic()
            channel.send(unshared(watch.so_far()))
            # Checking a large plan takes a while, and must not take over the solve's time.
            next_report = monotonic() + 9 * (monotonic() - began)
