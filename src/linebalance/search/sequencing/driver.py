"""The exact search: sweeps of the dynamic programme, each wider than the last."""

from functools import cache
from itertools import cycle
from math import inf

import numpy as np

from linebalance.core.sequencing.deviations import least_by_part, least_by_position
from linebalance.core.sequencing.front import SequenceFront
from linebalance.core.sequencing.histories.outlook import Outlook
from linebalance.core.sequencing.problem import MARGIN, Problem, SequenceRun, tiny_run
from linebalance.search.sequencing.labels import label_bytes
from linebalance.search.sequencing.lattice import (
    bare_lattice,
    full_lattice,
    table_bytes,
    table_seconds,
)
from linebalance.search.sequencing.sweep import Aim, LabelGuide, LabelSweep

_FIRST_WIDTH = 32
_GROWTH = 4
_SCALINGS = (("pressure", 1 / 4), ("pressure", 4), ("price", 4), ("price", 1 / 4))
_MOST_SCALINGS = 3
# The histories account for most of the delay, and have prices of their own.
_GUIDE_WITH_OUTLOOK = LabelGuide(pressure=0.006, price=0.4)
# NumPy cannot be interrupted while it sorts a layer, so a layer may take only so long.
_CHILDREN_A_SECOND = 200_000
_FEWEST_CHILDREN = 2_000_000
# The share of the weight on utility time, for the sweeps that fill a front.
_DIRECTIONS = (0.5, 0.98, 0.02, 0.8, 0.2)
_WHY_WHOLE = "the search followed every partial order that could have ended cheaper"
_WHY_CUT = "no partial order that the search left unfinished can end cheaper"


