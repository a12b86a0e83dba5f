from fractions import Fraction

import pytest
from table_files import refusal

from linebalance.formats.tables.goals import available_time_in, cycle_time_in


@pytest.mark.parametrize(
    ("unit", "goal", "expected"),
    [
        ("s", {"cycle_time": "1:10"}, 70),
        ("min", {"cycle_time": "70s"}, Fraction(7, 6)),
        ("minutes", {"cycle_time": "1 min 30 s"}, Fraction(3, 2)),
        ("h", {"cycle_time": "1:30"}, Fraction(3, 2)),
        ("", {"cycle_time": "1,5"}, Fraction(3, 2)),
        ("", {"cycle_time": "70.5"}, "70.5"),
        ("", {"cycle_time": 7}, 7),
        ("", {}, None),
        ("min", {"rate": "190/h"}, Fraction(6, 19)),
        ("s", {"rate": "2.5/min"}, 24),
        ("s", {"rate": "400/8h"}, 72),
        ("s", {"rate": "450 pcs / 7.5 h"}, 60),
        ("s", {"rate": "60 per hour"}, 60),
    ],
)
def test_a_goal_comes_in_the_unit_of_the_line(unit, goal, expected):
    assert cycle_time_in(unit, **goal) == expected


@pytest.mark.parametrize(("time", "expected"), [("8h", 480), ("7:30", 450), (480, 480)])
def test_an_available_time_on_the_clock_is_in_hours(time, expected):
    assert available_time_in("min", time) == expected


@pytest.mark.parametrize(
    ("unit", "goal", "cause"),
    [
        ("", {"cycle_time": "70s"}, "--columns unit=s"),
        ("ticks", {"rate": "9/h"}, "'ticks' is no unit"),
        ("s", {"cycle_time": "fast"}, "not a number"),
        ("s", {"rate": 190}, "190/h"),
        ("s", {"rate": "190/day"}, "1500/8h"),
        ("s", {"rate": "190/8"}, "1500/8h"),
        ("s", {"rate": "0/h"}, "above 0"),
        ("s", {"rate": "1.200/8h"}, "thousands"),
        ("s", {"rate": "9/h", "cycle_time": 5}, "not both"),
    ],
)
def test_an_unclear_goal_is_refused(unit, goal, cause):
    assert cause in refusal(cycle_time_in, unit, **goal)
