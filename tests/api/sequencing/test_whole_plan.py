from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sampling import scaled
from sequencing_oracle import (
    boundaries,
    enumerate_mix,
    orders,
    part_smoothing,
    random_mix,
    seeds,
    utility_time,
    with_demands,
)

import linebalance as lb
from linebalance.report import sequencing as words
from linebalance.sequencing.methods import METHODS
from linebalance.views import sequence_summary

DAY = lb.Mix.from_dict(
    {
        "launch_interval": 60,
        "station_lengths": [66] * 4,
        "models": [
            {"id": "Basic", "demand": 100, "times": [52, 55, 58, 50]},
            {"id": "Plus", "demand": 60, "times": [62, 57, 55, 64]},
            {"id": "Pro", "demand": 40, "times": [74, 73, 70, 76]},
        ],
    }
)


def repeated_mix(seed, kind, repeats, units=4):
    mix = random_mix(seed, kind, units=units, models=3)
    return with_demands(mix, [count * repeats for count in mix.part_set.values()])


@pytest.mark.parametrize(("method", "examples"), [("auto", 12), ("search", 12), ("milp", 4)])
def test_whole_plans_equal_enumeration(method, examples):
    @settings(max_examples=scaled(examples))
    @given(seeds, boundaries)
    def agree(seed, kind):
        mix = repeated_mix(seed, kind, 2, units=3 + seed % 2 * (seed % 5 == 0))
        result = lb.sequence(mix, whole_plan=True, method=method, threads=1)
        assert (result.status, result.repeats) == ("optimal", 1)
        assert len(result.sequence) == len(result.to_frame()) == 2 * mix.units
        assert result.figures.objective == enumerate_mix(result.mix).optimum
        assert result.whole_plan["objective"] == result.objective

    agree()


@pytest.mark.parametrize("method", [name for name, row in METHODS.items() if not row.exact])
def test_a_heuristic_does_no_worse_than_its_own_part_set_repeated(method):
    fewer = {"ga": {"generations": 5}, "goal-chasing": {}}.get(method, {"iterations": 5})
    part, whole = (
        lb.sequence(DAY, method=method, whole_plan=flag, parameters=fewer) for flag in (False, True)
    )
    assert whole.objective <= part.whole_plan["objective"]
    assert len(whole.sequence) == 200


def test_exact_methods_start_from_the_best_repeated_order():
    from sequencing_oracle import fresh_run

    from linebalance.sequencing.repeating import start_from_repeats

    problem, run = fresh_run(DAY.replace(whole_plan=True), threads=1, time_limit=600)
    start_from_repeats(problem, run, METHODS["auto"])
    assert run.objective * run.unit == Fraction("4003.5")


def test_a_part_set_is_a_start_for_the_whole_plan_but_not_a_whole_plan():
    order = ["Basic", "Plus", "Basic", "Pro", "Basic", "Plus", "Basic", "Pro", "Basic", "Plus"]
    whole = DAY.replace(whole_plan=True)
    result = lb.sequence(whole, start=order, method="goal-chasing")
    assert 2 * result.objective <= utility_time(DAY, order * 20) + part_smoothing(DAY, order * 20)
    assert "but the whole plan has 100" in lb.check(whole, order).violations[0]
    assert "add --whole-plan" in lb.check(DAY, order * 20).violations[0]
    assert lb.check(whole, result, method="goal-chasing").objective == result.objective


def test_the_key_survives_a_file_and_is_checked():
    assert lb.Mix.from_dict(DAY.replace(whole_plan=True).to_dict()).units == 200
    with pytest.raises(lb.InputError, match="true or false"):
        DAY.replace(whole_plan="yes")
    with pytest.raises(lb.InputError, match="20,000 units, over the limit of 10,000"):
        lb.sequence(with_demands(DAY, [10_000, 6000, 4000]), whole_plan=True)


@settings(max_examples=scaled(50))
@given(seeds, boundaries, st.integers(1, 12))
def test_needed_lengths_remove_the_utility_time_and_none_can_be_shorter(seed, kind, repeats):
    mix = repeated_mix(seed, kind, repeats)
    order = next(orders(mix.part_set))
    result = lb.check(mix, list(order), method="goal-chasing")
    tiny = Fraction(1, 10**9)
    lengths = [Fraction(str(length)) or tiny for length in result.needed_lengths]
    assert utility_time(mix.replace(station_lengths=lengths), order * repeats) == 0
    for i, length in enumerate(lengths):
        shorter = [*lengths[:i], length * Fraction(999, 1000), *[10**6] * (mix.stations - i - 1)]
        assert length == tiny or utility_time(mix.replace(station_lengths=shorter), order * repeats)


def test_the_verdict_says_what_it_is_about_and_when_repeats_cost_more():
    result = lb.sequence(DAY, threads=1)
    assert "107.25 for one part set of 10 units on an empty line" in sequence_summary.verdict(
        result
    )
    (pointer,) = sequence_summary.cost_of_repeats(result)
    assert "cost 6714.5, not 2145" in pointer and "--whole-plan" in pointer
    closed = lb.sequence(DAY, boundaries="closed", threads=1)
    assert sequence_summary.cost_of_repeats(closed) == closed.warnings == []


def test_heavy_utility_time_gets_a_warning_whose_lengths_remove_it():
    result = lb.sequence(DAY.replace(warnings=["a doubt"]), threads=1)
    doubt, heavy = result.to_dict()["warnings"]
    assert doubt == "a doubt" and "a doubt" in result._repr_html_().lower()
    assert "28% of the whole plan's work" in heavy and "Pro needs 76 at station 4" in heavy
    lengths = heavy.split("--station-lengths ")[1].split(". ")[0].split(",")
    assert utility_time(DAY.replace(station_lengths=lengths), result.sequence * 20) == 0


def test_a_result_records_its_question_and_settings():
    def solved(mix, **keys):
        return lb.sequence(mix, method="goal-chasing", seed=3, **keys).to_dict()

    first = solved(DAY)
    assert (first["version"], first["settings"]["seed"]) == (lb.__version__, 3)
    assert solved(DAY.replace(name="another name"))["problem_hash"] == first["problem_hash"]
    others = [{"whole_plan": True}, {"boundaries": "closed"}, {"launch_interval": 61}]
    hashes = {solved(DAY.replace(**keys))["problem_hash"] for keys in others}
    assert len(hashes | {first["problem_hash"]}) == 4


def test_the_report_lists_every_unit_of_the_whole_plan():
    result = lb.sequence(DAY, whole_plan=True, method="goal-chasing")
    order = words.page(result).sections[0]
    assert order.units == result.sequence and not order.tables


@pytest.mark.parametrize("seconds", [0, 0.01, 0.3])
def test_no_bound_passes_the_optimum_of_a_day(seconds):
    result = lb.sequence(DAY, whole_plan=True, time_limit=seconds, threads=1)
    assert result.bound <= 3928.7 <= result.objective
    assert not any("contradicts" in note for note in result.notes)
    assert result.argument


def test_a_check_says_what_its_verdict_is_about():
    best = lb.sequence(DAY, threads=1)
    verdict = lb.check(DAY, best, threads=1).verdict
    assert "proven best for one part set of 10 units on an empty line" in verdict
