"""A certificate states the question that was solved, and as much of the bound as it can."""

import json
from fractions import Fraction

import pytest
import showcase
import shown_lines
from certificates import verdict

import linebalance as lb
from linebalance.certifying.certify import argument, explanation, refuse, write_certificate


def line_of(*times, **keys):
    return lb.Line(tuple(lb.Task(f"t{i}", time) for i, time in enumerate(times)), **keys)


@pytest.fixture
def certify(tmp_path):
    """The certificate of a result, which the verifier must accept, and what the verifier says."""

    def certify(result, **options):
        certified = write_certificate(result, tmp_path / "proof.json", **options)
        data = json.loads((tmp_path / "proof.json").read_text())
        code, said = verdict(data, tmp_path)
        assert code == 0, said
        assert list(data) == ["format", "problem", "assignment", "objective", "bound", "proof"]
        assert data["bound"] == certified.bound
        return data, said, certified

    return certify


def test_the_goal_of_the_call_replaces_the_lines_own(certify):
    line = line_of(4, 5, 6, stations=2, available_time=100, models={"A": 2})
    data, said, _ = certify(lb.balance(line, cycle_time=6))
    assert lb.Line.from_dict(data["problem"]) == line.replace(stations=None, cycle_time=6)
    assert "the fewest stations for 3 tasks, with no load over 6" in said


def test_both_goals_are_stated_and_a_cap_can_leave_no_plan(certify):
    data, said, certified = certify(lb.balance(line_of(4, 5, 6), stations=2, cycle_time=8))
    assert (data["problem"]["stations"], data["problem"]["cycle_time"]) == (2, 8)
    assert data["assignment"] is data["objective"] is data["bound"] is None
    assert "no plan exists" in said and certified.complete


def test_fractions_survive(certify):
    line = line_of(*[Fraction(1, 6)] * 6, Fraction(100, 11), Fraction("0.25"))
    data, _, _ = certify(lb.balance(line, cycle_time=Fraction(111, 11)))
    assert lb.Line.from_dict(data["problem"]) == line.replace(cycle_time=Fraction(111, 11))
    assert [task["time"] for task in data["problem"]["tasks"]][-3:] == ["1/6", "100/11", 0.25]


def test_a_cycle_time_from_the_available_time_is_exact(certify):
    line = line_of(*[Fraction(50, 3)] * 4, available_time=100, models={"A": 1, "B": 2})
    data, _, _ = certify(lb.balance(line))
    assert (data["problem"]["cycle_time"], data["bound"]) == ("100/3", 2)


def test_an_objective_that_is_no_decimal_is_written_as_in_the_result(certify):
    result = lb.balance(line_of({"A": 100}, {"B": 10}, models={"A": 1, "B": 2}), stations=2)
    data, said, _ = certify(result)
    assert data["objective"] == data["bound"] == result.objective == 100 / 3
    assert "the plan's value is 100/3, and it is optimal" in said


def test_a_restriction_forces_empty_stations(certify):
    line = lb.Line((lb.Task("a", 1, stations=(9,)), lb.Task("b", 1)), cycle_time=5)
    data, said, _ = certify(lb.balance(line))
    assert data["bound"] == 9 and "task a fits no station" in said


def test_a_u_line_is_certified_as_one(certify, tmp_path):
    data, said, _ = certify(lb.check(shown_lines.u_line().line, {"a": 1, "b": 2, "c": 2, "d": 1}))
    assert "U-line" in said and data["objective"] == 2
    del data["problem"]["layout"]
    assert verdict(data, tmp_path)[0] == 1


def test_someone_elses_gap_is_certified(certify):
    line = line_of(4, 5, 6, cycle_time=10)
    data, said, _ = certify(lb.check(line, {"t0": 1, "t1": 2, "t2": 3}))
    assert (data["objective"], data["bound"]) == (3, 2) and "no plan's is below 2" in said
    with pytest.raises(lb.InputError, match="an invalid plan has no certificate"):
        certify(lb.check(line, {"t0": 1, "t1": 1, "t2": 1}))


