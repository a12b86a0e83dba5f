import json
import pickle

import pytest
from brute_force import brute_force, cases
from hypothesis import assume, given, settings
from sampling import scaled

import linebalance as lb

LCR = [[2, 5, 1, 4], [3, 6], [8, 10], [7, 9], [11, 12]]


@pytest.fixture
def line(examples):
    return lb.read_line(examples / "instrument.toml")


@pytest.fixture
def mix(examples):
    return lb.read_mix(examples / "refrigerator.toml")


def test_an_optimal_plan_is_called_so_with_its_own_figures(line):
    result = lb.check(line, LCR, cycle_time=60)
    assert (result.valid, result.violations, result.status, result.gap) == (True, [], "optimal", 0)
    assert result.loads == [60, 48.6, 58.8, 35.4, 37.2]
    assert result.smoothness_index == pytest.approx(35.446, abs=1e-3)
    assert "proven best" in result.verdict


def test_a_worse_plan_gets_its_gap_and_a_better_plan(line):
    result = lb.check(line, LCR)
    assert (result.status, result.objective, result.bound) == ("feasible", 60, 54)
    assert result.gap == pytest.approx(0.1)
    saved = json.loads(json.dumps(result.to_dict()))
    assert (saved["valid"], saved["cycle_time"], saved["best"]["objective"]) == (True, 60, 54)
    assert saved.keys() >= result.best.to_dict().keys()
    assert len(result.to_frame()) == 12
    assert pickle.loads(pickle.dumps(result)).loads == result.loads


def test_every_violation_is_listed(line):
    plan = {str(task): 2 for task in range(1, 12)} | {"3": 1, "<b>": 1}
    result = lb.check(line, plan, cycle_time=60)
    assert result.violations == [
        "task 12 has no station",
        "task <b> is in the plan but not in the line",
        "task 3 is at station 1, before its predecessor 1 at station 2",
        "station 2 has load 190.8, over the cycle time 60",
    ]
    assert (result.valid, result.status, result.objective) == (False, "unknown", None)
    assert "&lt;b&gt;" in result._repr_html_()
    with pytest.raises(lb.InputError, match="cannot be drawn"):
        result.plot()


@pytest.mark.parametrize("goal", [{"cycle_time": 60}, {"stations": 4}])
def test_a_saved_result_supplies_a_missing_goal(line, goal, tmp_path):
    solved = lb.balance(line, **goal)
    path = tmp_path / "plan.json"
    path.write_text(json.dumps(solved.to_dict()))
    for plan in (solved, solved.to_dict(), path):
        result = lb.check(line.replace(stations=None), plan)
        assert (result.problem, result.objective) == (solved.problem, solved.objective)
        assert "taken from the plan" in result.notes[0]
    assert lb.check(line, path).stations == 5


def test_a_bare_plan_needs_a_goal(line):
    with pytest.raises(lb.InputError, match="no goal"):
        lb.check(line.replace(stations=None), LCR)


@settings(max_examples=scaled(40))
@given(cases(goals=("stations",)))
def test_the_bound_is_the_true_optimum(case):
    line, goal = case
    plan = lb.balance(line, method="lcr", time_limit=1, **goal).assignment
    assume(plan)
    result, best = lb.check(line, plan, **goal), brute_force(line, **goal)
    assert result.bound == float(best.objective)
    assert (result.status == "optimal") == (result.figures.objective == best.objective)


def test_a_sequence_gets_its_gap(mix):
    best = list("DACABACABACAD")
    assert lb.check(mix, best, boundaries="closed").status == "optimal"
    result = lb.check(mix, best)
    assert result.status == "feasible"
    assert result.bound == pytest.approx(384.4615, abs=1e-4)
    assert result.part_smoothing == pytest.approx(56.3077, abs=1e-4)


def test_a_sequence_must_be_one_part_set(mix):
    result = lb.check(mix, list("DACABACABACAX"))
    assert not result.valid and len(result.violations) == 2
    assert result.to_dict()["objective"] is None


def test_the_other_kind_of_setting_is_refused(line, mix):
    with pytest.raises(lb.InputError, match="takes no cycle time"):
        lb.check(mix, ["A"], stations=3)
    with pytest.raises(lb.InputError, match="boundaries are for sequencing"):
        lb.check(line, LCR, boundaries="open")


def test_a_plan_that_was_made_for_another_objective_says_so():
    line = lb.Line([lb.Task(name, 4) for name in "abcd"], cycle_time=8)
    smoothest = lb.balance(line, minimize="smooth")
    checked = lb.check(line, smoothest)
    assert (checked.objective, checked.bound) == (4, 2)
    assert any("made to minimise smooth" in note for note in checked.notes)
    assert lb.check(line, smoothest, minimize="smooth").status == "optimal"


def test_a_plan_with_many_empty_stations_is_graded_where_no_count_is_given():
    line, plan = lb.Line([lb.Task("a", 4), lb.Task("b", 3, ["a"])]), {"a": 1, "b": 10}
    checked = lb.check(line, plan, minimize="cycle_time", cycle_time=8)
    assert (checked.status, checked.objective) == ("optimal", 4)
    shared = lb.check(line, {"a": 1, "b": 4}, minimize="cycle_time", cycle_time=8, max_operators=2)
    assert (shared.status, shared.objective) == ("optimal", 2)
