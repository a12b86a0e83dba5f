import pytest
from command_line import run

import linebalance as lb


@pytest.fixture
def fridges(examples):
    return examples / "refrigerator.toml"


def test_the_terminal_shows_order_front_totals_and_verdict(fridges):
    code, out, _ = run("sequence", fridges, "--boundaries", "closed", "--pareto")
    assert code == 0
    for expected in (
        "Launch order: D A C A B A C A B A C A D",
        "Pareto front, 5 points, proven complete",
        "All 20 repeats",
        "Warning: station 5",
        "Proven best: an objective of 107.1538",
    ):
        assert expected in out


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_saved_result_reads_back_as_a_start(fridges, tmp_path, suffix):
    saved = tmp_path / f"order{suffix}"
    best = run("sequence", fridges, "--json", "--out", saved).json
    again = run("sequence", fridges, "--json", "--method", "goal-chasing", "--start", saved).json
    assert (again["sequence"], again["found_by"]) == (best["sequence"], "start")


def test_plot_report_and_model_are_saved(fridges, tmp_path):
    files = {"--plot": "a.svg", "--report": "a.html", "--export-model": "a.lp"}
    flags = [item for flag, name in files.items() for item in (flag, tmp_path / name)]
    assert run("sequence", fridges, *flags).code == 0
    assert all((tmp_path / name).stat().st_size > 1000 for name in files.values())


def test_parameters_reach_the_method(fridges):
    outcome = run("sequence", fridges, "--json", "--method", "ga", "--param", "generations=3")
    assert len(outcome.json["convergence"]) == 4


def test_a_table_takes_the_line_from_flags(tmp_path):
    table = tmp_path / "mix.csv"
    table.write_text("model,demand,S1,S2\nA,2,8,11\nB,1,12,5\n")
    refused = run("sequence", table)
    assert refused.code == 2 and "--launch-interval" in refused.err
    flags = ["--launch-interval", 10, "--station-lengths", 10, "--boundaries", "closed"]
    outcome = run("sequence", table, *flags, "--weights", "utility=1,smoothing=0", "--json")
    assert outcome.json["objective"] == 4


@pytest.mark.parametrize("goal", [[], ["--stations", 5], ["--cycle-time", 350]])
def test_a_line_is_balanced_first_or_takes_a_saved_plan(examples, tmp_path, goal):
    line, plan = examples / "dashboard.toml", tmp_path / "plan.json"
    assert run("balance", line, *goal, "--threads", 1, "--out", plan).code == 0
    fresh = run("sequence", line, *goal, "--threads", 1, "--json").json
    saved = run("sequence", line, "--plan", plan, "--json").json
    assert (fresh["repeats"], len(fresh["sequence"])) == (4000, 12)
    assert len(saved["station_utility"]) == fresh["balance"]["stations"]
    assert saved["status"] == fresh["status"] == "optimal"


def test_what_cannot_be_sequenced_is_said(examples, fridges, tmp_path):
    dashboard, plan = examples / "dashboard.toml", tmp_path / "plan.csv"
    plan.write_text("task,station\n1,1\n")
    for arguments, message in (
        ([examples / "instrument.toml"], "no models"),
        ([fridges, "--stations", 3], "--stations is for a line"),
        ([fridges, "--conveyor-speed", 0], "conveyor_speed must be above 0"),
        ([dashboard, "--plan", plan], "the plan is not valid"),
        ([dashboard, "--method", "rpw"], "unknown method"),
    ):
        outcome = run("sequence", *arguments)
        assert outcome.code == 2 and message in outcome.err
    assert run("sequence", dashboard, "--stations", 1).code == 1


def test_a_model_too_large_to_export_is_refused_before_it_is_built(tmp_path):
    mix, model = tmp_path / "mix.json", tmp_path / "mix.lp"
    run("generate", "--units", 10_000, "--stations", 21, "--out", mix)
    done = run("sequence", mix, "--export-model", model)
    assert done.code == 2 and "too many to build" in done.err and not model.exists()


UNEVEN = """
stations = 2
models = { A = 1, B = 1 }
tasks = [
    { id = "a", time = { A = 4, B = 0 } },
    { id = "b", time = { A = 4, B = 0 } },
    { id = "c", time = { A = 0, B = 4 } },
    { id = "d", time = { A = 0, B = 4 } },
]
"""


@pytest.fixture
def uneven(tmp_path):
    path = tmp_path / "uneven.toml"
    path.write_text(UNEVEN)
    return path


