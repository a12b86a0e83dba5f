"""Each objective on the command line: its flags, its words, and its place in the saved files."""

import html

import pandas as pd
import pytest
from command_line import run

# Today the loads are 9, 7 and 4. Station costs are 1, plus 10 times the highest wage.
LINE = """
unit = "s"
cycle_time = 10
station_cost = 1
tasks = [
  { id = "a", time = 5, wage = 1, attributes = { risk = 4 }, current_station = 1 },
  { id = "b", time = 4, wage = 3, attributes = { risk = 4 }, current_station = 1, predecessors = ["a"] },
  { id = "c", time = 7, wage = 1, attributes = { risk = 1 }, current_station = 2, machine = "press" },
  { id = "d", time = 4, wage = 3, attributes = { risk = 2 }, current_station = 3 },
]
"""  # noqa: E501
WITHIN = "within 3 stations and a cycle time of 10 s"
LIMITS = ["--stations", 3, "--cycle-time", 10, "--threads", 1]


@pytest.fixture
def line(tmp_path):
    path = tmp_path / "line.toml"
    path.write_text(LINE)
    return path


@pytest.mark.parametrize(
    ("name", "asked", "best", "better"),
    [
        ("cost", "lowest cost", "a cost of 53", "costs less"),
        ("moves", "fewest moves", "0 moves", "moves fewer tasks"),
        ("idle", "least idle time", "4 s of idle time", "has less idle time"),
        ("max:risk", "least risk at the worst station", "risk of 6 at the worst station", "has"),
        ("smooth", "most even loads", "squared loads of 138", "has more even loads"),
        ("stations", "fewest stations", "3 stations", "has fewer stations"),
    ],
)
def test_a_verdict_names_the_objective_and_the_limits(line, name, asked, best, better):
    out = run("balance", line, *LIMITS, "--minimize", name).out
    assert f"4 tasks, the {asked} {WITHIN}" in out
    assert f"Proven best: {best}. W{WITHIN[1:]}, no plan {better}" in out


def test_pins_and_the_second_objective_are_part_of_the_question(line):
    flags = ["--minimize", "cost", "--then", "moves", "--pin", "a", "--pin", "b=1"]
    out = run("balance", line, *LIMITS, *flags, "--machine-costs", "press=40").out
    assert f"{WITHIN} with tasks a and b pinned, and then the fewest moves" in out
    assert "a cost of 113" in out and "Proven fewest moves: 0 tasks." in out


def test_the_saved_files_have_costs_attributes_and_the_rate(line, tmp_path):
    files = ["--out", tmp_path / "a.xlsx", "--report", tmp_path / "a.html"]
    out = run("balance", line, "--rate", "330/h", "--minimize", "cost", "--threads", 1, *files).out
    sheets = pd.read_excel(tmp_path / "a.xlsx", sheet_name=None, engine="calamine")
    assert sheets["Stations"]["Risk"].sum() == 11
    assert sheets["Stations"]["Cost"].sum() == pytest.approx(3 + 5 * 120 / 11)
    summary = dict(sheets["Summary"].to_numpy())
    assert summary["Cost today"] == "79.3636"
    for text in (out, html.unescape((tmp_path / "a.html").read_text("utf-8")), str(summary)):
        assert "10.9091 s (330/h)" in text and "10.90909" not in text


def test_a_rate_is_rounded_in_a_violation_unless_that_hides_the_cause(line, tmp_path):
    (plan := tmp_path / "plan.csv").write_text("task,station\na,1\nb,2\nc,1\nd,2\n")
    assert "load 12, over the cycle time 10.9091\n" in run("check", line, plan, "--rate=330/h").out
    line.write_text(LINE.replace("time = 5", "time = 3.9091"))
    assert (
        "10.9091, over the cycle time 10.90909091" in run("check", line, plan, "--rate=330/h").out
    )


def test_check_and_compare_take_an_objective(line, tmp_path):
    (plan := tmp_path / "plan.csv").write_text("task,station\na,1\nb,1\nc,2\nd,3\n")
    flags = [*LIMITS, "--minimize", "cost"]
    out = run("check", line, plan, *flags).out
    assert f"not the best {WITHIN}: its cost is 73 and the optimum is 53" in out
    out = run("compare", line, *flags, "--method", "auto,textbook").out
    assert ": cost" in out and "bound 53" in out and "textbook cannot minimise cost" in out
