"""A user's own heuristic as a method. Its plans are checked like any other's."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from linebalance.core.balancing.rules.table import RULES
from linebalance.core.errors import InputError, first_few
from linebalance.core.method import Method
from linebalance.core.runtime.run import Run
from linebalance.own_methods.user_code import load_function, named_keywords, running

if TYPE_CHECKING:
    from linebalance.core.balancing import problem as balancing
    from linebalance.core.sequencing import problem as sequencing

Spec = str | Callable[..., Any]
_Step = Callable[[Any], Any]

_SHOWN_VIOLATIONS = 20


@dataclass(frozen=True)
class _Heuristic:
    name: str
    function: Callable[..., Any]
    keywords: frozenset[str]

    def call(self, subject: Any, run: Run[Any], **goal: Any) -> Any:
        """Its answer, given those of the goal, the seed and the time left that it names."""
        offered = goal | {"seed": run.options.seed, "time_limit": run.remaining}
        with running(self.name):
            answer = self.function(
                subject, **{key: offered[key] for key in self.keywords & offered.keys()}
            )
            answer = list(answer) if isinstance(answer, Iterator) else answer
        if answer is None:
            run.note(f"{self.name} returned no plan.")
        if run.expired:
            run.note(f"{self.name} ran past the time limit.")
        return answer

    def accept(self, run: Run[Any], answer: Any, read: _Step, check: _Step) -> Any:
        """The plan that an answer holds, or None, with a note on why it is invalid."""
        try:
            broken = answer is not None and check(answer := read(answer))
        except InputError as error:
            broken = [str(error)]
        if broken:
            run.note(f"The plan of {self.name} is invalid: {first_few(broken, _SHOWN_VIOLATIONS)}.")
        return None if broken else answer


def balancing_method(spec: Spec) -> Method:
    """A method from `function(line)`, which returns task to station, or each station's tasks."""
    return _method(spec, _balance)


def sequencing_method(spec: Spec) -> Method:
    """A method from `function(mix)`, which returns the model ids of one part set in order."""
    return _method(spec, _sequence)


def _method(spec: Spec, solve: Callable[..., None]) -> Method:
    if isinstance(spec, str):
        name, function = spec, load_function(spec)
    elif callable(spec):
        name, function = getattr(getattr(spec, "func", spec), "__name__", type(spec).__name__), spec
    else:
        raise InputError(f'a method is a name, "module:function" or a function, not {spec!r}')
    heuristic = _Heuristic(name, function, named_keywords(function))
    return Method(
        name,
        "a user's own",
        partial(solve, heuristic),
        stochastic="seed" in heuristic.keywords,
        supports=frozenset(rule.name for rule in RULES),  # The checker has the last word.
        any_objective=True,
    )


def _balance(
    heuristic: _Heuristic, problem: "balancing.Problem", run: "balancing.BalanceRun"
) -> None:
    from linebalance.core.balancing.checker import completed, violations
    from linebalance.formats.plans.any_plan import as_plan

    goal = dict(vars(problem.goal))
    # The function gets a copy, so that nothing it does to it can sway the checker.
    answer = heuristic.call(problem.line.replace(available_time=None, **goal), run, **goal)
    read, check = partial(as_plan, line=problem.line), partial(violations, problem.line)
    if plan := heuristic.accept(run, answer, read, partial(check, goal=problem.goal)):
        run.offer(problem.placement(completed(problem.line, plan, problem.goal)), heuristic.name)


def _sequence(
    heuristic: _Heuristic, problem: "sequencing.Problem", run: "sequencing.SequenceRun"
) -> None:
    from linebalance.core.sequencing.evaluator import violations
    from linebalance.formats.plans.any_plan import as_sequence

    answer = heuristic.call(problem.mix.replace(), run)
    if order := heuristic.accept(run, answer, as_sequence, partial(violations, problem.mix)):
        run.offer(problem.plan(order), heuristic.name)
