"""Giving a task to a worker, and all that follows from it."""

import numpy as np

from linebalance.core.bits import bit, has, lowest
from linebalance.core.runtime.jit import inline, inner
from linebalance.search.staffed.tree.state import Node, TreeTrial


@inline
def fit(question: TreeTrial, node: Node, worker: int, first: int, second: int) -> bool:
    """Whether a worker can add two tasks, or one given twice, and all that is trapped between."""
    lead, room = node.lead[worker], node.room[worker]
    for word in range(node.given.shape[1]):
        before = node.before[lead, word] | node.before[first, word] | node.before[second, word]
        after = node.after[lead, word] | node.after[first, word] | node.after[second, word]
        added = before & after & ~node.given[worker, word]
        if added & ~node.options[worker, word]:
            return False
        while added:
            room -= question.times[worker, 64 * word + lowest(added)]
            added &= added - np.uint64(1)
    return room >= 0


@inline
def _busy(node: Node) -> int:
    count = 0
    for lead in node.lead:
        count += lead < len(node.owner)
    return count


@inline
def _hand_over(question: TreeTrial, node: Node, worker: int, task: int) -> bool:
    possible = has(node.options[worker], task)
    node.owner[task] = worker
    node.given[worker, task >> 6] |= bit(task)
    for other in range(len(node.lead)):
        node.options[other, task >> 6] &= ~bit(task)
    for word in range(question.rivals.shape[1]):
        node.options[worker, word] &= ~question.rivals[task, word]
    node.room[worker] -= question.times[worker, task]
    for resource in range(node.space.shape[1]):
        node.space[worker, resource] -= question.sizes[task, resource]
        possible &= node.space[worker, resource] >= 0
    return possible and node.room[worker] >= 0


@inner
def give(question: TreeTrial, node: Node, worker: int, task: int) -> bool:
    """Join a task to a worker's, which then are one task of the graph. False if that fails."""
    lead, words = node.lead[worker], node.given.shape[1]
    for word in range(words):
        node.before[task, word] |= node.before[lead, word]
        node.after[task, word] |= node.after[lead, word]
    node.lead[worker] = task
    for other in range(len(node.owner)):
        earlier, later = has(node.before[task], other), has(node.after[task], other)
        trapped = earlier and later and node.owner[other] != worker
        if trapped and not _hand_over(question, node, worker, other):
            return False
        for word in range(words):
            node.before[other, word] |= node.before[task, word] if later else np.uint64(0)
            node.after[other, word] |= node.after[task, word] if earlier else np.uint64(0)
    return _busy(node) <= question.stations


@inner
def settle(question: TreeTrial, node: Node) -> bool:
    """Drop the options that no longer fit, and give away each task that has only one left."""
    size, changed = len(node.owner), True
    while changed:
        changed, full = False, _busy(node) == question.stations
        for worker in range(len(node.lead)):
            for word in range(node.options.shape[1]):
                left = node.options[worker, word]
                while left:
                    task = 64 * word + lowest(left)
                    left ^= bit(task)
                    fits = not (full and node.lead[worker] == size)
                    for resource in range(node.space.shape[1]):
                        fits &= question.sizes[task, resource] <= node.space[worker, resource]
                    if not (fits and fit(question, node, worker, task, task)):
                        node.options[worker, word] ^= bit(task)
        for task in range(size):
            count = taker = 0
            for worker in range(len(node.lead) if node.owner[task] < 0 else 0):
                if has(node.options[worker], task):
                    count, taker = count + 1, worker
            if node.owner[task] < 0 and count < 2:
                if count == 0 or not give(question, node, taker, task):
                    return False
                changed = True
    return True
