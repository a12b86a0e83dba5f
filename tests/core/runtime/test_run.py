import pytest

from linebalance.core.errors import InvalidPlan
from linebalance.core.options import Options
from linebalance.core.result import outcome
from linebalance.core.runtime.run import Run, Score


def new_run():
    return Run(lambda plan: Score(*plan), Options())


def test_optimal_only_when_plan_and_bound_meet():
    run = new_run()
    assert outcome(run)["status"] == "unknown"
    run.offer((10,), "finder")
    run.prove(8, "prover")
    assert (outcome(run)["status"], outcome(run)["gap"]) == ("feasible", 0.2)
    run.prove(10, "closer")
    result = outcome(run)
    assert (result["status"], result["found_by"], result["proved_by"]) == (
        "optimal",
        "finder",
        "closer",
    )


def test_a_smoother_plan_replaces_the_best_but_not_the_credit():
    run = new_run()
    run.offer((10, 5), "first")
    assert run.offer((10, 4), "second")
    assert not run.offer((11, 0), "third")
    assert (run.plan, run.record.found_by) == ((10, 4), "first")


def test_a_prover_that_a_plan_contradicts_loses_all_its_claims():
    run = new_run()
    run.prove(5, "sound")
    run.prove(12, "wrong")
    run.prove_infeasible("also wrong")
    run.offer((10,), "finder")
    run.prove(10, "wrong")
    result = outcome(run)
    assert (result["status"], result["bound"], result["proved_by"]) == ("feasible", 5, "sound")
    assert {point.bound for point in result["trace"]} == {5}
    assert len(result["notes"]) == 2


def test_stopping_a_view_leaves_the_run_going_and_an_interrupt_ends_both():
    run = new_run()
    first, second = run.within(30), run.within(30)
    first.stop()
    assert first.expired and not second.expired
    first.interrupt()
    assert run.expired and second.expired


def test_a_plan_is_replaced_whatever_its_tie_break_but_never_by_a_worse_one():
    run = new_run()
    run.offer((10, 4), "first")
    run.replace_plan((10, 9))
    assert (run.plan, run.record.found_by) == ((10, 9), "first")
    with pytest.raises(InvalidPlan):
        run.replace_plan((11, 0))
    run.replace_plan((9, 9))
    assert run.objective == run.record.trace[-1].objective == 9


def test_the_argument_is_that_of_the_bound_in_force():
    run = new_run()
    run.prove(5, "bounds", "The work needs 5.")
    run.prove(4, "bounds", "The long tasks need 4.")
    run.prove(5, "bounds")
    assert run.argument == "The work needs 5."
    run.prove(12, "wrong", "A slip.")
    run.offer((10,), "finder")
    assert run.argument == "The work needs 5."
    run.prove(6, "bounds")
    assert run.argument is None
