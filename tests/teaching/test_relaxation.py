from dataclasses import replace

import pytest
from brute_force import brute_force, random_case

import linebalance as lb
from linebalance.benchmarks import generate_line
from linebalance.core.formulation import FORMS
from linebalance.teaching import relaxation as lp
from linebalance.teaching.search import NotShown


def in_formulation(result, name):
    return replace(result, settings={"formulation": name})


@pytest.mark.parametrize("form", FORMS)
def test_the_bound_holds_and_the_branch_and_bound_finds_the_optimum(form):
    settled = 0
    for seed in range(FORMS.index(form), 32, len(FORMS)):
        line, goal = random_case(seed, tasks=(3, 5))
        result = in_formulation(lb.balance(line, method="rpw", **goal), f"{form}+no-cuts")
        best, solved, search = (
            brute_force(line, **goal),
            lp.relaxation(result),
            lp.branching(result),
        )
        if best is not None:
            assert solved.bound <= best.objective + 1e-6
            assert solved.shares.sum(axis=1) == pytest.approx(1, abs=1e-5)
        if search.settled:
            settled += 1
            assert search.best == (best and best.objective), seed
    assert settled >= 6


def test_the_spared_nodes_are_those_that_a_warm_start_never_solves(examples):
    line = lb.read_line(examples / "instrument.toml")
    result = in_formulation(lb.balance(line, cycle_time=60, method="rpw"), f"{FORMS[0]}+no-cuts")
    cold = list(lp.branching(result).root.walk())
    model, root = lp._Lp(result), lp.LpNode()
    warm = lp._Brancher(model)
    warm.best = model.start
    warm.visit(root, model.program.lower, model.program.upper)
    kept = [node.decision for node in cold if not node.spared]
    assert kept == [node.decision for node in root.walk()] and len(kept) < len(cold)


def test_other_line_types_have_a_relaxation_but_not_all_a_tree(examples):
    result = lb.balance(lb.read_line(examples / "uncertain.toml"), method="rpw")
    assert 0 < lp.relaxation(result).bound <= result.objective + 1e-6
    with pytest.raises(NotShown, match="cannot show uncertain times"):
        lp.branching(result)


@pytest.mark.parametrize(
    "keys",
    [{"layout": "u"}, {"max_operators": 2}, {"machines": 3}, {"workers": 2}, {"setups": 0.5}],
    ids=str,
)
def test_the_branch_and_bound_agrees_with_the_solver_on_other_line_types(keys):
    line = generate_line(tasks=4, seed=1, cycle_time=12, times="uniform", **keys)
    search = lp.branching(lb.balance(line, method="fft"))
    assert search.settled and search.best == lb.balance(line).figures.objective


def test_a_variant_is_refused_by_name(examples):
    line, variant = lb.read_line(examples / "instrument.toml"), lb.Variant(allows=lambda _: True)
    with pytest.raises(NotShown, match="cannot show a variant"):
        lp.relaxation(lb.balance(line, cycle_time=60, method="rpw", variant=variant))
