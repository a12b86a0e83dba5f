import random
from math import inf

import numpy as np
import pytest
from brute_force import random_case
from choices import choice_at
from second_oracle import THENS, best_two, second_case

import linebalance as lb
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.problem import Placement
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.search.summed import driver, passes, sweep
from linebalance.search.summed.question import question_for
from linebalance.search.summed.stretches import Stretches


def solvable(seeds, then, **options):
    """Choices with a plan, and the best cost by enumeration."""
    for seed in seeds:
        line, goal = second_case(seed, then, **options)
        if best := best_two(line, **goal):
            problem = build_problem(line, choose_goal(line, **goal))
            choice = choice_at(problem, then, int(best[0] / problem.objective_unit))
            yield choice, best[1] / choice.cost.unit


@pytest.mark.parametrize("then", THENS)
def test_narrow_passes_that_pause_at_every_step_keep_valid_bounds(then, monkeypatch):
    monkeypatch.setattr(sweep, "_STEPS_BETWEEN_LOOKS", 1)
    monkeypatch.setattr(sweep, "_SPARE_STATES", 0)
    monkeypatch.setattr(passes, "_FIRST_WIDTH", 1)
    monkeypatch.setattr(passes, "_STEPS_A_STATE", 4)
    for choice, best in solvable(range(25), then, tasks=(5, 6)):
        search = passes.Passes(question_for(choice), 2 * int(best) + 3, 0, 100)
        while not search.finished:
            if (plan := search.advance(lambda: False)) is not None:
                assert choice.judge(Placement(plan)).objective == search.below
            assert search.bound <= best
        assert search.bound == search.below == best


@pytest.mark.parametrize("then", THENS)
def test_a_stretch_gives_only_valid_and_better_plans(then):
    gains = 0
    for seed in range(9):
        line, _ = second_case(seed, then, False, tasks=(14, 18), goals=("stations",))
        first = lb.balance(line.replace(then=None), stations=8, method="lcr")
        if first.plan is None:
            continue
        line = line.replace(max_moves=len(first.moves) if seed % 2 else None)
        problem = build_problem(line, first.goal)
        plan = problem.placement(first.plan)
        choice = choice_at(problem, then, problem.judge(plan).objective)
        stretches = Stretches(question_for(choice), seed, 100)
        for _ in range(3):
            if (better := stretches.advance(plan.station, lambda: False)) is not None:
                assert choice.judge(Placement(better)).objective < choice.judge(plan).objective
                plan, gains = Placement(better), gains + 1
    assert gains > 3


def test_a_line_of_several_words_of_tasks_is_smoothed_to_its_planted_plan():
    rng, times = random.Random(1), []
    for _ in range(30):
        times += np.diff([0, *sorted(rng.sample(range(1, 100), 4)), 100]).tolist()
    before = [(str(i - 7),) * (i >= 7) for i in range(len(times))]
    line = lb.Line(tuple(lb.Task(str(i), time, before[i]) for i, time in enumerate(times)))
    result = lb.balance(line, cycle_time=103, smooth=True, method="search", time_limit=inf)
    assert (result.second_proven, result.loads) == (True, [100] * 30)


def test_the_search_stops_at_its_memory_limit():
    line, _ = random_case(5, kinds=(), tasks=(30, 30))
    first = lb.balance(line, stations=12, method="lcr")
    line = line.replace(
        tasks=tuple(
            lb.Task(t.id, t.time, current_station=1 + i % 9) for i, t in enumerate(line.tasks)
        )
    )
    problem = build_problem(line, first.goal)
    plan = problem.placement(first.plan)
    choice = choice_at(problem, "moves", problem.judge(plan).objective)
    run = Run(choice.judge, Options(memory_limit=1e-6))
    run.offer(plan, None)
    driver.minimise(choice, run)
    assert run.bound < run.objective and "memory limit" in run.record.notes[0]
