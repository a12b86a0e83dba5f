"""The balancing methods."""

from collections.abc import Callable
from typing import Any

from linebalance.core.balancing.line_types import LINE_TYPES
from linebalance.core.formulation import BEYOND_FORMULATIONS, FORMS, formulation_named
from linebalance.core.method import Method, look_up, table
from linebalance.core.runtime.compilation import warm_up
from linebalance.core.runtime.jobs import wait_until_ready

MethodChoice = str | Method | Callable[..., Any]

SIDE_CONSTRAINTS = frozenset(
    {"volume_limit", "attribute_limits", "together", "apart", "station_accepts", "task stations"}
) | {'model_load = "each"', "max_moves", *LINE_TYPES}

_HEURISTICS = "linebalance.heuristics.balancing"


def _milp_in(formulation: str) -> Method:
    return Method(
        f"milp-{formulation}",
        f"milp in the formulation {formulation}",
        "linebalance.balancing.warm_milp:solve",
        exact=True,
        refuses=BEYOND_FORMULATIONS,
        formulation=formulation,
    )


METHODS = table(
    Method(
        "auto",
        "the best use of all methods",
        "linebalance.balancing.auto:solve",
        exact=True,
        takes_formulation=True,
    ),
    Method(
        "milp",
        "warm-started MILP",
        "linebalance.balancing.warm_milp:solve",
        exact=True,
        refuses=frozenset(LINE_TYPES),
        takes_formulation=True,
    ),
    Method("search", "exact search", "linebalance.balancing.auto:search_alone", exact=True),
    Method(
        "textbook",
        "the textbook MILP, with no start and no strengthening",
        "linebalance.milp.balancing.textbook:solve",
        exact=True,
        cheap_bound=False,
        refuses=SIDE_CONSTRAINTS,
    ),
    Method("lcr", "largest candidate rule", f"{_HEURISTICS}.priority_rules:lcr"),
    Method("kw", "Kilbridge and Wester", f"{_HEURISTICS}.priority_rules:kw"),
    Method("rpw", "ranked positional weights", f"{_HEURISTICS}.priority_rules:rpw"),
    Method("hoffmann", "multi-Hoffmann from both ends", f"{_HEURISTICS}.hoffmann:solve"),
    Method(
        "comsoal", "random sampling", f"{_HEURISTICS}.comsoal:solve", stochastic=True, tunable=True
    ),
    Method(
        "ga-sa",
        "genetic algorithm with annealing",
        f"{_HEURISTICS}.orders.ga_sa:solve",
        stochastic=True,
        tunable=True,
    ),
    Method(
        "pso", "particle swarm", f"{_HEURISTICS}.orders.pso:solve", stochastic=True, tunable=True
    ),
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
