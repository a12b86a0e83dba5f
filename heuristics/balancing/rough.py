"""Rough plans for restricted lines, which may miss deadlines and use too many stations.

They respect precedence and capacity. Local search mends them, and the metaheuristics start there.
"""

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.admission import NOWHERE
from linebalance.core.balancing.problem import BalanceRun, Problem, Stations
from linebalance.heuristics.balancing.filling import Filler, FillStyle
from linebalance.heuristics.balancing.tables import Reach

_FILLERS = 48
_CHILDREN = 6
# A task's urgency falls to a quarter when its deadline is this many stations away.
_FORESIGHT = 10
_OVERDUE = 10.0


def greedy(problem: Problem, run: BalanceRun, cycle: int, within: Reach, order: Ints) -> Stations:
    """One sweep with the nearest deadlines first."""
    filler = Filler(problem, cycle, problem.horizon, order, FillStyle(effort=1000), within)
    _relax(problem, within, [filler])
    plan = filler.empty_plan()
    filler.extend(plan, run)
    return _completed(plan)


def beam(problem: Problem, run: BalanceRun, cycle: int, within: Reach, width: int) -> Stations:
    """Beam search over stations, keeping the `width` plans that leave the least urgent work."""
    rng = np.random.default_rng(run.options.seed)

    def random_filler() -> Filler:
        order = np.argsort(within.latest + rng.normal(0, rng.uniform(0, 3), problem.size))
        effort, bulk, haste = rng.random(3).tolist()
        style = FillStyle(int(500 * effort**2), 0.3 * bulk, 100 * haste, look_ahead=False)
        return Filler(problem, cycle, problem.horizon, order, style, within)

    fillers = [random_filler() for _ in range(_FILLERS)]
    _relax(problem, within, fillers)
    # The noise gives every set of tasks a cost of its own, by which to drop repeats.
    worth = fillers[0].priorities.worth + rng.uniform(1e-4, 1e-3, problem.size)
    plans = fillers[0].empty_plan()[None]
    for station in range(fillers[0].stations):
        plans = plans.repeat(min(_FILLERS, max(_CHILDREN, 2 * width // len(plans))), axis=0)
        first = int(rng.integers(_FILLERS))
        for number, plan in enumerate(plans, first):
            fillers[number % _FILLERS].fill_one(plan, station)
        slack = within.latest - station
        urgency = np.where(slack > 0, 0.001 + (1 + abs(slack) / _FORESIGHT) ** -2, _OVERDUE)
        costs = ((plans == NOWHERE) @ (worth * urgency)).round(11)
        costs, distinct = np.unique(costs, return_index=True)
        plans = plans[distinct[:width]]
        if costs[0] == 0 or run.done:
            break
    return _completed(plans[0])


def _relax(problem: Problem, within: Reach, fillers: list[Filler]) -> None:
    """Let an overdue task go anywhere, and the line go on for as long as it takes."""
    allowed = problem.rules.allowed | (
        np.arange(problem.rules.allowed.shape[1]) > within.latest[:, None]
    )
    for filler in fillers:
        filler.limits = filler.limits._replace(allowed=allowed)
        filler.stations += problem.size


def _completed(plan: Stations) -> Stations:
    return np.where(plan == NOWHERE, plan.max() + 1, plan)
