"""The dynamic programs that didppy solves.

A transition that places a task is named by its number, and one that ends a station is `NEXT`.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil
from typing import Any

import numpy as np

from linebalance.core.balancing.problem import Problem
from linebalance.core.errors import InputError

NEXT = "next"
# A solution copies the preconditions of each station that it opens, which takes seconds at 1,000
# tasks. Beyond this many they become one state function, which is a little slower to evaluate.
_MOST_PRECONDITIONS = 300
# With uncertain times, a table has an entry for each load, and floats hold the summed variances.
_MOST_LOADS, _LARGEST_VARIANCE = 2**21, 2**52
# Keeps a bound that is computed in floats on the safe side.
_ROUNDING = 1e-9


class _Tasks:
    """A model whose state has the tasks left, with the conditions under which each may be next."""

    def __init__(self, problem: Problem, backward: bool = False) -> None:
        import didppy as dp

        self.model = model = dp.Model()
        self.times: list[int] = problem.times[:, 0].tolist()
        self.task = model.add_object_type(number=problem.size)
        self.left = left = model.add_set_var(self.task, target=list(range(problem.size)))
        before, after = (
            model.add_set_table([list(tasks) for tasks in arcs], object_type=self.task)
            for arcs in (problem.graph.predecessors, problem.graph.successors)
        )
        self.free = [left.isdisjoint((after if backward else before)[i]) for i in self.numbers]
        if problem.u_shaped:
            self.free = [free | left.isdisjoint(after[i]) for i, free in enumerate(self.free)]
        self.later = dp.IntExpr.state_cost()

    @property
    def numbers(self) -> range:
        return range(len(self.times))

    def place(self, i: int, needs: list[Any], effects: list[Any], cost: Any = None) -> None:
        needs = [self.left.contains(i), *needs, self.free[i]]
        self.step(str(i), needs, [(self.left, self.left.remove(i)), *effects], cost)

    def step(
        self, name: str, needs: list[Any], effects: list[Any], cost: Any, forced: bool = False
    ) -> None:
        import didppy as dp

        cost = self.later if cost is None else cost
        transition = dp.Transition(name=name, cost=cost, effects=effects, preconditions=needs)
        self.model.add_transition(transition, forced=forced)

    def none_fits(self, fits: list[Any]) -> list[Any]:
        blocked = [~self.left.contains(i) | ~fits[i] | ~self.free[i] for i in self.numbers]
        if len(blocked) > _MOST_PRECONDITIONS:
            return [self.model.add_bool_state_fun(_all(blocked))]
        return blocked

    def bound_by_packing(self, idle: Any, times: list[int], cycle: int) -> None:
        """The work content, and the halves and thirds counts, all in whole numbers."""
        model, left, cycle = self.model, self.left, max(1, cycle)
        halves = [2 if 2 * t > cycle else int(2 * t == cycle) for t in times]
        sixths = [_sixths(3 * t, cycle) for t in times]
        model.add_dual_bound((model.add_int_table(times)[left] - idle + (cycle - 1)) // cycle)
        for weights, parts, share in ((halves, 2, 2), (sixths, 6, 3)):
            room = (idle >= -(-cycle // share)).if_then_else(1, 0)
            model.add_dual_bound((model.add_int_table(weights)[left] + (parts - 1)) // parts - room)


def further_stations(problem: Problem, cycle: int, backward: bool = False) -> Any:
    """A model whose cost is the number of stations after the first."""
    tasks = _Tasks(problem, backward)
    if problem.setups is not None:
        _with_setups(tasks, problem.setups, cycle)
    elif problem.timing is not None:
        _with_margins(tasks, problem, cycle)
    else:
        _with_fixed_times(tasks, cycle)
    return tasks.model


def _with_fixed_times(tasks: _Tasks, cycle: int) -> None:
    """Kuroiwa and Beck's (ICAPS 2023): idle time is a resource, and a station ends if none fits."""
    idle = tasks.model.add_int_resource_var(target=cycle, less_is_better=False)
    fits = [idle >= time for time in tasks.times]
    for i, time in enumerate(tasks.times):
        tasks.place(i, [fits[i]], [(idle, idle - time)])
    tasks.step(NEXT, tasks.none_fits(fits), [(idle, cycle)], 1 + tasks.later, forced=True)
    tasks.model.add_base_case([tasks.left.is_empty()])
    tasks.bound_by_packing(idle, tasks.times, cycle)


