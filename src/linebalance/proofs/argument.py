"""A proof in the making: the verifier's own `Trial`, and the rules applied to it so far."""

from collections import Counter
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.runtime.compilation import working_time
from linebalance.proofs.verifier import WIDEST, Measure, Problem, Trial

_SECONDS_A_PACKING = 5e-7


class OutOfTime(Exception):
    """The time for finding or checking a proof has run out."""


class TimedTrial(Trial):
    """Counts its steps upward, and stops at the `working_time` given as `until`."""

    def __init__(self, problem: Problem, bound: Fraction | None, until: float) -> None:
        self.until = until
        super().__init__(problem, bound, 0)

    def spend(self, steps: int) -> None:
        before, self.steps = self.steps, self.steps + steps
        if before >> 10 != self.steps >> 10 and self.late():
            raise OutOfTime

    def late(self) -> bool:
        return working_time() > self.until


class Proof(NamedTuple):
    """A certificate's `proof` but for its steps, and about how long it takes to verify."""

    keys: dict[str, Any]
    seconds: float


class WeightRow(NamedTuple):
    """Weights for `Argument.tasks`, of which no station holds over `limit`, as `measure` shows."""

    measure: str
    weights: Ints
    limit: int

    @property
    def stations(self) -> float:
        return int(self.weights.sum()) / self.limit


def lowest_terms(measure: str, weights: Any, limit: int) -> WeightRow:
    divisor = max(1, int(np.gcd.reduce(weights)))
    return WeightRow(measure, weights.astype(np.int64) // divisor, max(1, limit // divisor))


class Argument:
    """An attempt to show that no plan beats `bound`, or that there is none at all."""

    def __init__(self, problem: Problem, bound: Fraction | None, until: float) -> None:
        self.problem, self.trial = problem, TimedTrial(problem, bound, until)
        self.tasks = sorted(self.trial.tasks)
        self.raised: list[list[Any]] = []
        self.windows: list[str] | None = None
        self.rows: list[WeightRow] = []
        self._direction = "forward"

    def amounts(self, measure: Measure) -> Ints:
        return np.array([measure.amounts[task] for task in self.tasks], np.int64)

    def tightest(self, count: int) -> list[str]:
        """The names of the measures that need the most stations."""
        measures = self.trial.measures
        needs = {name: m.amounts.total() / max(1, m.limit) for name, m in measures.items()}
        return sorted(needs, key=lambda name: -needs[name])[:count]

    def raise_amounts(self, name: str) -> None:
        measure = self.trial.measures[name]
        for task, amount in measure.amounts.most_common() if measure.limit <= WIDEST else ():
            if (more := self.trial.raised(measure, task)) > amount:
                measure.amounts[task] = more
                self.raised.append([name, self.problem.ids[task], more])

    def narrow(self, names: list[str], rows: list[WeightRow]) -> None:
        """Find the windows by these measures and weights."""
        self.rows = rows
        self.windows = names + [f"weights {count + 1}" for count in range(len(rows))]
        measures = [self.trial.measures[name] for name in names] + [*map(self.as_measure, rows)]
        for _ in ("forward", "backward"):
            self.trial.narrow(measures)
            self.trial.turn()

    def face(self, direction: str) -> None:
        if direction != self._direction:
            self._direction = direction
            self.trial.turn()

    def as_measure(self, row: WeightRow) -> Measure:
        return Measure(Counter(dict(zip(self.tasks, row.weights.tolist(), strict=True))), row.limit)

    def seconds(self, row: WeightRow) -> float:
        """About how long the verifier's knapsack takes to confirm a row."""
        fillings = min(row.limit, self.trial.measures[row.measure].limit, 2 ** len(self.tasks))
        return int(np.count_nonzero(row.weights)) * fillings * _SECONDS_A_PACKING

    def proof(
        self, more: list[WeightRow], conclusion: dict[str, Any], seconds: float = 0.0
    ) -> Proof:
        """The rules so far, with `more` rows of weights and a conclusion."""
        rows = []
        for row in self.rows + more:
            weights = np.zeros(len(self.problem.ids), np.int64)
            weights[self.tasks] = row.weights
            rows.append({"measure": row.measure, "limit": row.limit, "weights": weights.tolist()})
        keys = {"raised": self.raised or None, "weights": rows or None, "windows": self.windows}
        given = {key: value for key, value in keys.items() if value is not None}
        return Proof(given | conclusion, seconds + sum(map(self.seconds, self.rows + more)))
