import math

import pandas as pd
import pytest
from campaigns import row
from command_line import run

from linebalance import InputError
from linebalance.benchmarks import summarize
from linebalance.benchmarks.campaign.rows import to_frame
from linebalance.benchmarks.campaign.store import opened
from linebalance.benchmarks.campaign.summary import FILES
from linebalance.benchmarks.campaign.verdicts import flagged

ROWS = [
    row("fast", "p", status="optimal", objective=10, bound=10, seconds=1, upper=10),
    row("slow", "p", status="optimal", objective=10, bound=10, seconds=3, upper=10),
    row("rule", "p", status="feasible", objective=12, bound=8, seconds=0, upper=10),
    row("fast", "q", status="feasible", objective=20, bound=18, seconds=7),
    row("slow", "q", status="crashed", seconds=0.1, message="boom"),
    row("rule", "q", status="feasible", objective=24, bound=15, seconds=0),
]


def test_the_figures_match_a_calculation_by_hand():
    summary = summarize(to_frame(ROWS))
    methods = summary.methods.set_index("method")
    assert methods.proven.tolist() == [1, 1, 0]
    assert methods.at_reference.tolist() == [2, 1, 0]
    assert methods.objective_sum.tolist() == [30, 10, 36]
    assert methods.total_seconds.tolist() == [8, 13, 0]  # a crash costs the whole limit
    assert methods.sgm_seconds.tolist() == pytest.approx([3, math.sqrt(4 * 11) - 1, 0])
    assert methods.reference_gap.tolist() == pytest.approx([0, 0, 0.2])
    assert methods.proven_gap.tolist() == pytest.approx([0.05, 0, (2 / 12 + 6 / 24) / 2])
    profile = summary.profile.set_index("method")
    assert profile["within 2x"].tolist() == [0.5, 0, 0]
    assert profile["within 4x"].tolist() == [0.5, 0.5, 0]
    assert summary.gaps.best_bound.tolist() == [10, 10, 10, 18, 18, 18]
    assert summary.failures == ("slow on q, seed 0: crashed: boom",)
    assert not summary.contradictions


@pytest.mark.parametrize(
    ("rows", "flags"),
    [
        ([row(objective=4, lower=5)], ["below the reference's lower bound 5"]),
        ([row(bound=6, upper=5)], ["contradicts the reference's plan of 5"]),
        ([row(status="infeasible", upper=5)], ["infeasibility contradicts the reference"]),
        ([row("a", bound=6), row("b", objective=5)], ["plan of 5 by b", "bound of 6 by a"]),
        ([row(status="infeasible"), row("b", objective=5)], ["by b", "infeasibility by a"]),
        ([row(bound=10**12 + 1), row(seed=1, objective=10**12)], ["(seed 1)", "(seed 0)"]),
        ([row(objective=384.4613, lower=384.4615)], ["below"]),
        ([row(objective=4, bound=3, lower=3, upper=5)], [None]),
        ([row(bound=6, stations=2), row(objective=5, stations=3)], [None, None]),
        ([row(objective=384.461538, bound=384.461538, lower=384.4615, upper=384.4615)], [None]),
    ],
)
def test_contradictions_are_flagged_on_both_sides(rows, flags):
    for judged, expected in zip(flagged(rows), flags, strict=True):
        assert expected in judged.flag if expected else not judged.flag


def test_a_refuted_bound_proves_nothing():
    wrong = row("wrong", status="optimal", objective=6, bound=6)
    summary = summarize(to_frame([wrong, row("b", status="feasible", objective=5, bound=4)]))
    assert summary.methods.proven.tolist() == [0, 0]
    assert summary.gaps.best_bound.tolist() == [4, 4]


def test_a_rounded_reference_leaves_no_gap():
    rows = [row(status="feasible", objective=384.461538, upper=384.4615)]
    (figures,) = summarize(to_frame(rows)).methods.itertuples()
    assert (figures.reference_gap, figures.at_reference) == (0, 1)


def test_a_suites_lower_bound_is_no_proof():
    rows = [row(status="feasible", objective=10, bound=8, lower=10, upper=10)]
    (gaps,) = summarize(to_frame(rows)).gaps.itertuples()
    assert (gaps.best_bound, gaps.proven_gap, gaps.reference, gaps.reference_gap) == (8, 0.2, 10, 0)


def test_second_objectives_are_summed_and_refereed_among_equal_plans():
    def second(method, objective, value, bound, **more):
        figures = {"second_objective": value, "second_bound": bound, "second": "moves"}
        return row(method, objective=objective, second_proven=value == bound, **figures | more)

    rows = [second("a", 5, 3, 3), second("b", 6, 0, 0, seed=1), second("b", 5, 4, 2)]
    summary = summarize(to_frame(rows))
    assert summary.methods.second_proven.tolist() == [1, 1] and not summary.contradictions
    assert summary.methods.second_sum.tolist() == [3, 4]
    assert summary.gaps.second_objective.tolist() == [3, 4]
    summary = summarize(to_frame([*rows, second("c", 5, 2, 1)]))
    assert summary.methods.second_proven.tolist() == [0, 1, 0]
    assert "second bound of 3 by a (seed 0) contradicts" in summary.contradictions[0]


def test_names_stay_text_in_every_format(tmp_path):
    summary = summarize(to_frame([row("=a_b|<i>$\\x{", "[50%]&#", status="hung")]))
    paths = summary.save(tmp_path / "new" / "tables")
    assert [path.name for path in paths if path.stat().st_size] == FILES
    assert r"| =a\_b\|\<i\>\$\\x{ |" in summary.to_markdown()
    latex = r"{[}50\%{]}\&\# & =a\_b\textbar{}\textless{}i\textgreater{}\$\textbackslash{}x\{ &"
    assert latex in summary.to_latex("gaps")
    assert "<i>" not in summary._repr_html_()
    assert "\n=" not in paths[0].read_text()


def test_a_saved_campaign_is_summarised_without_running(tmp_path):
    path = tmp_path / "runs.csv"
    with opened(path) as store:
        for each in ROWS:
            store.append(each)
        outcome = run("bench", path, "--json")
        assert (outcome.code, outcome.json) == (0, summarize(to_frame(ROWS)).to_dict())
        assert summarize(pd.read_csv(path)).to_dict() == outcome.json
        store.append(row("lucky", "p", status="feasible", objective=9, upper=10))
    outcome = run("bench", path, "--gaps")
    assert outcome.code == 1
    assert "fast on p, seed 0: bound of 10 contradicts the plan of 9 by lucky" in outcome.out
    assert "Not every method has every run" in outcome.out


@pytest.mark.parametrize("campaign", [pd.DataFrame({"a": [1]}), to_frame([]), 3, "missing.csv"])
def test_only_a_campaign_is_summarised(campaign):
    with pytest.raises(InputError, match=r"campaign|cannot read"):
        summarize(campaign)
