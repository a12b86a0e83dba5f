"""A variant in a user's hands: its faults, its numbers, its limits and its results."""

import json
import math
import re
from decimal import Decimal
from fractions import Fraction
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from second_oracle import front

import linebalance as lb
from linebalance.benchmarks import bench, curve, generate_line
from linebalance.cli.app import main
from linebalance.milp import line_model, salbp1_model
from linebalance.views.verdicts import verdict

LINE = lb.Line(
    [
        lb.Task("a", 4, wage=3),
        lb.Task("b", 3, ["a"], wage=1, attributes={"risk": 2}),
        lb.Task("c", 5, ["a"]),
        lb.Task("d", 2, ["b", "c"], wage=2),
    ],
    cycle_time=8,
)
PAGE = Path(__file__).parents[3] / "docs" / "your-variant.md"


def pay(station):
    return 5 + max(task.wage for task in station.tasks)


def solve(line=LINE, method="auto", **functions):
    return lb.balance(line, method=method, variant=lb.Variant(**functions))


@pytest.mark.parametrize(
    ("functions", "said"),
    [
        ({"cost": lambda s: s.tasks[0].attributes["typo"]}, "cost raised KeyError: 'typo'"),
        ({"cost": lambda s: math.nan}, "cost returned nan .* a finite number"),
        ({"cost": lambda s: math.inf}, "returned inf .* forbid a station with allows"),
        ({"cost": lambda s: "3"}, "cost returned '3'"),
        ({"cost": lambda s: -0.5}, r"returned -0\.5 .* 0 or more"),
        ({"time": lambda s: None}, "time returned None"),
        ({"allows": lambda s: None}, "allows returned None .* True or False"),
        ({"time": lambda s: 8 - len(s.tasks)}, "must never lower it"),
        ({"time": lambda s: 9 if len(s.tasks) == 1 else 1}, "must never lower it"),
        ({"cost": lambda s: 1, "least_cost": lambda t: 1}, "at least 2, the sum of its tasks'"),
        ({"time": lambda s: 1, "least_time": lambda t: t.time}, "tasks' least_time"),
    ],
)
def test_a_fault_names_the_file_the_line_and_the_station(functions, said):
    with pytest.raises(lb.InputError, match=said) as error:
        solve(**functions)
    assert re.match(r"test_variant_use.py, line \d+: .*station \d with task", str(error.value))


@pytest.mark.parametrize("number", [float, Fraction, Decimal, np.float32, np.float64, np.array])
def test_a_tenth_is_a_tenth_in_any_type(number):
    tenth = number(0.1) if number is np.array else number("0.1")
    result = solve(allows=lambda s: np.bool_(len(s.tasks) == 1), cost=lambda s: tenth)
    assert (result.status, result.objective) == ("optimal", 0.4)


@pytest.mark.parametrize("method", ["search", "milp"])
@pytest.mark.parametrize(("base", "step"), [(10**20, 1), (1, Fraction(1, 10**25)), (0, 1e-15)])
def test_the_last_digit_decides(base, step, method):
    def cost(station):
        return base + step * (station.load - 6) ** 2 * (1 + station.number)

    line = LINE.replace(variant=lb.Variant(cost=cost))
    result = lb.balance(line, minimize="own", cycle_time=9, stations=3, method=method)
    [(best,)] = front(line, ["own"], 9, 3)
    assert result.status == "optimal"
    assert result.figures.objective == (best if base else Fraction(f"{best:.6g}"))


def test_a_floats_noise_neither_overloads_a_station_nor_breaks_a_share():
    line = lb.Line([lb.Task(name, 1) for name in "abc"], cycle_time="0.3")
    assert solve(line, time=lambda s: s.load * 0.1, least_time=lambda t: 0.1).stations == 1
    assert solve(line, time=lambda s: s.load / 11, least_time=lambda t: 1 / 11).stations == 1


def test_a_time_replaces_the_load_everywhere():
    result = solve(LINE.replace(cycle_time=4), time=lambda s: s.load / 2, cost=pay)
    assert (result.objective, result.loads, result.own_costs) == (15, [3.5, 3.5], [8, 7])
    frame = result.to_frame()
    assert frame.groupby("station").time.sum().tolist() == result.loads
    assert frame.own_cost.tolist() == [8, 8, 7, 7]
    page = result._repr_html_()
    assert "Base load" in page and "Own cost" in page and "never lowers" in page
    table = curve(LINE, [1, 2], variant=result.line.variant)
    assert table.cycle_time.tolist() == [7, 3.5]