def _with_margins(tasks: _Tasks, problem: Problem, cycle: int) -> None:
    """The station's load and variance are resources. A table makes the test of the margin exact."""
    import didppy as dp

    timing, model, left = problem.timing, tasks.model, tasks.left
    assert timing is not None
    room, spreads = timing.room(cycle), timing.spread.astype(float).tolist()
    most = min(room // timing.load_ticks, sum(tasks.times))
    loads, total = range(most + max(tasks.times) + 1), int(timing.spread.sum())
    if len(loads) > _MOST_LOADS or total > _LARGEST_VARIANCE:
        raise InputError("method didppy cannot hold times this large or this finely divided")
    above, below = timing.factor.numerator, timing.factor.denominator

    def allowed(load: int) -> float:
        spare = room - load * timing.load_ticks
        return -1 if spare < 0 else min(total, spare**2 * below // above if above else total)

    allowance = model.add_float_table([float(allowed(load)) for load in loads])
    load = model.add_element_resource_var(model.add_object_type(len(loads)), 0, less_is_better=True)
    spread = model.add_float_resource_var(target=0, less_is_better=True)
    fits = [allowance[load + t] >= spread + v for t, v in zip(tasks.times, spreads, strict=True)]
    for i, time in enumerate(tasks.times):
        tasks.place(i, [fits[i]], [(load, load + time), (spread, spread + spreads[i])])
    tasks.step(NEXT, tasks.none_fits(fits), [(load, 0), (spread, 0)], 1 + tasks.later, forced=True)
    model.add_base_case([left.is_empty()])

    used = model.add_int_table(list(loads))[load]
    tasks.bound_by_packing(most - used, tasks.times, most)
    # Margins sum to at least the margin of the summed variance.
    per_load = float(Fraction(timing.load_ticks, max(1, room)))
    per_spread = float(timing.factor / max(1, room) ** 2)
    work = dp.float(model.add_int_table(tasks.times)[left] + used) * per_load
    margin = dp.sqrt((model.add_float_table(spreads)[left] + spread) * per_spread)
    model.add_dual_bound(ceil(work + margin - _ROUNDING) - 1)


class _Tour:
    """A station's first and last task. Both are `size` while it is empty."""

    def __init__(self, tasks: _Tasks, setups: np.ndarray) -> None:
        model, self.size, self._times = tasks.model, len(tasks.times), tasks.times
        place = model.add_object_type(number=self.size + 1)
        self.first, self.last = (model.add_element_var(place, self.size) for _ in range(2))
        padded = np.pad(setups, ((0, 0), (0, 1), (0, 1)))
        self._forward, self._backward = (model.add_int_table(each.tolist()) for each in padded)
        self.empty = self.first == self.size
        self.closing = self._backward[self.last, self.first]
        self.emptied = [(self.first, self.size), (self.last, self.size)]
        # One setup leads to each task: from another in its station, or back from the last.
        others = np.where(np.eye(self.size, dtype=bool), setups.max(), setups[0])
        least = np.minimum(others.min(axis=0), setups[1].min(axis=0))
        self.least_times: list[int] = (least + tasks.times).tolist()
        self.fills_up = _no_task_saves_time(np.array(tasks.times), *setups)

    def adding(self, i: int) -> Any:
        return self._forward[self.last, i] + self._times[i]

    def ending_with(self, i: int) -> Any:
        """The time to add a task to a station that has some, and to go back to its first."""
        return self.adding(i) + self._backward[i, self.first]

    def ways(self, i: int) -> Iterator[tuple[Any, list[Any]]]:
        """The condition and the effects of a task as a station's first, and as a later one."""
        yield self.empty, [(self.first, i), (self.last, i)]
        yield ~self.empty, [(self.last, i)]


def _no_task_saves_time(times: np.ndarray, forward: np.ndarray, backward: np.ndarray) -> bool:
    """Whether a station never grows longer by losing a task. Only then may stations be filled."""
    for j, time in enumerate(times):
        real = np.arange(len(times)) != j
        direct = (forward * ~np.eye(len(times), dtype=bool), backward, backward)
        detours = ((forward, forward), (forward, backward), (backward, forward))
        for straight, (to, onward) in zip(direct, detours, strict=True):
            if (straight > to[:, j, None] + time + onward[j])[np.ix_(real, real)].any():
                return False
    return True


def _with_setups(tasks: _Tasks, setups: np.ndarray, cycle: int) -> None:
    model, tour = tasks.model, _Tour(tasks, setups)
    idle = model.add_int_resource_var(target=cycle, less_is_better=False)
    for i in tasks.numbers:
        for when, effects in tour.ways(i):
            needs = [when, idle >= tour.adding(i)]
            tasks.place(i, needs, [*effects, (idle, idle - tour.adding(i))])
    needs = [~tour.empty, idle >= tour.closing]
    if tour.fills_up:
        needs += tasks.none_fits([idle >= tour.ending_with(i) for i in tasks.numbers])
    tasks.step(NEXT, needs, [*tour.emptied, (idle, cycle)], 1 + tasks.later)
    model.add_base_case([tasks.left.is_empty(), idle >= tour.closing])
    tasks.bound_by_packing(idle, tour.least_times, cycle)


def cycle_with_setups(problem: Problem, least: int) -> Any:
    """A model whose cost is the largest load, or `least`. Its costs combine by their maximum."""
    import didppy as dp

    assert problem.setups is not None
    tasks = _Tasks(problem)
    model, tour, cap = tasks.model, _Tour(tasks, problem.setups), problem.longest_cycle
    load = model.add_int_resource_var(target=0, less_is_better=True)
    peak = model.add_int_resource_var(target=least, less_is_better=True)
    stations = model.add_int_resource_var(target=problem.horizon, less_is_better=False)

    def raising(to: Any) -> tuple[list[Any], Any]:
        return [(peak, dp.max(peak, to))], dp.max(dp.max(peak, to), tasks.later)

    for i in tasks.numbers:
        raised, cost = raising(longer := load + tour.adding(i))
        for when, effects in tour.ways(i):
            tasks.place(i, [when, longer <= cap], [*effects, *raised, (load, longer)], cost)
    raised, cost = raising(whole := load + tour.closing)
    needs = [~tour.empty, whole <= cap, (stations > 1) | tasks.left.is_empty()]
    if tour.fills_up:
        needs += tasks.none_fits([load + tour.ending_with(i) <= peak for i in tasks.numbers])
    tasks.step(NEXT, needs, [*tour.emptied, *raised, (load, 0), (stations, stations - 1)], cost)
    model.add_base_case([tasks.left.is_empty(), tour.empty])
    work, shares = model.add_int_table(tour.least_times)[tasks.left] + load, dp.max(stations, 1)
    model.add_dual_bound((work + shares - 1) // shares)
    return model


def _all(conditions: list[Any]) -> Any:
    """A conjunction as a shallow tree, since didppy evaluates it by recursion."""
    half = len(conditions) // 2
    return _all(conditions[:half]) & _all(conditions[half:]) if half else conditions[0]


def _sixths(tripled: int, cycle: int) -> int:
    if tripled >= 2 * cycle:
        return 4 if tripled == 2 * cycle else 6
    return 3 if tripled > cycle else 2 * (tripled == cycle)
