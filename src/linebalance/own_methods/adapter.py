"""A user's own heuristic as a method. Its plans are checked like any other's."""

import dataclasses
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.rules.table import RULES
from linebalance.core.errors import InputError, InvalidPlan, first_few
from linebalance.core.method import Method
from linebalance.own_methods.heuristic import Heuristic
from linebalance.own_methods.user_code import load_function

if TYPE_CHECKING:
    from linebalance.core.balancing import problem as balancing
    from linebalance.core.sequencing import problem as sequencing

Spec = str | Callable[..., Any]

_SHOWN_VIOLATIONS = 20


class Start(dict[str, int]):
    """A starting plan as task to station. `parts` has its legs, workers and the like."""

    def __init__(self, plan: Plan) -> None:
        self.parts = plan.to_dict()
        super().__init__(self.parts.pop("assignment"))


def balancing_method(spec: Spec) -> Method:
    """A method from `function(line)`, which returns task to station, or each station's tasks."""
    return _method(spec, _balance)


def sequencing_method(spec: Spec) -> Method:
    """A method from `function(mix)`, which returns the model ids of one part set in order."""
    return _method(spec, _sequence)


def heuristic_in(method: Method) -> Heuristic | None:
    """The user's function behind a method, if there is one."""
    bound = method.solve.args if isinstance(method.solve, partial) else ()
    return next((each for each in bound if isinstance(each, Heuristic)), None)


def recording(method: Method, answers: list[Any]) -> Method:
    """The same method, with all that a user's function returns added to `answers`."""
    heuristic = heuristic_in(method)
    if heuristic is None or not isinstance(method.solve, partial):
        return method

    def function(*arguments: Any, **keywords: Any) -> Any:
        answers.append(heuristic.function(*arguments, **keywords))
        return answers[-1]

    recorded = dataclasses.replace(heuristic, function=function)
    return dataclasses.replace(method, solve=partial(method.solve.func, recorded))


def _method(spec: Spec, solve: Callable[..., None]) -> Method:
    if isinstance(spec, str):
        name, function = spec, load_function(spec)
    elif callable(spec):
        name, function = getattr(getattr(spec, "func", spec), "__name__", type(spec).__name__), spec
    else:
        raise InputError(f'a method is a name, "module:function" or a function, not {spec!r}')
    heuristic = Heuristic.of(name, function)
    return Method(
        name,
        "a user's own",
        partial(solve, heuristic),
        stochastic="seed" in heuristic.defaults,
        tunable=bool(heuristic.parameters) or heuristic.open_ended,
        supports=frozenset(rule.name for rule in RULES),  # The checker has the last word.
        any_objective=True,
    )


def _balance(
    heuristic: Heuristic, problem: "balancing.Problem", run: "balancing.BalanceRun"
) -> None:
    from linebalance.core.balancing.checker import completed, violations
    from linebalance.formats.plans.any_plan import as_plan

    line, goal = problem.line, problem.goal

    def take(answer: Any) -> bool:
        plan = as_plan(answer, line)
        _refuse(violations(line, plan, goal))
        return run.offer(problem.placement(completed(line, plan, goal)), heuristic.name)

    start = None if run.plan is None else Start(problem.plan(run.plan))
    # The function gets a copy, so that nothing it does to it can sway the checker.
    own = line.replace(available_time=None, **vars(goal))
    heuristic.solve(own, run, take, start=start, **vars(goal))


def _sequence(
    heuristic: Heuristic, problem: "sequencing.Problem", run: "sequencing.SequenceRun"
) -> None:
    from linebalance.core.sequencing.evaluator import violations
    from linebalance.formats.plans.any_plan import as_sequence

    def take(answer: Any) -> bool:
        order = as_sequence(answer)
        _refuse(violations(problem.mix, order))
        return run.offer(problem.plan(order), heuristic.name)

    start = None if run.plan is None else problem.sequence(run.plan)
    heuristic.solve(problem.mix.replace(), run, take, start=start)


def _refuse(broken: Sequence[str]) -> None:
    if broken:
        raise InvalidPlan(first_few(broken, _SHOWN_VIOLATIONS))
