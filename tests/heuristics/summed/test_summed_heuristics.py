"""The heuristics for summed objectives, against every plan of small lines."""

import dataclasses
import random
from contextlib import suppress
from itertools import combinations, permutations, product

import numpy as np
import pytest
from brute_force import random_case
from line_types import typed_case
from second_oracle import second_case
from staffed_lines import staffed_case

import linebalance as lb
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.problem import Placement
from linebalance.core.errors import InvalidPlan
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.heuristics.summed import methods
from linebalance.heuristics.summed.decoding import decoder_for
from linebalance.minimising.question import Question

SUMS = ("smooth", "moves", "overload", "cost")
BRIEF = {
    methods.warm_start: {},
    methods.ga_sa: {"population": 10, "generations": 4},
    methods.pso: {"particles": 15, "iterations": 3},
}


def choice_for(seed, name, make=random_case, stations=3, limited=None, **options):
    """A small line with today's stations and prices, at a cycle time that suits its stations."""
    line, _ = second_case(seed, name if name != "cost" else "moves", limited, make, **options)
    rng, keys = random.Random(seed), {}
    if name == "cost":
        tasks = [dataclasses.replace(task, wage=rng.randint(0, 5)) for task in line.tasks]
        keys = {"tasks": tasks, "station_cost": rng.randint(1, 20)}
        keys["machine_costs"] = {task.machine: 7 for task in tasks if task.machine}
    line = line.replace(then=None, minimize=name, **keys)
    times = line.mean_times.values()
    cycle_time = max(2 * max(times), 2 * sum(times) / stations, 1)
    budget = "operators" if line.max_operators > 1 else "stations"
    stations = min(stations, len(line.workers) or stations)
    return Question.first(line, choose_goal(line, cycle_time, **{budget: stations})).choice()


def least(choice, placements):
    values = []
    for placement in placements:
        with suppress(InvalidPlan):
            values.append(choice.judge(placement).objective)
    return min(values, default=None)


def every_placement(choice):
    problem = choice.problem
    for plan in map(np.array, product(range(choice.stations), repeat=problem.size)):
        if problem.worker_times is not None:
            staffs = permutations(range(len(problem.line.workers)), int(plan.max()) + 1)
            yield from (Placement(plan, worker=np.array(staff)) for staff in staffs)
        elif problem.setups is not None:
            orders = permutations(range(problem.size))
            yield from (Placement(plan, position=np.array(order)) for order in orders)
        else:
            crews = product(range(1, problem.max_operators + 1), repeat=int(plan.max()) + 1)
            yield from (Placement(plan, operators=np.array(crew)) for crew in crews)


def staffed(kind):
    return lambda seed, tasks: staffed_case(seed, kind, tasks=tasks)


@pytest.mark.parametrize(
    ("make", "names", "tasks"),
    [
        (random_case, SUMS, 5),
        (typed_case, SUMS, 4),
        (staffed("workers"), SUMS[:2], 4),
        (staffed("setups"), SUMS[:2], 3),
    ],
    ids=["straight", "line types", "workers", "setups"],
)
@pytest.mark.slow
def test_each_method_reaches_most_small_optima(make, names, tasks):
    reached = {method: [] for method in BRIEF}
    for seed, name in product(range(6), names):
        choice = choice_for(seed, name, make, tasks=(tasks, tasks))
        best = least(choice, every_placement(choice))
        for method, parameters in BRIEF.items() if best is not None else ():
            run = Run(choice.judge, Options(parameters=parameters))  # it judges every plan
            method(choice, run)
            assert run.bound is None and not run.infeasible
            reached[method].append(run.objective == best)
    assert len(reached[methods.warm_start]) >= 6
    assert np.mean(reached[methods.warm_start]) >= 0.9
    assert min(np.mean(each) for each in reached.values()) >= 0.6


@pytest.mark.parametrize("name", ["smooth", "overload", "cost"])
def test_the_decoder_cuts_an_order_at_least_cost(name):
    rules = ("volume", "apart", "average", "each")
    for seed in range(8):
        choice = choice_for(seed, name, stations=4, limited=False, kinds=rules, tasks=(7, 7))
        size = choice.problem.size
        cuts = (cut for count in range(4) for cut in combinations(range(1, size), count))
        best = least(
            choice, (Placement(np.searchsorted(cut, range(size), "right")) for cut in cuts)
        )
        run = Run(choice.judge, Options())
        decoder_for(choice, run, "cut", alone=False).costs(np.arange(size)[None])
        assert run.objective == best


def test_annealing_gathers_the_dear_tasks_on_a_full_line():
    pairs = [((6, 9), (4, 1)), ((4, 9), (6, 1)), ((7, 9), (3, 1)), ((3, 9), (7, 1))]
    rows = enumerate(task for pair in pairs for task in pair)
    line = lb.Line([lb.Task(str(i), time, wage=wage) for i, (time, wage) in rows], minimize="cost")
    choice = Question.first(line, choose_goal(line, cycle_time=10, stations=4)).choice()
    run = Run(choice.judge, Options())
    run.offer(Placement(np.arange(8) // 2), "start")
    methods.warm_start(choice, run)
    assert run.objective * choice.cost.unit == 10 * (9 + 9 + 1 + 1)


@pytest.mark.parametrize("method", ["ga-sa", "pso"])
@pytest.mark.parametrize("name", [*SUMS, "max:volume", "idle"])
def test_the_metaheuristics_take_any_objective(method, name):
    tasks = [
        lb.Task(
            str(i), {"A": 2 + i, "B": 8 - i}, volume=1 + i, wage=i % 3, current_station=1 + i % 3
        )
        for i in range(6)
    ]
    line = lb.Line(tasks, models={"A": 1, "B": 1})
    asked = {"cycle_time": 10, "stations": 3, "minimize": name}
    parameters = BRIEF[methods.ga_sa if method == "ga-sa" else methods.pso]
    result = lb.balance(line, **asked, method=method, parameters=parameters)
    best = lb.balance(line, **asked, method="search")
    assert result.bound <= best.objective == result.objective
    assert result.found_by == method
