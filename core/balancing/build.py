"""From a line and a goal to the integer problem."""

import heapq
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.graph import Graph
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.problem import Problem
from linebalance.core.balancing.station_rules import station_rules
from linebalance.core.errors import located
from linebalance.core.numbers import common_unit

# Leaves kernels room to multiply any sum of times by a small factor in 64 bits.
LARGEST_TOTAL = 2**56


def build_problem(line: Line, goal: Goal) -> Problem:
    """Scale, merge and order a line's tasks."""
    groups, graph = _order(line)
    number = np.empty(len(line.tasks), np.int64)
    for task, group in enumerate(groups):
        number[group] = task

    def merged(columns: Sequence[Sequence[Fraction]], what: str) -> tuple[Ints, Fraction]:
        unit = common_unit(value for column in columns for value in column)
        scaled = [[_multiple(value, unit) for value in column] for column in columns]
        if max(map(sum, scaled)) > LARGEST_TOTAL:
            cause = f"the {what} have too many digits to add exactly; round them"
            raise located(cause, line.source)
        totals = np.zeros((len(groups), len(columns)), np.int64)
        np.add.at(totals, number, np.array(scaled, np.int64).T)
        return totals, unit

    work, work_unit = times, unit = merged([list(line.mean_times.values())], "times and demands")
    if line.model_load == "each" and line.models:
        times, unit = merged([[t.time_for(m) for t in line.tasks] for m in line.models], "times")

    index = {task.id: int(number[i]) for i, task in enumerate(line.tasks)}
    total = max(1, int(times.sum(axis=0).max()))
    return Problem(
        line=line,
        goal=goal,
        members=tuple(tuple(line.tasks[i].id for i in group) for group in groups),
        graph=graph,
        times=times,
        unit=unit,
        work=work[:, 0].copy(),
        work_unit=work_unit,
        rules=station_rules(line, index, goal.stations, merged),
        cycle=None if goal.cycle_time is None else min(goal.cycle_time // unit, total),
        stations=goal.stations,
    )


def _multiple(value: Fraction, unit: Fraction) -> int:
    return value.numerator * unit.denominator // (value.denominator * unit.numerator)


def _order(line: Line) -> tuple[list[list[int]], Graph]:
    """The rows that must share a station, in the topological order nearest to the file's."""
    row = {task.id: i for i, task in enumerate(line.tasks)}
    arcs = [(row[before], row[task.id]) for task in line.tasks for before in task.predecessors]
    lead = _leads(line, row, arcs)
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


def _leads(line: Line, row: dict[str, int], arcs: list[tuple[int, int]]) -> list[int]:
    """For each row, the first row that it must share a station with."""
    lead = list(range(len(line.tasks)))
    if line.together:
        import networkx as nx

        # Sharing a station is precedence in both directions.
        graph = nx.DiGraph(arcs)
        for group in line.together:
            graph.add_edges_from((row[a], row[b]) for a, b in pairwise((*group, *group[:1])))
        for component in nx.strongly_connected_components(graph):
            first = min(component)
            for i in component:
                lead[i] = first
    return lead
