"""Lines with named workers or setups."""

from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.errors import InputError
from linebalance.core.method import Method


def solve(problem: Problem, run: BalanceRun, method: Method) -> None:
    """Bound the problem, and run the method on it."""
    raise InputError(f"method {method.name} cannot honour {', '.join(problem.line.line_types)}")
