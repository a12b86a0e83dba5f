from math import inf

import pytest
from brute_force import brute_force, cases, random_case
from hypothesis import given, settings
from hypothesis import strategies as st
from sampling import scaled
from user_models import plans

import linebalance as lb
from linebalance import Line, Task
from linebalance.balancing.export import export_model
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.formulation import CUTS, FORMS, Formulation, formulation_named
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.milp import salbp1_model, salbp2_model, solve_model
from linebalance.milp.balancing import driver, textbook, trials
from linebalance.milp.balancing.preprocessing import lay_out
from linebalance.milp.formulations.ends import probe
from linebalance.milp.formulations.idle import Idle
from linebalance.milp.settings import SolverSettings


@pytest.fixture
def instrument(examples):
    return lb.read_line(examples / "instrument.toml")


@settings(max_examples=scaled(24))
@given(cases(tasks=(3, 7)), st.sampled_from(FORMS), st.sampled_from(["windows", "cuts", *CUTS]))
def test_the_trials_of_each_formulation_equal_brute_force(case, form, switch):
    (line, goal), best = case, brute_force(case[0], **case[1])
    problem = build_problem(line, choose_goal(line, **goal))
    run = Run(problem.judge, Options(formulation=f"{form}+no-{switch}"), problem.objective_unit)
    driver.solve(problem, run)
    assert run.closed and not run.record.refuted
    assert run.infeasible if best is None else run.objective * run.unit == best.objective


@settings(max_examples=scaled(40))
@given(st.integers(0, 2**32), st.sampled_from(FORMS))
def test_every_plan_has_the_idle_time_at_its_ends_that_was_proven(seed, form):
    line, goal = random_case(seed, ("apart", "stations", "volume"), (4, 6), ("cycle_time",))
    problem = build_problem(line, choose_goal(line, **goal))
    layout = lay_out(problem, problem.longest_cycle, 3, formulation_named(f"{form}+no-raised"))
    idle = layout and Idle.of(layout)
    if idle is None:
        return
    *_, idle = idle, *probe(layout, idle, SolverSettings(inf), lambda: False)
    assert idle.finished
    for _, loads, _ in plans(line, goal, 3):
        for k in (1, 2):
            least, most = idle.between(k)
            spare = k * layout.cycle - sum(loads[h + 1] for h in range(k)) / problem.unit
            assert least <= spare <= most


def test_the_ends_refute_what_the_windows_allow():
    """Only tasks of even times can come first or last, and the cycle time is odd."""
    heads, tails = "abcd", "wxyz"
    tasks = [Task(name, 4) for name in heads] + [Task("m", 3, tuple(heads))]
    line = Line((*tasks, *(Task(name, 2 + 2 * (name < "y"), ("m",)) for name in tails)))
    problem = build_problem(line, choose_goal(line, cycle_time=11))
    layout = lay_out(problem, 11, 3, formulation_named("no-raised+no-windows"))
    *_, idle = probe(layout, Idle.of(layout), SolverSettings(inf), lambda: False)
    assert (idle.total, idle.refuted) == (2, True)


def test_the_packing_rows_raise_the_lp_bound():
    line = Line(tuple(Task(str(i), 4 + i % 2) for i in range(6)), cycle_time=11)
    bound = {
        cuts: solve_model(salbp1_model(line, cuts=cuts), relax=True).objective
        for cuts in ((), ("packing",))
    }
    assert bound == {(): pytest.approx(27 / 11), ("packing",): pytest.approx(3)}


def test_each_classic_formulation_has_its_own_precedence_rows():
    line = Line((Task("a", 1), Task("b", 1, ("a",))), cycle_time=1)
    how = {"max_stations": 3, "windows": False, "cuts": False}
    models = {form: salbp1_model(line, formulation=form, **how) for form in FORMS}
    rows = {form: list(model.precedence.values()) for form, model in models.items()}
    assert [len(rows[form]) for form in FORMS] == [1, 2, 2, 2]
    assert [str(rows[form][-1].expr).replace(" ", "") for form in FORMS] == [
        "z[a,1]+2*z[a,2]+3*z[a,3]<=z[b,1]+2*z[b,2]+3*z[b,3]",
        "z[b,2]<=z[a,1]+z[a,2]",
        "z[b,1]+z[b,2]<=z[a,1]+z[a,2]",
        "y[b,2]<=y[a,2]",
    ]


def test_switches_are_read_from_left_to_right():
    chosen = formulation_named("Ritt_Costa+no-cuts+packing+no-windows")
    assert chosen == Formulation("ritt-costa", False, frozenset({"packing"}))
    assert formulation_named(chosen.name) == chosen
    for name, cuts in [("stp", None), ("step+bowman-white", None), (3, None), (None, ["gomory"])]:
        with pytest.raises(lb.InputError, match=r"formulation|family of cuts"):
            formulation_named(name, cuts=cuts)


def test_a_formulation_reaches_the_models_of_milp(instrument, monkeypatch):
    def watched(*limits, **how):
        forms.add(how["formulation"])
        return lay_out(*limits, **how)

    forms = set()
    monkeypatch.setattr(trials, "lay_out", watched)
    for how in ({"method": "milp", "formulation": "bowman-white"}, {"method": "milp-bowman-white"}):
        forms.clear()
        assert lb.balance(instrument, warm_start=False, **how).objective == 54
        assert forms == {Formulation("bowman-white")}


@pytest.mark.parametrize(
    ("how", "message"),
    [
        ({"method": "rpw"}, "method rpw takes no formulation"),
        ({"method": "search"}, "method search takes no formulation"),
        ({"method": "textbook"}, "method textbook takes no formulation"),
        ({"method": "milp-step"}, "method milp-step takes no formulation"),
        ({"method": "milp", "layout": "u"}, "formulation step cannot honour layout"),
        ({"max_operators": 2, "operators": 5}, "formulation step cannot honour max_operators"),
    ],
)
def test_a_formulation_is_refused_where_it_would_be_ignored(instrument, how, message):
    with pytest.raises(lb.InputError, match=message):
        lb.balance(instrument, formulation="step", **how)


def test_a_builder_honours_a_line_type_or_refuses_it(instrument):
    u_line = instrument.replace(layout="u")
    assert solve_model(salbp2_model(u_line)).objective == lb.balance(u_line).objective < 54
    with pytest.raises(lb.InputError, match="salbp1_model cannot honour layout"):
        salbp1_model(u_line, 60, formulation="step")


def test_a_formulation_reaches_the_export(instrument, tmp_path):
    path = tmp_path / "model.lp"
    for how, variable in [
        ({}, "z("),
        ({"formulation": "step"}, "y("),
        ({"method": "milp-step"}, "y("),
    ]:
        export_model(instrument, path, cycle_time=60, **how)
        assert variable in path.read_text()
    with pytest.raises(lb.InputError, match="takes no formulation"):
        export_model(instrument, path, method="textbook", formulation="step")


def test_textbook_has_twice_the_stations_that_the_work_needs(instrument):
    def stations(cycle_time):
        return textbook.table(
            build_problem(instrument, choose_goal(instrument, cycle_time))
        ).stations

    assert (stations(100), stations(60), stations(1000)) == (6, 8, 2)
