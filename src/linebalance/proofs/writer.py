"""The best proof of a bound that the time allows, checked by the verifier before it is given."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

from linebalance.core.errors import counted
from linebalance.core.numbers import common_unit
from linebalance.core.runtime.compilation import working_time
from linebalance.proofs.argument import Argument, OutOfTime, Proof, TimedTrial
from linebalance.proofs.short import by_counting, by_tightening
from linebalance.proofs.statement import spelled
from linebalance.proofs.verifier import MOST_STEPS, Problem, argument, shown

# Shares of the time: for a proof of the whole bound, for finding any, and for checking it.
_WHOLE, _FINDING, _CHECKING = 0.3, 0.45, 0.45
_LONGEST_CHECK = 400.0
_MOST_WEIGHTS_TOLD = 4
_GRACE = 1.0  # seconds that a count may always take to check


class Proven(NamedTuple):
    """A bound, or None for "no plan", with a certificate's `proof` and the verifier's sentence."""

    bound: Fraction | None
    proof: dict[str, Any]
    sentence: str


def best_proof(problem: Problem, bound: Fraction | None, seconds: float) -> Proven | None:
    """A proof of `bound`, else of as high a lower one as can be. Only "no plan" has no lower."""
    started, affordable = working_time(), min(_CHECKING * seconds, _LONGEST_CHECK)

    def by_count(value: Fraction | None) -> Proof | None:
        return _counted(problem, value, max(_GRACE, affordable))

    def searched(value: Fraction | None, share: float) -> Proof | None:
        with suppress(OutOfTime):
            return _searched(problem, value, started + share * seconds, affordable)
        return None

    if proof := by_count(bound):
        return _checked(problem, bound, proof, inf)
    if proof := searched(bound, _FINDING if bound is None else _WHOLE):
        with suppress(OutOfTime):
            return _checked(problem, bound, proof, started + seconds)
    if bound is None:
        return None
    step = grid(problem)
    sure = _highest(Fraction(0), bound, step, by_count)
    least = sure[0] if sure else Fraction(0)
    if found := _highest(least, bound, step, lambda value: searched(value, _FINDING)):
        with suppress(OutOfTime):
            return _checked(problem, *found, started + seconds)
    return _checked(problem, *(sure or (least, Proof({}, 0.0))), inf)


def short_proof(problem: Problem, bound: Fraction | None, seconds: float) -> Proven | None:
    """A proof of `bound` that needs no search, if one is found and checked within `seconds`."""
    if _trivial(problem, bound):
        return None
    until = working_time() + seconds
    with suppress(OutOfTime):
        proof = _counted(problem, bound, seconds / 2)
        if proof := proof or by_tightening(problem, bound, until, seconds / 2)[0]:
            return _checked(problem, bound, proof, until + seconds)
    return None


def grid(problem: Problem) -> Fraction:
    """What every value of the objective is a multiple of."""
    return common_unit(t.unit for t in problem.times.values()) if problem.stations else Fraction(1)


def _trivial(problem: Problem, bound: Fraction | None) -> bool:
    return bound is not None and bound <= (0 if problem.stations else 1)


def _counted(problem: Problem, bound: Fraction | None, seconds: float) -> Proof | None:
    if _trivial(problem, bound):
        return Proof({}, 0.0)
    return by_counting(Argument(problem, bound, inf), seconds)


def _searched(
    problem: Problem, bound: Fraction | None, until: float, seconds: float
) -> Proof | None:
    if working_time() >= until:
        return None
    proof, argument = by_tightening(problem, bound, until, seconds)
    if proof:
        return proof
    from linebalance.proofs.sweeps import by_sweep

    return by_sweep(argument, seconds)


def _highest(
    low: Fraction, high: Fraction, step: Fraction, prove: Callable[[Fraction], Proof | None]
) -> tuple[Fraction, Proof] | None:
    """The highest multiple of `step` between the two that bisection finds a proof of."""
    best = None
    while high - low > step:
        middle = low + max(1, (high - low) // (2 * step)) * step
        if proof := prove(middle):
            low, best = middle, (middle, proof)
        else:
            high = middle
    return best


def _checked(problem: Problem, bound: Fraction | None, proof: Proof, until: float) -> Proven:
    """Run the verifier's own check, which also counts the steps that the proof must declare."""
    sentence, steps = "No plan of any line has a lower value.", 0
    if not _trivial(problem, bound):
        trial = TimedTrial(problem, bound, until)
        try:
            sentence = argument(trial, proof.keys) + _legend(trial, proof.keys)
            steps = trial.steps
        except RecursionError:  # a station with about a thousand tasks
            raise OutOfTime from None
    if steps > MOST_STEPS:
        raise OutOfTime
    stated = None if bound is None else spelled(bound)
    return Proven(bound, {"bound": stated, "steps": steps, **proof.keys}, sentence)


def _legend(trial: TimedTrial, proof: dict[str, Any]) -> str:
    """Which tasks have which weight, if the proof is no more than one row of a few weights."""
    if "crowded" not in proof or proof["crowded"][0] != "weights 1":
        return ""
    name, sizes = proof["weights"][0]["measure"], dict[int, list[Fraction]]()
    amounts, _, unit = trial.problem.measures[name].gathered(trial.lead)
    for task, weight in (+trial.rows["weights 1"].amounts).most_common():
        sizes.setdefault(weight, []).append(amounts[task] * unit)
    parts = []
    for weight, each in sizes.items():
        span = " to ".join(map(shown, sorted({min(each), max(each)})))
        parts.append(f"{weight} for {name} {span} ({counted(len(each), 'task')})")
    return f" The weights are {', '.join(parts)}." if len(parts) <= _MOST_WEIGHTS_TOLD else ""
