from math import gcd
from statistics import fmean

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import linebalance as lb
from linebalance.benchmarks import generate_line, generate_mix
from linebalance.benchmarks.generate.lines import TIMES, Recipe, planted_line
from linebalance.benchmarks.generate.rules import KINDS
from linebalance.core.balancing.checker import violations
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.plan import Plan

recipes = st.builds(
    Recipe,
    tasks=st.integers(1, 40),
    seed=st.integers(0, 1000),
    order_strength=st.floats(0, 1),
    times=st.sampled_from(list(TIMES)),
    models=st.sampled_from([("A",), ("A", "B", "C")]),
    model_load=st.sampled_from(["average", "each"]),
    volumes=st.booleans(),
    restrictions=st.sampled_from([0, 0.3, 1]),
    kinds=st.just(KINDS) | st.tuples(st.sampled_from(KINDS)),
    cycle_time=st.sampled_from([1, 7, 1000]),
    stations=st.none() | st.integers(1, 12),
)


@settings(max_examples=200)
@given(recipes)
def test_the_hidden_plan_meets_every_constraint(recipe):
    line, plan = planted_line(recipe)
    assert violations(line, Plan(plan), choose_goal(line)) == []


@pytest.mark.parametrize("tasks", [20, 150])
@pytest.mark.parametrize("wanted", [0, 0.2, 0.6, 0.9, 1])
def test_order_strength_is_hit(tasks, wanted):
    line = generate_line(tasks=tasks, order_strength=wanted, seed=3)
    graph = nx.DiGraph((before, task.id) for task in line.tasks for before in task.predecessors)
    ordered = sum(len(nx.descendants(graph, task)) for task in graph)
    assert ordered / (tasks * (tasks - 1) / 2) == pytest.approx(wanted, abs=0.01)


def test_the_seed_decides_the_problem():
    assert generate_line(seed=1) == generate_line(seed=1)
    assert generate_line(seed=1).tasks != generate_line(seed=2).tasks
    assert generate_mix(seed=1) == generate_mix(seed=1)
    assert generate_mix(seed=1).models != generate_mix(seed=2).models


def test_adding_constraints_keeps_the_times_and_arcs():
    plain, ruled = generate_line(), generate_line(volumes=True, restrictions=0.5)
    assert [(t.time, t.predecessors) for t in plain.tasks] == [
        (t.time, t.predecessors) for t in ruled.tasks
    ]
    assert plain.constraints == ()
    assert set(ruled.constraints) == {
        "volume_limit",
        "together",
        "apart",
        "station_accepts",
        "task stations",
    }


def test_the_share_of_restricted_tasks_is_as_asked():
    line = generate_line(tasks=200, restrictions=0.1, kinds=["stations"])
    assert sum(task.stations is not None for task in line.tasks) == 20


def test_time_distributions_peak_where_they_say():
    def mean(times):
        return fmean(task.time for task in generate_line(tasks=400, times=times).tasks)

    assert mean("bottom") < 160 < mean("bimodal") < 300 < 450 < mean("middle") < 550


def test_a_constrained_line_survives_its_file_format():
    line = generate_line(models=3, volumes=True, restrictions=0.4, stations=6)
    assert lb.Line.from_dict(line.to_dict()) == line


@given(st.integers(2, 9), st.integers(0, 60), st.integers(0, 100))
def test_a_mix_is_one_part_set_that_the_stations_can_keep_up_with(models, extra, seed):
    mix = generate_mix(units=models + extra, models=models, stations=3, seed=seed)
    assert (mix.units, len(mix.models), mix.stations) == (models + extra, models, 3)
    assert gcd(*(model.demand for model in mix.models)) == 1
    assert all(90 < mean <= 95 for mean in mix.mean_times)


@pytest.mark.parametrize(
    ("make", "arguments", "message"),
    [
        (generate_line, {"tasks": 10_001}, "tasks must be"),
        (generate_line, {"order_strength": 1.5}, "order strength"),
        (generate_line, {"restrictions": float("nan")}, "share of restrictions"),
        (generate_line, {"times": "flat"}, "choose from bottom"),
        (generate_line, {"kinds": ["zones"]}, "kind of restriction"),
        (generate_mix, {"units": 3, "models": 4}, "for 4 models"),
        (generate_mix, {"models": 1}, "models must be"),
    ],
)
def test_bad_arguments_are_named(make, arguments, message):
    with pytest.raises(lb.InputError, match=message):
        make(**arguments)
