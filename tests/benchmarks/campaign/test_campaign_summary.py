import math
import shutil
import subprocess
from itertools import product

import pandas as pd
import pytest
from campaigns import row
from command_line import run

from linebalance import InputError
from linebalance.benchmarks import summarize
from linebalance.benchmarks.analysis.summary import FILES, TABLES
from linebalance.benchmarks.campaign.rows import to_frame
from linebalance.benchmarks.campaign.store import opened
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
        ([row("a", claimed_bound=6), row("b", objective=5)], ["claimed bound of 6", None]),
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


def test_groups_have_means_and_deviations_over_the_seeds():
    objectives = {("n100_1", 0): 10, ("n100_2", 0): 12, ("n100_1", 1): 12, ("n100_2", 1): 14}
    objectives |= {("n20_1", 0): 10, ("n20_1", 1): 10}
    rows = [
        row("a", f"far/{name}.alb", seed, objective=value, upper=10, labels='{"Order Strength": 1}')
        for (name, seed), value in objectives.items()
    ]
    summary = summarize(to_frame(rows))
    small, large = summary.groups.itertuples()
    assert (small.group, small.at_reference, small.reference_gap_sd) == ("n20", 1, 0)
    assert (large.group, large.problems, large.at_reference) == ("n100", 2, 0.5)
    assert (large.reference_gap, large.reference_gap_sd) == pytest.approx((0.2, math.sqrt(0.02)))
    assert "| 20.00 ± 14.14% |" in summary.to_markdown("groups")
    assert r"n100\_2 & a & 12 & - & - & 10 & 20.00\% & 13.00 $\pm$ 1.41 &" in summary.to_latex(
        "gaps"
    )
    assert summary.gaps.problem[0] == "far/n100_1.alb"
    assert summarize(to_frame(rows), "order strength,folder").groups.group.tolist() == ["1, far"]
    with pytest.raises(InputError, match=r"cannot group by 'colour'.*order_strength"):
        summarize(to_frame(rows), "colour")


def test_methods_are_tested_in_pairs_and_a_missing_plan_is_the_worst():
    values = {"a": [10] * 8, "b": [11, 12, 13, 14, 15, 16, None, 10], "c": [10] * 8}
    rows = [row(name, f"p{i}", objective=v) for name in values for i, v in enumerate(values[name])]
    ab, ac, bc, *times = summarize(to_frame(rows)).tests.itertuples()
    assert (ab.better, ab.equal, ab.worse, ab.p) == (7, 1, 0, 2 / 2**7)
    assert (bc.method, bc.against, bc.worse, ac.p) == ("b", "c", 7, 1)
    assert [test.holm_p for test in (ab, ac, bc)] == [6 / 2**7, 1, 6 / 2**7]
    assert [(test.measure, test.equal) for test in times] == [("seconds", 8)] * 3


def test_short_names_still_tell_problems_apart():
    rows = [row(file="x/a/1.txt"), row(file="x/b/1.txt", stations=3, keys='{"layout": "u"}')]
    summary = summarize(to_frame(rows))
    assert summary.gaps.name.tolist() == ["a/1", "b/1 m=3 layout=u"]
    assert summary.groups.group.tolist() == ["a", "b"]
    assert summarize(to_frame([row(file="a.alb"), row(file="a.toml")])).gaps.name[1] == "a.toml"


def test_references_are_the_runs_own_and_leave_out_what_is_contradicted():
    wrong = [row("a", "r", objective=5, bound=5), row("b", "r", objective=4, bound=3)]
    table = summarize(to_frame([*ROWS, *wrong])).references
    assert table.fillna(0).values.tolist() == [["p", 10, 10], ["q", 18, 20], ["r", 0, 0]]


def test_ranks_and_tests_against_a_control_match_a_calculation_by_hand():
    values = {"a": [10, 10, 10, 13], "b": [11, 12, 13, 10], "c": [12, 13, 14, 14]}
    rows = [row(name, f"p{i}", objective=v) for name in values for i, v in enumerate(values[name])]
    summary = summarize(to_frame(rows), control="b")
    assert summary.ranks[["method", "mean_rank", "best"]].values.tolist() == [
        ["a", 1.25, 3],
        ["b", 1.75, 1],
        ["c", 3, 0],
    ]
    assert (summary.ranks.friedman[0], summary.ranks.p[0]) == pytest.approx((6.5, math.exp(-3.25)))
    ba, bc, *_ = summary.tests.itertuples()
    assert (ba.against, ba.effect_size, ba.a12) == ("a", pytest.approx(-0.3), 5 / 16)
    assert (bc.against, bc.effect_size, bc.holm_p) == ("c", 1, 2 * bc.p)
    with pytest.raises(InputError, match="the control d is not among"):
        summarize(to_frame(rows), control="d")


