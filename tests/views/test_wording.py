from fractions import Fraction

import pytest

import linebalance as lb
from linebalance.views import balance_summary as summary
from linebalance.views import wording


@pytest.mark.parametrize(
    ("value", "shown"),
    [(54.0, "54"), (Fraction(411, 5), "82.2"), (100.00001, "100"), (0.0000123, "1.23e-05")],
)
def test_numbers_lose_only_their_noise(value, shown):
    assert wording.number(value) == shown


def test_a_small_gap_never_shows_as_none():
    shares = [0, 1e-9, 0.2, 1 - 1e-9, 1]
    assert list(map(wording.percent, shares)) == ["0%", "<0.01%", "20%", ">99.99%", "100%"]


def test_tasks_are_listed_after_their_predecessors():
    after = {"d": ["b", "c"], "c": ["a"], "b": ["a"], "a": [], "e": []}
    tasks = [{"id": name, "time": 1, "predecessors": before} for name, before in after.items()]
    order = summary.in_working_order(lb.Line.from_dict({"tasks": tasks}))
    assert [task.id for task in order] == list("abcde")
