"""Lines and mixes alike, for the commands that take either."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.line import Line
from linebalance.core.errors import InputError, located
from linebalance.core.method import Method
from linebalance.core.numbers import Number
from linebalance.core.sequencing.mix import Mix


class Solver(NamedTuple):
    """`balance` or `sequence`, with its method table."""

    solve: Callable[..., Any]
    methods: Mapping[str, Method]
    resolve: Callable[[Any], Method]
    prepare: Callable[[Any], None]


def solver_for(problem: Line | Mix) -> Solver:
    if isinstance(problem, Line):
        from linebalance.balancing import methods as balancing
        from linebalance.balancing.solve import balance

        return Solver(balance, balancing.METHODS, balancing.resolve, balancing.prepare)
    from linebalance.sequencing import methods as sequencing
    from linebalance.sequencing.solve import sequence

    return Solver(sequence, sequencing.METHODS, sequencing.resolve, sequencing.prepare)


def settle(
    problem: Line | Mix,
    cycle_time: Number | None = None,
    stations: int | None = None,
    volume_limit: Number | None = None,
    boundaries: str | None = None,
) -> Line | Mix:
    """The problem with a call's settings in place of its own. Refuses the other kind's."""
    if isinstance(problem, Mix):
        if (cycle_time, stations, volume_limit) != (None, None, None):
            cause = "a sequencing problem takes no cycle time, station count or volume limit"
            raise located(cause, problem.source)
        return problem if boundaries is None else problem.replace(boundaries=boundaries)
    if not isinstance(problem, Line):
        raise InputError(
            f"expected a Line or a Mix, not {type(problem).__name__}; "
            "use read_line or read_mix for a file"
        )
    if boundaries is not None:
        raise located("boundaries are for sequencing, not for a line to balance", problem.source)
    changes: dict[str, Any] = {} if volume_limit is None else {"volume_limit": volume_limit}
    if cycle_time is not None or stations is not None:
        goal = choose_goal(problem, cycle_time, stations)
        if (goal.cycle_time, goal.stations) != (problem.cycle_time, problem.stations):
            changes |= {"cycle_time": goal.cycle_time, "stations": goal.stations}
    return problem.replace(**changes) if changes else problem
