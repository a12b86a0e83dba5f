"""Finding results that cannot all be true."""

import dataclasses
import math
from collections.abc import Iterable, Sequence
from decimal import Decimal

from linebalance.benchmarks.campaign.rows import ANOTHER_OBJECTIVE, ProblemKey, Row
from linebalance.core.numbers import show

# A reference with this many decimals is taken to be rounded.
_ROUNDED_DECIMALS = 2
_MODEL_NOISE = 1e-7
# Second objectives compare among the plans that tie on the first.
_Tie = tuple[ProblemKey, float | None]


class Records:
    """Holds each problem's best checked plan and highest claimed bound."""

    def __init__(self, rows: Iterable[Row] = ()) -> None:
        self._plans: dict[ProblemKey, Row] = {}
        self._claims: dict[ProblemKey, Row] = {}
        self._second_plans: dict[_Tie, Row] = {}
        self._second_claims: dict[_Tie, Row] = {}
        for row in rows:
            self.add(row)

    def add(self, row: Row) -> None:
        key = row.problem_key
        if _achieved(row) < _achieved(self._plans.setdefault(key, row)):
            self._plans[key] = row
        if _claimed(row) > _claimed(self._claims.setdefault(key, row)):
            self._claims[key] = row
        tie = key, row.objective
        if _second_achieved(row) < _second_achieved(self._second_plans.setdefault(tie, row)):
            self._second_plans[tie] = row
        if _second_claimed(row) > _second_claimed(self._second_claims.setdefault(tie, row)):
            self._second_claims[tie] = row

    def judged(self, row: Row) -> Row:
        """The row, its `flag` saying what it contradicts among the reference and the runs added."""
        plan, claim = self._plans[row.problem_key], self._claims[row.problem_key]
        flags = []
        if row.message.startswith(ANOTHER_OBJECTIVE):
            flags.append(ANOTHER_OBJECTIVE.replace("It", "it", 1))
        if row.lower is not None and _achieved(row) < row.lower - slack(row.lower):
            flags.append(f"{_plan(row)} is below the reference's lower bound {show(row.lower)}")
        if row.upper is not None and _claimed(row) > row.upper + slack(row.upper):
            flags.append(f"{_claim(row)} contradicts the reference's plan of {show(row.upper)}")
        if _contradicts(row, plan):
            flags.append(f"{_claim(row)} contradicts the {_plan(plan)} by {_who(plan)}")
        if _contradicts(claim, row):
            flags.append(f"{_plan(row)} contradicts the {_claim(claim)} by {_who(claim)}")
        flags += _false_claims(row, plan)
        tie = row.problem_key, row.objective
        for claim, plan in ((row, self._second_plans[tie]), (self._second_claims[tie], row)):
            if (bound := _second_claimed(claim)) > (value := _second_achieved(plan)):
                flags.append(
                    f"the second bound of {show(bound)} by {_who(claim)} contradicts the second "
                    f"objective of {show(value)} by {_who(plan)}"
                )
        flag = "; ".join(dict.fromkeys(flags))
        return row if flag == row.flag else dataclasses.replace(row, flag=flag)


def flagged(rows: Sequence[Row]) -> list[Row]:
    """The rows, each judged against all the others."""
    return list(map(Records(rows).judged, rows))


def slack(reference: float) -> float:
    """How far the true value may lie from a reference as it was written."""
    decimals = -int(Decimal(str(reference)).normalize().as_tuple().exponent)
    return 0.5 * 10.0**-decimals + 1e-12 * reference if decimals >= _ROUNDED_DECIMALS else 0.0


def _false_claims(row: Row, plan: Row) -> list[str]:
    """A heuristic's word counts for nothing, so it casts no doubt on the plan that refutes it."""
    if row.claimed_bound is None:
        return []
    claimed = row.claimed_bound - _MODEL_NOISE * abs(row.claimed_bound)
    start = f"claimed bound of {show(row.claimed_bound)} contradicts the"
    if claimed > _achieved(plan):
        return [f"{start} {_plan(plan)} by {_who(plan)}"]
    if row.upper is not None and claimed > row.upper + slack(row.upper):
        return [f"{start} reference's plan of {show(row.upper)}"]
    return []


def _contradicts(claim: Row, plan: Row) -> bool:
    """A user's model is solved in floating point, so its last digits may differ between runs."""
    noise = _MODEL_NOISE if claim.problem == "model" else 0.0
    claimed, achieved = _claimed(claim), _achieved(plan)
    return claimed > achieved and not math.isclose(claimed, achieved, rel_tol=noise)


def _achieved(row: Row) -> float:
    return math.inf if row.objective is None else row.objective


def _claimed(row: Row) -> float:
    if row.status == "infeasible":
        return math.inf
    return -math.inf if row.bound is None else row.bound


def _second_achieved(row: Row) -> float:
    return math.inf if row.second_objective is None else row.second_objective


def _second_claimed(row: Row) -> float:
    return -math.inf if row.second_bound is None else row.second_bound


def _plan(row: Row) -> str:
    return f"plan of {show(_achieved(row))}"


def _claim(row: Row) -> str:
    return "proof of infeasibility" if row.bound is None else f"bound of {show(row.bound)}"


def _who(row: Row) -> str:
    return f"{row.method} (seed {row.seed})"
