"""The sequencing methods."""

from collections.abc import Callable
from typing import Any

from linebalance.core.method import Method, look_up, table
from linebalance.core.runtime import jobs
from linebalance.core.runtime.compilation import warm_up

MethodChoice = str | Method | Callable[..., Any]

_HEURISTICS = "linebalance.heuristics.sequencing"

METHODS = table(
    Method("auto", "the best use of all methods", "linebalance.sequencing.auto:solve", exact=True),
    Method("milp", "warm-started MILP", "linebalance.sequencing.warm_milp:solve", exact=True),
    Method(
        "search",
        "dynamic programming over launch counts",
        "linebalance.sequencing.auto:search_alone",
        exact=True,
    ),
    Method(
        "tabu-pso",
        "particle swarm with tabu search",
        f"{_HEURISTICS}.swarm:tabu_pso",
        stochastic=True,
        tunable=True,
        tuned_by="TabuParameters",
    ),
    Method(
        "pso",
        "particle swarm",
        f"{_HEURISTICS}.swarm:pso",
        stochastic=True,
        tunable=True,
        tuned_by="SwarmParameters",
    ),
    Method(
        "ga",
        "genetic algorithm",
        f"{_HEURISTICS}.genetic:solve",
        stochastic=True,
        tunable=True,
        tuned_by="GaParameters",
    ),
    Method("goal-chasing", "Toyota's goal chasing", f"{_HEURISTICS}.goal_chasing:solve"),
)


def resolve(method: MethodChoice) -> Method:
    """The row for a name, for "module:function" or for a user's callable."""
    if isinstance(method, Method):
        return method
    if isinstance(method, str) and ":" not in method:
        return look_up(METHODS, method)
    from linebalance.own_methods.adapter import sequencing_method

    return sequencing_method(method)


def prepare(method: MethodChoice) -> None:
    """Import and compile all that a method needs, so that a later solve times only the method."""
    warm_up("linebalance.core.sequencing.bounds")
    resolve(method).load()
    jobs.wait_until_ready()
