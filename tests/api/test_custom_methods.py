import os
import sys
from fractions import Fraction

import pytest

import linebalance as lb
from linebalance.balancing.methods import resolve


@pytest.fixture
def line(examples):
    return lb.read_line(examples / "instrument.toml")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A user's own folder. What is imported from it is forgotten afterwards."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield tmp_path
    for name in ("heuristics", "neighbour", "broken"):
        sys.modules.pop(name, None)


def one_each(line):
    return [[task.id] for task in line.tasks]


def test_a_list_of_stations_gets_a_bound_and_a_gap(line):
    result = lb.balance(line, cycle_time=60, method=one_each)
    assert (result.status, result.objective, result.found_by) == ("feasible", 12, "one_each")
    assert result.bound in (4, 5)


def test_a_function_gets_the_goal_and_only_the_keywords_that_it_names(line):
    seen = {}

    def mine(given, seed, *, cycle_time, other="kept", **rest):
        seen.update(goal=(given.cycle_time, given.stations), got=(seed, cycle_time, other, rest))
        return one_each(given)

    lb.balance(line, cycle_time=60.1, seed=7, method=mine)
    assert seen == {"goal": (Fraction("60.1"), None), "got": (7, Fraction("60.1"), "kept", {})}
    assert resolve(mine).stochastic and not resolve(one_each).stochastic


@pytest.mark.parametrize(
    ("answer", "note"),
    [
        ({str(task): 1 for task in range(1, 13)}, "station 1 has load 240, over the cycle time 60"),
        ({"1": 1}, "task 2 has no station"),
        ([["1", "2"], ["2"]], "task 2 twice"),
        (42, "a plan must be"),
        (None, "returned no plan"),
    ],
)
def test_an_invalid_plan_is_never_a_result(line, answer, note):
    result = lb.balance(line, cycle_time=60, method=lambda line: answer)
    assert (result.status, result.objective, result.assignment) == ("unknown", None, None)
    assert note in " ".join(result.notes)


def test_changing_the_line_does_not_sway_the_checker(line):
    def careless(line):
        line.mean_times.update(dict.fromkeys(line.mean_times, 0))
        return [[task.id for task in line.tasks]]

    assert lb.balance(line, cycle_time=60, method=careless).status == "unknown"


def test_what_it_prints_goes_to_standard_error(line, capfd):
    def talkative(line):
        print("from Python")
        os.write(1, b"from below\n")
        return one_each(line)

    lb.balance(line, cycle_time=60, method=talkative)
    out, err = capfd.readouterr()
    assert out == "" and "from Python" in err and "from below" in err


def test_an_exception_is_one_message_with_its_place(line):
    with pytest.raises(lb.InputError, match=r"raised ZeroDivisionError.*methods.py, line \d+"):
        lb.balance(line, method=lambda line: 1 / 0)


@pytest.mark.parametrize(
    "spec", ["heuristics:spread", "heuristics.py:spread", "sub/json.py:spread"]
)
def test_a_module_is_found_in_the_folder_or_by_path(line, folder, spec):
    (folder / "sub").mkdir()
    for home, name in ((folder, "heuristics.py"), (folder / "sub", "json.py")):
        (home / "neighbour.py").write_text("def spread(line): return [[t.id] for t in line.tasks]")
        (home / name).write_text("from neighbour import spread")
    assert lb.balance(line, cycle_time=60, method=spec).objective == 12
    assert hasattr(sys.modules["json"], "dumps")


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("nowhere:solve", "no nowhere.py in this folder"),
        ("no/where.py:solve", "there is no file"),
        ("heuristics:missing", "has no function missing"),
        ("heuristics:limit", "not a function"),
        ("heuristics:", "module:function"),
        ("broken:solve", "SyntaxError"),
    ],
)
def test_a_bad_name_is_explained(line, folder, spec, message):
    (folder / "heuristics.py").write_text("limit = 3")
    (folder / "broken.py").write_text("def solve(:")
    with pytest.raises(lb.InputError, match=message):
        lb.balance(line, method=spec)


def test_a_sequence_is_checked_too(examples):
    mix = lb.read_mix(examples / "refrigerator.toml")
    valid = lb.sequence(mix, method=lambda mix: list("ABCAACBACAADD"))
    assert valid.objective == pytest.approx(384.4615, abs=1e-4)
    short = lb.sequence(mix, method=lambda mix: ["A"])
    assert (short.status, short.sequence) == ("unknown", None)
    assert "has 1 of model A" in short.notes[0]


def test_text_becomes_what_a_parameter_needs(line):
    seen = []

    def mine(line, needed, rate=0.5, steps=3, greedy=True, name="a"):
        seen.extend([needed, rate, steps, greedy, name])

    given = {"needed": "2", "rate": "1", "steps": "1e3", "greedy": "false", "name": "007"}
    lb.balance(line, method=mine, parameters=given)
    assert repr(seen) == "[2, 1.0, 1000, False, '007']"
    with pytest.raises(lb.InputError, match="needs its parameter needed"):
        lb.balance(line, method=mine)


def test_offers_are_checked_and_a_claim_is_no_proof(line):
    def mine(line, start, offer):
        assert start == {task.id: place + 2 for place, task in enumerate(line.tasks)}
        assert [offer(plan) for plan in ({"1": 1}, one_each(line), start)] == [False, True, False]
        return start, 12

    result = lb.balance(line, cycle_time=60, method=mine, start=[[], *one_each(line)])
    assert (result.status, result.objective, result.claimed_bound) == ("feasible", 12, 12)
    assert result.bound < 12 and "is invalid" in result.notes[0]


def test_an_offer_after_the_limit_ends_the_function(line):
    def endless(line, offer):
        while True:
            offer(one_each(line))

    assert lb.balance(line, cycle_time=60, method=endless, time_limit=0.01).objective == 12
