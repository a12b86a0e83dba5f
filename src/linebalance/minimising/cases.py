"""Questions that split into cases: one for each number of stations that idle time may count."""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, inf

from linebalance.core.balancing.bounds import NAME as BOUNDS
from linebalance.core.balancing.bounds import shortest_cycle
from linebalance.core.balancing.objectives.goals import CYCLE_TIME, OPERATORS
from linebalance.core.balancing.objectives.idle import IDLE, IdleTime
from linebalance.core.balancing.problem import BalanceRun
from linebalance.minimising.question import Question
from linebalance.minimising.subrun import Solve, Subrun, gave_up

_WHY = "no number of stations allows a cycle time that is short enough"


@dataclass
class _CountCase:
    """The plans within so many `stations`, none of which has an objective below `bound`."""

    stations: int
    bound: float
    subrun: Subrun | None = None
    cap: int | None = None
    finished: bool = False


class Cases:
    """Gives every case that could hold a better plan a turn, and then longer ones.

    To minimise the idle time, each case minimises its cycle time. Under a cap on the idle time,
    each has the cycle time that the cap leaves it, and the question's own objective.
    """

    def __init__(self, question: Question, solve: Solve, first_turn: float) -> None:
        self._question, self._solve, self._turn = question, solve, first_turn
        idle, problem = question.measure_of(IDLE), question.problem
        assert isinstance(idle, IdleTime)
        self._idle, self._minimises_idle = idle, question.objective is IDLE
        self._prover = BOUNDS
        self._cases = []
        for stations in range(idle.min_stations, max(idle.min_stations, problem.far) + 1):
            shortest = shortest_cycle(problem, stations)[0]
            if self._may_hold_plans(stations, shortest):
                bound = idle.at(stations, shortest) if self._minimises_idle else 0
                self._cases.append(_CountCase(stations, bound))

    def work(self, run: BalanceRun, again: bool = True) -> None:
        """If not `again`, each case has one turn, as suits a method that proves nothing."""
        self._prove(run)
        while not run.done and (waiting := [c for c in self._cases if self._is_open(c, run)]):
            waiting.sort(key=lambda case: case.bound)
            for place, case in enumerate(waiting):
                if not run.done and self._is_open(case, run):
                    last = again and len(waiting) == 1
                    share = run.remaining / min(len(waiting) - place, 4)
                    self._take_turn(case, run, inf if last else self._turn if again else share)
                    self._prove(run)
            if not again:
                return
            self._turn *= 2

    def _may_hold_plans(self, stations: int, shortest: int) -> bool:
        question, longest = self._question, self._question.problem.longest_cycle
        if IDLE in question.spans:
            longest = min(longest, self._idle.longest_cycle(stations, question.caps[IDLE].most))
            if self._idle.at(stations, longest) * self._idle.unit < question.spans[IDLE].least:
                return False
        return shortest <= longest

    def _is_open(self, case: _CountCase, run: BalanceRun) -> bool:
        return not case.finished and case.bound < (inf if run.objective is None else run.objective)

    def _take_turn(self, case: _CountCase, run: BalanceRun, seconds: float) -> None:
        best = run.objective
        subrun = self._subrun(case, None if best is None else int(best) - 1)
        turn, granted = run.pausing(seconds), min(seconds, run.remaining)
        subrun.work(turn, self._solve)
        case.finished = gave_up(turn, granted)
        if subrun.infeasible:
            bound = inf if case.cap is None else case.cap + 1
        elif subrun.bound is None:
            return
        elif self._minimises_idle:
            cycle = ceil(subrun.bound / self._question.problem.cycle_unit)
            bound = self._idle.at(case.stations, cycle)
        else:
            bound = ceil(subrun.bound / self._question.measure.unit)
        if case.cap is not None:  # it says nothing of the plans beyond its cap
            bound = min(bound, case.cap + 1)
        if bound > case.bound:
            case.bound, self._prover = bound, subrun.prover

    def _subrun(self, case: _CountCase, cap: int | None) -> Subrun:
        """A case that has no plan yet starts afresh when the run's best plan cuts it down."""
        question, subrun = self._question, case.subrun
        if subrun is not None and not (self._minimises_idle and cap != case.cap):
            return subrun
        if subrun is not None and subrun.record.score is not None:
            cycle = int(subrun.record.score.objective)
            if cap is None or self._idle.at(case.stations, cycle - 1) <= cap:
                return subrun
        spans = {name: span for name, span in question.spans.items() if name is not IDLE}
        narrow = replace(question, spans=spans).capped(OPERATORS, Fraction(case.stations))
        caps = [question.caps[IDLE].most] if IDLE in question.caps else []
        if self._minimises_idle:
            narrow, case.cap = narrow.asking(CYCLE_TIME), cap
            caps += [] if cap is None else [cap]
        if caps:
            longest = self._idle.longest_cycle(case.stations, min(caps))
            narrow = narrow.capped(CYCLE_TIME, longest * question.problem.cycle_unit)
        case.subrun = Subrun(narrow, question)
        if self._minimises_idle:
            shortest = self._idle.longest_cycle(case.stations, int(case.bound))
            case.subrun.start_from(shortest, self._prover)
        return case.subrun

    def _prove(self, run: BalanceRun) -> None:
        bound = min((case.bound for case in self._cases), default=inf)
        if run.objective is not None:
            bound = min(bound, int(run.objective))
        if bound == inf:
            run.prove_infeasible(self._prover)
        else:
            run.prove(int(bound), self._prover, _WHY if self._minimises_idle and bound else "")
