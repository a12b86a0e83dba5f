"""A row of a method table."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from linebalance.core.errors import InputError
from linebalance.core.options import Options
from linebalance.core.runtime.compilation import warm_up
from linebalance.core.runtime.run import Run

Solve = Callable[[Any, Run[Any]], None]


@dataclass(frozen=True)
class Method:
    """A way to solve a problem: `solve(problem, run)`, or "module:function" to import it late."""

    name: str
    summary: str
    solve: str | Solve
    exact: bool = False
    stochastic: bool = False
    tunable: bool = False
    explains: bool = False
    cheap_bound: bool = True
    refuses: frozenset[str] = frozenset()

    def load(self, warm: bool = True) -> Solve:
        """The function. If `warm`, the kernels that a plain problem needs are compiled."""
        if not isinstance(self.solve, str):
            return self.solve
        module, function = self.solve.split(":")
        if warm:
            warm_up(module)
        loaded: Solve = getattr(import_module(module), function)
        return loaded

    def admit(self, options: Options, constraints: Iterable[str] = ()) -> None:
        """Refuse what this method would have to ignore."""
        refused = [name for name in constraints if name in self.refuses]
        if refused:
            raise InputError(
                f"method {self.name} cannot honour {', '.join(refused)}; use auto, milp or search"
            )
        if options.parameters and not self.tunable:
            raise InputError(f"method {self.name} has no parameters to set")
        if options.explain and not self.explains:
            raise InputError(f"method {self.name} has no steps to explain; try lcr, kw or rpw")


def table(*methods: Method) -> dict[str, Method]:
    return {method.name: method for method in methods}


def look_up(methods: Mapping[str, Method], name: str) -> Method:
    if name not in methods:
        raise InputError(f"unknown method {name!r}; choose from {', '.join(methods)}")
    return methods[name]
