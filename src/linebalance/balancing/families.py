"""Which code runs a method on a line. Some rules bring a family of methods of their own.

A family is a module of this folder, which its rule names. It has `prove_cheaply(problem, run)` and
`solve(problem, run, method)`, and it may have `minimise(choice, run, method)`. If it sets
`ANY_MEASURE`, that also minimises the measures that would otherwise take trials.
"""

from importlib import import_module
from types import ModuleType

from linebalance.core.balancing import bounds
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.balancing.rules.table import rules_of
from linebalance.core.method import Method
from linebalance.core.runtime.compilation import loading


def prove_cheaply(problem: Problem, run: BalanceRun) -> None:
    """The quick bounds on the stations or the cycle time."""
    (_family(problem) or bounds).prove_cheaply(problem, run)


def run_method(problem: Problem, run: BalanceRun, method: Method) -> None:
    """The quick bounds, and then the method, on the stations or the cycle time."""
    family = _family(problem)
    solve = None if family else method.load(warm=False)
    if method.cheap_bound:
        run.kept(prove_cheaply, lambda: prove_cheaply(problem, run))
    if run.infeasible:
        return
    if family is not None:
        family.solve(problem, run, method)
    elif solve is not None:
        solve(problem, run)


def run_summed(choice: Choice, run: BalanceRun, method: Method) -> None:
    """The method on a summed objective."""
    family = _family(choice.problem)
    if family is not None and "minimise" in vars(family):
        family.minimise(choice, run, method)
    else:
        method.load_summed()(choice, run)


def has_family(line: Line) -> bool:
    return any(rule.family for rule in rules_of(line))


def takes_any_measure(problem: Problem) -> bool:
    return getattr(_family(problem), "ANY_MEASURE", False)


def _family(problem: Problem) -> ModuleType | None:
    names = (rule.family for rule in rules_of(problem.line) if rule.family)
    with loading():
        return next((import_module(f"{__package__}.{name}") for name in names), None)
