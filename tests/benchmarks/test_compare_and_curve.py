import pytest
from brute_force import brute_force, cases
from hypothesis import given, settings
from sampling import scaled

import linebalance as lb
from linebalance.benchmarks import compare, curve, generate_line
from linebalance.core.method import Method


@pytest.fixture
def line(examples):
    return lb.read_line(examples / "instrument.toml")


def spread(line, seed):
    """Twelve stations, and `seed` empty ones before them."""
    return {task.id: seed + int(task.id) for task in line.tasks}


def test_gaps_are_to_the_best_bound_of_any_method(line):
    table = compare(line, ["rpw", "search"], stations=4).set_index("method")
    assert table.attrs["bound"] == 61.2 and table.attrs["proved_by"] == "search"
    assert table.loc["rpw", "bound"] < 61.2
    assert table.loc["rpw", "gap"] == pytest.approx(1 - 61.2 / table.loc["rpw", "best"])
    assert table["status"].tolist() == ["feasible", "optimal"]
    assert table["runs"].tolist() == [1, 1]


def test_a_random_method_gets_every_seed(line):
    table = compare(line, {"mine": spread}, cycle_time=60, seeds=[0, 2, 4])
    row = table.iloc[0]
    assert row[["method", "runs", "best", "mean", "worst", "std"]].tolist() == [
        *("mine", 3, 12, 14, 16, 2)
    ]
    assert [run["seed"] for run in table.attrs["runs"]] == [0, 2, 4]


def test_a_method_that_refuses_or_fails_costs_the_others_nothing(examples):
    line = lb.read_line(examples / "dashboard.toml")
    table = compare(line, ["textbook", lambda line: 1 / 0, "auto"])
    assert table["status"].tolist() == ["refused", "unknown", "optimal"]
    assert "volume_limit" in table["note"][0] and "ZeroDivisionError" in table["note"][1]


def test_a_bound_that_a_plan_contradicts_is_left_out(line):
    wrong = Method("wrong", "", lambda problem, run: run.prove(6, "wrong"), exact=True)
    table = compare(line, [wrong, "auto"], cycle_time=60, seeds=1)
    assert (table.attrs["bound"], table.attrs["contradicted"]) == (5, ["wrong"])


def test_ctrl_c_keeps_the_runs_so_far(line):
    def impatient(line, seed):
        if seed == 2:
            raise KeyboardInterrupt
        return spread(line, seed)

    table = compare(line, [impatient, spread], cycle_time=60)
    assert table.attrs["interrupted"] and table["plans"].tolist() == [2, 2]


def test_sequencing_methods_compare(examples):
    mix = lb.read_mix(examples / "refrigerator.toml")
    table = compare(mix, ["goal-chasing", "search"], boundaries="closed")
    assert table.attrs["bound"] == pytest.approx(107.1538, abs=1e-4)
    assert table["gap"][0] > 0 == table["gap"][1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"methods": ["lcr", "lcr"]}, "two methods are called lcr"),
        ({"methods": ["best"]}, "unknown method"),
        ({"seeds": 0}, "at least one seed"),
        ({"methods": "lcr", "parameters": {"pso": {"particles": 3}}}, "pso, which is not compared"),
        ({"cycle_time": 10}, "longer than the cycle time"),
    ],
)
def test_a_bad_comparison_is_refused(line, arguments, message):
    with pytest.raises(lb.InputError, match=message):
        compare(line, **arguments)


def test_the_instrument_curve(line):
    table = curve(line)
    assert table["stations"].tolist() == [2, 3, 4, 5, 6, 7]
    assert table["cycle_time"].tolist() == [120, 82.2, 61.2, 54, 42, 42]
    assert set(table["status"]) == {"optimal"}
    assert curve(line, range(3, 8)).query("most_efficient")["stations"].tolist() == [4]
    assert lb.check(line, table.attrs["assignments"]["4"], stations=4).objective == 61.2


@settings(max_examples=scaled(25))
@given(cases(goals=("stations",), tasks=(1, 6)))
def test_the_curve_equals_brute_force(case):
    line, _ = case
    for row in curve(line, range(1, 5)).itertuples():
        best = brute_force(line, stations=row.stations)
        assert row.status == ("optimal" if best else "infeasible")
        assert best is None or row.cycle_time == float(best.objective)


def test_a_plan_carries_over_to_more_stations(line):
    def only_for_two(line, stations):
        return [range(1, 6), range(6, 13)] if stations == 2 else None

    table = curve(line, [2, 3], method=only_for_two)
    assert table["cycle_time"].tolist() == [138, 138]


def test_ctrl_c_keeps_the_counts_so_far(line):
    def impatient(line, stations):
        if stations == 3:
            raise KeyboardInterrupt
        return [[task.id for task in line.tasks]]

    table = curve(line, [2, 3, 4], method=impatient)
    assert table.attrs["interrupted"] and table["seconds"][2] == 0


def test_a_long_default_range_centres_on_the_goal():
    table = curve(generate_line(tasks=150, times="middle", stations=30), method="lcr", time_limit=0)
    assert table["stations"].tolist() == list(range(20, 40))


def test_a_plan_that_only_rounds_to_the_bound_is_not_optimal():
    models = [{"id": name, "demand": n, "times": [10.5]} for name, n in (("A", 2), ("B", 3))]
    weights = {"utility": 1, "smoothing": 1e-20}
    mix = lb.Mix.from_dict(
        {"launch_interval": 10, "station_lengths": [10], "weights": weights, "models": models}
    )
    table = compare(mix, {"batches": lambda mix: list("AABBB"), "auto": "auto"}, seeds=1)
    assert table.best[0] == table.best[1]
    assert table.status[0] == "feasible"
