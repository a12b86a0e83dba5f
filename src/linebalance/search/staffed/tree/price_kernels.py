"""The Lagrangian bound: the tasks' prices cannot add up to more than the workers' dearest loads."""

import numpy as np

from linebalance.core.arrays import MINUS
from linebalance.core.bits import bit, has, lowest
from linebalance.core.runtime.jit import inline, inner
from linebalance.search.staffed.tree.node_kernels import fit
from linebalance.search.staffed.tree.state import (
    TOLERANCE,
    LoadPricer,
    Multipliers,
    Node,
    TreeTrial,
)

# After so many steps, the fractional knapsack's value stands in for the dearest load's.
_PATIENCE = 3000
# The subgradient method's constants, in loads' worths.
_OVERSHOOT, _LONGEST_STEP, _LEAST_SCALE = 0.05, 0.4, 0.03


@inner
def list_options(question: TreeTrial, node: Node, pricer: LoadPricer) -> None:
    for worker in range(len(node.lead)):
        listed, clash, count = pricer.listed[worker], pricer.clash[worker], 0
        for task in range(len(node.owner)):
            if has(node.options[worker], task):
                for other in listed[:count]:
                    apart = question.rivals.shape[1] > 0 and has(question.rivals[task], other)
                    apart = apart or not fit(question, node, worker, task, other)
                    clash[task, other] = clash[other, task] = apart
                listed[count], clash[task, task] = task, True
                count += 1
        pricer.length[worker] = count
        pricer.tally[0].steps += count * count // 4


@inline
def _sort(question: TreeTrial, node: Node, pricer: LoadPricer, worker: int) -> None:
    """By falling price for the time. The list changes little from one call to the next."""
    listed, rate = pricer.listed[worker], pricer.rate
    for place in range(pricer.length[worker]):
        task = listed[place]
        own = node.price[task] / (question.times[worker, task] + 1e-30)
        while place and rate[place - 1] < own:
            rate[place], listed[place] = rate[place - 1], listed[place - 1]
            place -= 1
        rate[place], listed[place] = own, task


@inline
def _push(
    question: TreeTrial, node: Node, pricer: LoadPricer, worker: int, depth: int, task: int
) -> bool:
    """Fill the next partial load with a task and those that it traps, unless they do not fit."""
    partial, top, times = pricer.partials[depth], pricer.partials[depth + 1], question.times[worker]
    room, value, trapped = partial.room, partial.value, -1
    for word in range(pricer.load.shape[1]):
        before = pricer.before[depth, word] | node.before[task, word]
        after = pricer.after[depth, word] | node.after[task, word]
        added = before & after & ~pricer.load[depth, word]
        if added & ~node.options[worker, word]:
            return False
        pricer.before[depth + 1, word], pricer.after[depth + 1, word] = before, after
        pricer.load[depth + 1, word] = before & after
        while added:
            other = 64 * word + lowest(added)
            added &= added - np.uint64(1)
            room, value, trapped = room - times[other], value + node.price[other], trapped + 1
    if room < 0:
        return False
    count, clash = 0, pricer.clash[worker, task]
    waiting, still = pricer.waiting[depth], pricer.waiting[depth + 1]
    for place in range(partial.next, partial.count):
        other = waiting[np.uint64(place)]  # unsigned indices need no test for a sign
        still[np.uint64(count)] = other
        stays = (times[np.uint64(other)] <= room) & (not clash[np.uint64(other)])
        if trapped:
            stays &= not has(pricer.load[depth + 1], other)
        count += stays
    top.next, top.count, top.room, top.value = 0, count, room, value
    return True


@inline
def _fractional(
    question: TreeTrial, node: Node, pricer: LoadPricer, worker: int, depth: int
) -> float:
    partial, waiting, times = pricer.partials[depth], pricer.waiting[depth], question.times[worker]
    room, value = partial.room, partial.value
    for place in range(partial.next, partial.count):
        task = np.uint64(waiting[np.uint64(place)])
        if times[task] > room:
            return value + node.price[task] * room / times[task]
        room, value = room - times[task], value + node.price[task]
    return value


@inner
def dearest(
    question: TreeTrial,
    node: Node,
    pricer: LoadPricer,
    worker: int,
    best: float,
    taken: int,
    left: int,
) -> float:
    """No less than `best`, nor than the price of any load with task `taken` and without `left`.

    Either task may be -1. The worker's options must be sorted.
    """
    partial, lead, count = pricer.partials[0], node.lead[worker], 0
    for place in range(pricer.length[worker]):
        pricer.waiting[0, count] = pricer.listed[worker, place]
        count += pricer.listed[worker, place] != left
    for word in range(pricer.load.shape[1]):
        pricer.load[0, word] = node.given[worker, word]
        pricer.before[0, word], pricer.after[0, word] = (
            node.before[lead, word],
            node.after[lead, word],
        )
    partial.next, partial.count, partial.room, partial.value = 0, count, node.room[worker], 0.0
    if left >= 0:
        node.options[worker, left >> 6] ^= bit(left)
    depth, base, steps, ceiling = 0, 1 if taken >= 0 else 0, 0, 0.0
    task = taken
    while True:
        if task >= 0 and _push(question, node, pricer, worker, depth, task):
            depth += 1
            if pricer.partials[depth].value > best:
                best = pricer.partials[depth].value
                for word in range(len(pricer.best)):
                    pricer.best[word] = pricer.load[depth, word]
        if depth < base:
            break
        partial, task = pricer.partials[depth], -1
        most = _fractional(question, node, pricer, worker, depth)
        ceiling = ceiling if steps else most
        steps += 1
        if steps > _PATIENCE:
            best = max(best, ceiling)
            break
        if most > best and partial.next < partial.count:
            task = pricer.waiting[depth, partial.next]
            partial.next += 1
        else:
            depth -= 1
    if left >= 0:
        node.options[worker, left >> 6] ^= bit(left)
    pricer.tally[0].steps += 2 * steps + 2
    return best