def test_each_load_is_asked_about_once_by_the_search():
    asked = []
    line = generate_line(tasks=14, seed=3)
    result = solve(line, cost=lambda s: asked.append(s.tasks) or 1 + s.load % 7)
    repeats = len(asked) - len({tuple(task.id for task in tasks) for tasks in asked})
    assert result.status == "optimal" and all(asked)
    assert repeats == result.stations  # the checker's own calls


def test_the_checker_asks_for_itself_and_needs_no_cost_of_a_bad_station():
    variant = lb.Variant(allows=lambda s: len(s.tasks) < 3, cost=lambda s: 1 / (s.load < 9))
    checked = lb.check(LINE, [["a"], ["b", "c", "d"]], variant=variant)
    assert "your variant does not allow station 2 with tasks b, c, d" in checked.violations
    assert not lb.check(LINE, [["a", "c"], ["b", "d"]], variant=variant).valid


def test_a_plain_plan_and_a_users_heuristic_are_scored_by_the_cost():
    def spread_out(line):
        return [[task.id] for task in line.tasks]

    checked = lb.check(LINE, spread_out(LINE), variant=lb.Variant(cost=pay))
    assert (checked.status, checked.objective, checked.bound) == ("feasible", 26, 15)
    result = solve(method=spread_out, cost=pay)
    assert (result.status, result.objective) == ("feasible", 26)


def test_the_cost_may_come_second():
    result = lb.balance(LINE, then="own", variant=lb.Variant(cost=lambda s: s.load**2))
    assert (result.minimize, result.objective, result.second_objective) == ("stations", 2, 98)


def test_a_front_trades_the_cost_against_stations():
    table = curve(LINE, between=("stations", "own"), variant=lb.Variant(cost=lambda s: s.load**2))
    assert table.own.tolist() == [98, 66, 54] and table.attrs["complete"]


def test_a_conflict_names_the_variant():
    def trio(station):
        return len(station.tasks) == 3

    assert solve(allows=trio).conflict == ("the variant trio must allow every station",)
    slow = solve(time=lambda s: 100 * s.load)
    assert slow.conflict == ("the cycle time must be at most 8, by the times of your variant",)


def test_without_a_limit_the_stations_go_on_as_far_as_needed():
    assert solve(allows=lambda s: s.number % 5 == 0).objective == 10
    for functions in (
        {"cost": lambda s: 1 / s.number},
        {"cost": pay, "allows": lambda s: s.number > 6},
    ):
        with pytest.raises(lb.InputError, match="give a limit on the stations"):
            solve(**functions)
    rising = solve(cost=lambda s: s.number)
    assert rising.objective == 3 and "up to 4 stations" in rising.notes[0]
    assert "Within 4 stations and a cycle time of 8 with" in verdict(rising)
    assert "no plan within 108 stations with" in verdict(solve(allows=lambda s: s.number > 200))


@pytest.mark.parametrize(
    ("minimize", "functions"),
    [
        ("cycle_time", {"allows": lambda s: s.number > 4}),
        ("cycle_time", {"time": lambda s: s.load / s.number}),
        ("smooth", {"time": lambda s: s.load / s.number}),
        ("own", {"cost": lambda s: 1 if s.number == 9 else 10}),
    ],
)
def test_no_objective_is_proven_where_later_stations_would_beat_it(minimize, functions):
    with pytest.raises(lb.InputError, match="give a limit on the stations"):
        lb.balance(LINE, minimize=minimize, variant=lb.Variant(**functions))


def test_the_idle_time_counts_the_stations_that_a_variant_leaves_empty():
    late = lb.balance(LINE, minimize="idle", variant=lb.Variant(allows=lambda s: s.number > 4))
    assert (late.status, late.objective) == ("optimal", 7 * 5 - 14)


