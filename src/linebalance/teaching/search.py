"""The two trials that settle a small line: the best value can be reached, and the next cannot."""

from fractions import Fraction
from typing import NamedTuple

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.goal import first_name
from linebalance.core.errors import InputError
from linebalance.core.numbers import common_unit
from linebalance.teaching.load_tree import SUPPORTED, LoadTree, load_tree

_MOST_TASKS = 100
_MOST_STEPS = 100_000


class NotShown(InputError):
    """The display does not cover this question. The message names what stands in the way."""


class ShownSearch(NamedTuple):
    """The trees of a question, and what follows from them.

    Attributes
    ----------
    trees
        The trial just below the best value, if there is such a value, and then the one at it.
    settled, optimum
        Whether the trees settle the question, and then its answer: None if there is no plan.
    step
        Every plan's value is a multiple of this.
    """

    trees: list[LoadTree]
    settled: bool
    optimum: Fraction | None
    step: Fraction


def refuse_unshown(result: BalanceResult, what: str, most_tasks: int, rules: list[str]) -> None:
    """Refuse a user's model or variant, a long line, and the `rules` that `what` lacks."""
    if result.problem == "model":
        raise NotShown(f"{what} cannot show a model of your own")
    if result.line.variant is not None:
        raise NotShown(f"{what} cannot show a variant of your own")
    if rules:
        raise NotShown(f"{what} cannot show {', '.join(rules)}")
    if (count := len(result.line.tasks)) > most_tasks:
        raise NotShown(f"{what} is for lines of up to {most_tasks} tasks, and this has {count:,}")


def other_objective(result: BalanceResult) -> list[str]:
    """The name of `minimize`, if that asks for something else than the goal alone does."""
    implied = first_name(result.line.replace(minimize=None), result.goal)
    has_goal = result.goal.cycle_time is not None or result.goal.budget is not None
    return [] if has_goal and result.minimize == implied else [f"minimize {result.minimize}"]


def shown_search(result: BalanceResult) -> ShownSearch:
    """Search a result's question anew. Its plan only says at which value to begin."""
    line, goal = result.line, result.goal
    unsupported = [name for name in line.constraints if name not in SUPPORTED]
    unsupported += other_objective(result)
    refuse_unshown(result, "the tree of station loads", _MOST_TASKS, unsupported)
    times = list(line.mean_times.values())
    step = Fraction(1) if goal.budget is None else common_unit(times)
    steps_left = _MOST_STEPS

    def trial(value: Fraction) -> LoadTree:
        nonlocal steps_left
        if goal.budget is None:
            tree = load_tree(line, int(value), Fraction(goal.cycle_time or 0), steps_left)
        else:
            tree = load_tree(line, goal.budget, value, steps_left)
        steps_left -= tree.steps
        return tree

    def value_of(tree: LoadTree) -> Fraction:
        plan = tree.root.plan or []
        return Fraction(len(plan)) if goal.budget is None else max(each.load for each in plan)

    if result.objective is not None and result.figures is not None:
        best = Fraction(result.figures.objective)
    else:
        loosest = len(times) if goal.budget is None else goal.cycle_time or sum(times)
        if not (tree := trial(Fraction(loosest))).possible:
            return ShownSearch([tree], tree.possible is False, None, step)
        best = value_of(tree)

    # The first trial is just below the plan, which is usually the best. Then it is a bisection.
    refuted, below = Fraction(0), []
    value = best - step
    while value > refuted:
        tree = trial(value)
        if tree.possible is None:
            return ShownSearch([tree], False, None, step)
        if tree.possible:
            best = value_of(tree)
        else:
            refuted, below = value, [tree]
        value = refuted + (best - refuted) / step // 2 * step
    steps_left = _MOST_STEPS
    return ShownSearch([*below, trial(best)], True, best, step)
