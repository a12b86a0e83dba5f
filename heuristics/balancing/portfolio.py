"""The heuristics working together, for `auto` and `milp`."""

from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.heuristics.balancing import filling, hoffmann, levelling, rules


def construct(problem: Problem, run: BalanceRun) -> None:
    """Priority rules and a low-effort Hoffmann. Even with no time left, one rule is tried."""
    rules.apply_rule(problem, run, "lcr", rules.by_time(problem))
    if not run.done:
        rules.apply_rule(problem, run, "rpw", rules.by_weight(problem))
    hoffmann.solve(problem, run, hoffmann.QUICK)


def warm_start(problem: Problem, run: BalanceRun) -> None:
    construct(problem, run)
    hoffmann.solve(problem, run.within(run.remaining / 10))


def keep_improving(problem: Problem, run: BalanceRun) -> None:
    hoffmann.solve(problem, run)


def warm_up() -> None:
    filling.warm_up()
    levelling.warm_up()


def find_plan(problem: Problem, run: BalanceRun, rounds: int) -> None:
    pass
