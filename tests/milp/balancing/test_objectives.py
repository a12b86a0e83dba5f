"""Every objective's model against enumeration, on every line type, with pins and `max_moves`."""

import dataclasses
from fractions import Fraction
from random import Random

import highspy
import pyomo.environ as pyo
import pytest
from second_oracle import FAMILIES, front, priced_case

import linebalance as lb
from linebalance import Line, Task
from linebalance.balancing.export import export_model
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.objectives.table import objective_named
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.milp import assignment_model, line_model, salbp1_model, solve_model
from linebalance.milp.balancing import driver
from linebalance.milp.balancing.parts.table import MODEL_PARTS
from linebalance.minimising.question import Question

CHAIN = Line((Task("a", 4), Task("b", 9, ("a",)), Task("c", 5, ("b",))))
STAFFED = ("workers", "setups")


def nudged(line, rng):
    """With wages and times that differ by less than a solver can see."""

    def task(t):
        time = t.time
        if hasattr(time, "items"):
            time = {m: each + Fraction(rng.randint(0, 2), 10**7) for m, each in time.items()}
        wage = t.wage and t.wage + Fraction(rng.randint(0, 2), 10**7)
        return dataclasses.replace(t, time=time, wage=wage)

    return line.replace(tasks=tuple(map(task, line.tasks)))


def best_of(line, name, goal):
    if name == "idle":
        work, points = (
            sum(line.mean_times.values()),
            front(line, ["operators", "cycle_time"], **goal),
        )
        return min((count * cycle - work for count, cycle in points), default=None)
    return min((value for (value,) in front(line, [name], **goal)), default=None)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_choice_under_a_cap_equals_enumeration_from_no_plan(family):
    for seed in range(16 if family == "typed" else 6):
        rng = Random(f"{family} {seed}")
        line, goal = priced_case(rng.randrange(10**6), family, tasks=(3, 4))
        line = nudged(line, rng) if seed % 2 else line
        names = ["smooth", "moves"] + ["cost", "overload"] * (family not in STAFFED)
        first, capped = rng.sample(names + ["stations"] * (line.max_operators > 1), 2)
        points = front(line, [first, capped], **goal)
        most = rng.choice(points)[1] if points else Fraction(0)
        most -= Fraction(rng.randint(0, 1), 10**30) if most else 0
        question = Question.first(line.replace(minimize=first), choose_goal(line, **goal))
        choice = question.capped(objective_named(capped, line), most).choice()
        run = Run(choice.judge, Options(time_limit=120))
        driver.minimise(choice, run)
        best = min((value for value, other in points if other <= most), default=None)
        assert run.closed and not run.record.refuted
        assert run.infeasible if best is None else run.objective * choice.cost.unit == best


@pytest.mark.parametrize(
    "name", ["stations", "cycle_time", "smooth", "moves", "overload", "cost", "max:risk", "idle"]
)
def test_the_public_and_the_exported_model_ask_the_lines_question(name, tmp_path):
    families = FAMILIES[:2] if name in ("overload", "cost", "idle") else FAMILIES
    rng = Random(name)
    for family in (*families, "typed"):
        line, goal = priced_case(rng.randrange(10**6), family, tasks=(3, 4))
        risks = ({**t.attributes, "risk": rng.randint(1, 9)} for t in line.tasks)
        tasks = (
            dataclasses.replace(t, attributes=r) for t, r in zip(line.tasks, risks, strict=True)
        )
        line = line.replace(tasks=tuple(tasks), minimize=name)
        best = best_of(line, name, goal)
        result = solve_model(line_model(line, **goal), time_limit=120, warm_start=False)
        export_model(line, tmp_path / "model.lp", **goal)
        solver = highspy.Highs()
        solver.silent()
        solver.setOptionValue("mip_rel_gap", 0)
        solver.readModel(str(tmp_path / "model.lp"))
        solver.run()
        if best is None:
            assert result.status == "infeasible"
            assert solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible
        else:
            assert (result.status, result.objective) == ("optimal", pytest.approx(float(best)))
            assert solver.getObjectiveValue() == pytest.approx(float(best), abs=1e-5)


def test_pins_keep_their_order_on_a_u():
    """Without the pins, a and c would share the first station."""
    homes = {"a": 1, "b": 2, "c": 3}
    tasks = [dataclasses.replace(t, current_station=homes[t.id], pinned=True) for t in CHAIN.tasks]
    result = solve_model(line_model(Line(tuple(tasks), layout="u"), 9))
    assert (result.objective, result.assignment) == (3, homes)


def test_a_model_of_another_question_is_refused(tmp_path, monkeypatch):
    smooth, path = CHAIN.replace(minimize="smooth", stations=2), tmp_path / "model.lp"
    with pytest.raises(lb.InputError, match="textbook model cannot minimise smooth"):
        export_model(smooth, path, method="textbook")
    with pytest.raises(lb.InputError, match="step model cannot minimise smooth"):
        export_model(smooth, path, formulation="step")
    fine = smooth.replace(tasks=(Task("a", 1), Task("b", "1.0000001")))
    with pytest.raises(lb.InputError, match="too many digits for an exact model of smooth"):
        export_model(fine, path)
    monkeypatch.delitem(MODEL_PARTS, "layout")
    with pytest.raises(lb.InputError, match="the MILP cannot honour layout"):
        salbp1_model(CHAIN.replace(layout="u"), 9)


def test_the_bare_base_has_only_assignment_and_precedence():
    model = assignment_model(CHAIN.replace(cycle_time=9, apart=[("a", "b")]), 3)
    families = [rows.name for rows in model.component_objects(pyo.Constraint)]
    assert families == ["assignment", "precedence"]
    assert len(model.z) == 9 and not list(model.component_objects(pyo.Objective))
    model.heavy_middle = pyo.Objective(expr=model.station_load[2], sense=pyo.maximize)
    result = solve_model(model)
    assert (result.status, result.objective) == ("optimal", 18)
    assert result.assignment == {"a": 2, "b": 2, "c": 2}
    with pytest.raises(lb.InputError, match="assignment_model cannot honour layout"):
        assignment_model(CHAIN.replace(layout="u"), 3)
