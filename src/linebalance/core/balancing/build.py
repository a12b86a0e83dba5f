"""From a line and a goal to the integer problem."""

import dataclasses
import heapq
from collections.abc import Sequence
from fractions import Fraction
from itertools import chain, pairwise
from math import ceil, lcm

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.goal import Goal, cycle_is_free
from linebalance.core.balancing.graph import MOST_PAIRED_TASKS, Graph
from linebalance.core.balancing.hands.hands import given_times, hands_of
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.problem import Problem
from linebalance.core.balancing.rules.table import rules_of
from linebalance.core.balancing.station_rules import Merge, station_rules, station_totals
from linebalance.core.balancing.timing import Timing
from linebalance.core.errors import InputError, located
from linebalance.core.numbers import common_unit
from linebalance.core.runtime.compilation import loading

# Leaves kernels room to multiply any sum of times by a small factor in 64 bits.
LARGEST_TOTAL = 2**56

Groups = Sequence[Sequence[str]]


def build_problem(line: Line, goal: Goal, merging: bool = False) -> Problem:
    """Scale, merge and order a line's tasks.

    With `merging`, a U-line's groups are merged too, which leaves out the plans that have a group
    on both legs.
    """
    problem = _without_variant(line, goal, merging)
    if line.variant is None:
        return problem
    with loading():
        from linebalance.core.balancing.variants.problem import VariantProblem

    return VariantProblem.of(problem)


def _without_variant(line: Line, goal: Goal, merging: bool) -> Problem:
    is_ordered = "setups" in line.line_types or line.two_handed
    unmerged = is_ordered or (line.layout == "u" and not merging)
    rules = rules_of(line)
    together = [] if unmerged else [group for rule in rules for group in rule.groups(line)]
    groups, graph = _order(line, together, [arc for rule in rules for arc in rule.arcs(line)])
    number = np.empty(len(line.tasks), np.int64)
    for task, group in enumerate(groups):
        number[group] = task

    def merged(
        columns: Sequence[Sequence[Fraction]],
        what: str,
        others: Sequence[Fraction] = (),
        mixed: bool = False,
    ) -> tuple[Ints, Fraction]:
        """A sum may hold one of `others` for each task; or if `mixed`, an entry of any column."""
        # There can be a million values, and pairs of integers hash far faster than fractions.
        ratios = [[value.as_integer_ratio() for value in column] for column in columns]
        distinct = {ratio: Fraction(*ratio) for ratio in set(chain(*ratios))}
        unit = common_unit(chain(distinct.values(), others))
        multiples = {ratio: _multiple(value, unit) for ratio, value in distinct.items()}
        scaled = [[multiples[ratio] for ratio in column] for column in ratios]
        largest = max(distinct.values() if mixed else others, default=0)
        if max(map(sum, scaled)) + len(number) * largest / unit > LARGEST_TOTAL:
            raise too_fine(line, what)
        totals = np.zeros((len(groups), len(columns)), np.int64)
        np.add.at(totals, number, np.array(scaled, np.int64).T)
        return totals, unit

    ratios = {time.as_integer_ratio() for _, _, time in (*line.setups, *line.backward_setups)}
    setup_times = [Fraction(*ratio) for ratio in ratios]
    mean_times = [list(line.mean_times.values())]
    work, work_unit = times, unit = merged(mean_times, "times and demands", setup_times)
    if line.model_load == "each" and line.models:
        times, unit = merged([[t.time_for(m) for t in line.tasks] for m in line.models], "times")
    worker_times = None
    if line.workers:
        given = [[task.time_by(worker) for task in line.tasks] for worker in line.workers]
        zero = Fraction(0)
        own = [[zero if time is None else time for time in column] for column in given]
        worker_times, unit = merged(own, "times", mixed=True)
        unable = station_totals(number, np.array([[t is None for t in row] for row in given]).T) > 0
        # Members of a group may have no worker in common. Then any time will do.
        least = np.where(unable, worker_times.max(), worker_times).min(axis=1, keepdims=True)
        work, work_unit, times, worker_times[unable] = least, unit, least, -1
    hands = None
    if line.two_handed:
        given = given_times(line)
        by_mode, unit = merged(
            [[t or Fraction(0) for t in own] for own in given], "times", mixed=True
        )
        unable = station_totals(number, np.array([[t is None for t in own] for own in given]).T) > 0
        # Pins that contradict precedence merge tasks that may have no mode in common.
        least = np.where(unable, by_mode.max(), by_mode).min(axis=1, keepdims=True)
        work, work_unit, times = least, unit, least
        hands = hands_of(line, np.where(unable, -1, by_mode))

    index = {task.id: int(number[i]) for i, task in enumerate(line.tasks)}
    cycle_unit, timing = _timing(line, goal, unit, merged)
    problem = Problem(
        line=line,
        goal=goal,
        members=tuple(tuple(line.tasks[i].id for i in group) for group in groups),
        graph=graph,
        times=times,
        unit=unit,
        work=work[:, 0].copy(),
        work_unit=work_unit,
        rules=station_rules(line, index, goal.budget, merged),
        cycle=None,
        stations=goal.budget,
        cycle_unit=cycle_unit,
        u_shaped=line.layout == "u",
        timing=timing,
        worker_times=worker_times,
        setups=_setups(line, index, unit, max(setup_times)) if setup_times else None,
        hands=hands,
    )
    if (
        timing
        and (goal.budget or cycle_is_free(line, goal))
        and problem.longest_cycle > LARGEST_TOTAL
    ):
        raise too_fine(line, "times")
    if goal.cycle_time is None and goal.budget is None:
        return dataclasses.replace(problem, cycle=max(1, problem.longest_cycle))
    if goal.cycle_time is None:
        return problem
    cycle = ceil(goal.cycle_time / cycle_unit) if timing else goal.cycle_time // unit
    return dataclasses.replace(problem, cycle=min(cycle, max(1, problem.longest_cycle)))


