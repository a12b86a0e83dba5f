"""What a user's heuristic returned, before the line's own checker has had its say."""

import dataclasses
from functools import partial
from typing import Any

from linebalance.core.method import Method
from linebalance.own_methods.adapter import _Heuristic


def heuristic_in(method: Method) -> _Heuristic | None:
    """The user's function behind a method, if there is one."""
    bound = method.solve.args if isinstance(method.solve, partial) else ()
    return next((each for each in bound if isinstance(each, _Heuristic)), None)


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