def test_the_wide_table_has_a_row_for_each_problem_and_the_best_in_bold():
    values = {(1, 0): 10, (1, 1): 14, (2, 0): 11, (2, 1): 11}
    about = {"size": 9, "order_strength": 0.5, "seconds": 2}
    rows = [
        row("a", "p", seed, objective=value, parameters=f'{{"t0": {t0}}}', **about)
        for (t0, seed), value in values.items()
    ]
    summary = summarize(to_frame(rows), by="t0")
    assert summary.wide.values.tolist() == [["p", 9, 0.5, 10, 10, 12, 8**0.5, 2, 11, 11, 0, 2]]
    assert r"& \textbf{10} & 12.00 & 2.83 & 2.000 &  & 11 & \textbf{11.00} &" in summary.to_latex(
        "wide"
    )
    assert "| **10** | 12.00 |" in summary.to_markdown("wide")
    assert summary.groups[["group", "method"]].values.tolist() == [["1", "a"], ["2", "a"]]


def test_the_plots_over_time_follow_the_traces():
    traces = ["[[0.1,null,8],[1,15,8],[4,10,8]]", "[[2,11,8]]"]
    rows = [row(seed=s, objective=10 + s, seconds=5, trace=each) for s, each in enumerate(traces)]
    summary = summarize(to_frame(rows))

    def at(seconds, kind, **more):
        times, heights = summary.plot(kind=kind, **more).axes[0].lines[0].get_data()
        return heights[times <= seconds][-1]

    assert math.isnan(at(1.5, "convergence"))
    assert [at(t, "convergence") for t in (3, 5)] == pytest.approx([0.3, 0.05])
    assert [at(t, "time-to-target") for t in (3, 5)] == [0, 0.5]
    assert [at(t, "time-to-target", target=0.1) for t in (3, 5)] == [0.5, 1]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_tables_compile_and_fit_their_pages(tmp_path, monkeypatch):
    monkeypatch.setattr("linebalance.plots.canvas.save", lambda figure, path: None)
    methods = {"b": "", "my_file:rule": '{"t_0": 1}', "c": "", "d": ""}
    rows = [
        row(name, f"[p]_{i}", s, objective=i + s, size=i, order_strength=0.5, parameters=own)
        for name, own in [*methods.items(), ("my_file:rule", '{"t_0": 2}')]
        for i in range(45)
        for s in (1, 2)
    ]
    summary = summarize(to_frame(rows))
    assert "longtable" in summary.to_latex("gaps") and "longtable" not in summary.to_latex()
    summary.save(tmp_path)
    inputs = "".join(rf"\input{{{name}.tex}}\par " for name in TABLES)
    start = r"\documentclass{article}\usepackage{longtable}\begin{document}"
    (tmp_path / "paper.tex").write_text(rf"{start}{inputs}\end{{document}}")
    for name in ("paper.tex", "tables.tex"):
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", name]
        log = subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, check=True
        ).stdout
    assert "pages" in log and "Overfull" not in log


def test_no_figure_or_word_is_split_at_80_columns(tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    figures = {"objective": 179597.25, "bound": 123456.75, "seconds": 1234.5, "status": "feasible"}
    with opened(tmp_path / "runs.csv") as store:
        for method, seed in product(("milp-patterson-albracht", "didppy"), (0, 1)):
            store.append(row(method, "scholl/WEE-MAG.IN2", seed, stations=30, **figures))
    out = run("bench", tmp_path / "runs.csv", "--gaps", "--by", "family").out
    assert max(map(len, out.splitlines())) <= 80
    for whole in ("milp-patterson-albracht", "179597.25", "359194.5", "1234.500", "WEE-MAG"):
        assert whole in out.replace(",", "").split()


@pytest.mark.slow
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
