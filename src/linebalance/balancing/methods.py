"""The balancing methods."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from linebalance.core.balancing.keys import OBJECTIVE_NAMES
from linebalance.core.formulation import FORMS, FORMULATED, formulation_named
from linebalance.core.method import Method, look_up, table
from linebalance.core.runtime.compilation import warm_up
from linebalance.core.runtime.jobs import wait_until_ready

MethodChoice = str | Method | Callable[..., Any]

# The rules that the rows list. A new rule is refused until it is added here.
UNSTAFFED = FORMULATED | {"layout", "max_operators", "machines_per_station", "uncertain times"}
UNSTAFFED |= {"pins"}
BY_HEURISTICS = UNSTAFFED | {"workers", "setups", "variant"}
BY_HEURISTICS |= {'layout = "two-sided"', "cobots"}
BY_EXACT_METHODS = BY_HEURISTICS | {"max_moves"}
EVERY_OBJECTIVE = frozenset(name.partition(":")[0] for name in OBJECTIVE_NAMES)


def _heuristic(
    name: str,
    summary: str,
    home: str,
    tuned_by: str = "",
    supports: frozenset[str] = BY_HEURISTICS,
) -> Method:
    solve = f"linebalance.heuristics.balancing.{home}"
    random = bool(tuned_by)  # Only those that draw at random have parameters.
    row = Method(
        name,
        summary,
        solve,
        stochastic=random,
        tunable=random,
        supports=supports,
        tuned_by=tuned_by,
    )
    return replace(row, objectives=row.objectives | {"own"})


def _metaheuristic(name: str, summary: str, module: str, tuned_by: str) -> Method:
    return Method(
        name,
        summary,
        f"linebalance.heuristics.balancing.orders.{module}:solve",
        stochastic=True,
        tunable=True,
        tuned_by=tuned_by,
        supports=BY_HEURISTICS,
        objectives=EVERY_OBJECTIVE,
        summed=f"linebalance.heuristics.summed.methods:{module}",
    )


def _milp_in(formulation: str) -> Method:
    return Method(
        f"milp-{formulation}",
        f"milp in the formulation {formulation}",
        "linebalance.balancing.warm_milp:solve",
        exact=True,
        supports=FORMULATED,
        formulation=formulation,
    )


METHODS = table(
    Method(
        "auto",
        "the best use of all methods",
        "linebalance.balancing.auto:solve",
        exact=True,
        supports=BY_EXACT_METHODS,
        objectives=EVERY_OBJECTIVE,
        takes_formulation=True,
        summed="linebalance.balancing.summed:auto",
    ),
    Method(
        "milp",
        "warm-started MILP",
        "linebalance.balancing.warm_milp:solve",
        exact=True,
        supports=BY_EXACT_METHODS,
        objectives=EVERY_OBJECTIVE,
        takes_formulation=True,
        summed="linebalance.balancing.summed:by_milp",
    ),
    Method(
        "search",
        "exact search",
        "linebalance.balancing.auto:search_alone",
        exact=True,
        supports=BY_EXACT_METHODS,
        objectives=EVERY_OBJECTIVE,
        summed="linebalance.balancing.summed:by_search",
    ),
    Method(
        "textbook",
        "the textbook MILP, with no start and no strengthening",
        "linebalance.milp.balancing.textbook:solve",
        exact=True,
        cheap_bound=False,
    ),
    _heuristic("lcr", "largest candidate rule", "priority_rules:lcr"),
    _heuristic("kw", "Kilbridge and Wester", "priority_rules:kw"),
    _heuristic("rpw", "ranked positional weights", "priority_rules:rpw"),
    _heuristic("mft", "most following tasks", "priority_rules:mft"),
    _heuristic("fft", "fewest following tasks", "priority_rules:fft"),
    _heuristic("stt", "shortest task time", "priority_rules:stt"),
    _heuristic("hoffmann", "multi-Hoffmann from both ends", "hoffmann:solve", supports=UNSTAFFED),
    _heuristic("comsoal", "random sampling", "comsoal:solve", tuned_by="ComsoalParameters"),
    _metaheuristic("ga-sa", "genetic algorithm with annealing", "ga_sa", "GaSaParameters"),
    _metaheuristic("pso", "particle swarm", "pso", "PsoParameters"),
    *map(_milp_in, FORMS),
)


def resolve(method: MethodChoice) -> Method:
    """The row for a name, for "module:function" or for a user's callable."""
    if isinstance(method, Method):
        return method
    if isinstance(method, str) and ":" not in method:
        if method.startswith("milp-") and method not in METHODS:
            formulation_named(switched := method.removeprefix("milp-"))
            return _milp_in(switched)
        return look_up(METHODS, method)
    from linebalance.own_methods.adapter import balancing_method

    return balancing_method(method)


def prepare(method: MethodChoice) -> None:
    """Import and compile all that a method needs, so that a later solve times only the method."""
    warm_up("linebalance.core.balancing.bounds")
    resolve(method).load()
    wait_until_ready()
