"""Depth-first search over the workers of one task after another."""

from math import exp

import numpy as np

from linebalance.core.bits import has
from linebalance.core.runtime.jit import inline, kernel
from linebalance.search.staffed.tree.node_kernels import give, settle
from linebalance.search.staffed.tree.price_kernels import drop_options, find_prices, list_options
from linebalance.search.staffed.tree.state import (
    OPEN,
    REFUTED,
    SOLVED,
    TOLERANCE,
    LoadPricer,
    Multipliers,
    Node,
    Path,
    TreeTrial,
)

_ROUNDS = 20
# A branch's subtree is taken to shrink exponentially with the fall of its bound, at this rate.
_SHRINKING = 5.0
_FALL_OF_A_REFUTATION = 0.2


@inline
def _choose(node: Node, prices: Multipliers, path: Path) -> int:
    """The task whose branches promise the smallest subtrees for its price; -1 if all are given."""
    chosen, least = -1, np.inf
    for task in range(len(node.owner)):
        if node.owner[task] >= 0:
            continue
        usual = (path.falls[-1, task] + node.price[task] / 2) / (path.tries[-1, task] + 1)
        trees = 0.0
        for worker in range(len(node.lead)):
            if has(node.options[worker], task):
                fall = (path.falls[worker, task] + usual) / (path.tries[worker, task] + 1)
                trees += exp(-prices.loss[worker, task] - _SHRINKING * fall)
        if chosen < 0 or trees / node.price[task] < least:
            chosen, least = task, trees / node.price[task]
    return chosen


@inline
def _learn(path: Path, depth: int, slack: float) -> None:
    """Note how far the last branch has lowered the bound."""
    branching = path.branchings[depth]
    task, worker = branching.task, branching.worker
    fall = max(0.0, branching.slack - path.loss[depth, worker] - max(slack, 0.0))
    path.falls[worker, task] += fall + _FALL_OF_A_REFUTATION * (slack < 0)
    path.falls[-1, task] += fall + 0.01
    path.tries[worker, task] += 1
    path.tries[-1, task] += 1
    path.loss[depth, worker] = np.inf


@inline
def _branch(node: Node, pricer: LoadPricer, prices: Multipliers, path: Path, slack: float) -> None:
    tally, task = pricer.tally[0], _choose(node, prices, path)
    if task < 0:
        tally.status = SOLVED
        return
    branching = path.branchings[tally.depth]
    branching.task, branching.slack = task, slack
    for worker in range(len(node.lead)):
        possible = has(node.options[worker], task)
        path.loss[tally.depth, worker] = prices.loss[worker, task] if possible else np.inf
    for word in range(len(node.memory)):
        path.nodes[tally.depth, word] = node.memory[word]
    tally.depth += 1


@inline
def _next_branch(node: Node, pricer: LoadPricer, path: Path) -> bool:
    """Go back to the last node that has a branch left, and pick the one that loses least."""
    tally = pricer.tally[0]
    while tally.depth:
        loss, best = path.loss[tally.depth - 1], 0
        for worker in range(len(loss)):
            best = worker if loss[worker] < loss[best] else best
        if loss[best] < np.inf:
            path.branchings[tally.depth - 1].worker = best
            for word in range(len(node.memory)):
                node.memory[word] = path.nodes[tally.depth - 1, word]
            return True
        tally.depth -= 1
    return False


@kernel
def explore(
    question: TreeTrial, node: Node, pricer: LoadPricer, prices: Multipliers, path: Path, steps: int
) -> None:
    """Take about so many steps, and at least one node or one of the root's rounds."""
    tally = pricer.tally[0]
    until = tally.steps + steps
    while tally.status == OPEN:
        root, alive = tally.rounds > 0, True
        if root:
            tally.rounds -= 1
        elif _next_branch(node, pricer, path):
            branching = path.branchings[tally.depth - 1]
            alive = give(question, node, branching.worker, branching.task)
        else:
            tally.status = REFUTED
            return
        slack = -1.0
        tally.steps += len(node.lead) * len(node.owner) // 2
        if alive and settle(question, node):
            list_options(question, node, pricer)
            pace = 0.9 - 0.8 / (tally.rounds + 1) if root else 1.0
            slack = find_prices(question, node, pricer, prices, _ROUNDS, pace)
        if not root:
            _learn(path, tally.depth - 1, slack)
        if slack < -TOLERANCE:
            tally.status = REFUTED if root else OPEN
        elif tally.rounds == 0:
            drop_options(question, node, pricer, prices, slack)
            if settle(question, node):
                _branch(node, pricer, prices, path, slack)
        if tally.steps >= until:
            return
