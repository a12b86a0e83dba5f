"""Signals, and what Windows does differently, which is only imitated here."""

import errno
import io
import json
import os
import signal
import subprocess
import sys

import pytest
from command_line import run

from linebalance.cli import output, signals, streams
from linebalance.core import files

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

SIGNALLED_SOLVE = """
import os, signal, sys
from linebalance.cli.app import main
from linebalance.core.runtime.run import Run

def offer(run, *given, offer=Run.offer):
    offer(run, *given)
    os.kill(os.getpid(), signal.SIGTERM)

Run.offer = offer
sys.exit(main())
"""
SIGNALLED_IMPORT = """
import os, signal, sys

class Impatient:
    def find_spec(self, name, *_):
        if name == "typer":
            try:
                os.kill(os.getpid(), signal.{name})
            except KeyboardInterrupt:
                {reaction}

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Impatient())
from linebalance.cli.app import main
sys.exit(main())
"""


def python(script, *arguments):
    return subprocess.run([sys.executable, "-P", "-c", script, *arguments], capture_output=True)


@posix
def test_sigterm_saves_the_plan_in_hand(tmp_path, examples):
    out = tmp_path / "plan.json"
    options = ["--method", "rpw", "--out", out]
    done = python(SIGNALLED_SOLVE, "balance", examples / "instrument.toml", *options)
    saved = json.loads(out.read_text())
    assert saved["interrupted"] and len(saved["assignment"]) == 12
    assert b"Traceback" not in done.stderr


@posix
@pytest.mark.parametrize(
    ("name", "reaction", "code"),
    [("SIGINT", "raise", 130), ("SIGINT", "raise ImportError", 130), ("SIGTERM", "raise", 143)],
)
def test_a_signal_at_start_up_prints_nothing(name, reaction, code):
    done = python(SIGNALLED_IMPORT.format(name=name, reaction=reaction), "--help")
    assert (done.returncode, done.stderr) == (code, b"")


def test_a_repeated_sigterm_does_not_cut_the_saving_short():
    stop = signals.Stop()
    with pytest.raises(KeyboardInterrupt):
        stop(signal.SIGTERM, None)
    assert stop(signal.SIGTERM, None) is None


def test_a_pipe_closed_on_windows_costs_no_file(tmp_path, monkeypatch):
    class Closed(io.TextIOWrapper):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    from linebalance.cli.app import main

    with Closed((tmp_path / "pipe").open("wb")) as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert main(["examples", str(tmp_path)]) == 0
    assert (tmp_path / "zoning.toml").exists()


def test_redirected_output_on_windows_keeps_chinese_names(monkeypatch):
    file = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stdout", file)
    monkeypatch.setattr(streams, "sys", type("Windows", (), vars(sys) | {"platform": "win32"}))
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    with streams.tolerant():
        output.say("装配")
    assert file.buffer.getvalue().decode().strip() == "装配"


def denied(*_, **__):
    raise PermissionError(errno.EACCES, "Permission denied")


def test_a_file_open_in_excel_is_refused_before_the_work(tmp_path, monkeypatch):
    (out := tmp_path / "line.json").write_text("open")
    monkeypatch.setattr(files, "open", denied, raising=False)
    outcome = run("generate", "--json", "--out", out)
    assert (outcome.code, outcome.out) == (2, "") and "open in another program" in outcome.err


def test_a_file_opened_during_the_work_gets_the_result_beside_it(tmp_path, monkeypatch):
    for name in ("line.json", "line-2.json"):
        (tmp_path / name).write_text("mine")
    monkeypatch.setattr(os, "replace", denied)
    outcome = run("generate", "--tasks", 3, "--out", tmp_path / "line.json")
    assert outcome.code == 2 and "saved as line-3.json instead" in outcome.err
    assert len(json.loads((tmp_path / "line-3.json").read_text())["tasks"]) == 3
    assert [path.read_text() for path in tmp_path.iterdir()].count("mine") == 2


def test_an_unwritable_folder_is_found_by_trying_since_windows_always_says_yes(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(files.Path, "touch", denied)
    outcome = run("generate", "--out", tmp_path / "line.json")
    assert outcome.code == 2 and "permission denied" in outcome.err
