"""What a released main offered and saved. Never edit the numbered folders."""

import dataclasses
import inspect
import json
import pkgutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest
import typer

import linebalance as lb
from linebalance.benchmarks import summarize
from linebalance.cli.app import build, main
from linebalance.formats.suites import read_suite

RELEASES = Path(__file__).parent
SURFACE = {
    f"{path.parent.name} {name}": value
    for path in sorted(RELEASES.glob("*/surface.json"))
    for name, value in json.loads(path.read_text()).items()
}
COMMANDS = [key for key in SURFACE if " command " in key]
PLAN_PARTS = ("assignment", "legs", "operators", "workers", "order", "sequence")
# These tables hold another plan than their JSON file, with the same objective.
SOLVED_AGAIN = {("workers-plan", ".csv"), ("workers-plan", ".xlsx")}


def saved(pattern):
    """Run a test on each release's files of one kind."""
    paths = sorted(RELEASES.glob(f"*/{pattern}"))
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parent.name}/{p.name}")


def read_problem(path):
    return (lb.read_mix if path.stem == "refrigerator" else lb.read_line)(path)


def spelled(parameter):
    """A parameter as surface.json has it: * if keyword only, and = if optional."""
    if parameter.kind == parameter.VAR_KEYWORD:
        return "**="
    star = "*" * (parameter.kind == parameter.KEYWORD_ONLY)
    return star + parameter.name + "=" * (parameter.default is not parameter.empty)


@pytest.mark.parametrize("key", COMMANDS)
def test_a_command_keeps_its_flags(key):
    command = typer.main.get_command(build()).commands[key.split()[-1]]
    assert set(SURFACE[key]) <= {flag for option in command.params for flag in option.opts}


@pytest.mark.parametrize("key", [key for key in SURFACE if key not in COMMANDS])
def test_a_name_keeps_its_parameters(key):
    home, _, last = key.split()[-1].rpartition(".")
    owner = pkgutil.resolve_name(home)
    if dataclasses.is_dataclass(owner) and last in owner.__dataclass_fields__:
        return
    found, then = getattr(owner, last), SURFACE[key]
    if not then:
        return
    now = [spelled(parameter) for parameter in inspect.signature(found).parameters.values()]
    now = [each[:-1] if each[:-1] in then else each for each in now]  # a new default is no break
    positional = [parameter for parameter in then if not parameter.startswith("*")]
    assert now[: len(positional)] == positional
    assert set(then) <= set(now)
    assert all(parameter.endswith("=") for parameter in set(now) - set(then))


@saved("*.toml")
def test_a_problem_file_keeps_every_key(path):
    problem, keys = read_problem(path), tomllib.loads(path.read_text("utf-8"))
    assert type(problem).from_dict(keys) == problem
    rows = "models" if isinstance(problem, lb.Mix) else "tasks"
    assert [row["id"] for row in problem.to_dict()[rows]] == [str(row["id"]) for row in keys[rows]]


@saved("*-plan.*")
def test_a_saved_plan_opens_whole(path):
    then = json.loads(path.with_suffix(".json").read_text())
    problem = read_problem(path.with_name(f"{path.stem.removesuffix('-plan')}.toml"))
    checked = lb.check(problem, path, time_limit=0)
    assert checked.valid
    assert checked.objective == pytest.approx(then["objective"])
    if (path.stem, path.suffix) in SOLVED_AGAIN:
        table = pd.read_csv(path.with_suffix(".csv"))
        then["assignment"] = dict(zip(table["task"], table["station"], strict=True))
    for part in PLAN_PARTS:
        assert getattr(checked, part, None) == then.get(part)


@saved("campaign.csv")
def test_a_saved_campaign_and_its_suite_open(path):
    suite = path.with_name("suite.csv")
    assert summarize(path).methods["runs"].sum() == len(path.read_text().splitlines()) - 1
    assert len(read_suite(suite)) == len(suite.read_text().splitlines()) - 1


@saved("*-certificate.json")
def test_a_saved_certificate_is_still_accepted(path):
    assert main(["verify", str(path)]) == 0
