import json
import os
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest
from command_line import run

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
    output.print_json(pd.DataFrame({"n": np.arange(2), "gap": [np.nan, np.inf], "a": ["é", None]}))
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
