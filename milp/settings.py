"""What a solver is told."""

from collections.abc import Mapping
from math import ceil, isfinite
from time import time
from typing import Any, NamedTuple

from linebalance.core.runtime.run import Run

HIGHS = "highs"
BY_SOLVER = "the solver showed that no solution of the model beats the bound"

# Where the work is mostly a proof, HiGHS does better with more nodes and less effort at each.
FOR_PROOFS: Mapping[str, Any] = {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
FOR_STRETCHES: Mapping[str, Any] = {**FOR_PROOFS, "mip_allow_restart": False, "mip_max_nodes": 1000}


class SolverFailed(RuntimeError):
    """A solver's own error, such as a licence's limit, as a sentence for the user."""


class SolverSettings(NamedTuple):
    """`deadline` is on the clock of `time.time`, which processes share.

    `tuning` holds HiGHS options, and HiGHS is stopped once its process holds `memory` MB.
    """

    deadline: float
    solver: str = HIGHS
    threads: int = 1
    seed: int = 0
    tuning: Mapping[str, Any] = {}
    memory: float = 700.0

    @classmethod
    def of(cls, run: Run[Any]) -> "SolverSettings":
        options = run.options
        return cls(time() + run.remaining, options.solver, options.threads or 1, options.seed)

    @property
    def remaining(self) -> float:
        return max(0.0, self.deadline - time())


def whole_bound(bound: float) -> int:
    """A solver's bound on a whole, non-negative objective, rounded up as far as is safe."""
    return max(0, ceil(bound - 1e-3 - 1e-6 * abs(bound))) if isfinite(bound) else 0
