from dataclasses import replace
from math import gcd
from statistics import fmean

import networkx as nx
import pytest
from command_line import run
from hypothesis import given, settings
from hypothesis import strategies as st
from sampling import scaled
from staffed_lines import brute_force_staffed

import linebalance as lb
from linebalance.benchmarks import generate_line, generate_mix
from linebalance.benchmarks.generate.lines import TIMES, Recipe, planted_line
from linebalance.benchmarks.generate.rules import KINDS
from linebalance.core.balancing.checker import completed, violations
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


@settings(max_examples=scaled(200))
@given(recipes)
def test_the_hidden_plan_meets_every_constraint(recipe):
    line, plan = planted_line(recipe)
    assert violations(line, Plan(plan), choose_goal(line)) == []


@settings(max_examples=scaled(100))
@given(recipes, st.booleans(), st.integers(1, 3), st.integers(0, 2), st.sampled_from([None, 1, 3]))
def test_the_hidden_plan_also_suits_the_line_types_that_combine(recipe, u, operators, machines, z):
    keys = {"layout": "u" if u and recipe.model_load != "each" else "straight", "safety_factor": z}
    keys |= {"max_operators": operators, "operators": recipe.stations}
    keys |= {"machines_per_station": machines or None}
    line, plan = planted_line(replace(recipe, keys=keys, machines=5, deviation=0.5))
    goal = choose_goal(line)
    assert violations(line, completed(line, Plan(plan), goal), goal) == []


@pytest.mark.parametrize("keys", [{"workers": 3}, {"workers": 3, "stations": 2}, {"setups": 1}])
def test_staffed_lines_have_a_plan(keys):
    for seed in range(15):
        line = generate_line(tasks=5, seed=seed, restrictions=1, volumes=True, **keys)
        assert brute_force_staffed(line, line.cycle_time, line.stations) is not None, seed


@pytest.mark.parametrize(
    ("flags", "line_type", "holds"),
    [
        ("--layout u", "layout", lambda task: True),
        ("--max-operators 3 --operators 9", "max_operators", lambda task: task.time > 1000),
        ("--machines 4", "machines_per_station", lambda task: task.machine == "machine 4"),
        ("--confidence 0.9", "uncertain times", lambda task: 0 < task.sd <= task.time / 4),
        ("--workers 4", "workers", lambda task: len(task.worker_times) == 3),
        ("--setups 0.5", "setups", lambda task: True),
    ],
)
def test_each_line_type_is_saved_and_keeps_the_arcs(tmp_path, flags, line_type, holds):
    assert run("generate", *flags.split(), "--out", tmp_path / "line.toml").code == 0
    line = lb.read_line(tmp_path / "line.toml")
    assert line.line_types == (line_type,) and any(map(holds, line.tasks))
    assert [t.predecessors for t in line.tasks] == [t.predecessors for t in generate_line().tasks]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"workers": 3, "layout": "u"}, "workers cannot be combined with layout"),
        ({"workers": 3, "models": 2}, "workers cannot be combined with models"),
        ({"setups": 0.5, "deviation": 0.1}, "setups cannot be combined with uncertain times"),
        ({"workers": 3, "stations": 4}, "stations must be a whole number from 1 to 3"),
        ({"max_operators": 2, "stations": 4}, "the goal is operators"),
        ({"setups": 0.5, "tasks": 10_000}, "with setups"),
    ],
)
def test_line_types_that_do_not_combine_are_refused(keys, message):
    with pytest.raises(lb.InputError, match=message):
        generate_line(**keys)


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


@pytest.mark.parametrize("goal", [{}, {"stations": 4}, {"max_operators": 2}])
@pytest.mark.parametrize("minimize", ["cost", "max:risk", "moves", "idle", "stations"])
def test_an_objective_brings_its_data_and_limits_that_a_plan_meets(minimize, goal):
    line = generate_line(tasks=9, seed=1, minimize=minimize, pins=0.3, **goal)
    plain = generate_line(tasks=9, seed=1, **goal)
    assert [task.time for task in line.tasks] == [task.time for task in plain.tasks]
    assert any(task.pinned for task in line.tasks) and line.cycle_time
    assert lb.Line.from_dict(line.to_dict()) == line
    if "max_operators" not in goal:
        assert lb.balance(line, threads=1).status == "optimal"
