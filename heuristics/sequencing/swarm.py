"""Particle swarm on random keys, with or without tabu search (Weng, Lu and Deng 2013)."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Floats, RandomState
from linebalance.core.options import require
from linebalance.core.rng import random_state
from linebalance.core.sequencing.problem import Plan, Problem, SequenceRun, tiny_run
from linebalance.heuristics.seeded import note_if_cut_short
from linebalance.heuristics.sequencing.population import Scorer, check_size
from linebalance.heuristics.sequencing.tabu_kernels import try_neighbours


@dataclass(frozen=True)
class SwarmParameters:
    particles: int = 50
    iterations: int = 500
    c1: float = 2.0
    c2: float = 2.0
    mu_min: float = 0.8
    mu_max: float = 0.8
    sigma: float = 0.2
    max_velocity: float = 1.0

    def __post_init__(self) -> None:
        require(self, "particles", 1)
        require(self, "iterations", 0)
        require(self, "c1 c2 mu_min sigma max_velocity", 0, 1000)
        require(self, "mu_max", self.mu_min, 1000)


@dataclass(frozen=True)
class TabuParameters(SwarmParameters):
    stall: int = 10
    candidates: int = 30
    tabu_share: float = 0.6
    tabu_steps: int = 100

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self, "stall", 1)
        require(self, "candidates", 1, 10_000)
        require(self, "tabu_steps", 0)
        require(self, "tabu_share", 0, 10)


class TabuWalk(NamedTuple):
    """A tabu search: where it stands, the neighbour in hand, the best one, and the tabu values."""

    current: Plan
    trial: Plan
    chosen: Plan
    chosen_score: Floats
    tabu: Floats


class Swarm:
    """A key per unit and particle. The units in order of rising key are the sequence."""

    def __init__(self, problem: Problem, scorer: Scorer, parameters: SwarmParameters) -> None:
        self.scorer, self.parameters = scorer, parameters
        self.random = np.random.default_rng(scorer.run.options.seed)
        self.models = np.repeat(np.arange(len(problem.demands)), problem.demands)
        shape = (parameters.particles, problem.units)
        self.keys = self.random.random(shape)
        self.velocity = self.random.uniform(-1, 1, shape) * parameters.max_velocity
        self.best_keys = self.keys.copy()
        self.scores = scorer.scores(self.decode(self.keys))
        self.best_scores = self.scores.copy()

    @property
    def leader(self) -> int:
        return int(self.best_scores.argmin())

    @property
    def best(self) -> tuple[Plan, float]:
        return self.decode(self.best_keys[self.leader]), float(self.best_scores.min())

    def decode(self, keys: Floats) -> Plan:
        return self.models[keys.argsort(axis=-1)]

    def fly(self) -> None:
        """One iteration: equations 11 to 14."""
        p, random = self.parameters, self.random
        inertia = random.uniform(p.mu_min, p.mu_max) + p.sigma * random.normal()
        self.velocity *= inertia
        for pull, goal in ((p.c1, self.best_keys), (p.c2, self.best_keys[self.leader])):
            self.velocity += pull * random.random(self.keys.shape) * (goal - self.keys)
        self.velocity.clip(-p.max_velocity, p.max_velocity, out=self.velocity)
        self.keys += self.velocity
        self.scores = scores = self.scorer.scores(self.decode(self.keys))
        better = scores < self.best_scores
        self.best_keys[better], self.best_scores[better] = self.keys[better], scores[better]

    def adopt(self, plan: Plan, score: float) -> None:
        """Move the leader to a better sequence, by dealing its keys out afresh."""
        leader = self.leader
        keys = np.sort(self.best_keys[leader])[plan.argsort(kind="stable")]
        self.keys[leader] = self.best_keys[leader] = keys
        self.best_scores[leader] = score


def pso(problem: Problem, run: SequenceRun) -> None:
    _solve(problem, run, "pso", run.options.parameters_as(SwarmParameters))


def tabu_pso(problem: Problem, run: SequenceRun) -> None:
    _solve(problem, run, "tabu-pso", run.options.parameters_as(TabuParameters))


def warm_up() -> None:
    problem, run = tiny_run()
    _solve(problem, run, "tabu-pso", TabuParameters(2, 4, stall=1, tabu_steps=1))


def _solve(problem: Problem, run: SequenceRun, name: str, parameters: SwarmParameters) -> None:
    check_size(problem, "particles", parameters.particles)
    scorer = Scorer(problem, run, name)
    swarm = Swarm(problem, scorer, parameters)
    random = random_state(run.options.seed)
    scorer.report(0, *swarm.best, swarm.scores)
    stalled = 0
    for iteration in range(1, parameters.iterations + 1):
        if run.done or problem.units == 1:
            break
        swarm.fly()
        stalled = 0 if swarm.best_scores.min() < scorer.best else stalled + 1
        if isinstance(parameters, TabuParameters) and stalled >= parameters.stall:
            _tabu_search(swarm, parameters, random)
            stalled = 0
        scorer.report(iteration, *swarm.best, swarm.scores)
    note_if_cut_short(run)


def _tabu_search(swarm: Swarm, parameters: TabuParameters, random: RandomState) -> None:
    """Walk from the swarm's best, and hand back any sequence that beats it."""
    scorer = swarm.scorer
    plan, record = swarm.best
    length = max(1, round(parameters.tabu_share * parameters.candidates))
    walk = TabuWalk(plan, plan.copy(), plan.copy(), np.empty(1), np.full(length, record))
    for step in range(parameters.tabu_steps):
        walk.chosen_score[0] = inf
        for tried in range(0, parameters.candidates, scorer.batch):
            if scorer.run.expired:
                return
            count = min(scorer.batch, parameters.candidates - tried)
            try_neighbours(scorer.tables, walk, count, record, scorer.scratch, random)
        score = float(walk.chosen_score[0])
        if score < inf:
            walk.current[:] = walk.chosen
            walk.tabu[step % length] = score
        if score < record:
            record = score
            swarm.adopt(walk.current, score)
