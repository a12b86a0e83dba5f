"""Models on the bare base, plans checked on a model, and campaigns scored on one."""

import json
import pickle
import re
from itertools import product
from types import SimpleNamespace

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction

import linebalance as lb
from linebalance import Line, Task
from linebalance.benchmarks import bench, summarize
from linebalance.benchmarks.campaign import job, runner
from linebalance.milp import assignment_model, salbp1_model, salbp2_model, solve_model

TIMES = {"a": 6, "b": 5, "c": 4, "d": 3}
LINE = Line(tuple(Task(i, t, ("a",) if i == "d" else ()) for i, t in TIMES.items()), cycle_time=5)
# How fast each type of robot is, and its price.
ROBOTS = {"slow": (1, 3), "fast": (2, 5), "best": (3, 11)}


def robots(line):
    """The cheapest robots for three stations. Task a is too long for a slow one."""
    model = assignment_model(line, 3)
    model.has = pyo.Var(list(ROBOTS), model.stations, domain=pyo.Binary)
    model.one = pyo.Constraint(model.stations, rule=lambda m, k: sum(m.has[:, k]) <= 1)

    def fits(m, k):
        speed = sum(speed * m.has[name, k] for name, (speed, _) in ROBOTS.items())
        return m.station_load[k] <= float(line.cycle_time) * speed

    model.fits = pyo.Constraint(model.stations, rule=fits)
    model.price = pyo.Objective(
        expr=sum(ROBOTS[name][1] * model.has[name, k] for name, k in model.has)
    )
    return model


def price_of(plan):
    loads = [sum(TIMES[i] for i in plan if plan[i] == k) for k in set(plan.values())]
    prices = ([price for speed, price in ROBOTS.values() if load <= 5 * speed] for load in loads)
    return sum(min(each, default=999) for each in prices)


@pytest.mark.parametrize("how", [{}, {"warm_start": False, "shrink": False}])
def test_a_station_may_do_more_than_the_line_allows(how):
    plans = (dict(zip(TIMES, at, strict=True)) for at in product((1, 2, 3), repeat=4))
    best = min(price_of(plan) for plan in plans if plan["a"] <= plan["d"])
    result = solve_model(robots(LINE), **how)
    assert (result.status, result.objective, price_of(result.assignment)) == ("optimal", best, best)


def test_its_result_shows_no_time_that_the_rows_may_have_changed(tmp_path):
    result = solve_model(robots(LINE))
    saved = json.loads(json.dumps(result.to_dict()))
    figures = ("loads", "cycle_time", "efficiency", "balance_delay", "smoothness_index")
    assert [saved[name] for name in figures] == [None] * 5
    assert [name[:8] for name in result.values] == ["has[fast"] * 2
    assert list(result.to_frame()) == ["task", "name", "station"]
    words = [text.get_text() for text in result.plot().axes[0].texts]
    assert sorted(words) == [f"{task}\nS{k}" for task, k in result.assignment.items()]
    result.report(tmp_path / "robots.html")
    page = (tmp_path / "robots.html").read_text(encoding="utf-8")
    assert "objective price = 10" in page and "has[fast" in page and "Efficiency" not in page
    result.workbook(tmp_path / "robots.xlsx")
    assert lb.check(robots(LINE), tmp_path / "robots.xlsx").status == "optimal"


def test_check_scores_a_plan_and_gives_its_gap(tmp_path):
    model = robots(LINE)
    checked = lb.check(model, [["a", "b"], ["c"], ["d"]])
    assert (checked.valid, checked.status, checked.objective) == (True, "feasible", 17)
    assert (checked.bound, checked.gap, checked.best.objective) == (10, 7 / 17, 10)
    assert pyo.value(model.price) == 17
    assert "not the best for this model: its objective is 17" in checked.verdict
    checked.report(tmp_path / "checked.html")
    model.price.set_sense(pyo.maximize)
    assert lb.check(model, checked.plan).status == "optimal"


@pytest.mark.parametrize(
    ("plan", "said"),
    [
        ({"a": 1, "b": 1, "c": 1, "d": 1}, "the plan breaks (fits|one)"),
        ({"a": 2, "b": 1, "c": 1, "d": 1}, "task a|task d"),
        ({"a": 1, "b": 2, "c": 3}, "task d"),
        ({"a": 1, "b": 2, "c": 3, "d": 4}, "4"),
    ],
)
def test_check_names_what_a_plan_breaks(plan, said, tmp_path):
    checked = lb.check(robots(LINE), plan)
    assert (checked.valid, checked.objective, checked.status) == (False, None, "unknown")
    assert re.search(said, checked.violations[0])
    checked.report(tmp_path / "checked.html")


def test_check_takes_the_other_builders_models():
    line = LINE.replace(cycle_time=None)
    model = salbp2_model(line, 2)
    model.light = Disjunction(expr=[[model.station_load[k] <= 4] for k in (1, 2)])
    assert lb.check(model, [["a", "d"], ["b", "c"]]).violations == ["the plan breaks light"]
    checked = lb.check(model, [["a", "b", "c"], ["d"]])
    assert (checked.objective, checked.bound, checked.loads) == (15, 14, [15, 3])
    assert lb.check(salbp1_model(line, 9), [["a"], ["b"], ["c", "d"]]).gap == 1 / 3
    with pytest.raises(lb.InputError, match="takes no stations"):
        lb.check(model, checked.plan, stations=2)


@pytest.fixture
def in_this_process(monkeypatch):
    """Each job is still pickled, but spared a process of its own."""

    def run(jobs, at_once):
        channel = SimpleNamespace(send=lambda message: None)
        yield from (job.perform(channel, pickle.loads(pickle.dumps(each))) for each in jobs)

    monkeypatch.setattr(runner, "run_locally", run)
    monkeypatch.setattr(job, "announce_with", lambda tell: None)


def spread(line):
    return [["a", "b"], ["c"], ["d"]]


def crammed(line):
    return [list(TIMES)]


def by_its_own_model(line):
    model = salbp1_model(line, max_stations=2)
    model.objective.set_value(217 + model.station["a"])
    return solve_model(model, warm_start=False)


def test_a_campaign_is_scored_on_the_users_model(tmp_path, in_this_process):
    suite, out = {"tight": LINE, "loose": LINE.replace(cycle_time=9)}, tmp_path / "runs.csv"
    runs = bench(suite, ["milp", "rpw", spread, crammed], model=robots, out=out)
    assert runs.status.tolist() == [
        *("optimal", "refused", "feasible", "invalid"),
        *("optimal", "feasible", "feasible", "feasible"),
    ]
    assert runs.objective.dropna().tolist() == [10, 17, 5, 6, 11, 5]
    assert runs.bound.dropna().tolist() == [10, 5] and not runs.flag.any()
    assert summarize(out).methods.plans.tolist() == [2, 1, 2, 1]
    assert bench(suite, "milp", model=robots, out=out).finished.isin(runs.finished).all()
    with pytest.raises(lb.InputError, match="the model has changed"):
        bench({"loose": suite["loose"]}, "milp", out=out)


def test_a_result_for_another_objective_is_flagged(in_this_process):
    (run,) = bench([LINE.replace(cycle_time=9)], by_its_own_model).itertuples()
    assert run.status == "invalid" and "another objective" in run.flag and "218" in run.message
