"""Other people's solvers as methods for `bench`. They share no bound with our own methods."""

from importlib.util import find_spec

from linebalance.balancing.methods import SIDE_CONSTRAINTS
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.errors import InputError
from linebalance.core.method import Method, table

_PACKAGES = {"didppy": "didppy", "cp-sat": "ortools"}


def _peer(name: str, summary: str, module: str) -> Method:
    solve = f"linebalance.benchmarks.{module}:solve"
    return Method(name, summary, solve, exact=True, cheap_bound=False, refuses=SIDE_CONSTRAINTS)


PEERS = table(
    _peer("didppy", "didppy's complete anytime beam search", "peers_didp"),
    _peer("cp-sat", "OR-Tools' CP-SAT", "peers_cp_sat"),
)


def require(name: str) -> None:
    """Refuse a peer that is not installed, without importing it."""
    if find_spec(_PACKAGES[name]) is None:
        extra = 'install linebalance with its extra: pip install ".[peers]"'
        raise InputError(f"method {name} needs the package {_PACKAGES[name]}; {extra}")


def refuse_large_times(problem: Problem, name: str, largest: int) -> None:
    if int(problem.times.sum()) > largest:
        raise InputError(f"method {name} cannot hold times this large or this finely divided")


def prove_trivially(problem: Problem, run: BalanceRun, name: str) -> None:
    """What either peer sees at its root: the work content and the longest task."""
    total, longest = int(problem.times.sum()), int(problem.times.max())
    if problem.stations is None:
        run.prove(max(1, -(-total // max(1, problem.longest_cycle))), name)
    elif (least := max(longest, -(-total // problem.horizon))) > problem.longest_cycle:
        run.prove_infeasible(name)
    else:
        run.prove(least, name)
