"""Lines with named workers or setups."""

from importlib import import_module

from linebalance.balancing.methods import METHODS
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.balancing.staffing.relaxation import prove_cheaply
from linebalance.core.errors import InputError
from linebalance.core.method import Method
from linebalance.search.staffed.driver import Search


def solve(problem: Problem, run: BalanceRun, method: Method) -> None:
    """Bound the problem, and run the method on it."""
    own = method.name not in METHODS or method.solve != METHODS[method.name].solve
    if not own and method.name not in ("auto", "search", "milp"):
        raise InputError(f"method {method.name} cannot honour {', '.join(problem.line.line_types)}")
    if method.cheap_bound:
        prove_cheaply(problem, run)
    if run.infeasible:
        return
    if own:
        method.load()(problem, run)
    elif method.name == "milp":
        import_module("linebalance.milp.line_types.driver").solve(problem, run)
    else:
        Search(problem, run).work()
