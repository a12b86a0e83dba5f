"""Particle swarms with backtracking, inside a search for the cycle time. See docs/heuristics.md."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from math import floor

import numpy as np

from linebalance.core.arrays import Floats, Ints
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.numbers import exact, plain
from linebalance.core.options import require
from linebalance.heuristics.balancing.descent import next_target, roomy_cycle, shortest_cycle
from linebalance.heuristics.balancing.narrowing import with_merged_groups
from linebalance.heuristics.balancing.orders import decoding
from linebalance.heuristics.balancing.orders.cut_kernels import INVALID
from linebalance.heuristics.balancing.orders.decoding import (
    CutDecoder,
    Decoder,
    DecoderFor,
    refuse_huge,
)
from linebalance.heuristics.balancing.orders.shuffle_kernels import respect_precedence
from linebalance.heuristics.balancing.tables import tiny_case
from linebalance.heuristics.seeded import note_if_cut_short

NAME = "pso"

# The first step is widened until the first group has at most this many trials.
_FIRST_TRIALS = 10
# A cycle time is given up after this many swarms have found no plan there.
_MOST_FAILURES = 5


@dataclass(frozen=True)
class PsoParameters:
    """The paper's section 3. `step`, `groups` and `backtracks` are its alpha, beta and Nc."""

    particles: int = 100
    iterations: int = 200
    inertia: float = 1.0
    c1: float = 1.5
    c2: float = 1.5
    backtracks: int = 50
    step: float = 1.0
    groups: int = 50
    max_speed: float = 0.5

    def __post_init__(self) -> None:
        require(self, "particles iterations groups", 1)
        require(self, "inertia c1 c2 max_speed", 0, 1000)
        require(self, "backtracks", 0, 1_000_000)
        require(self, "step", 1e-9, 1e15)


@with_merged_groups
def solve(problem: Problem, run: BalanceRun, decoder: DecoderFor = CutDecoder) -> None:
    """The method as published."""
    solve_with(decoder(problem, run, NAME, True))


def solve_with(decoder: Decoder) -> None:
    problem, parameters = decoder.problem, decoder.run.options.parameters_as(PsoParameters)
    refuse_huge(problem, parameters.particles, "particles")
    swarm = _Swarm(decoder, parameters)
    swarm.scout()
    if decoder.searches_cycle:
        _dynamic_step(swarm, problem, parameters)
    else:
        swarm.follow_start()
        swarm.fly(problem.longest_cycle)
    note_if_cut_short(decoder.run)


def improve(
    problem: Problem, run: BalanceRun, iterations: int, decoder: DecoderFor = CutDecoder
) -> None:
    """One swarm at the next better cycle time, with the run's plan among its particles."""
    swarm = _Swarm(decoder(problem, run, NAME, False), PsoParameters(iterations=iterations))
    if run.plan is None:
        swarm.scout()
    swarm.follow_start()
    swarm.fly(max(0, next_target(problem, run)[0]))


def _dynamic_step(swarm: "_Swarm", problem: Problem, parameters: PsoParameters) -> None:
    """Section 2.2.1: go up to the first cycle time that works, then close in with finer steps."""
    decoder = swarm.decoder
    least = shortest_cycle(problem, decoder.run)
    if least > problem.longest_cycle:
        return
    usual = max(least, decoder.objective or roomy_cycle(problem))
    first_step = max(
        exact(parameters.step) / problem.cycle_unit, Fraction(usual - least, _FIRST_TRIALS)
    )
    low, high = Fraction(least), Fraction(problem.longest_cycle)
    for group in range(1, parameters.groups + 1):
        step, cycle = first_step / group, low
        while not swarm.fly(floor(cycle)) and cycle < high and not decoder.finished:
            # Loads are whole here, so steps that stay below the next whole number change nothing.
            cycle = min(high, cycle + step * -((cycle - floor(cycle) - 1) // step))
            step *= 2 if cycle > usual else 1
        if decoder.finished or decoder.objective is None:
            return
        low = max(Fraction(least), cycle - step)
        high = min(Fraction(problem.longest_cycle), cycle + step)


class _Swarm:
    """Particles of random keys. Every swarm starts afresh, but for the orders in `guides`."""

    def __init__(self, decoder: Decoder, parameters: PsoParameters) -> None:
        self.decoder, self._parameters = decoder, parameters
        size = decoder.problem.size
        self.guides: Ints = np.empty((0, size), np.int64)
        self._needs = np.diff(decoder.problem.graph.packed_predecessors.start)
        self._shape = (parameters.particles, size)
        self._failures: Counter[int] = Counter()

    def scout(self) -> None:
        """Get a first plan from random orders or, failing that, from orders that meet deadlines."""
        decoder = self.decoder
        valid = decoder.costs(self._orders(self._scatter())).min() < INVALID
        if decoder.problem.rules.zoned and not valid:
            self.guides = decoder.urgent_orders(self._shape[0] // 10)
            decoder.costs(self.guides)

    def follow_start(self) -> None:
        if (start := self.decoder.start) is not None:
            self.guides = start[None]

    def fly(self, cycle: int) -> bool:
        """Run one swarm at a cycle time (equations 19 and 20). Returns whether it found a plan."""
        decoder, given, rng = self.decoder, self._parameters, self.decoder.rng
        if decoder.finished or self._failures[cycle] == _MOST_FAILURES:
            return False
        keys = self._scatter()
        speed = given.max_speed * (2 * rng.random(self._shape, np.float32) - 1)
        best_keys, best_costs = keys.copy(), np.full(len(keys), np.inf)
        trial = float(plain(cycle * decoder.problem.cycle_unit))
        for _ in range(given.iterations):
            costs = decoder.costs(self._orders(keys), cycle, given.backtracks)
            better = costs < best_costs
            best_keys[better], best_costs[better] = keys[better], costs[better]
            decoder.log(costs, trial_cycle=trial)
            if decoder.finished:
                break
            own, shared = rng.random((2, *self._shape), np.float32)
            speed *= given.inertia
            speed += given.c1 * own * (best_keys - keys)
            speed += given.c2 * shared * (best_keys[best_costs.argmin()] - keys)
            keys += speed.clip(-given.max_speed, given.max_speed, out=speed)
        found = bool(best_costs.min() < INVALID)
        self._failures[cycle] = 0 if found else self._failures[cycle] + 1
        return found

    def _scatter(self) -> Floats:
        keys = self.decoder.rng.random(self._shape, np.float32)
        keys[: len(self.guides)] = np.argsort(self.guides, axis=1) / self._shape[1]
        return keys  # type: ignore[return-value]

    def _orders(self, keys: Floats) -> Ints:
        orders = np.argsort(keys, axis=1)
        after = self.decoder.problem.graph.packed_successors
        respect_precedence(orders, after, self._needs, np.empty_like(self._needs))
        return orders


def warm_up() -> None:
    decoding.warm_up()
    improve(*tiny_case(), iterations=1)