@inline
def _count_workers(question: TreeTrial, node: Node, prices: Multipliers) -> float:
    """The worth of the workers who have tasks, and of the best others who can get a station."""
    total, size = 0.0, len(node.owner)
    for worker in range(len(node.lead)):
        prices.counted[worker] = True
        total += prices.worth[worker]
    for _ in range(len(node.lead) - question.stations):
        least = -1
        for worker in range(len(node.lead)):
            spare = prices.counted[worker] and node.lead[worker] == size
            if spare and (least < 0 or prices.worth[worker] < prices.worth[least]):
                least = worker
        prices.counted[least] = False
        total -= prices.worth[least]
    return total


@inline
def _slack(question: TreeTrial, node: Node, pricer: LoadPricer, prices: Multipliers) -> float:
    """What the workers can take beyond the open tasks' prices. Counts who takes each task."""
    for worker in range(len(node.lead)):
        _sort(question, node, pricer, worker)
        load, known = prices.loads[worker], 0.0
        for task in pricer.listed[worker, : pricer.length[worker]]:
            known += node.price[task] * has(load, task)
        for word in range(len(load)):
            pricer.best[word] = load[word]
        prices.worth[worker] = dearest(question, node, pricer, worker, known, MINUS, MINUS)
        for word in range(len(load)):
            load[word] = pricer.best[word]
        pricer.tally[0].steps += pricer.length[worker] // 2
    slack = _count_workers(question, node, prices)
    for task in range(len(node.owner)):
        prices.takers[task] = 0
        slack -= node.price[task] * (node.owner[task] < 0)
    for worker in range(len(node.lead)):
        for word in range(prices.loads.shape[1] * prices.counted[worker]):
            left = prices.loads[worker, word]
            while left:
                prices.takers[64 * word + lowest(left)] += 1
                left &= left - np.uint64(1)
    return slack


@inline
def _move(node: Node, prices: Multipliers, length: float, memory: float) -> None:
    """Raise the price of what nobody takes, lower that of what many do, and keep their sum."""
    norm = before = after = 1e-9
    for task in range(len(node.owner)):
        if node.owner[task] < 0:
            way = memory * prices.direction[task] + (1 - memory) * (1 - prices.takers[task])
            prices.direction[task] = way
            norm += way * way * (node.price[task] + _LEAST_SCALE)
    for task in range(len(node.owner)):
        if node.owner[task] < 0:
            price = node.price[task]
            step = length / norm * prices.direction[task] * (price + _LEAST_SCALE)
            node.price[task] = max(price + step, 0.3 * price, 1e-9)
            before, after = before + price, after + node.price[task]
    for task in range(len(node.owner)):
        node.price[task] *= before / after


@inner
def find_prices(
    question: TreeTrial,
    node: Node,
    pricer: LoadPricer,
    prices: Multipliers,
    rounds: int,
    pace: float,
) -> float:
    """Leave the best prices found in the node, and return their slack: below 0, there is no plan.

    At a `pace` of 1, it gives up early if the slack is too large to remove.
    """
    least, stalled, size, hasty = np.inf, 0, len(node.owner), pace == 1
    for worker in range(len(node.lead)):
        for word in range(prices.loads.shape[1]):
            prices.loads[worker, word] = 0
    for number in range(rounds):
        slack = _slack(question, node, pricer, prices)
        if slack < -TOLERANCE:
            return slack
        stalled += 1
        if slack < least:
            least, stalled = slack, 0
            for task in range(size):
                prices.kept_price[task] = node.price[task] * (node.owner[task] < 0)
            for worker in range(len(node.lead)):
                prices.kept_worth[worker] = prices.worth[worker]
                for word in range(prices.loads.shape[1]):
                    prices.kept_loads[worker, word] = prices.loads[worker, word]
        elif stalled == 3:
            pace, stalled = 0.7 * pace, 0
        if hasty and number >= 5 and least > 1 - number / rounds:
            break
        _move(node, prices, pace * (min(slack, _LONGEST_STEP) + _OVERSHOOT), 0.5 * (number > 0))
    for task in range(size):
        node.price[task] = prices.kept_price[task]
    return least


@inner
def drop_options(
    question: TreeTrial, node: Node, pricer: LoadPricer, prices: Multipliers, slack: float
) -> None:
    """Find what each option would lose of the slack, and drop those that would lose more than all.

    A worker loses by having to take a task, and the others lose by having to do without it.
    """
    workers, size, without = len(node.lead), len(node.owner), prices.direction
    for task in range(size):
        without[task] = 0.0
    for worker in range(workers):
        _sort(question, node, pricer, worker)
        worth = prices.kept_worth[worker]
        # Where some workers stay idle, another could stand in for one who has no task yet.
        certain = question.stations >= workers or node.lead[worker] < size
        for task in pricer.listed[worker, : pricer.length[worker]]:
            loss = 0.0
            if not has(prices.kept_loads[worker], task):
                enough = worth - slack - 2 * TOLERANCE
                loss = worth - dearest(question, node, pricer, worker, enough, task, MINUS)
            elif certain:
                loss = min(0.0, dearest(question, node, pricer, worker, 0.0, MINUS, task) - worth)
                without[task] -= loss
            prices.loss[worker, task] = loss
    for worker in range(workers):
        for task in pricer.listed[worker, : pricer.length[worker]]:
            prices.loss[worker, task] += without[task]
            if prices.loss[worker, task] > slack + TOLERANCE:
                node.options[worker, task >> 6] ^= bit(task)