def test_a_result_never_passes_for_another_questions(tmp_path):
    def priced(price):
        return solve(cost=lambda s: price).problem_hash

    always = solve(allows=lambda s: True)
    assert priced(1) == priced(1) != priced(2)
    assert always.problem_hash != lb.balance(LINE).problem_hash
    assert "variant" not in always.line.to_dict() and always.to_dict()["variant"]
    assert "checked without it" in lb.check(LINE, always).notes[0]
    for refused in (
        lambda: always.certificate(tmp_path / "proof.json"),
        lambda: salbp1_model(always.line, 8),
        lambda: line_model(always.line),
        lambda: lb.balance(always.line, method="hoffmann"),
        lambda: lb.balance(always.line, max_operators=2),
        lambda: lb.balance(LINE, minimize="own"),
        lambda: lb.balance(LINE, minimize="idle", variant=lb.Variant(time=pay)),
    ):
        with pytest.raises(lb.InputError, match="variant"):
            refused()


def test_too_many_loads_for_the_memory_give_a_plan_and_a_true_bound():
    line = generate_line(tasks=60, seed=1)
    variant = lb.Variant(cost=lambda s: 10 + s.load, least_cost=lambda task: task.time)
    result = lb.balance(line, variant=variant, memory_limit=0.2, time_limit=0.5)
    assert sum(line.mean_times.values()) <= result.bound <= result.objective


def test_ctrl_c_inside_a_function_keeps_the_best_plan():
    calls = iter(range(10**9))

    def cost(station):
        if next(calls) == 400:
            raise KeyboardInterrupt
        return station.load % 7

    result = solve(generate_line(tasks=30, seed=1), cost=cost)
    assert result.interrupted and result.status == "feasible"


def test_the_flag_loads_a_file_whose_prints_stay_out_of_the_json(tmp_path, capfd, examples):
    file = tmp_path / "noisy_variant.py"
    file.write_text("import linebalance as lb\nmine = lb.Variant(cost=lambda s: print(s) or 2)\n")
    flags = ["--variant", f"{file}:mine", "--json"]
    assert main(["balance", str(examples / "pump.toml"), *flags]) == 0
    saved = json.loads(capfd.readouterr().out)
    assert (saved["variant"], saved["minimize"], saved["objective"]) == ("mine", "own", 8)


@pytest.mark.slow
def test_a_campaign_carries_the_variant_and_scores_by_it(tmp_path):
    extra = 5
    variant = lb.Variant(cost=lambda s: extra + max(task.wage for task in s.tasks))
    runs = bench([LINE], ["search"], variant=variant, out=tmp_path / "runs.csv")
    assert runs[["status", "objective"]].values.tolist() == [["optimal", 15]]
    assert variant.digest in runs["keys"][0]


@pytest.fixture(scope="module")
def recipes():
    """What the manual's recipes define, without their solves."""
    names = {"lb": lb}
    text = PAGE.read_text("utf-8").partition("## Recipes")[2]
    for block in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        assert len(block.splitlines()) <= 20
        if "lb.balance" not in block:
            exec(block.partition("\nassert")[0], names)
    return names


@pytest.fixture
def short_pump(examples):
    line = lb.read_line(examples / "pump.toml")
    return line.replace(tasks=line.tasks[:6])


@pytest.mark.parametrize("name", ["robots", "energy", "equipment", "ergonomics", "fatigue"])
def test_a_recipe_agrees_with_enumeration(recipes, short_pump, name):
    result = lb.balance(short_pump, cycle_time=70, stations=3, variant=recipes[name])
    [(best,)] = front(result.line, [result.minimize], 70, 3)
    assert (result.status, result.objective) == ("optimal", pytest.approx(best))


def test_the_budget_recipe_agrees_with_enumeration(recipes, short_pump):
    tasks, cycles = short_pump.tasks, []
    for stations in product(range(3), repeat=len(tasks)):
        at = dict(zip((task.id for task in tasks), stations, strict=True))
        if all(at[before] <= at[task.id] for task in tasks for before in task.predecessors):
            loads = sorted(sum(t.time for t in tasks if at[t.id] == k) for k in range(3))
            cycles.append(max(loads[1], loads[2] / 1.5))
    result = recipes["solve_model"](recipes["with_helpers"](short_pump, 3, helpers=1))
    assert result.objective == pytest.approx(min(cycles))