def _timing(
    line: Line, goal: Goal, unit: Fraction, merged: Merge
) -> tuple[Fraction, Timing | None]:
    """The unit of cycle times, in which every plan's is whole; and what fits in one."""
    if line.z is None and line.max_operators == 1:
        return unit, None
    cycle_unit = line.cycle_step or unit / lcm(*range(1, line.max_operators + 1))
    if goal.budget is None and not cycle_is_free(line, goal):
        cycle_unit = goal.cycle_time or cycle_unit
    tick = common_unit([unit, cycle_unit, goal.cycle_time or unit])
    z = line.z or Fraction(0)
    spreads = [task.spread if z else z for task in line.tasks]
    spread, spread_unit = merged([spreads], "variances")
    cap = None if goal.cycle_time is None else goal.cycle_time // tick
    factor = z * z * spread_unit / tick**2
    ticks = (unit // tick, cycle_unit // tick)
    return cycle_unit, Timing(*ticks, cap, spread[:, 0].copy(), factor, line.max_operators)


def _setups(line: Line, index: dict[str, int], unit: Fraction, longest: Fraction) -> Ints:
    """On a very long line the table has narrower integers, where they will do."""
    size = max(index.values()) + 1  # pins that contradict precedence merge tasks even here
    fitting = (kind for kind in (np.int16, np.int32) if longest / unit <= np.iinfo(kind).max)
    kind = next(fitting, np.int64) if size > MOST_PAIRED_TASKS else np.int64
    setups: Ints = np.zeros((2, size, size), kind)
    above, below = unit.as_integer_ratio()
    for table, given in zip(setups, (line.setups, line.backward_setups), strict=True):
        rows, columns = [index[a] for a, _, _ in given], [index[b] for _, b, _ in given]
        ratios = (time.as_integer_ratio() for _, _, time in given)
        table[rows, columns] = [top * below // (bottom * above) for top, bottom in ratios]
    return setups


def too_fine(line: Line, what: str) -> InputError:
    return located(f"the {what} have too many digits to add exactly; round them", line.source)


def _multiple(value: Fraction, unit: Fraction) -> int:
    return value.numerator * unit.denominator // (value.denominator * unit.numerator)


def _order(
    line: Line, together: Groups, implied: Sequence[tuple[str, str]]
) -> tuple[list[list[int]], Graph]:
    """The rows that must share a station, in the topological order nearest to the file's."""
    row = {task.id: i for i, task in enumerate(line.tasks)}
    arcs = [(row[before], row[task.id]) for task in line.tasks for before in task.predecessors]
    arcs += [(row[before], row[after]) for before, after in implied]
    # Implied arcs may close a loop, whose tasks would have to share a station too.
    lead = _leads(together, row, arcs) if together or implied else list(range(len(row)))
    members: dict[int, list[int]] = {}
    for i, first in enumerate(lead):
        members.setdefault(first, []).append(i)
    before: dict[int, set[int]] = {first: set() for first in members}
    after: dict[int, set[int]] = {first: set() for first in members}
    for i, j in arcs:
        if lead[i] != lead[j]:
            before[lead[j]].add(lead[i])
            after[lead[i]].add(lead[j])

    waiting = {first: len(others) for first, others in before.items()}
    ready = sorted(first for first, count in waiting.items() if count == 0)
    position: dict[int, int] = {}
    while ready:
        first = heapq.heappop(ready)
        position[first] = len(position)
        for other in after[first]:
            waiting[other] -= 1
            if waiting[other] == 0:
                heapq.heappush(ready, other)
    graph = Graph.reduced([position[i] for i in before[first]] for first in position)
    return [members[first] for first in position], graph


def _leads(together: Groups, row: dict[str, int], arcs: list[tuple[int, int]]) -> list[int]:
    """For each row, the first row that it must share a station with."""
    import networkx as nx

    # Sharing a station is precedence in both directions.
    lead, graph = list(range(len(row))), nx.DiGraph(arcs)
    for group in together:
        graph.add_edges_from((row[a], row[b]) for a, b in pairwise((*group, *group[:1])))
    for component in nx.strongly_connected_components(graph):
        first = min(component)
        for i in component:
            lead[i] = first
    return lead
