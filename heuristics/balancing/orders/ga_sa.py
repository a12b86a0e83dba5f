"""A genetic algorithm whose selection is simulated annealing. See docs/heuristics.md."""

from dataclasses import dataclass

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.errors import InputError
from linebalance.core.options import require
from linebalance.heuristics.balancing.narrowing import with_merged_groups
from linebalance.heuristics.balancing.orders import decoding
from linebalance.heuristics.balancing.orders.cut_kernels import INVALID
from linebalance.heuristics.balancing.orders.decoding import (
    CutDecoder,
    Decoder,
    DecoderFor,
    refuse_huge,
)
from linebalance.heuristics.balancing.orders.shuffle_kernels import reinsert
from linebalance.heuristics.balancing.tables import tiny_case
from linebalance.heuristics.seeded import note_if_cut_short

NAME = "ga-sa"


@dataclass(frozen=True)
class GaSaParameters:
    """The paper's table 2: N, M, Pm, Pd, Z, t0 and beta."""

    population: int = 30
    generations: int = 200
    mutation_probability: float = 0.6
    mutation_share: float = 0.1
    transitions: int = 3
    temperature: float = 1.0
    cooling: float = 0.9

    def __post_init__(self) -> None:
        require(self, "population", 2)
        require(self, "generations transitions temperature", 0)
        require(self, "mutation_probability mutation_share cooling", 0, 1)
        if self.population % 2:
            raise InputError(f"parameter population must be even, not {self.population}")


@with_merged_groups
def solve(problem: Problem, run: BalanceRun, decoder: DecoderFor = CutDecoder) -> None:
    """The method as published."""
    solve_with(decoder(problem, run, NAME, True))


def solve_with(decoder: Decoder) -> None:
    parameters = decoder.run.options.parameters_as(GaSaParameters)
    refuse_huge(decoder.problem, parameters.population, "population")
    _evolve(decoder, parameters)
    note_if_cut_short(decoder.run)


def improve(
    problem: Problem, run: BalanceRun, generations: int, decoder: DecoderFor = CutDecoder
) -> None:
    """Start from the run's plan, with changes small and cold enough to keep most of it."""
    parameters = GaSaParameters(
        generations=generations, mutation_share=min(0.1, 3 / problem.size), temperature=0.01
    )
    _evolve(decoder(problem, run, NAME, False), parameters)


def _evolve(decoder: Decoder, parameters: GaSaParameters) -> None:
    population = _Population(decoder, parameters)
    temperature = parameters.temperature
    decoder.log(population.costs, temperature=temperature)
    for _ in range(parameters.generations):
        if decoder.finished:
            return
        population.cross(temperature)
        for _ in range(parameters.transitions):
            if decoder.finished:
                break
            population.mutate(temperature)
        decoder.log(population.costs, temperature=temperature)
        temperature *= parameters.cooling


class _Population:
    """Task orders that respect precedence, and their costs."""

    def __init__(self, decoder: Decoder, parameters: GaSaParameters) -> None:
        self._decoder, self._parameters, self._rng = decoder, parameters, decoder.rng
        problem, count = decoder.problem, parameters.population
        start = decoder.start
        first = np.arange(problem.size) if start is None else start
        self.orders = np.tile(first, (count, 1))
        if start is None:
            self._reinsert(self.orders, problem.size)
        self.costs = decoder.costs(self.orders)
        if problem.rules.zoned and self.costs.min() >= INVALID:
            urgent = decoder.urgent_orders(count // 2)
            self.orders[: len(urgent)], self.costs[: len(urgent)] = urgent, decoder.costs(urgent)

    def cross(self, temperature: float) -> None:
        """Pair off at random. A child has its parent's head, and the rest in the mate's order."""
        count, size = self.orders.shape
        pairs = self._rng.permutation(count).reshape(-1, 2)
        parents, mates = pairs.ravel(), pairs[:, ::-1].ravel()
        cuts = self._rng.integers(1, max(2, size), len(pairs)).repeat(2)[:, None]
        children, others = self.orders[parents], self.orders[mates]
        tail = np.arange(size) >= cuts
        in_tail = np.empty_like(tail)
        np.put_along_axis(in_tail, children, tail, axis=1)
        children[tail] = others[np.take_along_axis(in_tail, others, axis=1)]
        self._select(parents, children, temperature)

    def mutate(self, temperature: float) -> None:
        """Equation 10: each individual mutates in proportion to its cost."""
        costs, size = self.costs, self.orders.shape[1]
        chance = self._parameters.mutation_probability * (costs + 1e-9) / (costs.mean() + 1e-9)
        chosen = np.flatnonzero(self._rng.random(len(costs)) < chance)
        mutants = self.orders[chosen]
        share = self._parameters.mutation_share
        self._reinsert(mutants, max(share > 0, round(share * size)))
        self._select(chosen, mutants, temperature)

    def _select(self, rivals: Ints, challengers: Ints, temperature: float) -> None:
        """Metropolis: a challenger that is worse by d wins with probability exp(-d / t)."""
        costs = self._decoder.costs(challengers)
        tolerated = temperature * self._rng.standard_exponential(len(rivals))
        won = costs <= self.costs[rivals] + tolerated
        self.orders[rivals[won]], self.costs[rivals[won]] = challengers[won], costs[won]

    def _reinsert(self, orders: Ints, count: int) -> None:
        decoder, size = self._decoder, orders.shape[1]
        graph, pulled = decoder.problem.graph, np.empty(size, np.int64)
        for part in decoder.slices(len(orders), size * (count // 100 + 1)):
            reinsert(
                orders[part], int(count), graph.ancestors, graph.descendants, pulled, decoder.random
            )


def warm_up() -> None:
    decoding.warm_up()
    improve(*tiny_case(), generations=1)
