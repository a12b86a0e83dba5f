"""A row of a method table."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from importlib import import_module
from typing import Any

from linebalance.core.errors import InputError
from linebalance.core.formulation import FORMULATED
from linebalance.core.options import Options
from linebalance.core.runtime.compilation import loading, warm_up
from linebalance.core.runtime.run import Run

Solve = Callable[[Any, Run[Any]], None]


@dataclass(frozen=True)
class Method:
    """A way to solve a problem: `solve(problem, run)`, or "module:function" to import it late.

    It keeps the rules that `supports` names, and minimises its `objectives` when they come first.
    Whatever it does not list is refused. A row with a `formulation` of its own runs with that
    option. `summed` names its `minimise(choice, run)` for the summed objectives. With
    `any_objective`, `solve` is given every question, and its plans are only judged. If it is
    `tunable`, `tuned_by` names the dataclass of its parameters, in the module of `solve`.
    """

    name: str
    summary: str
    solve: str | Solve
    exact: bool = False
    stochastic: bool = False
    tunable: bool = False
    cheap_bound: bool = True
    supports: frozenset[str] = frozenset()
    objectives: frozenset[str] = frozenset({"stations", "operators", "cycle_time"})
    takes_formulation: bool = False
    formulation: str | None = None
    summed: str | None = None
    any_objective: bool = False
    tuned_by: str = ""

    @property
    def may_search(self) -> bool:
        """The MILP methods never call the search, so that they stay an independent proof."""
        return self.name != "textbook" and self.name.partition("-")[0] != "milp"

    def parameter_names(self) -> tuple[str, ...]:
        if not (self.tuned_by and isinstance(self.solve, str)):
            return ()
        module = import_module(self.solve.partition(":")[0])
        return tuple(field.name for field in fields(getattr(module, self.tuned_by)))

    def load_summed(self) -> Solve:
        if self.summed is None:
            raise InputError(f"method {self.name} cannot answer this; use auto, milp or search")
        module, function = self.summed.split(":")
        with loading():
            loaded: Solve = getattr(import_module(module), function)
        return loaded

    def load(self, warm: bool = True) -> Solve:
        """The function. If `warm`, its usual kernels are compiled now, not when first needed."""
        if not isinstance(self.solve, str):
            return self.solve
        module, function = self.solve.split(":")
        with loading():
            if warm:
                warm_up(module)
            loaded: Solve = getattr(import_module(module), function)
        if self.formulation is None:
            return loaded
        return lambda problem, run: loaded(problem, run.within(formulation=self.formulation))

    def admit(
        self, options: Options, constraints: Sequence[str] = (), objective: str | None = None
    ) -> None:
        """Refuse what this method would have to ignore."""
        refused = [name for name in constraints if name not in self.supports]
        if refused:
            raise InputError(
                f"method {self.name} cannot honour {', '.join(refused)}; use auto, milp or search"
            )
        listed = objective is None or objective.partition(":")[0] in self.objectives
        if not (listed or self.any_objective):
            others = "auto, milp, search, ga-sa or pso"
            raise InputError(f"method {self.name} cannot minimise {objective}; use {others}")
        if options.parameters and not self.tunable:
            raise InputError(f"method {self.name} has no parameters to set")
        if options.formulation is not None and not self.takes_formulation:
            raise InputError(f"method {self.name} takes no formulation; use milp or auto")
        unwritten = [name for name in constraints if name not in FORMULATED]
        if options.formulation is not None and unwritten:
            raise InputError(
                f"formulation {options.formulation} cannot honour {', '.join(unwritten)}; "
                "leave the formulation out"
            )


def table(*methods: Method) -> dict[str, Method]:
    return {method.name: method for method in methods}


def look_up(methods: Mapping[str, Method], name: str) -> Method:
    if name not in methods:
        raise InputError(f"unknown method {name!r}; choose from {', '.join(methods)}")
    return methods[name]
