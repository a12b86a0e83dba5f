"""The priority rules and COMSOAL, for a decoder that takes any list of the tasks."""

from linebalance.core.arrays import Ints
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.heuristics.balancing import comsoal, priority_rules
from linebalance.heuristics.balancing.orders.cut_kernels import INVALID
from linebalance.heuristics.balancing.orders.decoding import Decoder, DecoderFor
from linebalance.heuristics.seeded import note_if_cut_short

RULES = {name: ranking.order for name, ranking in priority_rules.RANKINGS.items()}


def apply_rule(problem: Problem, run: BalanceRun, name: str, decoder: DecoderFor) -> None:
    _decode(decoder(problem, run, name, False), RULES[name](problem))


def sample(problem: Problem, run: BalanceRun, decoder: DecoderFor) -> None:
    """The best plan of many random lists."""
    samples = run.options.parameters_as(comsoal.ComsoalParameters).samples
    sampler = decoder(problem, run, comsoal.NAME, True)
    for _ in range(samples):
        _decode(sampler, sampler.rng.permutation(problem.size))
        sampler.log()
        if run.expired:
            note_if_cut_short(run)
            return


def _decode(decoder: Decoder, order: Ints) -> None:
    if decoder.costs(order[None])[0] >= INVALID and decoder.problem.rules.zoned:
        decoder.costs(decoder.by_deadline(order)[None])
