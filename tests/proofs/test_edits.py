"""No certificate passes with a false claim, whatever is done to it."""

import copy
import json
import random
import re
from fractions import Fraction
from math import inf

import pytest
from certificates import as_read, optimum, question, verdict

import linebalance as lb
from linebalance.certifying.certify import write_certificate
from linebalance.core.balancing import checker
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.plan import Plan
from linebalance.proofs.argument import Argument
from linebalance.proofs.statement import spelled
from linebalance.proofs.sweeps import by_sweep
from linebalance.proofs.writer import grid


def exactly(value, problem):
    """A claimed value: a float stands for the nearest possible one."""
    number, step = Fraction(str(value)), grid(problem)
    near = round(number / step) * step
    return near if abs(near - number) <= number / 10**15 else number


def holds(data):
    """Whether a certificate's claims are true, by the package's checker and brute force."""
    best = optimum(data["problem"])
    if data["bound"] is None:
        return best is None and data["assignment"] is None
    line, problem = lb.Line.from_dict(data["problem"]), as_read(data["problem"])
    goal = choose_goal(line)
    plan = checker.completed(line, Plan(data["assignment"]), goal)
    return (
        not checker.violations(line, plan, goal)
        and checker.measure(line, plan, goal).objective == exactly(data["objective"], problem)
        and exactly(data["bound"], problem) <= best
    )


