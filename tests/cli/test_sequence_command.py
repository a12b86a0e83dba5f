import pytest
from command_line import run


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
