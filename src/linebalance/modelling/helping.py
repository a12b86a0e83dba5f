"""What `milp` does for a line, done for a user's model of one. See docs/your-model.md.

There are two runs. The session's is about the model as it stands. The `relaxed` run is about the
line with what the user's rows say about the tasks' stations: every solution of the model is a plan
there, so its bounds carry over to the builder's objective, and its plans are starts.
"""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from math import inf

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing import bounds
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem
from linebalance.core.errors import InputError, InvalidPlan
from linebalance.heuristics.balancing import portfolio
from linebalance.milp.balancing import driver
from linebalance.milp.balancing.codec import Codec
from linebalance.milp.balancing.trials import BY_WINDOWS, RESOLVING
from linebalance.milp.blueprint import Changes
from linebalance.milp.program import Program
from linebalance.milp.remote import in_child
from linebalance.milp.resolving.columns import Columns
from linebalance.milp.resolving.extraction import about_stations_alone, added_by_user
from linebalance.milp.resolving.resources import with_resources
from linebalance.milp.resolving.roles import Roles
from linebalance.milp.resolving.stretches import Subject
from linebalance.modelling import boxes
from linebalance.modelling.candidates import balancing_candidates
from linebalance.modelling.session import ModelSession
from linebalance.modelling.starts import try_start

_JOBS = "linebalance.milp.resolving.jobs"
# Shares of the time left.
_BOUNDS, _CANDIDATES, _MENDING, _BOXES, _RELAXED, _RESOLVING = 0.1, 0.15, 0.25, 0.35, 0.3, 0.35
# With no solution yet, a model far larger than this multiple of the bound is first cut down to it.
_ROOM, _ROOMY = 1.25, 0.7
_FIRST_BOXES, _MOST_CANDIDATES, _SECONDS_A_TASK = 4, 3, 0.1
# Kept back to hand the relaxed run's last plan to the model, in seconds for each column.
_HANDOVER = 5e-6


