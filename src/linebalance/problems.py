"""Lines and mixes alike, for the commands that take either."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from linebalance.balancing.question import with_keys
from linebalance.core.balancing.goal import Goal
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
    **keys: Any,
) -> Line | Mix:
    """The problem with a call's keys in place of its own. Refuses the other kind's."""
    keys |= {"cycle_time": cycle_time, "stations": stations, "volume_limit": volume_limit}
    keys = {key: value for key, value in keys.items() if value is not None}
    mix_keys = {"boundaries": boundaries, "whole_plan": keys.pop("whole_plan", None) or None}
    mix_keys = {key: value for key, value in mix_keys.items() if value is not None}
    if isinstance(problem, Mix):
        if keys.keys() & {"cycle_time", "stations", "volume_limit"}:
            cause = "a sequencing problem takes no cycle time, station count or volume limit"
            raise located(cause, problem.source)
        for key in keys:
            raise located(f"a sequencing problem takes no {key}", problem.source)
        return problem.replace(**mix_keys) if mix_keys else problem
    if not isinstance(problem, Line):
        raise InputError(
            f"expected a Line or a Mix, not {type(problem).__name__}; "
            "use read_line or read_mix for a file"
        )
    for key in mix_keys:
        verb = "are" if key == "boundaries" else "is"
        raise located(f"{key} {verb} for sequencing, not for a line to balance", problem.source)
    line, goal = with_keys(problem, **keys)
    if goal is None or goal == Goal(line.cycle_time, line.stations, line.operators):
        return line
    return line.replace(**vars(goal))
