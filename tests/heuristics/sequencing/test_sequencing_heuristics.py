import numpy as np
import pytest
from hypothesis import given, settings
from sampling import scaled
from sequencing_oracle import boundaries, fresh_run, plant, random_mix, seeds, solved_mix

import linebalance as lb
from linebalance.core.rng import random_state
from linebalance.core.sequencing.problem import fewest_parts
from linebalance.heuristics.sequencing import annealing, goal_chasing
from linebalance.heuristics.sequencing.annealing_kernels import anneal

SHORT = {
    "tabu-pso": {"iterations": 15, "stall": 2, "tabu_steps": 5},
    "pso": {"iterations": 15},
    "ga": {"generations": 15, "population": 7},
    "goal-chasing": {},
}


@pytest.fixture
def fridges(examples):
    return lb.read_mix(examples / "refrigerator.toml")


@settings(max_examples=scaled(25))
@given(seeds, boundaries)
def test_every_heuristic_brackets_the_optimum(seed, kind):
    mix, truth = solved_mix(seed, kind)
    for method, parameters in SHORT.items():
        result = lb.sequence(mix, method=method, seed=seed, parameters=parameters)
        assert result.figures.objective >= truth.optimum
        assert result.bound <= float(truth.optimum)


@pytest.mark.parametrize("method", ["tabu-pso", "pso", "ga"])
def test_equal_seeds_give_equal_runs(method):
    mix = plant(40, "closed", stations=4)
    one, again, other = (
        lb.sequence(mix, method=method, seed=seed, parameters=SHORT[method]) for seed in (1, 1, 2)
    )
    assert (one.sequence, one.convergence) == (again.sequence, again.convergence)
    assert one.sequence != other.sequence
    objectives = [row["objective"] for row in one.convergence]
    assert len(objectives) == 16 and objectives == sorted(objectives, reverse=True)
    assert objectives[-1] == pytest.approx(one.objective)


@pytest.mark.parametrize(("kind", "optimum"), [("open", 384.4615), ("closed", 107.1538)])
def test_tabu_pso_reaches_the_refrigerator_optima(fridges, kind, optimum):
    runs = (lb.sequence(fridges, method="tabu-pso", boundaries=kind, seed=s) for s in range(10))
    assert any(run.objective == pytest.approx(optimum, abs=1e-4) for run in runs)


def test_goal_chasing_levels_a_hand_checked_mix():
    models = [{"id": m, "demand": d, "times": [1]} for m, d in (("A", 3), ("B", 2))]
    mix = lb.Mix.from_dict({"launch_interval": 1, "station_lengths": [1], "models": models})
    result = lb.sequence(mix, method="goal-chasing")
    assert ("".join(result.sequence), result.status) == ("ABABA", "optimal")


@settings(max_examples=scaled(30))
@given(seeds, boundaries)
def test_annealing_keeps_exact_account_of_its_moves(seed, kind):
    problem, _ = fresh_run(random_mix(seed, kind, units=40))
    if len(problem.demands) > 1:
        plan, tables = goal_chasing.chase(problem), fewest_parts(problem.tables)
        state = annealing._start(tables, plan, seed)
        before = problem.judge(plan).objective
        anneal(tables, state, 1.0 + before / 50, 5000, random_state(seed))
        for moved, change in ((state.now.plan, state.cost), (state.best, state.least)):
            assert problem.judge(moved).objective == pytest.approx(before + change[0], abs=1e-3)


def test_annealing_improves_a_sequence_in_batches(fridges):
    problem, _ = fresh_run(fridges)
    plan = np.sort(goal_chasing.chase(problem))
    tables = fewest_parts(problem.tables)
    state = annealing._start(tables, plan, 0)
    anneal(tables, state, 1.0, 5000, random_state(0))
    assert problem.judge(state.best).objective < problem.judge(plan).objective


@pytest.mark.parametrize("method", ["ga", "pso", "tabu-pso"])
def test_a_seeded_run_says_when_the_limit_cut_it_short(fridges, method):
    assert "cut this run short" in " ".join(lb.sequence(fridges, method=method, time_limit=0).notes)


def test_fractional_counts_are_followed():
    problem, _ = fresh_run(plant(5, "open", models=2))
    counts = np.cumsum([[0, 1], [0.2, 0.8], [0.7, 0.3], [0.1, 0.9], [0, 1]], axis=0)
    assert goal_chasing.follow(problem, counts).tolist() == [1, 1, 0, 1, 1]


@pytest.mark.parametrize(
    ("method", "parameters", "message"),
    [
        ("ga", {"mutation": 2}, "mutation must be from 0 to 1"),
        ("pso", {"particles": 0}, "particles must be at least 1"),
        ("pso", {"particles": 10**9}, "at most"),
        ("pso", {"stall": 3}, "unknown parameter"),
        ("tabu-pso", {"mu_min": 0.9}, "mu_max"),
        ("goal-chasing", {"stall": 3}, "no parameters"),
    ],
)
def test_bad_parameters_are_refused(fridges, method, parameters, message):
    with pytest.raises(lb.InputError, match=message):
        lb.sequence(fridges, method=method, parameters=parameters)
