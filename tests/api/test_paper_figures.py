"""The balancing papers' cases, against figures recomputed by enumeration or another solver."""

import pytest
from pytest import approx

import linebalance as lb
from linebalance.core.balancing.checker import measure, violations
from linebalance.core.balancing.goal import Goal, choose_goal
from linebalance.core.balancing.plan import Plan

EXACT = ("auto", "milp")


@pytest.fixture(scope="module")
def instrument(examples):
    return lb.read_line(examples / "instrument.toml")


@pytest.fixture(scope="module")
def zoning(examples):
    return lb.read_line(examples / "zoning.toml")


@pytest.fixture(scope="module")
def jobs(examples):
    return lb.read_line(examples / "dashboard-jobs.toml")


def plan_of(*stations):
    return {task: k for k, tasks in enumerate(stations, 1) for task in tasks.split()}


def test_the_instrument_table_is_the_same_line(examples, instrument):
    assert lb.read_line(examples / "instrument.csv").tasks == instrument.tasks


@pytest.mark.parametrize(
    ("method", "stations", "index", "rms"),
    [
        ("lcr", ("2 5 1 4", "3 6", "8 10", "7 9", "11 12"), 35.446, 15.852),
        ("kw", ("2 1 5 4", "3 6", "8 7", "10 9", "11 12"), 33.374, 14.925),
    ],
)
def test_instrument_rules_at_60_seconds(instrument, method, stations, index, rms):
    result = lb.balance(instrument, cycle_time=60, method=method, explain=True)
    assert result.assignment == plan_of(*stations)
    assert [step["chosen"] for step in result.steps if step["chosen"]] == list(plan_of(*stations))
    assert result.efficiency == approx(0.8)
    assert (result.smoothness_index, result.smoothness_rms) == approx((index, rms), abs=5e-4)


@pytest.mark.parametrize("method", EXACT)
def test_instrument_smoothest_plan_on_five_stations(instrument, method):
    result = lb.balance(instrument, method=method, smooth=True)
    assert (result.status, result.objective, result.smoothing_proven) == ("optimal", 54, True)
    assert result.efficiency == approx(0.889, abs=5e-4)
    assert (result.smoothness_index, result.smoothness_rms) == approx((17.452, 7.805), abs=5e-4)


def test_instrument_has_24_plans_at_54_seconds(instrument):
    def fits(plan):
        times = instrument.mean_times
        return all(sum(times[t] for t in plan if plan[t] == k) <= 54 for k in range(1, 6))

    plans = [{}]
    for task in instrument.tasks:
        grown = (
            plan | {task.id: k}
            for plan in plans
            for k in range(max((plan[p] for p in task.predecessors), default=1), 6)
        )
        plans = list(filter(fits, grown))
    assert len(plans) == 24
    indexes = [measure(instrument, Plan(plan), Goal(stations=5)).smoothness_index for plan in plans]
    assert min(indexes) == approx(17.452, abs=5e-4)


@pytest.mark.parametrize("method", [*EXACT, "textbook"])
def test_instrument_optima(instrument, method):
    results = [lb.balance(instrument, stations=count, method=method) for count in range(2, 8)]
    results.append(lb.balance(instrument, cycle_time=60, method=method))
    assert [result.objective for result in results] == [120, 82.2, 61.2, 54, 42, 42, 5]
    assert {result.status for result in results} == {"optimal"}


@pytest.mark.parametrize("method", [*EXACT, "ga-sa"])
def test_dashboard_volume_forces_four_stations(examples, method):
    line = lb.read_line(examples / "dashboard.toml")
    result = lb.balance(line, method=method)
    assert (result.status, result.objective, result.cycle_time) == ("optimal", 4, 300)
    assert lb.balance(line.replace(volume_limit=None), method=method).objective == 2


@pytest.mark.parametrize("method", EXACT)
def test_dashboard_jobs_level_out_exactly(jobs, method):
    result = lb.balance(jobs, method=method, smooth=True)
    assert (result.status, result.loads, result.smoothing_proven) == ("optimal", [287] * 4, True)
    assert result.efficiency == approx(0.9567, abs=5e-5)


def test_ga_sa_goes_on_smoothing_at_the_bound(jobs):
    result = lb.balance(jobs, method="ga-sa")
    assert result.objective == 4 and max(result.loads) - min(result.loads) <= 2
    assert [row["iteration"] for row in result.convergence] == list(range(201))


def test_the_printed_dashboard_plan_breaks_its_volume_limit(jobs):
    printed = plan_of(
        "OP2a OP3a OP4a OP5a OP6a OP2b OP3b OP4b OP5b",
        "OP7a OP9a OP11a OP13a OP15a",
        "OP8a OP10a OP12a OP14a OP6b OP7b OP9b OP12b OP15b",
        "OP1a OP16a OP1b OP8b OP10b OP11b OP13b OP14b OP16b",
    )
    figures = measure(jobs, Plan(printed), choose_goal(jobs))
    assert (figures.loads, figures.volumes) == ((299, 249, 300, 300), (285, 150, 480, 653))
    assert violations(jobs, Plan(printed), choose_goal(jobs)) == [
        "station 3 has volume 480, over the volume limit 450",
        "station 4 has volume 653, over the volume limit 450",
    ]


@pytest.mark.parametrize("method", EXACT)
def test_zoning_costs_one_second(zoning, method):
    tasks = tuple(lb.Task(task.id, task.time, task.predecessors) for task in zoning.tasks)
    for line, cycle, idle in ((zoning, 48, 26), (lb.Line(tasks, stations=7), 47, 11)):
        result = lb.balance(line, method=method, smooth=True)
        assert (result.status, result.objective) == ("optimal", cycle)
        assert result.smoothing_proven and result.smoothness_index**2 == approx(idle)


def test_pso_reaches_the_zoning_optimum(zoning):
    result = lb.balance(zoning, method="pso", parameters={"groups": 3})
    assert result.objective == 48
    assert result.smoothness_index == approx(5.099, abs=5e-4)
