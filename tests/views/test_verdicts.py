import dataclasses

import pytest
import shown_lines as lines

import linebalance as lb
from linebalance.views import verdicts
from linebalance.views.wording import credit


@pytest.mark.parametrize(
    ("make", "asked"),
    [
        (lines.u_line, "the fewest stations for a cycle time of 10 s on a U-line"),
        (
            lines.shared,
            "the fewest operators for a cycle time of 10 s with at most 2 operators a station and "
            "at most 1 machine type a station",
        ),
        (lines.uncertain, "the fewest stations for a cycle time of 40 s with a safety factor of 2"),
        (lines.with_setups, "the fewest stations for a cycle time of 10 s with setup times"),
        (lines.rebalanced, "the fewest stations for a cycle time of 12 s (SALBP-1)"),
    ],
)
def test_the_question_names_the_line_type(make, asked):
    assert verdicts.question(make().plan) == f"4 tasks, {asked}"


def test_the_verdict_says_what_it_takes_for_granted():
    said = "Proven best: 2 stations. On a U-line, no plan has fewer stations."
    assert verdicts.verdict(lines.u_line().best) == said


def test_the_question_names_the_models_the_rules_and_the_cap():
    tasks = [{"id": "a", "time": {"A": 2, "B": 6}}, {"id": "b", "time": 3, "stations": [2]}]
    line = lb.Line.from_dict({"tasks": tasks, "models": {"A": 1, "B": 1}, "apart": [["a", "b"]]})
    result = lb.balance(line, stations=2, cycle_time=9, method="rpw")
    assert verdicts.question(result) == (
        "2 tasks, the shortest cycle time for 2 stations with the loads of 2 models averaged by "
        "demand (SALBP-2), keeping to the groups, the station restrictions and a cycle time of at "
        "most 9"
    )
    assert "With the loads of 2 models averaged by demand, no plan" in verdicts.verdict(result)


def test_a_bound_names_its_argument():
    said = credit(lines.rebalanced().best)
    assert said.endswith("because the total work needs that much, even with no idle time.")
    assert "by bounds" not in said


@pytest.mark.parametrize(
    ("second", "proven", "said", "brief"),
    [
        ("moves", True, "Proven fewest moves: 3 tasks.", "3 moves, proven fewest"),
        ("overload", False, "Not proven least overload: 3 s", "overload 3 s, not proven least"),
    ],
)
def test_a_second_objective_has_a_verdict_of_its_own(second, proven, said, brief):
    figures = {"second_objective": 3, "second_bound": 2 + proven, "second_proven": proven}
    result = dataclasses.replace(lines.rebalanced().best, second=second, **figures)
    assert verdicts.second_verdict(result).startswith(said)
    assert verdicts.second_in_brief(result) == brief
