"""The priority rules and COMSOAL: plans straight from lists of tasks."""

from linebalance.core.arrays import Ints
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.heuristics.balancing import comsoal, priority_rules
from linebalance.heuristics.balancing.orders.cut_kernels import INVALID
from linebalance.heuristics.staffed.decoding import StaffedDecoder

RULES = {
    "lcr": priority_rules.by_time,
    "kw": priority_rules.by_column,
    "rpw": priority_rules.by_weight,
}


def apply_rule(problem: Problem, run: BalanceRun, name: str) -> None:
    _decode(StaffedDecoder(problem, run, name, alone=False), RULES[name](problem))


def sample(problem: Problem, run: BalanceRun) -> None:
    """The best plan of many random lists."""
    samples = run.options.parameters_as(comsoal.Parameters).samples
    decoder = StaffedDecoder(problem, run, comsoal.NAME, alone=True)
    for _ in range(samples):
        _decode(decoder, decoder.rng.permutation(problem.size))
        decoder.log()
        if run.expired:
            return


def _decode(decoder: StaffedDecoder, order: Ints) -> None:
    if decoder.costs(order[None])[0] >= INVALID and decoder.problem.rules.zoned:
        decoder.costs(decoder.by_deadline(order)[None])
