from fractions import Fraction

import pytest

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


def test_a_large_figure_drops_its_decimals():
    assert wording.amount(179597.2415, "s") == "179597.2 s"
    assert list(map(wording.number, [384.46153, 123456789.25, 99999.999])) == [
        "384.4615",
        "123456789.2",
        "100000",
    ]


def test_a_plan_and_its_bound_never_look_alike():
    assert wording.distinct(179597.2415, 179597.2409) == ["179597.242", "179597.241"]
    assert wording.distinct(54.0, 54, None) == ["54", "54", "-"]
