"""CP-SAT's model for two hands at a station, with all stations on one time axis."""

from collections.abc import Callable
from typing import Any

import numpy as np

from linebalance.core.balancing.hands.hands import TAKES
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem


def build(model: Any, problem: Problem, run: BalanceRun) -> Callable[[Any], Placement]:
    """Each station has as much of the axis as the longest cycle time that is still in question."""
    assert problem.hands is not None
    hands, least = problem.hands, int(run.bound or 0)
    longest, stations = problem.limits(problem.open_values(run)[1])
    cycle = model.new_int_var(least if problem.minimises_cycle else longest, longest, "cycle")
    count = model.new_int_var(stations if problem.minimises_cycle else least, stations, "count")
    model.minimize(cycle if problem.minimises_cycle else count)
    has_cobot = [model.new_bool_var("") for _ in range(stations if any(hands.prices) else 0)]
    model.add(sum(has_cobot) <= hands.budget)

    begin, end, modes = [], [], []
    spans: tuple[list[Any], list[Any]] = ([], [])
    work: tuple[list[Any], list[Any]] = ([], [])
    for times in hands.times.tolist():
        at, start = model.new_int_var(0, stations - 1, ""), model.new_int_var(0, longest, "")
        on_axis = model.new_int_var(0, stations * (longest + 1), "")
        chosen = {mode: model.new_bool_var("") for mode, time in enumerate(times) if time >= 0}
        time = sum(times[mode] * flag for mode, flag in chosen.items())
        model.add_exactly_one(chosen.values())
        model.add(on_axis == at * (longest + 1) + start)
        model.add(start + time <= cycle)
        model.add(at < count)
        for mode, flag in chosen.items():
            span = model.new_optional_fixed_size_interval_var(on_axis, times[mode], flag, "")
            for hand in np.flatnonzero(TAKES[mode]).tolist():
                spans[hand].append(span)
                work[hand].append(times[mode] * flag)
        if has_cobot and (helped := [flag for mode, flag in chosen.items() if TAKES[mode, 1]]):
            model.add_element(at, has_cobot, there := model.new_bool_var(""))
            model.add(sum(helped) <= there)
        begin.append(on_axis)
        end.append(on_axis + time)
        modes.append(chosen)
    for first, second in problem.graph.arcs:
        model.add(end[first] <= begin[second])
    for hand, price in enumerate(hands.prices):
        model.add_no_overlap(spans[hand])
        if price:
            model.add(sum(work[hand]) <= hands.budget * cycle)
        model.add(
            sum(work[hand]) <= (stations * cycle if problem.minimises_cycle else longest * count)
        )

    def read(solver: Any) -> Placement:
        at, start = np.divmod(np.array(list(map(solver.value, begin))), longest + 1)
        mode = [next(m for m, flag in chosen.items() if solver.value(flag)) for chosen in modes]
        return Placement(at, mode=np.array(mode), start=start)

    return read
