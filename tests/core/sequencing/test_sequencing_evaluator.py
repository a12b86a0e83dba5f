import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sampling import scaled
from sequencing_oracle import (
    boundaries,
    part_smoothing,
    plant,
    random_mix,
    seeds,
    utility_time,
    with_demands,
)

import linebalance as lb
from linebalance.core.errors import InvalidPlan
from linebalance.core.sequencing import advice, evaluator
from linebalance.core.sequencing.problem import build_problem
from linebalance.core.sequencing.repetition import whole_plan


@pytest.fixture
def fridges(examples):
    return lb.read_mix(examples / "refrigerator.toml")


def shuffled(mix, seed):
    units = [name for name, count in mix.part_set.items() for _ in range(count)]
    return random.Random(seed).sample(units, len(units))


@given(seeds, boundaries)
def test_evaluator_and_integer_problem_follow_the_definition(seed, kind):
    mix = random_mix(seed, kind, units=12)
    order, problem = shuffled(mix, seed), build_problem(mix)
    figures = evaluator.measure(mix, order)
    assert figures.utility_time == utility_time(mix, order) == sum(figures.station_utility)
    assert figures.part_smoothing == part_smoothing(mix, order)
    objective = problem.judge(problem.plan(order)).objective
    assert objective * problem.unit == figures.objective
    assert problem.round_up(objective) == objective


@settings(max_examples=scaled(60))
@given(seeds, boundaries, st.integers(1, 40))
def test_whole_plan_equals_the_repeats_written_out(seed, kind, repeats):
    mix = random_mix(seed, kind, units=4)
    mix = with_demands(mix, [count * repeats for count in mix.part_set.values()])
    order = shuffled(mix, seed)
    whole = whole_plan(mix, order, evaluator.measure(mix, order))
    assert whole.units == len(order) * repeats
    assert whole.utility_time == utility_time(mix, order * repeats)
    assert whole.part_smoothing == part_smoothing(mix, order * repeats)


@pytest.mark.parametrize(
    ("kind", "expected"), [("open", 10**9 * (10**9 + 1) // 2), ("closed", 10**9)]
)
def test_whole_plan_skips_ahead_over_a_billion_repeats(kind, expected):
    models = [{"id": "A", "demand": 10**9, "times": [11]}]
    mix = lb.Mix.from_dict(
        {"launch_interval": 10, "station_lengths": [10], "boundaries": kind, "models": models}
    )
    assert whole_plan(mix, ["A"], evaluator.measure(mix, ["A"])).utility_time == expected


def test_timeline_gives_start_end_and_overload(fridges):
    visits = evaluator.timeline(fridges.replace(boundaries="closed"), "DACABACABACAD")
    assert visits[2] == (1, "D", 3, 120, 176, 6)
    assert visits[6] == (2, "A", 1, 5, 63, 3)
    assert sum(visit.overload for visit in visits) == 158


def test_part_use_adds_up_to_the_smoothing(fridges):
    rows = evaluator.part_use(fridges, "ABCAACBACAADD")
    assert sum((row.used - row.ideal) ** 2 for row in rows) == pytest.approx(1806 / 13)


def test_violations_name_each_model(fridges):
    assert evaluator.violations(fridges, "ABCAACBACAADD") == []
    assert evaluator.violations(fridges, "ABCAACBACAADX") == [
        "model X is in the sequence but has no demand in the mix",
        "the sequence has 1 of model D, but the part set has 2",
    ]
    problem = build_problem(fridges)
    with pytest.raises(InvalidPlan):
        problem.judge(problem.plan("A" * 13))


def test_warnings_name_the_stations_that_fall_behind(fridges):
    assert [warning.split()[1] for warning in advice.falling_behind(fridges)] == ["1", "2", "5"]


@pytest.mark.parametrize("kind", ["open", "closed"])
@pytest.mark.parametrize("digits", [0, 11])
def test_the_worst_sequence_of_10000_units_does_not_overflow(kind, digits):
    mix = plant(10_000, kind, stations=3, digits=digits)
    mix = mix.replace(weights={"utility": Fraction(1, 3), "smoothing": "0.123456789"})
    problem, order = build_problem(mix), sorted(shuffled(mix, 0))
    objective = problem.judge(problem.plan(order)).objective
    assert objective > 2**63
    assert objective * problem.unit == evaluator.measure(mix, order).objective
