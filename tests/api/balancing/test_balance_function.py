import json

import pytest
from brute_force import brute_force, cases, random_case
from hypothesis import given, settings
from sampling import scaled

import linebalance as lb
from linebalance.balancing import auto


def line_of(*times, **keys):
    return lb.Line(tuple(lb.Task(f"t{i}", time) for i, time in enumerate(times)), **keys)


def assert_best(result, best):
    assert not any("contradicts" in note for note in result.notes)
    if best is None:
        assert (result.status, result.objective, result.bound) == ("infeasible", None, None)
        assert result.conflict
    else:
        assert result.status == "optimal"
        assert result.objective == result.bound == float(best.objective)


@settings(max_examples=scaled(150))
@given(cases())
def test_auto_equals_brute_force(case):
    line, goal = case
    assert_best(lb.balance(line, threads=1, **goal), brute_force(line, **goal))


@settings(max_examples=scaled(40))
@given(cases(tasks=(4, 7)))
def test_auto_finds_the_smoothest_plan(case):
    line, goal = case
    best, result = brute_force(line, **goal), lb.balance(line, smooth=True, **goal)
    assert_best(result, best)
    if best is not None:
        assert result.smoothing_proven
        assert sum(load * load for load in result.figures.loads) == best.squares


def test_two_threads_reach_what_one_does(monkeypatch):
    monkeypatch.setattr(auto, "_FIRST_TURN", 1e-9)
    monkeypatch.setattr(auto, "_try_milp", lambda problem, run: False)
    for seed in range(30):
        line, goal = random_case(seed, tasks=(15, 25), goals=("stations",))
        one, two = (lb.balance(line, threads=n, warm_start=False, **goal) for n in (1, 2))
        assert (two.status, two.objective, two.notes) == (one.status, one.objective, ())


def test_decimals_add_exactly():
    assert lb.balance(line_of(0.1, 0.2), cycle_time=0.3).objective == 1


def test_a_goal_in_the_call_replaces_the_lines_own():
    line = line_of(3, 3, 3, cycle_time=3)
    assert (lb.balance(line).problem, lb.balance(line).objective) == ("salbp-1", 3)
    result = lb.balance(line, stations=2)
    assert (result.problem, result.objective) == ("salbp-2", 6)
    assert lb.balance(line, stations=2, cycle_time=5).status == "infeasible"


def test_available_time_and_demands_give_the_cycle_time():
    result = lb.balance(line_of(3, 3, 3, models={"A": 2, "B": 1}, available_time=19))
    assert (result.objective, result.cycle_time) == (2, 19 / 3)


def test_with_no_time_there_is_still_a_plan_and_a_bound():
    result = lb.balance(line_of(*(n**3 for n in range(20, 50))), stations=7, time_limit=0)
    assert 0 < result.bound < result.objective
    assert result.notes == (), "a MILP that got no turn is not too large"
    assert json.loads(json.dumps(result.to_dict()))["assignment"] == result.assignment


def test_ctrl_c_returns_the_best_so_far():
    def interrupt(point):
        if point.objective is not None:
            raise KeyboardInterrupt

    result = lb.balance(line_of(*range(20, 50)), stations=7, progress=interrupt)
    assert result.interrupted
    assert result.bound <= result.objective == max(result.loads)


def test_a_start_is_kept_and_credited():
    result = lb.balance(line_of(2, 2), cycle_time=4, start={"t0": 1, "t1": 1})
    assert (result.status, result.found_by) == ("optimal", "start")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "no goal"),
        ({"cycle_time": 4}, "longer than the cycle time 4: task t1 takes 5"),
        ({"stations": 1.5}, "must be a whole number"),
        ({"stations": 2, "method": "magic"}, "unknown method 'magic'"),
        ({"stations": 2, "time_limit": -1}, "time limit"),
        ({"stations": 2, "parameters": {"size": 1}}, "has no parameters"),
        ({"stations": 1, "start": {"t0": 1, "t1": 2}}, "the start is not valid"),
        ({"stations": 2, "method": "textbook", "volume_limit": 3}, "cannot honour volume_limit"),
    ],
)
def test_bad_arguments_are_input_errors(arguments, message):
    with pytest.raises(lb.InputError, match=message):
        lb.balance(line_of(2, 5), **arguments)
