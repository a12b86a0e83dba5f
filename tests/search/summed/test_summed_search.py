import random
from fractions import Fraction
from math import inf

import numpy as np
import pytest
from brute_force import random_case
from second_oracle import FAMILIES, front, priced_case, with_today

import linebalance as lb
from linebalance.core.balancing.bounding.charges import least_cost, tightened
from linebalance.core.balancing.bounding.dues import Dues
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.objectives.table import objective_named
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.minimising.question import Question
from linebalance.search.summed import beam, driver, stretches, sweeps
from linebalance.search.summed.subproblem import subproblem_of


def summed_names(line):
    shared = ["stations"] if line.max_operators > 1 else []
    return ["cost", "moves", "smooth", *(["overload"] if line.models else []), *shared]


def choice_of(line, goal, name, caps=()):
    goal = Goal(**goal | {"cycle_time": Fraction(goal["cycle_time"])})
    question = Question(line, goal, objective_named(name, line), goal.cycle_time)
    for other, most in caps:
        question = question.capped(objective_named(other, line), most)
    return question.choice()


def enumerated(seed, family, **options):
    """A choice, often with a cap at or just below a point of a front, and its least cost or inf."""
    rng = random.Random(seed)
    line, goal = priced_case(seed, family, **options)
    names = rng.sample(summed_names(line), rng.randint(1, 2))
    points, caps = front(line, names, **goal), []
    if points and len(names) > 1:
        most = rng.choice(points)[1] - Fraction(rng.random() < 0.2, 1000)
        points, caps = [point for point in points if point[1] <= most], [(names[1], most)]
    choice = choice_of(line, goal, names[0], caps)
    return choice, points[0][0] / choice.cost.unit if points else inf


def check_against_enumeration(choice, best):
    """Search in short turns from no plan, with no bound ever above the best."""
    run = Run(choice.judge, Options(time_limit=inf))
    assert least_cost(choice) <= best
    for _ in range(100_000):
        driver.minimise(choice, run.within(), steps=50)
        assert (run.bound or 0) <= best and not run.record.notes
        if run.closed:
            break
    assert run.closed and (inf if run.infeasible else run.objective) == best


@pytest.fixture
def narrow(monkeypatch):
    """Sweeps that drop states, give up on parents and pause at nearly every step."""
    monkeypatch.setattr(beam, "_STEPS_BETWEEN_LOOKS", 3)
    monkeypatch.setattr(beam, "_SPARE_STATES", 0)
    monkeypatch.setattr(beam, "_TOUR_STEPS_A_STATE", 2)
    monkeypatch.setattr(driver, "_STEPS_BEFORE_DUES", 0)
    monkeypatch.setattr(driver, "_DUES_SHARE", 2)
    monkeypatch.setattr(sweeps, "_FIRST_WIDTH", 1)
    monkeypatch.setattr(sweeps, "_STEPS_A_STATE", 4)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_search_and_its_bounds_agree_with_enumeration(family, narrow):
    cases = [enumerated(seed, family) for seed in range(40)]
    for choice, best in cases:
        check_against_enumeration(choice, best)
    assert 10 < sum(best < inf for _, best in cases) < len(cases)


def test_dues_see_that_a_chain_cannot_keep_its_dear_tasks_together():
    wages = [9, 1, 1, 9, 1, 1, 9, 1]
    tasks = (lb.Task(str(i), 5, (str(i - 1),) * (i > 0), wage=w) for i, w in enumerate(wages))
    line = lb.Line(tuple(tasks), station_cost=10)
    choice = choice_of(line, {"cycle_time": 10}, "cost")
    dues = Dues(choice.cost, tightened(choice))
    while not dues.finished:
        dues.improve(lambda: False)
    assert least_cost(choice) < dues.bound == front(line, ["cost"], 10)[0][0] / choice.cost.unit


def check_stretches(seed, family):
    """Solve every stretch of a poor plan, and count those that gain."""
    rng = random.Random(seed)
    line, goal = priced_case(seed, family, tasks=(8, 11))
    goal = {"cycle_time": goal["cycle_time"]}
    name, other = rng.sample(summed_names(line), 2)
    poor = choice_of(line, goal, other)
    start = Run(poor.judge, Options(time_limit=inf))
    driver.minimise(poor, start, steps=1)
    driver.minimise(poor, start, steps=20_000)
    if start.plan is None:
        return 0
    caps = [(other, (start.objective + rng.choice([0, 10**9])) * poor.cost.unit)]
    choice, gains = choice_of(line, goal, name, caps), 0
    whole, before = subproblem_of(choice, 100), choice.judge(start.plan).objective
    for first in np.unique(start.plan.station).tolist():
        stretch = stretches.Stretch(
            choice, whole, stretches.Incumbent.of(whole, start.plan), first, 3
        )
        values = []

        def judge(posts, stretch=stretch, values=values):
            values.append(choice.judge(stretch.merged(posts)).objective)
            return stretch.judge(posts)

        search = sweeps.Sweeps(stretch.subproblem, judge, seed, 100)
        search.beat(stretch.value)
        while not search.finished:
            search.advance(lambda: False)
        assert all(value < before for value in values)
        gains += bool(values)
    return gains


@pytest.mark.parametrize("family", FAMILIES)
def test_a_stretch_gives_only_valid_and_better_plans(family):
    assert sum(check_stretches(seed, family) for seed in range(12)) > 2


def test_a_line_of_several_words_of_tasks_is_smoothed_to_its_planted_plan():
    rng, times = random.Random(1), []
    for _ in range(30):
        times += np.diff([0, *sorted(rng.sample(range(1, 100), 4)), 100]).tolist()
    before = [(str(i - 7),) * (i >= 7) for i in range(len(times))]
    line = lb.Line(tuple(lb.Task(str(i), time, before[i]) for i, time in enumerate(times)))
    result = lb.balance(line, cycle_time=103, smooth=True, method="search", time_limit=inf)
    assert (result.second_proven, result.loads) == (True, [100] * 30)


def test_prices_beyond_64_bits_keep_a_valid_bound():
    tasks = tuple(lb.Task(str(i), 3 + i, wage=10**19 * (1 + i % 3) + i) for i in range(5))
    line = lb.Line(tasks, station_cost=1)
    [(best,)] = front(line, ["cost"], 12)
    choice = choice_of(line, {"cycle_time": 12}, "cost")
    run = Run(choice.judge, Options(time_limit=inf))
    driver.minimise(choice, run)
    assert 0.999 * best < run.bound * choice.cost.unit <= best <= run.objective * choice.cost.unit


def test_the_search_stops_at_its_memory_limit():
    line, _ = random_case(5, kinds=(), tasks=(30, 30))
    first = lb.balance(line, stations=12, method="lcr")
    line = lb.Line(tuple(lb.Task(task.id, task.time) for task in line.tasks))
    line = with_today(line, {task.id: 1 + i % 9 for i, task in enumerate(line.tasks)})
    choice = choice_of(line, {"cycle_time": str(first.objective), "stations": 12}, "moves")
    run = Run(choice.judge, Options(memory_limit=1e-6))
    run.offer(choice.problem.placement(first.plan), None)
    driver.minimise(choice, run)
    assert run.bound < run.objective and "memory limit" in run.record.notes[0]
