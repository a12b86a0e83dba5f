"""Files of format 1 must open whole in every later release. Never edit those in format1/."""

import json
import tomllib
from pathlib import Path

import pytest
from table_files import as_assignment

import linebalance as lb
from linebalance.formats.plans.any_plan import as_sequence

FILES = Path(__file__).parent / "format1"
PLAN = {"a": 1, "b": 1, "c": 2, "007": 3}
HOW_IT_RAN = {"seconds", "trace", "notes", "warnings", "found_by", "proved_by", "convergence"}
# A later release may prove more.
PROOF = {"status", "bound", "gap", "smoothing_proven", "smoothing_bound"}


def includes(now, then):
    """Later releases may add keys, and must keep every old one with its value."""
    if isinstance(then, dict):
        return all(key in now and includes(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(includes, now, then))
    return now == (pytest.approx(then) if isinstance(then, float) else then)


def assert_same_result(result, name):
    now, then = result.to_dict(), json.loads((FILES / name).read_text())
    assert then.keys() <= now.keys()
    assert includes(now, {key: then[key] for key in then.keys() - HOW_IT_RAN - PROOF})


@pytest.mark.parametrize(
    ("read", "name", "keys"),
    [
        (lb.read_line, "line.toml", "line.toml"),
        (lb.read_line, "line.json", "line.toml"),
        (lb.read_mix, "mix.toml", "mix.toml"),
    ],
)
def test_problem_files_keep_every_key(read, name, keys):
    assert includes(read(FILES / name).to_dict(), tomllib.loads((FILES / keys).read_text()))


def test_a_balancing_result_keeps_its_plan_keys_and_figures():
    line = lb.read_line(FILES / "line.toml")
    assert as_assignment(FILES / "balance.json", line) == PLAN
    assert as_assignment(FILES / "balance.csv", line) == PLAN
    assert_same_result(lb.balance(line, method="lcr", start=PLAN), "balance.json")


def test_a_sequencing_result_keeps_its_plan_keys_and_figures():
    assert as_sequence(FILES / "sequence.json") == ["A", "B", "A"]
    assert as_sequence(FILES / "sequence.csv") == ["A", "B", "A"]
    result = lb.sequence(lb.read_mix(FILES / "mix.toml"), method="goal-chasing")
    assert_same_result(result, "sequence.json")
