"""Each rule against brute force: none rules out a plan, and together they rule out all else."""

import random
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from itertools import combinations
from math import inf

import pytest
from certificates import as_read, optimum, planted, question

from linebalance.proofs import verifier
from linebalance.proofs.argument import Argument
from linebalance.proofs.short import by_counting, by_tightening
from linebalance.proofs.sweeps import by_sweep
from linebalance.proofs.writer import best_proof, grid

SEEDS = range(250)


def trial_of(problem, bound):
    return verifier.Trial(problem, bound, verifier.MOST_STEPS)


def bounds_of(keys):
    """The strongest true bound, unless that is trivial, and the weakest false one."""
    problem, best = as_read(keys), optimum(keys)
    if best is None:
        return problem, [(None, True)]
    true = [(Fraction(best), True)] if best > (0 if problem.stations else 1) else []
    return problem, [*true, (best + grid(problem), False)]


class Growing(set):
    """A layer that lists whatever state the verifier asks for."""

    def __contains__(self, state):
        self.add(state)
        return True


def forged(problem, bound, rng):
    """A proof that applies every rule as hard as it can, and lists as few states as will pass."""
    trial, proof = trial_of(problem, bound), {"raised": [], "weights": []}
    for name, measure in trial.measures.items():
        for task in rng.sample(trial.tasks, rng.randint(0, len(trial.tasks))):
            with suppress(ValueError):
                measure.amounts[task] = trial.raised(measure, task)
                proof["raised"].append([name, problem.ids[task], measure.amounts[task]])
    for count in range(1, rng.randint(1, 4)):
        name, given = rng.choice(list(trial.measures)), [rng.randint(0, 3) for _ in problem.ids]
        row = verifier.Measure(Counter(dict(enumerate(given))), 0).gathered(trial.lead)
        limit = trial.heaviest(trial.measures[name], row.amounts)
        trial.rows[f"weights {count}"] = row._replace(limit=limit)
        proof["weights"].append({"measure": name, "limit": limit, "weights": given})
    if rng.random() < 0.5:
        proof["windows"] = list(trial.rows)
        for _ in range(2):
            trial.narrow(list(trial.rows.values()))
            trial.turn()
    name = rng.choice([next(iter(problem.times))] * 3 + [*trial.measures])
    direction = "forward" if problem.u else rng.choice(["forward", "backward"])
    if direction == "backward":
        trial.turn()
    order = rng.sample(trial.tasks, len(trial.tasks))
    sweep = verifier.Sweep(trial, trial.measures[name], order)
    states, layers = {0}, []
    for k in range(trial.stations):
        sweep.fill(k, states, growing := Growing())
        listed = set(growing)
        for state in list(listed) if len(listed) < 12 else ():
            with suppress(ValueError):
                sweep.fill(k, states, listed - {state})
                listed.remove(state)
        states = listed
        layers.append(" ".join(f"{state:x}" for state in states))
    ids = [problem.ids[task] for task in order]
    return proof | {
        "pass": {"direction": direction, "measure": name, "order": ids, "states": layers}
    }


def accepted(problem, bound, proof):
    try:
        return bool(verifier.argument(trial_of(problem, bound), proof))
    except ValueError as error:
        assert "does not run out" in str(error)
        return False


def test_a_forger_with_every_rule_proves_exactly_the_true_bounds():
    for seed in SEEDS:
        problem, bounds = bounds_of(question(seed))
        for bound, true in bounds:
            proof = forged(problem, bound, random.Random(seed))
            assert accepted(problem, bound, proof) == true, seed


def test_a_forger_cannot_rule_out_a_plan_that_barely_fits():
    for seed in range(400):
        keys, stations = planted(seed)
        problem, false = as_read(keys), Fraction(stations + 1)
        assert not accepted(problem, false, forged(problem, false, random.Random(seed))), seed


def test_the_compiled_pass_proves_exactly_the_true_bounds_by_the_verifiers_rules():
    passes = 0
    for seed in SEEDS:
        problem, bounds = bounds_of(question(seed + 1000))
        for bound, true in bounds:
            argument = Argument(problem, bound, inf)
            if all(argument.trial.windows.values()):
                proof, passes = by_sweep(argument, 1), passes + 1
                assert (proof is not None) == true, seed
                assert not true or accepted(problem, bound, proof.keys), seed
    assert passes > len(SEEDS)


def test_the_writer_proves_every_optimum_and_no_short_argument_proves_more():
    for seed in SEEDS:
        problem, bounds = bounds_of(question(seed + 2000))
        for bound, true in bounds:
            if true:
                assert best_proof(problem, bound, inf).bound == bound, seed
            else:
                assert by_counting(Argument(problem, bound, inf), 1) is None, seed
                assert by_tightening(problem, bound, inf, 1)[0] is None, seed


@pytest.mark.parametrize("seed", range(20))
def test_the_knapsack_finds_the_heaviest_load(seed):
    rng = random.Random(seed)
    amounts, weights = (Counter({t: rng.randint(0, 9) for t in range(8)}) for _ in range(2))
    measure = verifier.Measure(amounts, rng.randint(0, 25))
    loads = [load for size in range(9) for load in combinations(range(8), size)]
    fitting = [load for load in loads if sum(amounts[t] for t in load) <= measure.limit]
    heaviest = max(sum(weights[task] for task in load) for load in fitting)
    assert trial_of(as_read(question(0)), None).heaviest(measure, weights) == heaviest
