"""The order of one part set that does best when it is repeated through the whole plan."""

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.sequencing.problem import Plan, Problem, SequenceRun
from linebalance.heuristics.sequencing.population import Scorer

_NEIGHBOURS = 48
_ROUNDS_A_UNIT = 20
# After this many rounds without gain, the walk takes a random neighbour of the best order.
_PATIENCE = 4


def improve(problem: Problem, run: SequenceRun, order: Plan) -> None:
    """Iterated local search from a part set's order, with each order scored over all repeats."""
    repeats, scorer = problem.units // len(order), Scorer(problem, run, "repeating")
    random = np.random.default_rng(run.options.seed)
    best, least, current, stalled = order, np.inf, np.inf, 0
    for _ in range(_ROUNDS_A_UNIT * len(order)):
        if run.done:
            return
        orders = _neighbours(order, random)
        plans = np.tile(orders, repeats)
        scores = scorer.scores(plans)
        row = scores.argmin()
        stalled += 1
        if scores[row] < current:
            order, current, stalled = orders[row], scores[row], 0
        if current < least:
            best, least = order, current
            run.offer(plans[row].copy(), scorer.name)
        if stalled >= _PATIENCE:
            order, current = _neighbours(_neighbours(best, random)[0], random)[0], np.inf


def _neighbours(order: Plan, random: np.random.Generator) -> Ints:
    """In turn: two units swapped, one unit moved, and the order begun at another unit."""
    orders = np.tile(order, (_NEIGHBOURS, 1))
    for row, (one, other) in enumerate(random.integers(len(order), size=(_NEIGHBOURS, 2))):
        if row % 3 == 0:
            orders[row, [one, other]] = order[[other, one]]
        elif row % 3 == 1:
            orders[row] = np.insert(np.delete(order, one), other, order[one])
        else:
            orders[row] = np.roll(order, one)
    return orders
