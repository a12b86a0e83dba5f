"""What a released main offered and saved. Never edit the numbered folders."""

import dataclasses
import inspect
import json
import pkgutil
import tomllib
from pathlib import Path

import pytest
import typer

import linebalance as lb
from linebalance.benchmarks import summarize
from linebalance.cli.app import build
from linebalance.formats.suites import read_suite

FILES = Path(__file__).parent / "1"
SURFACE = json.loads((FILES / "surface.json").read_text())
COMMANDS = [key for key in SURFACE if key.startswith("command ")]


def spelled(parameter):
    """A parameter as surface.json has it: * if keyword only, and = if optional."""
    if parameter.kind == parameter.VAR_KEYWORD:
        return "**="
    star = "*" * (parameter.kind == parameter.KEYWORD_ONLY)
    return star + parameter.name + "=" * (parameter.default is not parameter.empty)


@pytest.mark.parametrize("key", COMMANDS)
def test_a_command_keeps_its_flags(key):
    command = typer.main.get_command(build()).commands[key.removeprefix("command ")]
    assert set(SURFACE[key]) <= {flag for option in command.params for flag in option.opts}


@pytest.mark.parametrize("name", [key for key in SURFACE if key not in COMMANDS])
def test_a_name_keeps_its_parameters(name):
    home, _, last = name.rpartition(".")
    owner = pkgutil.resolve_name(home)
    if dataclasses.is_dataclass(owner) and last in owner.__dataclass_fields__:
        return
    found, then = getattr(owner, last), SURFACE[name]
    if not then:
        return
    now = [spelled(parameter) for parameter in inspect.signature(found).parameters.values()]
    now = [each[:-1] if each[:-1] in then else each for each in now]  # a new default is no break
    positional = [parameter for parameter in then if not parameter.startswith("*")]
    assert now[: len(positional)] == positional
    assert set(then) <= set(now)
    assert all(parameter.endswith("=") for parameter in set(now) - set(then))


@pytest.mark.parametrize("name", ["generated", "instrument", "zoning", "refrigerator"])
def test_a_problem_file_keeps_every_key(name):
    path = FILES / f"{name}.toml"
    read = lb.read_mix if name == "refrigerator" else lb.read_line
    problem, saved = read(path), tomllib.loads(path.read_text("utf-8"))
    assert type(problem).from_dict(saved) == problem
    rows = "models" if name == "refrigerator" else "tasks"
    assert [row["id"] for row in problem.to_dict()[rows]] == [str(row["id"]) for row in saved[rows]]


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
@pytest.mark.parametrize(
    ("name", "read", "key"),
    [("zoning", lb.read_line, "assignment"), ("refrigerator", lb.read_mix, "sequence")],
)
def test_a_saved_plan_opens_whole(name, read, key, suffix):
    saved = json.loads((FILES / f"{name}-plan.json").read_text())
    checked = lb.check(read(FILES / f"{name}.toml"), FILES / f"{name}-plan{suffix}", time_limit=0)
    assert checked.valid and getattr(checked, key) == saved[key]
    assert checked.objective == pytest.approx(saved["objective"])


def test_a_saved_campaign_and_its_suite_open():
    runs = len((FILES / "campaign.csv").read_text().splitlines()) - 1
    assert summarize(FILES / "campaign.csv").methods["runs"].sum() == runs
    assert len(read_suite(FILES / "suite.csv")) == 3
