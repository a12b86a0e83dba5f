import json

import pytest
from hypothesis import given, settings
from sampling import scaled
from sequencing_oracle import boundaries, plant, seeds, solved_mix, with_demands

import linebalance as lb
from linebalance.sequencing.methods import METHODS

LINE = {
    "cycle_time": 10,
    "models": {"A": 40, "B": 20},
    "tasks": [
        {"id": "a", "time": {"A": 8, "B": 12}},
        {"id": "b", "time": {"A": 11, "B": 5}, "predecessors": ["a"]},
    ],
}


@pytest.fixture
def fridges(examples):
    return lb.read_mix(examples / "refrigerator.toml")


@settings(max_examples=scaled(40))
@given(seeds, boundaries)
def test_auto_and_its_front_equal_enumeration(seed, kind):
    mix, truth = solved_mix(seed, kind)
    result = lb.sequence(mix, pareto=True, threads=1 + seed % 2, warm_start=seed % 3 > 0)
    assert (result.status, result.gap, result.notes) == ("optimal", 0, ())
    assert result.figures.objective == truth.optimum
    assert result.pareto_complete
    assert [point[:2] for point in result.pareto] == [tuple(map(float, p)) for p in truth.front]


def test_refrigerator_case_with_open_stations(fridges):
    result = lb.sequence(fridges, pareto=True)
    assert ("".join(result.sequence), result.utility_time) == ("ABCAACBACAADD", 630)
    assert result.objective == pytest.approx(384.4615, abs=1e-4)
    assert (len(result.pareto), result.pareto[0].utility_time) == (33, 588)


def test_refrigerator_case_with_closed_stations(fridges):
    result = lb.sequence(fridges, boundaries="closed", pareto=True)
    assert ("".join(result.sequence), result.repeats) == ("DACABACABACAD", 20)
    assert [(u, round(s, 3)) for u, s, _ in result.pareto] == [
        (158, 56.308), (164, 54.615), (169, 49.462), (175, 47.769), (180, 42.615),
    ]  # fmt: skip
    data, frame = json.loads(json.dumps(result.to_dict())), result.to_frame()
    assert data["whole_plan"]["units"] == 260 and len(data["warnings"]) == 3
    assert frame.filter(like="overload").to_numpy().sum() == 158
    for saved in (result, data, frame, result.sequence):
        again = lb.sequence(result.mix, method="goal-chasing", start=saved)
        assert (again.sequence, again.found_by) == (result.sequence, "start")


def test_the_front_leaves_a_named_heuristic_as_it_is(fridges):
    alone = lb.sequence(fridges, method="goal-chasing")
    result = lb.sequence(fridges, method="goal-chasing", pareto=True)
    assert (result.sequence, result.bound) == (alone.sequence, alone.bound)
    assert result.pareto_complete and len(result.pareto) == 33


@pytest.mark.slow
def test_a_front_cut_short_is_marked_partial():
    result = lb.sequence(plant(100, "closed"), pareto=True, time_limit=0.4)
    assert result.pareto_complete is False and "partial" in result.notes[-1]
    utility, smoothing, _ = zip(*result.pareto, strict=True)
    assert list(utility) == sorted(set(utility))
    assert list(smoothing) == sorted(set(smoothing), reverse=True)


@pytest.mark.parametrize("method", METHODS)
def test_no_time_still_gives_a_sequence_and_a_bound(method):
    result = lb.sequence(plant(60, "open"), method=method, time_limit=0)
    assert result.status == "feasible" and 0 < result.bound < result.objective


@pytest.mark.parametrize(("kind", "threads", "digits"), [("open", 2, 0), ("closed", 1, 11)])
def test_10000_units_get_a_sequence_and_a_gap(kind, threads, digits):
    mix = plant(10_000, kind, stations=3, digits=digits)
    result = lb.sequence(mix, time_limit=0.7, threads=threads)
    assert result.status == "feasible" and 0 < result.bound < result.objective
    assert not any("contradicts" in note for note in result.notes)


@pytest.mark.parametrize("method", ["auto", "search"])
def test_ctrl_c_returns_the_best_so_far(fridges, method):
    def press(point):
        if point.objective is not None:
            raise KeyboardInterrupt

    result = lb.sequence(with_demands(fridges, (18, 6, 9, 7)), method=method, progress=press)
    assert (result.interrupted, result.status) == (True, "feasible")


def test_a_balance_gives_the_station_times():
    balanced = lb.balance(lb.Line.from_dict(LINE))
    result = lb.sequence(balanced, boundaries="closed")
    assert [model.times for model in result.mix.models] == [(8, 11), (12, 5)]
    assert (result.repeats, result.utility_time, "".join(result.sequence)) == (20, 4, "ABA")
    roomy = lb.Mix.from_balance(balanced, station_lengths=24, conveyor_speed=2, boundaries="closed")
    assert lb.sequence(roomy).utility_time == 0


def test_bad_calls_are_refused(fridges):
    plain = lb.Line.from_dict({"cycle_time": 5, "tasks": [{"id": "a", "time": 1}]})
    with pytest.raises(lb.InputError, match="no models"):
        lb.sequence(lb.balance(plain))
    with pytest.raises(lb.InputError, match="no balanced plan"):
        lb.sequence(lb.balance(lb.Line.from_dict(LINE), cycle_time=10, stations=1))
    with pytest.raises(lb.InputError, match="read_mix"):
        lb.sequence("fridges.toml")
    with pytest.raises(lb.InputError, match="has 1 of model A"):
        lb.sequence(fridges, start=["A"])
    with pytest.raises(lb.InputError, match='"open" or "closed"'):
        lb.sequence(fridges, boundaries="ajar")