def places(value):
    keys = value if isinstance(value, dict) else range(len(value))
    for key in keys:
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def scramble(part, rng):
    """Drop or change any one value in a part of a certificate."""
    holder, key = rng.choice(list(places(part)))
    value = holder[key]
    if isinstance(value, int | float) and rng.random() < 0.9:
        holder[key] = rng.choice([value + 1, value - 1, value * 2, value // 2, 0])
    elif isinstance(value, str) and rng.random() < 0.7:
        words = value.split() or [""]
        other = rng.choice(["", "t0", "t1", "u", "forward", "backward", f"{rng.randrange(64):x}"])
        words[rng.randrange(len(words))] = other
        holder[key] = " ".join(words).strip()
    else:
        del holder[key]


def loosen(data, rng):
    """Make the problem easier, so that the old bound may be beaten."""
    problem = data["problem"]
    task, choice = rng.choice(problem["tasks"]), rng.randrange(6)
    if choice == 0:
        task["time"] = 0
    elif choice == 1:
        for each in problem["tasks"]:
            each.pop(rng.choice(["predecessors", "stations", "excluded_stations"]), None)
    elif choice == 2:
        problem["layout"] = "u"
    elif choice == 3:
        key = rng.choice([key for key in ("cycle_time", "stations") if key in problem])
        problem[key] = int(problem[key] * rng.uniform(1, 1.5)) + 1
    elif choice == 4:
        for key in ("together", "apart", "volume_limit", "attribute_limits", "station_accepts"):
            problem.pop(key, None)
    else:
        scramble(problem, rng)


def overclaim(data, rng):
    """Put a worse plan in, and claim that it is optimal or that there is no plan."""
    if data["assignment"] is None or rng.random() < 0.2:
        data.update(assignment=None, objective=None, bound=None)
        data["proof"]["bound"] = None
        return
    problem = as_read(data["problem"])
    for _ in range(20):
        task = rng.choice(problem.ids)
        plan = data["assignment"] | {task: max(1, data["assignment"][task] + rng.choice([-1, 1]))}
        try:
            value = spelled(problem.objective(plan))
        except ValueError:
            continue
        data.update(assignment=plan, objective=value, bound=value)
        data["proof"]["bound"] = value


def certified(seed, path):
    """A true certificate, as the writer gives it or with a pass in place of a short argument."""
    keys = question(seed, tasks=(2, 6))
    try:
        result = lb.balance(lb.Line.from_dict(keys), method="search", threads=1)
    except lb.InputError:
        return None
    if result.status == "unknown":
        return None
    assert write_certificate(result, path).complete
    data = json.loads(path.read_text())
    assert holds(data) and verdict(data, path.parent)[0] == 0
    if seed % 2 and len(data["proof"]) > 2:
        bound = data["proof"]["bound"]
        argument = Argument(as_read(keys), bound and Fraction(str(bound)), inf)
        if all(argument.trial.windows.values()):
            data["proof"] = {"bound": bound, **by_sweep(argument, 1).keys}
    data["proof"]["steps"] = 10**6
    return data


@pytest.mark.parametrize("first", range(0, 80, 20))
def test_no_edit_passes_with_a_false_claim(first, tmp_path):
    codes = []
    for seed in range(first, first + 20):
        rng, true = random.Random(seed), certified(seed, tmp_path / "true.json")
        for _ in range(30 if true else 0):
            data = copy.deepcopy(true)
            rng.choice([loosen, loosen, overclaim, scramble])(data, rng)
            if data.get("proof") and rng.random() < 0.3:
                scramble(data["proof"], rng)
            codes.append(verdict(data, tmp_path)[0])
            assert codes[-1] or holds(data), data
    assert min(codes.count(0), codes.count(1)) > 30


@pytest.fixture(scope="module")
def page(examples):
    text = (examples.parent / "docs" / "appendix" / "verifier-rules.md").read_text("utf-8")
    return re.search(r"```json\n(.*?)```", text, re.DOTALL)[1]


def test_the_pages_certificate_is_verified_in_words(page, tmp_path):
    code, said = verdict(page, tmp_path)
    assert code == 0 and "it is optimal" in said
    assert "The tasks weigh 3, and no station holds more than 1, so 3 stations are needed." in said


def test_a_lower_bound_follows_too_but_is_not_called_optimal(page, tmp_path):
    code, said = verdict(json.loads(page) | {"bound": 2}, tmp_path)
    assert code == 0 and "no plan's is below 2" in said and "optimal" not in said


@pytest.mark.parametrize(
    ("old", "new", "code", "cause"),
    [
        ('"cycle_time": 10', '"cycle_time": 12', 1, "a station can hold 2 of weights 1"),
        ('"cycle_time": 10', '"cycle_time": 12, "cycle_time": 10', 2, "a key is repeated"),
        ('"cycle_time": 10', '"cycle_time": true', 2, "cycle_time must be"),
        ('"cycle_time": 10', '"cycle_time": NaN', 2, "NaN"),
        ('"cycle_time": 10', '"cycle_time": 1e999999999', 2, "too many digits"),
        ('"cycle_time": 10', '"cycle_time": 11.9999999999999999', 2, "too many digits"),
        ('"cycle_time": 10', '"cycle_time": "1/0"', 2, "cycle_time must be"),
        ('"cycle_time": 10', '"cycle_time": "__import__(1)"', 2, "cycle_time must be"),
        ('"cycle_time": 10', '"name": "no goal"', 2, "no goal"),
        ('"cycle_time": 10', '"cycle_time": 10, "max_operators": 2', 2, "max_operators"),
        ('"cycle_time": 10', '"cycle_time": 10, "station_lengths": [1]', 2, "station_lengths"),
        ('"cycle_time": 10', '"launch_interval": 10', 2, "sequencing is not covered"),
        ('"cycle_time": 10', '"cycle_time": 10, "layout": "two-sided"', 2, "layout"),
        ('"id": "a"', '"id": "a", "sd": 1', 2, "sd"),
        ('"id": "a"', '"id": "a", "predecessors": ["a"]', 2, "loop"),
        ('"id": "a"', '"id": "b"', 2, "repeated"),
        ('"time": 6}]', '"time": {}}]', 2, "a time is missing"),
        ('"time": 6}]', '"time": -6}]', 2, "out of range"),
        ('"format": 1', '"format": 2', 2, "format"),
        ('"format": 1', '"format": true', 2, "format"),
        ('"format": 1', '"format": 1, "checksum": 0', 2, "checksum"),
        ('"format": 1', '"format": ' + "[" * 100_000, 2, "recursion"),
        ('"format": 1', '"format": ' + "9" * 100_000, 2, "digits"),
        ('"a": 1', '"a": true', 1, "station of task a"),
        ('"a": 1', '"a": 2', 1, "over its limit in time"),
        ('"a": 1', '"a": 1, "d": 1', 1, "other tasks"),
        ('"objective": 3', '"objective": 2', 1, "another value"),
        ('"bound": 3,\n', '"bound": 4,\n', 1, "the proof is of the bound 3"),
        ('"bound": 3,\n', '"bound": null,\n', 1, "bound"),
        ('"steps": 10', '"steps": 1', 1, "more steps"),
        ('"steps": 10', '"steps": 10, "trust": 1', 1, "trust"),
        ("[1, 1, 1]", "[1, 1, -1]", 1, "a weight"),
        ('"weights 1", 1, 2', '"weights 1", 1, 1', 1, "can hold their tasks"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_damaged_certificate_is_refused_with_its_cause(page, tmp_path, old, new, code, cause):
    assert old in page
    found, said = verdict(page.replace(old, new), tmp_path)
    assert found == code and cause in said


def test_an_oversized_file_is_refused(page, tmp_path):
    assert verdict(page + " " * 50_000_000, tmp_path) == (
        2,
        "Not a certificate: the file has over 50,000,000 bytes.",
    )


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"models": {f"m{k}": 1 for k in range(1001)}}, "too many models"),
        ({"apart": [[]] * 10_001}, "apart groups is out of range"),
    ],
)
def test_a_problem_that_would_take_long_to_read_is_refused(keys, cause):
    tasks = [{"id": str(k), "time": 1} for k in range(100)]
    with pytest.raises(ValueError, match=cause):
        as_read({"cycle_time": 10, "tasks": tasks, **keys})
