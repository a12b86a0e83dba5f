from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from sequencing_oracle import boundaries, fresh_run, plant, random_mix, seeds, solved_mix

from linebalance.core.sequencing import windows
from linebalance.core.sequencing.bounds import prove_cheaply
from linebalance.core.sequencing.deviations import least_by_part, least_by_position
from linebalance.core.sequencing.fluid import prove_by_fluid
from linebalance.heuristics.sequencing import annealing, goal_chasing
from linebalance.search.sequencing import driver


@settings(max_examples=60)
@given(seeds, boundaries)
def test_cheap_and_fluid_bounds_never_pass_the_optimum(seed, kind):
    mix, truth = solved_mix(seed, kind)
    problem, run = fresh_run(mix)
    prove_cheaply(problem, run)
    prove_by_fluid(problem, run)
    assert 0 <= run.bound * run.unit <= truth.optimum


@settings(max_examples=40)
@given(seeds, boundaries)
def test_windows_of_any_length_and_price_never_pass_the_optimum(seed, kind):
    """Long enough for the chain to skip blocks, so the search supplies the optimum."""
    problem, run = fresh_run(random_mix(seed, kind, units=[7, 90][seed % 2], models=2))
    driver.solve(problem, run)
    assert run.closed
    tables, free = problem.tables, fresh_run(problem.mix)[1]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(windows, "_BLOCK", 1)
        for length in range(2, min(5, problem.units) + 1):
            made = windows._windows(tables, length, free)
            for scale in (0, made.costs.std()):
                prices = np.random.default_rng(seed).normal(size=len(tables.demands)) * scale
                assert problem.safe(windows._chain(made, tables, prices, free)) <= run.objective


@settings(max_examples=15)
@given(seeds, boundaries)
def test_window_bound_never_passes_the_optimum(seed, kind):
    mix, truth = solved_mix(seed, kind)
    problem, run = fresh_run(mix, memory_limit=0.01)
    run.prove(0, "nothing")
    windows.prove_by_windows(problem, run)
    assert run.bound * run.unit <= truth.optimum


@settings(max_examples=60)
@given(seeds)
def test_no_launch_counts_deviate_less_than_the_least(seed):
    problem, run = fresh_run(random_mix(seed, "open", units=16))
    counts = np.array(list(product(*(range(demand + 1) for demand in problem.demands))))
    squares = np.square(counts @ problem.tables.steps).sum(axis=1)
    least = [squares[counts.sum(axis=1) == j].min() for j in range(1, problem.units + 1)]
    assert (least_by_part(problem) <= least).all()
    assert (least_by_position(problem, run) <= least).all()


@pytest.mark.parametrize(
    ("kind", "prove"), [("closed", windows.prove_by_windows), ("open", prove_by_fluid)]
)
def test_strong_bounds_beat_the_cheap_one_and_come_near_a_good_sequence(kind, prove):
    problem, run = fresh_run(plant(60, kind, models=5), memory_limit=0.3)
    prove_cheaply(problem, run)
    cheap = run.bound
    prove(problem, run)
    goal_chasing.solve(problem, run)
    annealing.improve(problem, run, sweeps=1000)
    assert not run.record.refuted
    assert 0 < cheap < run.bound
    assert run.bound > 0.7 * run.objective
