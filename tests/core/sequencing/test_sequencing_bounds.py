from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from sampling import scaled
from sequencing_oracle import boundaries, fresh_run, plant, random_mix, seeds, solved_mix

from linebalance.core.sequencing.bounds import prove_cheaply
from linebalance.core.sequencing.deviations import least_by_part, least_by_position
from linebalance.core.sequencing.fluid import prove_by_fluid
from linebalance.core.sequencing.histories.bound import prove_by_histories
from linebalance.heuristics.sequencing import annealing, goal_chasing


@settings(max_examples=scaled(60))
@given(seeds, boundaries)
def test_cheap_and_fluid_bounds_never_pass_the_optimum(seed, kind):
    mix, truth = solved_mix(seed, kind)
    problem, run = fresh_run(mix)
    prove_cheaply(problem, run)
    prove_by_fluid(problem, run)
    assert 0 <= run.bound * run.unit <= truth.optimum


@settings(max_examples=scaled(60))
@given(seeds)
def test_no_launch_counts_deviate_less_than_the_least(seed):
    problem, run = fresh_run(random_mix(seed, "open", units=16))
    counts = np.array(list(product(*(range(demand + 1) for demand in problem.demands))))
    squares = np.square(counts @ problem.tables.steps).sum(axis=1)
    least = [squares[counts.sum(axis=1) == j].min() for j in range(1, problem.units + 1)]
    assert (least_by_part(problem) <= least).all()
    assert (least_by_position(problem, run) <= least).all()


@pytest.mark.parametrize(
    ("kind", "prove"), [("closed", prove_by_histories), ("open", prove_by_fluid)]
)
def test_strong_bounds_beat_the_cheap_one_and_come_near_a_good_sequence(kind, prove):
    problem, run = fresh_run(plant(60, kind, models=5), memory_limit=1)
    prove_cheaply(problem, run)
    cheap = run.bound
    prove(problem, run)
    goal_chasing.solve(problem, run)
    annealing.improve(problem, run, sweeps=1000)
    assert not run.record.refuted
    assert 0 < cheap < run.bound
    assert run.bound > 0.7 * run.objective
