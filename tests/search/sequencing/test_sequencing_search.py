from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from sampling import scaled
from sequencing_oracle import (
    boundaries,
    enumerate_mix,
    fresh_run,
    plant,
    seeds,
    solved_mix,
    with_demands,
)

import linebalance as lb
from linebalance.core.sequencing.front import SequenceFront
from linebalance.search.sequencing import driver
from linebalance.search.sequencing.lattice import bare_lattice
from linebalance.search.sequencing.sweep import Aim, LabelGuide, LabelSweep


@pytest.fixture
def fridges(examples):
    return lb.read_mix(examples / "refrigerator.toml")


@settings(max_examples=scaled(60))
@given(seeds, boundaries)
def test_search_and_front_equal_enumeration(seed, kind):
    mix, truth = solved_mix(seed, kind)
    problem, run = fresh_run(mix)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(driver, "_FIRST_WIDTH", 1)
        if seed % 3 == 0:
            patch.setattr(driver, "table_seconds", lambda problem: float("inf"))
        driver.solve(problem, run)
        front = SequenceFront()
        driver.SequenceSearch(problem).fill(front, run)
    assert run.closed and not run.record.refuted
    assert run.objective * run.unit == truth.optimum
    square = (problem.part_unit / mix.units) ** 2
    assert front.complete
    assert [(u * problem.time_unit, s * square) for u, s in front.costs] == truth.front


@settings(max_examples=scaled(40))
@given(seeds, boundaries)
def test_a_search_with_room_for_one_label_keeps_a_valid_bound(seed, kind):
    mix, truth = solved_mix(seed, kind)
    problem, run = fresh_run(mix, memory_limit=1e-6)
    driver.solve(problem, run)
    assert not run.record.refuted
    assert run.bound * run.unit <= truth.optimum <= run.objective * run.unit


@pytest.mark.parametrize(
    ("demands", "kind", "optimum"),
    [
        ((12, 4, 6, 5), "open", 2418.2037),
        ((12, 4, 6, 5), "closed", 240.1852),
        ((18, 6, 9, 7), "open", 5968.7438),
        ((18, 6, 9, 7), "closed", 354.8187),
    ],
)
def test_larger_refrigerator_part_sets_are_proven(fridges, demands, kind, optimum):
    result = lb.sequence(with_demands(fridges, demands), method="search", boundaries=kind)
    assert (result.status, result.proved_by) == ("optimal", "search")
    assert result.objective == pytest.approx(optimum, abs=1e-4)


@pytest.mark.slow
def test_a_long_part_set_is_proven_though_its_worst_sequence_would_round():
    problem, run = fresh_run(with_demands(plant(2, "closed", models=2, stations=2), (2000, 1999)))
    driver.solve(problem, run)
    assert not problem.exact and run.closed


def test_dropped_labels_give_a_sequence_but_no_proof(fridges):
    result = lb.sequence(with_demands(fridges, (18, 6, 9, 7)), method="search", memory_limit=0.02)
    assert result.status == "feasible"
    assert result.bound < 5968.7438 <= result.objective + 1e-4
    assert any("memory limit" in note for note in result.notes)


def test_narrow_passes_do_not_leave_the_hard_units_for_the_end():
    mix = plant(150, "closed").replace(weights={"utility": 1, "smoothing": 0})
    problem, run = fresh_run(mix)

    def objective(guide):
        sweep = LabelSweep(problem, bare_lattice(problem), np.zeros(151), Aim(), guide, 32, run)
        return min(problem.judge(plan).objective for plan in sweep.plans())

    assert objective(LabelGuide()) < objective(LabelGuide(price=0))


def test_a_lattice_too_large_to_number_is_never_proven():
    problem, run = fresh_run(plant(200, "closed", models=50, stations=2), memory_limit=0.1)
    driver.solve(problem, run)
    assert problem.nodes > 2**63
    assert run.bound < run.objective


@pytest.mark.parametrize("kind", ["open", "closed"])
def test_awkward_weights_and_times_are_still_proven(kind):
    data = plant(7, kind, models=3, stations=3).to_dict()
    data["models"][0]["times"] = ["100.00000001", "133.33333333", "0.00000007"]
    data["weights"] = {"utility": Fraction(1, 7), "smoothing": "0.3333333333333"}
    mix = lb.Mix.from_dict(data)
    result = lb.sequence(mix, method="search")
    assert result.status == "optimal"
    assert result.figures.objective == enumerate_mix(mix).optimum


@pytest.mark.parametrize("kind", ["open", "closed"])
def test_numbers_beyond_a_double_give_a_bound_but_no_proof(kind):
    mix = plant(7, kind, models=3, stations=3, digits=11)
    problem, run = fresh_run(mix)
    driver.solve(problem, run)
    optimum = enumerate_mix(mix).optimum
    assert not problem.exact and not run.closed
    assert optimum * Fraction(9999, 10000) < run.bound * run.unit < optimum
    assert run.objective * run.unit == optimum
