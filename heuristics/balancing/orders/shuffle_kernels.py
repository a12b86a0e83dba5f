"""Making and changing task orders that respect precedence."""

from linebalance.core.arrays import Bits, Ints, RandomState
from linebalance.core.balancing.graph import Lists
from linebalance.core.bits import has
from linebalance.core.rng import uniform
from linebalance.core.runtime.jit import kernel


@kernel
def reinsert(
    orders: Ints, count: int, ancestors: Bits, descendants: Bits, pulled: Ints, random: RandomState
) -> None:
    """Pull `count` random tasks out of each order, and put each back at a random feasible place."""
    size = orders.shape[1]
    for order in orders:
        length = out = 0
        for position in range(size):
            if uniform(random) * (size - position) < count - out:
                pulled[out] = order[position]
                out += 1
            else:
                order[length] = order[position]
                length += 1
        while out:
            pick = int(uniform(random) * out)
            out -= 1
            task, pulled[pick] = pulled[pick], pulled[out]
            before, after = ancestors[task], descendants[task]
            low = high = 0
            while high < length and not has(after, order[high]):
                high += 1
                if has(before, order[high - 1]):
                    low = high
            place = low + int(uniform(random) * (high - low + 1))
            for position in range(length, place, -1):
                order[position] = order[position - 1]
            order[place] = task
            length += 1


@kernel
def respect_precedence(orders: Ints, after: Lists, needs: Ints, waiting: Ints) -> None:
    """Hold each task back until just after the last of the `needs` predecessors that it has."""
    size = orders.shape[1]
    for order in orders:
        for task in range(size):
            waiting[task] = needs[task] + 1  # its own place counts as one more
        done = ready = 0
        for position in range(size):
            task = order[position]
            waiting[task] -= 1
            if waiting[task] == 0:
                order[ready] = task
                ready += 1
            while done < ready:
                for slot in range(after.start[order[done]], after.start[order[done] + 1]):
                    other = after.items[slot]
                    waiting[other] -= 1
                    if waiting[other] == 0:
                        order[ready] = other
                        ready += 1
                done += 1
