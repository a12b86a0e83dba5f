"""COMSOAL (Arcus 1966): build many plans, each task drawn from those that are free and fit."""

from dataclasses import dataclass

import numpy as np

from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, Stations, closed_up
from linebalance.core.options import require
from linebalance.core.rng import random_state
from linebalance.heuristics.balancing import filling
from linebalance.heuristics.balancing.convergence import Convergence
from linebalance.heuristics.balancing.descent import next_target, roomy_cycle, shortest_cycle
from linebalance.heuristics.balancing.filling import Filler, FillStyle
from linebalance.heuristics.balancing.narrowing import with_merged_groups
from linebalance.heuristics.seeded import note_if_cut_short

NAME = "comsoal"

warm_up = filling.warm_up


@dataclass(frozen=True)
class ComsoalParameters:
    samples: int = 1000

    def __post_init__(self) -> None:
        require(self, "samples", 1)


@with_merged_groups
def solve(problem: Problem, run: BalanceRun) -> None:
    """Sample plans, dropping each as soon as it can no longer match the best."""
    samples = run.options.parameters_as(ComsoalParameters).samples
    rng, random = np.random.default_rng(run.options.seed), random_state(run.options.seed)
    convergence = Convergence(problem, run)

    def sample(cycle: int, stations: int) -> Stations | None:
        filler = Filler(problem, cycle, stations, rng.permutation(problem.size), FillStyle())
        # Deadlines this many stations ahead come before chance: few as often as many.
        reach = int((stations + 1) ** rng.random()) - 1 if problem.rules.zoned else -1
        plan = filler.empty_plan()
        if filler.extend(plan, run, random=random, reach=reach):
            return closed_up(problem, plan)
        # Out of time and with nothing to show, following the random list itself is much quicker.
        return filler.build(None) if run.expired and run.plan is None else None

    for number in range(samples):
        cycle, stations = next_target(problem, run)
        if problem.stations is None:
            stations += run.plan is not None
        else:
            cycle = _trial_cycle(problem, run, rng, first=number == 0)
        plan = sample(cycle, stations)
        if plan is not None:
            run.offer(placement := Placement(plan), NAME)
            convergence.improve(problem.judge(placement), placement)
        convergence.log()
        if run.expired:
            note_if_cut_short(run)
            return


def _trial_cycle(problem: Problem, run: BalanceRun, rng: np.random.Generator, first: bool) -> int:
    """A cycle time that matches or beats the best, by a little as often as by a lot."""
    if run.objective is None:
        roomy, longest = max(1, roomy_cycle(problem)), problem.longest_cycle
        stretch = 1 if first else (longest / roomy) ** (rng.random() ** 3)
        return min(longest, round(roomy * stretch))
    gap = max(0, int(run.objective) - shortest_cycle(problem, run))
    return int(run.objective) - min(gap, int((gap + 2) ** rng.random()) - 1)
