import itertools
import random

import numpy as np
import pytest
from brute_force import brute_force, cases
from hypothesis import given, settings
from hypothesis import strategies as st
from sampling import scaled

from linebalance import Line, Task
from linebalance.core.balancing.bounds import prove_by_packing, prove_cheaply
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.packing import Packing
from linebalance.core.balancing.preprocess import tighten
from linebalance.core.balancing.problem import Placement
from linebalance.core.balancing.station_rules import station_totals
from linebalance.core.balancing.weights import STATION, dual_feasible
from linebalance.core.errors import InvalidPlan
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run


def bounded(line, provers=(prove_cheaply, prove_by_packing), **goal):
    problem = build_problem(line, choose_goal(line, **goal))
    run = Run(problem.judge, Options(), problem.objective_unit)
    for prove in provers:
        prove(problem, run)
    return run


def unordered(*times):
    return Line(tuple(Task(str(i), time) for i, time in enumerate(times)))


@settings(max_examples=scaled(400))
@given(cases())
def test_no_bound_exceeds_the_optimum(case):
    line, goal = case
    best, run = brute_force(line, **goal), bounded(line, **goal)
    if best is not None:
        assert not run.infeasible
        assert run.bound * run.unit <= best.objective


@settings(max_examples=scaled(150))
@given(cases(tasks=(2, 5), goals=("both",)))
def test_preprocessing_keeps_every_plan(case):
    line, goal = case
    problem = build_problem(line, choose_goal(line, **goal))
    tight = tighten(problem, problem.cycle)
    windows = tight.windows(problem.stations)
    for stations in itertools.product(range(problem.stations), repeat=problem.size):
        plan = np.array(stations)
        try:
            problem.judge(Placement(plan))
        except InvalidPlan:
            continue
        assert (windows.earliest <= plan).all() and (plan <= windows.latest).all()
        assert (station_totals(plan, tight.amounts) <= tight.capacity).all()
        assert (station_totals(plan, tight.weights.T) <= STATION).all()


@settings(max_examples=scaled(150))
@given(st.integers(0, 2**32), st.sampled_from([6, 12, 100, 5000, 10**13]))
def test_no_station_holds_more_than_its_weight(seed, capacity):
    rng = random.Random(seed)
    amounts = np.array([rng.randint(0, capacity // rng.randint(1, 3)) for _ in range(9)])
    some = np.array([rng.random() < 0.7 for _ in amounts])
    packed = Packing(amounts, capacity).weights(some, -1, lambda: False)
    weights = np.vstack([dual_feasible(amounts, capacity, 1000), packed])
    loads = np.array(list(itertools.product((0, 1), repeat=len(amounts))))
    assert (loads[loads @ amounts <= capacity] @ weights.T <= STATION).all()


@pytest.mark.parametrize(
    ("times", "goal", "bound"),
    [
        ((6, 6, 6), {"cycle_time": 10}, 3),
        ((4, 4, 4, 4, 4, 1), {"cycle_time": 11}, 3),
        ((5, 5, 4), {"stations": 2}, 9),
    ],
)
def test_cheap_bounds_see_more_than_work_content(times, goal, bound):
    run = bounded(unordered(*times), [prove_cheaply], **goal)
    assert run.bound * run.unit == bound


def test_a_chain_forces_idle_time():
    times = (3, 8, 3, 8, 3, 8)
    line = Line(tuple(Task(str(i), t, (str(i - 1),) if i else ()) for i, t in enumerate(times)))
    assert bounded(line, [prove_cheaply], cycle_time=10).bound == 6


@pytest.mark.parametrize(("presses", "infeasible"), [(4, False), (5, True)])
def test_tasks_must_fit_the_set_of_stations_that_confines_them(presses, infeasible):
    tasks = [{"id": f"p{k}", "time": 4, "stations": [3, 7]} for k in range(presses)]
    tasks += [{"id": f"t{k}", "time": 3} for k in range(20)]
    run = bounded(Line.from_dict({"tasks": tasks}), (prove_cheaply,), cycle_time=10)
    assert run.infeasible == infeasible
