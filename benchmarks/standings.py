"""The table of a comparison, from each method's results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from statistics import fmean, stdev
from typing import Any

import pandas as pd

from linebalance.core.method import Method
from linebalance.core.result import Result, relative_gap

_NUMBERS = ("best", "mean", "worst", "std", "seconds", "bound", "gap", "mean_gap")
_COLUMNS = ("method", "runs", "plans", *_NUMBERS, "status", "note")


class ConvergenceRows(tuple[dict[str, Any], ...]):
    """Rows that copies of a table share, since pandas copies all `attrs` at every step."""

    def __deepcopy__(self, memo: object) -> "ConvergenceRows":
        return self


@dataclass
class Contender:
    """One method in a comparison, and how it has done so far."""

    label: str
    method: Method
    parameters: Mapping[str, Any] = field(default_factory=dict)
    results: list[Result] = field(default_factory=list)
    refusal: str = ""
    failure: str = ""

    @property
    def finished(self) -> bool:
        """Whether another seed could tell nothing new about its objective."""
        if self.refusal or self.failure:
            return True
        if not self.results or self.method.stochastic:
            return False
        proven = all(result.status in ("optimal", "infeasible") for result in self.results)
        return proven or not self.method.exact

    @property
    def objectives(self) -> list[float]:
        return [result.objective for result in self.results if result.objective is not None]

    def exact_objectives(self, status: str | None = None) -> set[Fraction]:
        """Its plans' objectives, which may differ in digits that a float does not hold."""
        results: list[Any] = [r for r in self.results if status in (None, r.status)]
        return {result.figures.objective for result in results if result.objective is not None}

    @property
    def bound(self) -> float | None:
        return max((r.bound for r in self.results if r.bound is not None), default=None)

    @property
    def claims_infeasible(self) -> bool:
        return any(result.status == "infeasible" for result in self.results)

    def contradicts(self, best: float | None) -> bool:
        """Whether a checked plan with this objective disproves what it claimed."""
        return best is not None and (self.claims_infeasible or (self.bound or 0) > best)


def standings(contenders: Sequence[Contender]) -> pd.DataFrame:
    """A row per method, measured against the best bound that no checked plan contradicts."""
    best = min((value for contender in contenders for value in contender.objectives), default=None)
    wrong = [contender.label for contender in contenders if contender.contradicts(best)]
    provers = [e for e in contenders if e.bound is not None and e.label not in wrong]
    prover = max(provers, key=lambda e: (e.bound, e.method.exact), default=None)
    if best is None:
        prover = next(
            (contender for contender in contenders if contender.claims_infeasible), prover
        )
    bound = None if prover is None else prover.bound

    optima = set().union(*(contender.exact_objectives("optimal") for contender in provers))
    rows = [_row(contender, bound, optima, contender.label in wrong) for contender in contenders]
    frame = pd.DataFrame(rows, columns=_COLUMNS).astype(dict.fromkeys(_NUMBERS, float))
    frame.attrs = {
        "bound": bound,
        "proved_by": prover and prover.label,
        "contradicted": wrong,
        "notes": [f"A checked plan contradicts {name}, whose bound is left out." for name in wrong],
        "runs": [
            _run(contender.label, result)
            for contender in contenders
            for result in contender.results
        ],
    }
    return frame


def _row(
    contender: Contender, bound: float | None, optima: set[Fraction], contradicted: bool
) -> dict[str, Any]:
    values, results = contender.objectives, contender.results
    notes = [contender.refusal, contender.failure, *(note for r in results for note in r.notes)]
    row: dict[str, Any] = {
        "method": contender.label,
        "runs": len(results),
        "plans": len(values),
        "seconds": fmean(result.seconds for result in results) if results else None,
        "bound": contender.bound,
        "status": "refused" if contender.refusal else "unknown",
        "note": " ".join(dict.fromkeys(filter(None, notes))),
    }
    if contender.claims_infeasible and not contradicted:
        row["status"] = "infeasible"
    if values:
        whole = isinstance(bound, int) and bound in contender.exact_objectives()
        row |= {
            "best": min(values),
            "mean": fmean(values) if len(set(values)) > 1 else values[0],
            "worst": max(values),
            "std": stdev(values) if len(values) > 1 else 0,
            "status": "optimal" if whole or optima & contender.exact_objectives() else "feasible",
        }
    if values and bound is not None:
        gaps = [relative_gap(Fraction(value), Fraction(bound)) for value in values]
        row |= {"gap": min(gaps), "mean_gap": fmean(gaps)}
    return row


def _run(label: str, result: Result) -> dict[str, Any]:
    kept = ("seed", "status", "objective", "bound", "seconds")
    return {
        "method": label,
        **{key: getattr(result, key) for key in kept},
        "trace": [point._asdict() for point in result.trace],
        "convergence": ConvergenceRows(result.convergence),
    }
