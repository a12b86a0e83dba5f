"""The sweeps, the tree and the bounds for workers and setups, each against enumeration."""

import random
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sampling import scaled
from staffed_lines import RULES, brute_force_staffed, least_time, staffed_case, staffed_cases

import linebalance as lb
from linebalance.benchmarks import generate_line
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.staffing.relaxation import prove_cheaply
from linebalance.core.bits import to_bits
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.search.staffed.tour_kernels import NEVER, NONE, find_tour
from linebalance.search.staffed.tours import new_tours, removable
from linebalance.search.staffed.trial import Shared, StaffedTrial

SEEDS = st.integers(0, 2**32)
UNZONED = tuple(kind for kind in RULES if kind not in ("stations", "accepts"))


def posed(line, goal):
    problem = build_problem(line, choose_goal(line, **goal))
    best = brute_force_staffed(line, **goal)
    run = Run(problem.judge, Options(memory_limit=8), problem.objective_unit)
    return problem, run, None if best is None else int(best / problem.objective_unit)


def trials(problem, run, best):
    """The trials on both sides of the optimum, and whether each has a plan."""
    shared = Shared(problem, run.options)
    most = problem.horizon if problem.stations is None else problem.longest_cycle
    for value in [most] if best is None else [best, best - 1]:
        if problem.stations is None and value >= 1:
            yield StaffedTrial(shared, problem.longest_cycle, value), value, value == best
        elif problem.stations is not None and value >= 0:
            yield StaffedTrial(shared, value, problem.horizon), value, value == best


def check_trial(problem, trial, plan, value, feasible):
    assert trial.refuted != feasible
    assert (plan is not None and problem.judge(plan).objective == value) == feasible


@settings(max_examples=scaled(100))
@given(staffed_cases())
def test_the_quick_bounds_hold(case):
    problem, run, best = posed(*case)
    prove_cheaply(problem, run)
    assert best is None or (not run.infeasible and run.bound <= best)


@settings(max_examples=scaled(100))
@given(staffed_cases(), st.booleans())
def test_a_wide_sweep_from_either_end_is_exact(case, backward):
    problem, run, best = posed(*case)
    for trial, value, feasible in trials(problem, run, best):
        trial.sweep(run, not backward, 1)  # what it learns of that end bounds the other
        check_trial(problem, trial, trial.sweep(run, backward, 512), value, feasible)
    for trial, value, feasible in trials(problem, run, best):
        trial.exhaust(run, not backward, 1)
        check_trial(problem, trial, trial.exhaust(run, backward, 10**9), value, feasible)


@settings(max_examples=scaled(60))
@given(SEEDS)
def test_the_tree_is_exact(seed):
    problem, run, best = posed(*staffed_case(seed, "workers", UNZONED, (4, 7)))
    for trial, value, feasible in trials(problem, run, best):
        check_trial(problem, trial, trial.branch(run, 10**9), value, feasible)


@pytest.mark.parametrize("seed", range(8))
def test_the_tree_and_the_sweeps_agree_where_the_tree_must_branch(seed):
    rng, workers = random.Random(seed), list("abcdef")
    tasks = [
        lb.Task(
            str(i),
            predecessors=[str(j) for j in range(i) if rng.random() < 0.2],
            worker_times={name: rng.randint(1, 30) for name in rng.sample(workers, 5)},
        )
        for i in range(18)
    ]
    line = lb.Line(tasks, workers=workers)
    problem = build_problem(line, choose_goal(line, stations=6 - seed % 3))
    best = lb.balance(line, stations=problem.stations, method="search").objective
    run = Run(problem.judge, Options(memory_limit=64))
    for trial, value, feasible in trials(problem, run, best):
        check_trial(problem, trial, trial.branch(run, 10**9), value, feasible)
    for trial, value, feasible in trials(problem, run, best):
        check_trial(problem, trial, trial.exhaust(run, False, 10**9), value, feasible)


@settings(max_examples=scaled(25))
@given(SEEDS)
def test_the_shortest_order_is_found(seed):
    line, goal = staffed_case(seed, "setups", (), (6, 7))
    problem = build_problem(line, choose_goal(line, **goal))
    least = int(least_time(line, line.tasks) / problem.unit - problem.times.sum())
    tours, load = new_tours(problem, 1), to_bits(np.ones(problem.size, np.bool_))
    assert find_tour(tours, load, least, NEVER) == least
    assert find_tour(tours, load, least - 1, NEVER) == NONE


@settings(max_examples=scaled(25))
@given(SEEDS)
def test_a_removable_task_never_shortens_a_station(seed):
    line, goal = staffed_case(seed, "setups", (), (2, 4))
    line = line.replace(tasks=[lb.Task(task.id, task.time) for task in line.tasks])
    problem = build_problem(line, choose_goal(line, **goal))
    for task in np.flatnonzero(removable(problem, new_tours(problem, 1))):
        leaving = next(each for each in line.tasks if (each.id,) == problem.members[task])
        others = [each for each in line.tasks if each is not leaving]
        for rest in (c for size in range(1, 4) for c in combinations(others, size)):
            assert least_time(line, rest) <= least_time(line, [*rest, leaving])


def test_a_task_is_left_for_the_station_that_it_shortens():
    tasks = [lb.Task("a", 5), lb.Task("bridge", 1, ["a"]), lb.Task("b", 4, ["a"])]
    line = lb.Line([*tasks, lb.Task("c", 4, ["b"])], setups=[("a", "b", 9), ("b", "c", 9)])
    result = lb.balance(line, cycle_time=9, method="search", warm_start=False)
    assert result.to_dict()["order"] == [["a"], ["b", "bridge", "c"]]


def test_the_search_says_when_memory_stops_it():
    line = generate_line(tasks=30, setups=0.5, order_strength=0.2, seed=1)
    result = lb.balance(line, stations=8, method="search", memory_limit=0.002)
    assert result.status == "feasible"
    assert any("memory limit" in note for note in result.notes)