class SequenceSearch:
    """The search's state between turns: its tables, and the width that it has reached."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.lattice = bare_lattice(problem)
        self.later_smoothing = np.zeros(0)
        self.guide = LabelGuide()
        self.outlook: Outlook | None = None
        self._offered: Outlook | None = None
        self.width = 0
        self.seconds = 0.0
        self.finished = False  # It has seen every sequence, but rounding keeps it from a proof.
        self.stuck = False  # More time would not help it.

    def work(self, run: SequenceRun, for_proof: bool = True) -> None:
        """Widen until a proof, the time limit or the memory limit.

        Only `for_proof` is a sweep begun that looks too wide to end in time: it may need less.
        """
        while not run.done and not self.stuck:
            self._prepare(run)
            widest, before = self._widest(run), run.objective
            width = min(widest, self._affordable(run, for_proof))
            if width <= self.width < widest:
                return
            started = run.elapsed
            self._sweep(run, width)
            if run.expired:
                return
            first, self.width, self.seconds = not self.width, width, run.elapsed - started
            if first and not len(self.lattice.utility) and not self.stuck:
                self._tune(run.within(run.remaining / 3))
            if width == widest and run.objective == before and not run.closed and not self.finished:
                run.note("The search dropped labels at its memory limit, so it proves no optimum.")
                self.stuck = True

    def look_ahead(self, outlook: Outlook) -> None:
        """Bound and rank labels by histories too, from the next sweep on. Any thread may call."""
        self._offered = outlook

    def fill(self, front: SequenceFront, run: SequenceRun) -> None:
        """Add to a front until it is whole, or until the time limit or the memory limit."""
        width = _FIRST_WIDTH
        for share in cycle(_DIRECTIONS):
            self._prepare(run)
            widest = self._widest(run)
            known = np.array(front.costs, np.float64).reshape(-1, 2)
            spans = np.ptp(known, axis=0) + 1 if len(known) > 1 else (1, self.problem.units**2)
            aim = Aim(front=known, direction=(share / spans[0], (1 - share) / spans[1]))
            sweep = self._pass(aim, min(width, widest), run)
            for plan in sweep.plans():
                front.add(self.problem.costs(plan), plan)
            front.complete = sweep.whole and self.problem.exact
            if sweep.whole or run.expired or (share == _DIRECTIONS[-1] and width >= widest):
                return
            if share == _DIRECTIONS[-1]:
                width *= 2 * _GROWTH

    def _pass(self, aim: Aim, width: int, run: SequenceRun) -> LabelSweep:
        bounds = self.lattice, self.later_smoothing
        return LabelSweep(self.problem, *bounds, aim, self.guide, width, run, self.outlook)

    def _tune(self, run: SequenceRun) -> None:
        """Scale each part of the guide up or down, for as long as narrow sweeps gain by it."""

        @cache
        def outcome(guide: LabelGuide) -> float:
            sweep = self._pass(Aim(), self.width, run)
            sweep.guide = guide
            plans = [] if run.closed else sweep.plans()
            for plan in plans:
                run.offer(plan, "search")
            return min((float(self.problem.judge(plan).objective) for plan in plans), default=inf)

        for name, factor in _SCALINGS:
            for _ in range(_MOST_SCALINGS):
                turned = self.guide._replace(**{name: getattr(self.guide, name) * factor})
                if outcome(self.guide) <= outcome(turned):
                    break
                self.guide = turned

    def _sweep(self, run: SequenceRun, width: int) -> None:
        problem, objective = self.problem, run.objective
        cutoff = inf if objective is None else (objective - problem.grain) * (1 + MARGIN)
        sweep = self._pass(Aim(float(cutoff)), width, run)
        for plan in sweep.plans():
            run.offer(plan, "search")
        objective = run.objective
        if objective is None:
            return
        if sweep.whole and problem.exact_up_to(objective):
            run.prove(objective, "search", _WHY_WHOLE)
            return
        if sweep.whole:
            self.finished = self.stuck = True
            run.note("The numbers have too many digits for an exact proof; round them to get one.")
        bound = problem.safe(min(sweep.floor, float(objective - problem.grain)))
        run.prove(min(bound, objective - problem.grain), "search", _WHY_CUT)

    def _prepare(self, run: SequenceRun) -> None:
        """Build the completion bounds, once they cost little beside the sweeps so far."""
        problem = self.problem
        if self._offered is not self.outlook:
            # Narrow sweeps now do better than wide ones did, so the widths begin again.
            self.outlook, self.width = self._offered, 0
            self.guide = self.guide if len(self.lattice.utility) else _GUIDE_WITH_OUTLOOK
        if not len(self.later_smoothing):
            least = np.maximum(least_by_part(problem), least_by_position(problem, run))
            self.later_smoothing = np.append(least[::-1].cumsum()[::-1], 0.0)
        if len(self.lattice.utility) or table_bytes(problem) > run.options.memory_limit * 2**19:
            return
        if table_seconds(problem) < min(0.05 + 10 * self.seconds, run.remaining / 3):
            self.lattice = full_lattice(problem, run) or self.lattice

    def _widest(self, run: SequenceRun) -> int:
        tables = sum(column.nbytes for column in self.lattice)
        tables += self.outlook.nbytes if self.outlook else 0
        by_memory = (run.options.memory_limit * 2**20 - tables) / label_bytes(self.problem)
        children = max(_FEWEST_CHILDREN, _CHILDREN_A_SECOND * run.options.time_limit)
        return max(1, int(min(by_memory, children / len(self.problem.times))))

    def _affordable(self, run: SequenceRun, for_proof: bool) -> int:
        """The next width: larger by a factor, unless only a narrower sweep can end in time."""
        if not self.width:
            return max(1, min(_FIRST_WIDTH, 1000 // len(self.problem.times)))
        fits = 0.8 * run.remaining / max(self.seconds, 1e-6)
        return int(self.width * min(_GROWTH, fits if fits > 1.2 else _GROWTH if for_proof else 0))


def solve(problem: Problem, run: SequenceRun) -> None:
    SequenceSearch(problem).work(run)


def warm_up() -> None:
    solve(*tiny_run())