def test_a_new_balance_keeps_the_overload_low_and_hands_on_its_doubts(uneven):
    result = run("sequence", uneven, "--threads", 1, "--json").json
    assert (result["balance"]["second"], result["balance"]["second_objective"]) == ("overload", 0)
    assert result["utility_time"] == 0
    assert "no precedence at all" in result["warnings"][0]
    plain = run("sequence", uneven, "--threads", 1, "--then", "none", "--json").json
    assert plain["balance"]["second"] is None
    limited = run("sequence", uneven, "--threads", 1, "--machines-per-station", 1, "--json").json
    assert (limited["balance"]["second"], limited["status"]) == ("overload", "optimal")


def test_the_warning_names_options_that_remove_the_utility_time(uneven, tmp_path):
    plan = tmp_path / "plan.csv"
    plan.write_text("task,station\na,1\nb,1\nc,2\nd,2\n")
    heavy = run("sequence", uneven, "--plan", plan, "--json").json["warnings"][-1]
    assert "--then overload or --model-load each" in heavy
    lengths = heavy.split("--station-lengths ")[1].split(". ")[0]
    for flags in (["--plan", plan, "--station-lengths", lengths], ["--model-load", "each"]):
        assert run("sequence", uneven, *flags, "--threads", 1, "--json").json["utility_time"] == 0


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--layout", "u"], "cannot honour a U-line"),
        (["--max-operators", 2], "cannot honour max_operators"),
        (["--safety-factor", 1], "cannot honour uncertain times"),
        (["--then", "speed"], "then must be"),
        (["--then", "smooth", "--plan", "plan.csv"], "--then is for a new balance"),
        (["--certificate", "proof.json"], "no certificate covers sequencing"),
    ],
)
def test_what_sequencing_cannot_honour_is_refused_by_name(uneven, flags, message):
    outcome = run("sequence", uneven, *flags)
    assert outcome.code == 2 and message in outcome.err


def test_the_whole_plan_is_saved_and_checked_unit_by_unit(examples, tmp_path):
    day, saved = examples / "day.toml", tmp_path / "day.csv"
    flags = ["--whole-plan", "--method", "goal-chasing", "--json"]
    result = run("sequence", day, *flags, "--out", saved).json
    assert (len(result["sequence"]), result["repeats"]) == (200, 1)
    assert len(saved.read_text().splitlines()) == 201
    assert run("check", day, saved, *flags).json["objective"] == result["objective"]


TODAY = """task,A,B,station
a,4,2,1
b,4,2,1
c,2,2,1
d,2,4,2
"""
TWO_MODELS = ["--models", "A=1,B=1", "--precedence", "none", "--threads", 1]


@pytest.fixture
def today(tmp_path):
    path = tmp_path / "today.csv"
    path.write_text(TODAY)
    return path


@pytest.mark.parametrize(
    ("name", "balance"),
    [("day.json", "day.json"), ("day.xlsx", "day.xlsx"), ("day.csv", "day-balance.csv")],
)
def test_a_new_balance_is_shown_and_saved_with_the_sequence(today, tmp_path, name, balance):
    flags = [*TWO_MODELS, "--cycle-time", 6]
    made = run("sequence", today, *flags, "--out", tmp_path / name)
    assert made.out.index(" to move") < made.out.index("Launch order")
    assert "a new balance of 2 stations, which moves" in made.out
    assert run("check", today, tmp_path / balance, *flags).code == 0
    given = ["--plan", tmp_path / balance, "--start", tmp_path / name]
    assert run("sequence", today, *flags, *given, "--json").json["found_by"] == "start"


def test_the_report_of_a_sequence_has_its_balance(today, tmp_path):
    line = lb.read_line(today, models={"A": 1, "B": 1})
    result = lb.sequence(lb.balance(line, cycle_time=6, threads=1), threads=1)
    assert result.to_dict()["balance"]["stations"] == 2
    assert "The balance: What moves" in result._repr_html_()


def test_todays_plan_is_sequenced_though_a_station_is_too_slow(today, tmp_path):
    for plan in (today, "today"):
        result = run("sequence", today, *TWO_MODELS, "--cycle-time", 6, "--plan", plan, "--json")
        assert result.code == 0 and "balance" not in result.json
        assert "station 1 has load 8, over the cycle time 6" in result.json["warnings"][0]
        assert "launched every 6" in result.err
