import pytest
from command_line import run

from linebalance.benchmarks import reproduce
from linebalance.benchmarks.papers import dashboard, lingo, refrigerator
from linebalance.benchmarks.papers.figures import at_most, proven, same

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def table():
    with pytest.MonkeyPatch.context() as patch:
        for paper in (dashboard, refrigerator):
            patch.setattr(paper, "_RUNS", 1)
        return reproduce()


@pytest.mark.parametrize(
    ("section", "figure", "ours", "verdict"),
    [
        ("As printed", "Largest candidate at 60 s: efficiency", "80", "matches"),
        ("As printed", "Largest candidate at 60 s: smoothness", "15.8518", "not reproducible"),
        ("As printed", "Lingo model, 5 stations: cycle time", "54", "matches"),
        ("As printed", "Lingo model, 5 stations: efficiency", "88.89", "matches"),
        ("As printed", "Lingo model, 5 stations: smoothness", "7.8046", "not reproducible"),
        ("Like for like", "Kilbridge", "54", "not comparable"),
        ("Like for like", "Optimum, 2 to 7", "120, 82.2, 61.2, 54, 42, 42", ""),
        ("16 tasks", "Fewest stations without", "2", ""),
        ("32 separate", "Efficiency", "95.67", "not reproducible"),
        ("32 separate", "Smoothest loads", "287, 287, 287, 287", ""),
        ("The printed plan", "Volumes", "285, 150, 480, 653", "not reproducible"),
        ("The printed plan", "Keeps its own limits", "no", "not reproducible"),
        ("The proven optima", "With the constraints: summed", "26", ""),
        ("The proven optima", "Without the constraints: cycle time", "47", ""),
        ("Open", "Optimum: sequence", "ABCAACBACAADD", ""),
        ("Open", "Pareto front: points", "33", ""),
        ("Closed", "Optimum: objective", "107.1538", ""),
        ("Closed", "Pareto front: two lowest", "158, 164", "matches"),
    ],
)
def test_figures_and_verdicts(table, section, figure, ours, verdict):
    rows = table[table["section"].str.startswith(section) & table["figure"].str.startswith(figure)]
    assert rows[["ours", "verdict"]].to_numpy().tolist() == [[ours, verdict]]


def test_every_difference_has_a_reason_and_every_optimum_a_proof(table):
    assert table["paper"].unique().tolist() == ["lingo", "ga-sa", "pso", "tabu-pso"]
    assert table[table["verdict"].isin(["not comparable", "not reproducible"])]["reason"].all()
    assert not table["ours"].str.contains("not proven").any()
    assert table.copy().attrs["results"] is table.attrs["results"]


def test_no_run_time_and_no_answer_to_another_question_is_an_improvement(table):
    assert set(table[table["figure"].str.startswith("Seconds")]["verdict"]) == {"not comparable"}
    assert "improved on" not in set(table["verdict"])


def test_the_command_exits_with_130_after_ctrl_c_and_saves_its_rows(monkeypatch, tmp_path):
    def interrupted(study):
        yield same("A figure", "1", 1)
        raise KeyboardInterrupt

    monkeypatch.setitem(lingo.PAPER.sections, "As printed", interrupted)
    assert run("reproduce", "lingo", "--out", tmp_path / "rows.csv").code == 130
    assert "A figure" in (tmp_path / "rows.csv").read_text()


def test_verdicts_follow_from_the_numbers():
    assert same("", "88.9", 88.889).verdict == "matches"
    assert same("", "88.9", 88.8).verdict == "not reproducible"
    assert same("", "1, 2", [1]).verdict == same("", "1", None).verdict == "not reproducible"
    assert [at_most("", "60", ours).verdict for ours in (54, 60, 61)] == [
        "improved on",
        "matches",
        "not reproducible",
    ]
    assert proven(same("", "5", 5), False).ours == "5 (not proven)"


def test_ctrl_c_keeps_the_figures_so_far():
    def impatient(phrase):
        if phrase.endswith("kw"):
            raise KeyboardInterrupt

    table = reproduce(1, progress=impatient)
    assert table.attrs["interrupted"] and len(table) == 4