def test_without_time_the_best_count_is_written_and_said_to_be_short(certify, examples):
    result = lb.balance(lb.read_line(examples / "zoning.toml"), threads=1)
    data, _, certified = certify(result, time_limit=0)
    assert 40 < data["bound"] < data["objective"] == 48 and not certified.complete
    assert "short of the bound of 48" in certified.sentence
    data, said, certified = certify(result)
    assert data["bound"] == 48 and certified.complete and "dead end" in said


def test_only_a_short_argument_is_given_as_a_lesson(examples):
    lesson = argument(lb.balance(line_of(6, 6, 6, 1), cycle_time=10))
    assert lesson.startswith("The tasks weigh 3, and no station holds more than 1, so 3 stations")
    assert argument(lb.balance(lb.read_line(examples / "zoning.toml"), threads=1)) is None
    shared = lb.balance(line_of(6, 6, 6, max_operators=2), cycle_time=10, method="rpw")
    assert argument(shared) is None and "covers max_operators" in explanation(shared)


def test_a_lesson_says_why_a_station_holds_less_than_the_cycle_time():
    line = line_of(*[Fraction("0.6")] * 7)
    said = argument(lb.balance(line, cycle_time=2, method="rpw"))
    assert "no station holds more than 1.8 (every total is a multiple of 0.6)" in said
    assert "multiple" not in argument(lb.balance(line, cycle_time="1.8", method="rpw"))


@pytest.mark.parametrize(
    ("keys", "name"),
    [
        ({"max_operators": 2}, "max_operators"),
        ({"machines_per_station": 1}, "machines_per_station"),
        ({"workers": ("ann",)}, "workers"),
        ({"setups": (("t0", "t1", 1),)}, "setups"),
        ({"then": "smooth"}, "a second objective"),
    ],
)
def test_what_is_not_covered_is_refused_by_name(keys, name):
    with pytest.raises(lb.InputError, match=f"no certificate covers {name}"):
        refuse(line_of(1, 2, **keys))


def test_a_sequence_is_refused_and_nothing_is_written(tmp_path):
    with pytest.raises(lb.InputError, match="no certificate covers sequencing"):
        write_certificate(showcase.sequenced(), tmp_path / "proof.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_the_classic_that_no_milp_confirms(certify, shared):
    line = lb.read_line(shared / "data" / "scholl" / "WEE-MAG.IN2")
    data, _, _ = certify(lb.balance(line, cycle_time=47, threads=1))
    assert data["objective"] == data["bound"] == 33


@pytest.mark.parametrize("name", ["max:risk", "max:volume", "stations", "cycle_time"])
def test_an_objective_whose_bound_is_one_trial_is_certified(certify, tmp_path, name):
    pairs = [(6, 1), (5, 7), (4, 6), (3, 5), (2, 2)]
    tasks = [lb.Task(f"t{t}", t, volume=r, attributes={"risk": r}) for t, r in pairs]
    result = lb.balance(lb.Line(tasks), cycle_time=9, stations=3, minimize=name)
    data, said, _ = certify(result)
    assert data["objective"] == data["bound"] == {"stations": 3, "cycle_time": 7}.get(name, 8)
    assert "it is optimal" in said and ("largest" in said) == (":" in name)
    data["problem"]["tasks"][1] |= {"time": 1, "volume": 1, "attributes": {"risk": 1}}
    assert verdict(data, tmp_path)[0] == 1


def test_a_summed_objective_has_no_certificate():
    with pytest.raises(lb.InputError, match="no certificate covers --minimize smooth"):
        refuse(line_of(1, 2, minimize="smooth"))


def test_the_attribute_may_be_spelt_in_another_case(tmp_path):
    def solved(attribute, minimize):
        tasks = [lb.Task(name, 1, attributes={attribute: 2}, volume=1) for name in "abc"]
        return lb.balance(lb.Line(tasks), stations=2, minimize=minimize)

    for spelt in (("risk", "max:Risk"), ("Volume", "max:volume")):
        certified = solved(*spelt).certificate(tmp_path / "proof.json")
        assert (certified.bound, certified.complete) == (4, True)
    with pytest.raises(lb.InputError, match="no certificate covers"):
        solved("volume", "max:Volume").certificate(tmp_path / "proof.json")
