import json
import os
import shlex
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest
from command_line import run
from snippets import commands

import linebalance as lb
from linebalance.cli import app, output, progress, screen
from linebalance.core.runtime import compilation
from linebalance.core.runtime.run import TracePoint

PROGRAM = [sys.executable, "-m", "linebalance.cli"]


def test_help_lists_every_command_and_imports_nothing_heavy():
    script = "import sys; from linebalance.cli.app import main; main(['-h']); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    *lines, modules = done.stdout.splitlines()
    listed = lines[lines.index("Commands:") + 1 :]
    assert [line.split()[0] for line in listed] == list(app.COMMANDS)
    heavy = {"numpy", "numba", "pandas", "matplotlib", "pyomo", "jinja2", "networkx", "rich"}
    assert not heavy.intersection(modules.split())


def test_version():
    assert run("--version") == (0, f"linebalance {lb.__version__}\n", "")


def test_a_wrong_option_is_bad_input():
    outcome = run("balance", "line.csv", "--stations", "five")
    assert (outcome.code, outcome.out) == (2, "")
    assert "--stations" in outcome.err


def test_examples_are_copied_and_never_overwritten(tmp_path, examples):
    (tmp_path / "instrument.csv").write_text("mine")
    outcome = run("examples", tmp_path)
    assert outcome.code == 0
    assert (tmp_path / "instrument.csv").read_text() == "mine"
    assert "instrument.csv (already there" in outcome.out
    assert (tmp_path / "zoning.toml").read_bytes() == (examples / "zoning.toml").read_bytes()
    assert not list(tmp_path.rglob("*.py"))


def test_examples_refuse_a_file_for_a_folder(tmp_path):
    (tmp_path / "taken").write_text("mine")
    outcome = run("examples", tmp_path / "taken")
    assert outcome.code == 2
    assert "not a folder" in outcome.err


def test_a_table_prints_as_strict_json(capsys):
    table = pd.DataFrame({"n": np.arange(2), "gap": [np.nan, np.inf], "a": ["é", None]})
    output.print_records(table)
    assert json.loads(capsys.readouterr().out) == [
        {"n": 0, "gap": None, "a": "é"},
        {"n": 1, "gap": None, "a": None},
    ]


def test_a_narrow_terminal_cuts_no_figure(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    figures = {f"column{k}": 123456.5 + k for k in range(6)}
    row = figures | {"gap": "12.5%", "note": "many words " * 9 + "end"}
    output.print_table(list(row), [list(row.values())], right=[*figures, "gap"])
    words = capsys.readouterr().out.split()
    assert {*(str(123456.5 + k) for k in range(6)), "12.5%", "end"} <= set(words)


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_shows_time_plan_bound_and_gap(terminal, capsys, monkeypatch):
    for wait in ("_FIRST_WAIT", "_FIRST_LINE", "_REDRAW"):
        monkeypatch.setattr(progress, wait, 0.01)
    monkeypatch.setattr(screen.Screen, "is_terminal", terminal)
    monkeypatch.setenv("TERM", "xterm")
    expected, seen = "of 60 s: stations 50, bound 48, gap 4%", ""
    with progress.solving(60, "stations") as update:
        update(TracePoint(0.0, 50, 48))
        for _ in range(3000):
            seen += capsys.readouterr().err
            if expected in seen:
                break
            time.sleep(0.01)
    assert expected in seen
    assert ("\r" in seen) == terminal


def test_compilation_is_announced_once(capsys):
    with progress.working():
        for _ in range(2):
            compilation.begin()
            compilation.end()
    assert capsys.readouterr() == ("", progress.COMPILING + "\n")


def test_a_closed_pipe_costs_no_file(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*PROGRAM, "examples", tmp_path], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.returncode == 0
    assert b"Error" not in done.stderr
    assert (tmp_path / "zoning.toml").exists()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs Linux")
@pytest.mark.parametrize(("redirection", "cause"), [(">/dev/full", "No space"), (">&-", "closed")])
def test_a_full_or_closed_output_gives_one_message_and_costs_no_file(tmp_path, redirection, cause):
    command = shlex.join([*PROGRAM, "generate", "--json", "--out", str(tmp_path / "line.json")])
    done = subprocess.run(f"{command} {redirection}", shell=True, capture_output=True, text=True)
    saved, error = done.stderr.splitlines()
    assert done.returncode == 2 and "standard output" in error and cause in error
    assert "Saved" in saved and len(lb.read_line(tmp_path / "line.json").tasks) == 50


def test_a_plot_that_fails_costs_no_other_file(tmp_path, examples, monkeypatch):
    def failing(*_, **__):
        raise RuntimeError("no such font")

    monkeypatch.setattr("matplotlib.figure.Figure.savefig", failing)
    files = {"--plot": "a.pdf", "--out": "a.csv", "--certificate": "a.json"}
    flags = [item for flag, name in files.items() for item in (flag, tmp_path / name)]
    outcome = run("balance", examples / "instrument.toml", "--method", "rpw", *flags)
    assert outcome.code == 2 and "a.pdf: cannot draw a .pdf file (no such font)" in outcome.err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.csv", "a.json"]


@pytest.mark.parametrize("name", ["plan.csv", "plan.tsv", "plan.xlsx"])
def test_a_run_with_no_plan_leaves_an_old_plan_alone(tmp_path, examples, name):
    (plan := tmp_path / name).write_text("mine")
    impossible = ["--stations", 1, "--cycle-time", 60]
    outcome = run("balance", examples / "instrument.toml", *impossible, "--out", plan)
    assert outcome.code == 1 and "left as it is" in outcome.err and plan.read_text() == "mine"


@pytest.mark.parametrize("name", app.COMMANDS)
def test_help_ends_with_two_examples_that_parse(name):
    *_, heading, first, second = run(name, "--help").out.splitlines()
    assert heading == "Examples:"
    for example in (first, second):
        program, command, *arguments = shlex.split(example)
        assert (program, command) == ("linebalance", name)
        commands()[name].make_context(name, arguments)


def test_help_groups_its_flags_and_offers_none_that_is_refused():
    shown = run("balance", "--help").out
    places = [shown.index(text) for text in ("Main options:", "  --out", "The line:", "  --layout")]
    assert places == sorted(places)
    shown = run("sequence", "--help").out
    refused = ("--layout", "--max-operators", "--confidence", "--workers", "--setups")
    assert "--model-load" in shown and not [flag for flag in refused if flag in shown]
