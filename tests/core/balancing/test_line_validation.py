from fractions import Fraction

import pytest

from linebalance import InputError, Line, Task
from linebalance.core.numbers import exact


@pytest.mark.parametrize(
    ("value", "meant"),
    [
        (3.4000000000000004, "3.4"),
        (10.3 - 10, "0.3"),
        (0.1, "0.1"),
        (10 / 60, "1/6"),
        ("0.666666666666667", "2/3"),
        (2**0.5, "1.414213562"),
        ("1234567890123.45", "1234567890123.45"),
        ("1000000.000001", "1000000.000001"),
        (10**18 + 1, "1000000000000000001"),
    ],
)
def test_numbers_are_exact_decimals_less_noise(value, meant):
    assert exact(value) == Fraction(meant)


@pytest.mark.parametrize(
    ("second", "changes", "message"),
    [
        (Task("a", 1, place="line 3"), {}, "line 3: task a is repeated (first at line 2)"),
        (Task("b", -1, place="line 3"), {}, "line 3: the time of task b is negative (-1)"),
        (Task("b", None), {}, "the time of task b is missing"),
        (Task("b", float("nan")), {}, "the time of task b: nan is not a finite number"),
        (Task("b", 10**399), {}, "the time of task b: a number of over 30 digits is too large"),
        (Task("b", True), {}, "the time of task b: True is not a number"),
        (Task("b", 1, ("z",)), {}, "task b has the unknown predecessor z"),
        (Task("b", 1, ("b",)), {}, "precedence loop: tasks b -> b"),
        (Task("b", {"X": 1}), {}, "task b has a time for model X, which has no demand"),
        (Task("b", 1, stations=(0,)), {}, "a station of task b must be a whole number from 1"),
        (Task("b", 1), {"apart": [["a", "z"]]}, "apart group 1 names the unknown task z"),
        (Task("b", 1, "a"), {}, "the predecessors of task b must be a list, not 'a'"),
        (Task("b", 1, stations=2), {}, "the stations of task b must be a list, not 2"),
        (Task("b", 1), {"together": ["a", "b"]}, "together group 1 must be a list, not 'a'"),
        (Task("b", 1), {"station_accepts": {1: "ab"}}, "station 1 must be a list, not 'ab'"),
        (Task("b", 1), {"models": ["A"]}, "models must be a mapping"),
        ({"id": "b", "time": 1}, {}, "every task must be a Task"),
        (Task("b", 1), {"cycle_time": 0}, "cycle_time must be above 0"),
        (Task("b", 1), {"models": {"A": 0}}, "every model's demand is 0"),
    ],
)
def test_a_bad_line_is_refused_with_file_place_and_cause(second, changes, message):
    with pytest.raises(InputError) as refusal:
        Line((Task("a", 1, place="line 2"), second), source="line.csv", **changes)
    assert str(refusal.value).startswith("line.csv")
    assert message in str(refusal.value)


def test_too_many_tasks_are_refused():
    with pytest.raises(InputError, match="10,001 tasks are over the limit"):
        Line(tuple(Task(str(i), 1) for i in range(10_001)))
