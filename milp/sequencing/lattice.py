"""Part smoothing as a unit flow through the lattice of launch counts."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from math import inf
from typing import Any, NamedTuple

import pyomo.core as pyo

from linebalance.core.sequencing.evaluator import Conveyor
from linebalance.core.sequencing.mix import Mix
from linebalance.milp.sequencing.line import deviation_steps

Counts = tuple[int, ...]


class Launch(NamedTuple):
    """One launch. `overloads` are the least that any path through it gives its unit."""

    tail: Counts
    head: Counts
    model: str
    position: int
    squares: float
    overloads: tuple[float, ...]


def lattice_arcs(mix: Mix, cutoff: float = inf) -> list[Launch]:
    """The arcs that a sequence within the cutoff can use, each after all that lead to it."""
    names, conveyor = list(mix.part_set), Conveyor(mix)
    steps = [[float(step) for step in part.values()] for part in deviation_steps(mix).values()]
    earliest = {(0,) * len(names): conveyor.ready}
    arcs = []
    for head in product(*(range(units + 1) for units in mix.part_set.values())):
        squares = sum(sum(n * s for n, s in zip(head, part, strict=True)) ** 2 for part in steps)
        for m, name in enumerate(names):
            if head[m]:
                tail = (*head[:m], head[m] - 1, *head[m + 1 :])
                conveyor.ready = list(earliest[tail])
                overloads = tuple(over / conveyor.ticks for _, _, over in conveyor.launch(name))
                earliest[head] = list(map(min, conveyor.ready, earliest.get(head, conveyor.ready)))
                arcs.append(Launch(tail, head, name, sum(head), squares, overloads))
    return arcs if cutoff == inf else _within(mix, arcs, cutoff)


def _within(mix: Mix, arcs: list[Launch], cutoff: float) -> list[Launch]:
    utility, smoothing = float(mix.weights["utility"]), float(mix.weights["smoothing"])
    priced = [(arc, utility * sum(arc.overloads) + smoothing * arc.squares) for arc in arcs]
    to, onward = {arcs[0].tail: 0.0}, {arcs[-1].head: 0.0}
    for arc, cost in priced:
        to[arc.head] = min(to.get(arc.head, inf), to[arc.tail] + cost)
    for arc, cost in reversed(priced):
        onward[arc.tail] = min(onward.get(arc.tail, inf), cost + onward[arc.head])
    most = cutoff * (1 + 1e-6)
    return [arc for arc, cost in priced if to[arc.tail] + cost + onward[arc.head] <= most]


def add_lattice(model: Any, arcs: Sequence[Launch]) -> None:
    model.arcs = pyo.RangeSet(0, len(arcs) - 1)
    model.flow = pyo.Var(model.arcs, bounds=(0, 1))
    entering, leaving = defaultdict(list), defaultdict(list)
    launching, at = defaultdict(list), defaultdict(list)
    for arc, flow in zip(arcs, model.flow.values(), strict=True):
        entering[arc.head].append(flow)
        leaving[arc.tail].append(flow)
        launching[arc.position, arc.model].append(flow)
        at[arc.position].append((arc, flow))

    model.conservation = pyo.ConstraintList()
    for node in dict.fromkeys([*entering, *leaving]):
        if 0 < sum(node) < len(model.positions):
            model.conservation.add(sum(entering[node]) - sum(leaving[node]) == 0)
    model.launch_flow = pyo.Constraint(
        model.positions, model.models, rule=lambda _, j, m: model.x[j, m] == sum(launching[j, m])
    )

    def least_overload(_: Any, j: int, i: int) -> Any:
        terms = [arc.overloads[i - 1] * flow for arc, flow in at[j] if arc.overloads[i - 1]]
        return model.overload[j, i] >= sum(terms) if terms else pyo.Constraint.Skip

    model.least_overload = pyo.Constraint(model.positions, model.stations, rule=least_overload)
    model.part_smoothing = pyo.Expression(
        expr=pyo.quicksum(arc.squares * model.flow[a] for a, arc in enumerate(arcs))
    )


def write_lattice(model: Any, arcs: Sequence[Launch], sequence: Sequence[str]) -> None:
    counts, path = dict.fromkeys(model.models, 0), set()
    for name in sequence:
        counts[name] += 1
        path.add((tuple(counts.values()), name))
    for arc, flow in zip(arcs, model.flow.values(), strict=True):
        flow.set_value(int((arc.head, arc.model) in path))