class Helper:
    """For the model of a straight line, none of whose own rows has been taken out."""

    def __init__(
        self, session: ModelSession, codec: Codec, changes: Changes, problem: Problem
    ) -> None:
        self._session, self._codec = session, codec
        program, s = session.program, codec.stations
        task_of = {name: task for task, names in enumerate(problem.members) for name in names}
        self._owner = np.array([task_of[name] for name in s.layout.windows], np.int64)
        place = {name: number for number, name in enumerate(s.layout.windows)}
        columns = Columns.of(s, session.variables)
        arcs = [(place[i], place[j]) for i, j in s.layout.arcs]
        self._subject = Subject(
            program, columns, Roles.of(program, session.statement.rows, changes.added), arcs
        )
        self._added = with_resources(added_by_user(problem, self._owner, program, columns, changes))
        self._problem = problem = self._added.problem
        self._counted = session.own and codec.first_objective
        ties_stations = codec.line.max_moves is not None or "pins" in codec.line.constraints
        self._whole = self._counted and not ties_stations
        self._whole = self._whole and about_stations_alone(program, columns, changes)
        run = session.run.within(session.run.remaining - _HANDOVER * len(session.variables))
        self._plain: BalanceRun = run.apart(problem.judge)
        self._relaxed: BalanceRun = run.within(formulation=s.layout.formulation.name).apart(
            self._added.judge
        )
        self._candidates: dict[bytes, tuple[Placement, str]] = {}
        self._tried: set[bytes] = set()
        self._shrinking = False

    def solve(
        self, start: Mapping[str, int] | None, warm_start: bool, shrink: bool, trials: bool
    ) -> None:
        """`start` is a rejected one, to mend. With `trials`, our models may take all the time."""
        session, self._shrinking = self._session, shrink
        try:
            self._bound()
            if warm_start and not (self._over or self._plain.infeasible):
                self._start(start)
            if shrink and self._counted and not self._over:
                share = 1 if self._whole and trials else _RELAXED
                relaxed = self._relaxed.within(share * self._relaxed.remaining)
                with suppress(InvalidPlan):  # a row is kept only to the solver's tolerance
                    driver.solve(
                        self._problem, relaxed, self._added, self._find if warm_start else None
                    )
        finally:
            self._exchange()
        if self._relaxed.expired:
            return
        run, narrowing = session.run, shrink and self._counted
        if narrowing and run.plan is None and not run.done:
            roomy = int(_ROOM * (run.bound or 0)) + 2
            if 2 * roomy < (
                self._problem.longest_cycle if self._problem.stations else self._added.stations
            ):
                self._finish_within(roomy, _ROOMY)
        if warm_start and not run.done:
            self._resolve()
        if narrowing and run.objective is not None and not run.done:
            self._finish_within(int(run.objective) - 1, 1.0)
        elif not run.done:
            session.finish()

    def _finish_within(self, value: int, share: float) -> None:
        """Solve the model for a solution as good as a value, with the windows of that value."""
        if program := self._within(value):
            self._session.finish(program, value + 1, share)
        else:
            self._session.run.prove(value + 1, bounds.NAME, BY_WINDOWS)

    @property
    def _over(self) -> bool:
        return self._session.run.done or (self._shrinking and self._relaxed.infeasible)

    def _bound(self) -> None:
        plain, relaxed = self._plain, self._relaxed
        bounds.prove_cheaply(self._problem, plain)
        if self._shrinking and self._counted and not plain.done:
            bounds.prove_by_packing(self._problem, plain.within(_BOUNDS * plain.remaining))
        if plain.infeasible:
            relaxed.prove_infeasible(bounds.NAME)
        elif plain.bound is not None:
            relaxed.prove(plain.bound, bounds.NAME, plain.argument or "")
        self._exchange()

    def _start(self, start: Mapping[str, int] | None) -> None:
        """The heuristics' plans as they are, and then the best of them mended."""
        session, relaxed, plain = self._session, self._relaxed, self._plain
        for candidate, by in balancing_candidates(
            self._problem, plain.within(_CANDIDATES * plain.remaining)
        ):
            self._candidates.setdefault(candidate.station.tobytes(), (candidate, by))
            with suppress(InvalidPlan):
                relaxed.offer(candidate, by)
                if not self._whole:
                    self._try(candidate, by)
            if session.run.closed or (self._whole and relaxed.closed):
                break
        if start is not None and not (self._whole and relaxed.closed):
            wish = np.array([start[names[0]] - 1 for names in self._problem.members])
            self._mend(session.program, wish, "start, mended", _MENDING)
        self._box(relaxed.within(_MENDING * relaxed.remaining), _FIRST_BOXES)
        self._exchange()
        if self._candidates and not self._over and not (self._whole and relaxed.plan and self._few):
            candidate, by = self._best_candidates()[0]
            value = int(self._problem.judge(candidate).objective)
            if self._counted and (session.run.objective or value + 1) > value:
                self._mend(self._within(value), candidate.station, f"{by}, mended", _MENDING / 2)
            if session.run.plan is None:
                self._mend(session.program, candidate.station, f"{by}, mended", _MENDING)

    @property
    def _few(self) -> bool:
        return len(self._added.involved) <= boxes.MOST_TASKS

    def _best_candidates(self) -> list[tuple[Placement, str]]:
        ranked = sorted(
            self._candidates.values(), key=lambda candidate: self._problem.judge(candidate[0])
        )
        return ranked[:_MOST_CANDIDATES]

    def _box(self, run: BalanceRun, tries: int) -> None:
        if self._candidates and self._few:
            boxes.search_boxes(self._added, run, [d for d, _ in self._best_candidates()], tries)

    def _find(self, run: BalanceRun) -> None:
        """Better candidates, if there may be some, and then more boxes."""
        plain, seconds = self._plain, _SECONDS_A_TASK * self._problem.size
        brief = run.within(min(_BOXES * run.remaining, seconds), seed=run.options.seed // 2 + 1)
        plain.prove(run.bound or 0, "the added rows")
        for improve in (portfolio.anneal, portfolio.keep_improving):
            if not plain.done:
                improve(self._problem, plain.within(brief.remaining / 5))
        if (candidate := plain.plan) is not None:
            self._candidates.setdefault(
                candidate.station.tobytes(), (candidate, plain.record.found_by or "")
            )
            with suppress(InvalidPlan):
                run.offer(candidate, plain.record.found_by)
        self._box(brief, self._problem.size)

    def _resolve(self) -> None:
        """Improve the model's own solution, a few stations at a time."""
        session = self._session
        run = session.run.within(_RESOLVING * session.run.remaining)
        if run.plan is not None and not self._counted:
            offer = partial(session.offer, by=RESOLVING)
            job, values = f"{_JOBS}:improve", run.plan.values
            in_child(run, job, self._subject, values, receive=offer, hurry=self._hurry)
        stride = inf
        while run.plan is not None and self._counted and not run.done:
            before, wish = int(run.plan.objective), self._stations(run.plan.values)
            stride = max(1, int(min(stride, (before - int(run.bound or 0)) // 3)))
            share = _RESOLVING if stride == 1 else _RESOLVING / 4
            self._mend(self._within(before - stride), wish, RESOLVING, share)
            if run.objective == before and stride == 1:
                return
            stride //= 3 if run.objective == before else 1

    def _mend(self, program: Program | None, wish: Ints, by: str, share: float) -> None:
        """Solve around what a plan breaks, in the model's program or a narrower one."""
        session = self._session
        run = session.run.within(share * session.run.remaining)
        if program is None or run.done:
            return
        subject, job = self._subject._replace(program=program), f"{_JOBS}:mend"
        values = in_child(run, job, subject, wish[self._owner], hurry=self._hurry)
        if values is not None:
            session.offer(values, by)
            self._try(Placement(self._stations(values)), by)
            self._exchange()

    def _hurry(self) -> bool:
        return self._session.run.expired

    def _within(self, value: int) -> Program | None:
        """The model's program for solutions as good as a value, or None if there can be none."""
        problem, added, program = self._problem, self._added, self._session.program
        cycle, stations = problem.longest_cycle, min(value, added.stations)
        upper, scored = program.upper.copy(), np.flatnonzero(program.cost)
        if problem.stations is None:
            upper[scored[value:]] = 0
        else:
            cycle, stations = min(value, cycle), added.stations
            steps = value // self._codec.grain + ~program.integer[scored]  # it may lie between two
            upper[scored] = np.minimum(upper[scored], steps)
        allowed = added.narrowed(cycle, stations) if stations > 0 and cycle >= 0 else None
        if allowed is None:
            return None
        first, last = allowed.argmax(axis=1), stations - 1 - allowed[:, ::-1].argmax(axis=1)
        owner = self._owner
        return self._subject.columns.confined(
            program._replace(upper=upper), first[owner], last[owner]
        )

    def _stations(self, values: np.ndarray) -> Ints:
        plan = np.zeros(self._problem.size, np.int64)
        plan[self._owner] = self._subject.columns.read(values)
        return plan

    def _try(self, placement: Placement, by: str) -> None:
        if (key := placement.station.tobytes()) not in self._tried:
            self._tried.add(key)
            with suppress(InputError):  # it moves more tasks than the line allows
                try_start(self._session, self._problem.plan(placement).assignment, by)

    def _exchange(self) -> None:
        """Give each run what the other has found."""
        run, relaxed = self._session.run, self._relaxed
        if run.plan is not None:
            with suppress(InvalidPlan):
                relaxed.offer(Placement(self._stations(run.plan.values)), run.record.found_by)
        if relaxed.plan is not None and not (
            self._counted and run.plan and run.plan.objective <= (relaxed.objective or 0)
        ):
            self._try(relaxed.plan, relaxed.record.found_by or "")
        for note in relaxed.record.notes:
            run.note(note)
        if self._shrinking and relaxed.infeasible:
            run.prove_infeasible(relaxed.record.infeasible_by or bounds.NAME)
        elif self._shrinking and self._counted and relaxed.bound is not None:
            run.prove(
                relaxed.bound, relaxed.record.proved_by or bounds.NAME, relaxed.argument or ""
            )
