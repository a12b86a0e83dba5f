import numpy as np
import pytest
from hypothesis import given, settings
from sampling import scaled
from sequencing_oracle import boundaries, fresh_run, plant, random_mix, seeds, solved_mix

from linebalance.core.sequencing.histories import bound
from linebalance.core.sequencing.histories.outlook import Outlook
from linebalance.core.sequencing.histories.tree import Tree
from linebalance.search.sequencing import driver


def random_tree(problem, random, rounds, tables=None):
    tree = Tree(tables or problem.tables, 1 + 12 * rounds)
    for _ in range(rounds):
        arcs = np.argwhere(tree.open_arcs())
        arcs = random.permutation(arcs[-random.integers(1, 40) :])[:12]
        tree.lengthen(*arcs.T)
    return tree


def units_of(nodes, history):
    return (*units_of(nodes, nodes.parent[history]), nodes.model[history]) if history else ()


@settings(max_examples=scaled(20))
@given(seeds)
def test_an_arc_leads_to_the_longest_history_that_ends_its_units(seed):
    problem, _ = fresh_run(random_mix(seed, "open", units=12))
    nodes = random_tree(problem, np.random.default_rng(seed), 8).nodes
    known = {units_of(nodes, history): history for history in range(len(nodes.parent))}
    for units, history in known.items():
        for model, target in enumerate(nodes.target[history]):
            endings = [(*units, model)[cut:] for cut in range(len(units) + 2)]
            assert target == next(known[ending] for ending in endings if ending in known)


@settings(max_examples=scaled(80))
@given(seeds, boundaries)
def test_no_sequence_is_cheaper_than_its_chain(seed, kind):
    problem, _ = fresh_run(random_mix(seed, kind, units=12))
    random = np.random.default_rng(seed)
    tree = random_tree(problem, random, seed % 15)
    nodes, free = tree.nodes, np.zeros(len(problem.demands))
    for _ in range(10):
        plan = random.permutation(np.repeat(np.arange(len(free)), problem.demands))
        history, chain = 0, 0.0
        for model in plan:
            chain, history = chain + nodes.cost[history, model], nodes.target[history, model]
        chain += next(tree.completions(free))[history]
        assert problem.safe(tree.settled(chain, free)) <= problem.judge(plan).objective


@settings(max_examples=scaled(40))
@given(seeds, boundaries)
def test_trees_of_any_shape_and_price_never_pass_the_optimum(seed, kind):
    """Long enough for the chain to skip blocks, so the search supplies the optimum."""
    problem, run = fresh_run(random_mix(seed, kind, units=[7, 90][seed % 2], models=2))
    driver.solve(problem, run)
    assert run.closed
    random = np.random.default_rng(seed)
    tree, free = random_tree(problem, random, seed % 15), fresh_run(problem.mix)[1]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bound, "_BLOCK", 1 + seed % 7)
        for scale in (0, tree.nodes.cost.std()):
            prices = random.normal(size=len(problem.demands)) * scale
            assert problem.safe(bound.cheapest_chain(tree, prices, free)) <= run.objective


@settings(max_examples=scaled(15))
@given(seeds, boundaries)
def test_the_bound_never_passes_the_optimum_whenever_the_time_ends(seed, kind):
    mix, truth = solved_mix(seed, kind)
    problem, run = fresh_run(mix, memory_limit=0.03, time_limit=[0.001, 0.01, 60][seed % 3])
    run.prove(0, "nothing")
    bound.prove_by_histories(problem, run)
    assert run.bound * run.unit <= truth.optimum


@settings(max_examples=scaled(60))
@given(seeds, boundaries)
def test_the_outlook_never_passes_what_the_rest_of_a_sequence_costs(seed, kind):
    problem, _ = fresh_run(random_mix(seed, kind, units=12))
    random = np.random.default_rng(seed)
    tree = random_tree(problem, random, seed % 15)
    outlook = Outlook(tree, random.normal(size=len(problem.demands)) * tree.nodes.cost.std())
    plan = random.permutation(np.repeat(np.arange(len(problem.demands)), problem.demands))
    history, left = np.zeros(1, np.int32), problem.demands[None, :].copy()
    for done, model in enumerate(plan, 1):
        history = outlook.target[history, model]
        left[0, model] -= 1
        rest = problem.judge(plan).objective - problem.objective(problem.costs(plan[:done]))
        assert outlook.rest(history, left, len(plan) - done)[0][0] <= rest


@settings(max_examples=scaled(40))
@given(seeds, boundaries)
def test_the_search_with_any_outlook_equals_enumeration(seed, kind):
    mix, truth = solved_mix(seed, kind)
    problem, run = fresh_run(mix)
    tables = problem.tables._replace(
        smoothing_weight=problem.smoothing_weight * (seed % 3 > 0) * 1.0
    )
    random, search = np.random.default_rng(seed), driver.SequenceSearch(problem)
    tree = random_tree(problem, random, seed % 30, tables)
    search.look_ahead(Outlook(tree, random.normal(size=len(problem.demands))))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(driver, "_FIRST_WIDTH", 1)
        search.work(run)
    assert not run.record.refuted
    assert run.objective * run.unit == run.bound * run.unit == truth.optimum


def test_a_larger_tree_proves_more():
    bounds = []
    for memory in (0.1, 3):
        problem, run = fresh_run(plant(60, "closed", models=5), memory_limit=memory)
        bound.prove_by_histories(problem, run)
        bounds.append(run.bound)
    assert 0 < bounds[0] < bounds[1]
