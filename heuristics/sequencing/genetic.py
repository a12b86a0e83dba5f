"""The genetic algorithm that Weng, Lu and Deng (2013) take as their baseline."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from linebalance.core.options import require
from linebalance.core.rng import random_state
from linebalance.core.sequencing.problem import Problem, SequenceRun, tiny_run
from linebalance.heuristics.seeded import note_if_cut_short
from linebalance.heuristics.sequencing.genetic_kernels import breed
from linebalance.heuristics.sequencing.population import Scorer, check_size


@dataclass(frozen=True)
class GaParameters:
    population: int = 20
    generations: int = 100
    crossover: float = 0.9
    mutation: float = 0.09

    def __post_init__(self) -> None:
        require(self, "population", 2)
        require(self, "generations", 0)
        require(self, "crossover mutation", 0, 1)


class Rates(NamedTuple):
    crossover: float
    mutation: float


def solve(problem: Problem, run: SequenceRun) -> None:
    parameters = run.options.parameters_as(GaParameters)
    size = parameters.population
    check_size(problem, "population", size)
    scorer = Scorer(problem, run, "ga")
    generator, random = np.random.default_rng(run.options.seed), random_state(run.options.seed)
    rates = Rates(parameters.crossover, parameters.mutation)
    units = np.repeat(np.arange(len(problem.demands)), problem.demands)
    population = generator.permuted(np.tile(units, (size, 1)), axis=1)
    left = problem.demands.copy()
    for generation in range(parameters.generations + 1):
        scores = scorer.scores(population)
        best = scores.argmin()
        scorer.report(generation, population[best], float(scores[best]), scores)
        if run.done or scores[best] == 0:
            break
        fitness = 1 / scores
        chosen = generator.choice(size, size + size % 2, p=fitness / fitness.sum())
        breed(population[chosen], population, problem.demands, left, rates, random)
    note_if_cut_short(run)


def warm_up() -> None:
    problem, run = tiny_run()
    solve(problem, run.within(parameters={"generations": 1}))
