"""Random lines of like difficulty, on which the named priority rules miss the optimum.

Each is built around a plan that leaves less than one station's time idle, and so is optimal.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from random import Random
from typing import NamedTuple

import numpy as np

from linebalance.benchmarks.generate.graph import random_graph, random_order
from linebalance.core.arrays import Ints
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.graph import Graph
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.problem import Problem
from linebalance.core.balancing.task import Task
from linebalance.core.errors import InputError
from linebalance.heuristics.balancing.filling import Filler, FillStyle
from linebalance.heuristics.balancing.priority_rules import RANKINGS
from linebalance.plots.arrangement import lay_out

_IDLE_SHARE = 0.04
# Before a station's times are scaled to its load, the shortest is this share of the longest.
_SHORTEST_SHARE = 0.15
# The search gives up after so many draws, and so many more for each line that it has found.
_FIRST_DRAWS, _DRAWS_EACH = 1000, 100
_REPEATED, _GIVEN_AWAY = "repeated", "given away"


@dataclass(frozen=True)
class Specification:
    """What all the lines of a set share. `stations` is their optimum."""

    tasks: int
    stations: int
    cycle_time: int
    order_strength: float
    beat: tuple[str, ...]
    seed: int

    @property
    def idle(self) -> int:
        """The idle time of an optimal plan."""
        return min(round(_IDLE_SHARE * self.stations * self.cycle_time), self.cycle_time // 2)


class Exercise(NamedTuple):
    line: Line
    plan: dict[str, int]


def exercises(wanted: Specification, students: int) -> list[Exercise]:
    """A longer list begins with the same lines. Raises `InputError` if they are too rare."""
    found: dict[object, Exercise] = {}
    rejected: Counter[str] = Counter()
    for draw in count():
        if len(found) == students:
            break
        if draw >= _FIRST_DRAWS + _DRAWS_EACH * len(found):
            raise InputError(_too_few(wanted, students, len(found), draw, rejected))
        exercise = _drawn(wanted, Random(f"{wanted.seed} homework {draw}"))
        shape = _shape(exercise.line)
        faults = [_REPEATED] if shape in found else list(_faults(exercise.line, wanted))
        rejected.update(faults)
        if not faults:
            found[shape] = exercise
    return list(found.values())


def _drawn(wanted: Specification, rng: Random) -> Exercise:
    graph = random_graph(wanted.tasks, wanted.order_strength, rng)
    order = iter(random_order(graph, rng))
    least = min(2, wanted.tasks // wanted.stations)
    sizes = _dealt(wanted.tasks - least * wanted.stations, wanted.stations, rng)
    idle = _dealt(wanted.idle, wanted.stations, rng)
    times, plan = {}, {}
    for station, (more, spare) in enumerate(zip(sizes, idle, strict=True), 1):
        for time in _split(wanted.cycle_time - spare, least + more, rng):
            task = next(order)
            times[task], plan[task] = time, station
    number = _numbers(graph, rng)
    tasks = [
        Task(str(own), times[task], map(str, sorted(number[p] for p in graph.predecessors[task])))
        for task, own in number.items()
    ]
    line = Line(tasks, unit="s", cycle_time=wanted.cycle_time)
    return Exercise(line, {str(own): plan[task] for task, own in number.items()})


def _dealt(total: int, hands: int, rng: Random) -> list[int]:
    dealt = Counter(rng.choices(range(hands), k=total))
    return [dealt[hand] for hand in range(hands)]


def _split(load: int, tasks: int, rng: Random) -> list[int]:
    """Whole times that add up to the load. Each is at least 1, if the load allows it."""
    least = int(load >= tasks)
    weights = [rng.uniform(_SHORTEST_SHARE, 1) for _ in range(tasks)]
    ends = np.rint(np.cumsum(weights) / sum(weights) * (load - least * tasks))
    return [least + int(part) for part in np.diff(ends, prepend=0)]


def _numbers(graph: Graph, rng: Random) -> dict[int, int]:
    """Each task's number, column by column and by lot within one. The plan has no say in it."""
    columns: list[int] = []
    for before in graph.predecessors:
        columns.append(1 + max((columns[task] for task in before), default=0))
    tasks = sorted(range(len(columns)), key=lambda task: (columns[task], rng.random()))
    return {task: number for number, task in enumerate(tasks, 1)}


def _shape(line: Line) -> object:
    """It is the same for two lines that differ only in their tasks' numbers."""
    times = line.mean_times
    tasks = ((times[t.id], tuple(sorted(times[p] for p in t.predecessors))) for t in line.tasks)
    return tuple(sorted(tasks))


def _faults(line: Line, wanted: Specification) -> Iterator[str]:
    """The named rules that reach the optimum, or else whether the sheet itself would."""
    problem = build_problem(line, choose_goal(line))

    def solves(order: Ints) -> bool:
        style = FillStyle(look_ahead=False)
        filler = Filler(problem, problem.longest_cycle, wanted.stations, order, style)
        return filler.build(None) is not None

    if solving := [name for name in wanted.beat if solves(RANKINGS[name].order(problem))]:
        yield from solving
    elif min(line.mean_times.values()) == 0 or any(map(solves, _reading_orders(problem))):
        yield _GIVEN_AWAY


def _reading_orders(problem: Problem) -> Iterator[Ints]:
    """The tasks by their numbers, and as the diagram shows them."""
    yield np.arange(problem.size)
    points, _ = lay_out(problem.graph, problem.size)
    yield np.array(sorted(range(problem.size), key=points.__getitem__))


def _too_few(
    wanted: Specification, students: int, found: int, draws: int, rejected: Counter[str]
) -> str:
    advice = ["more --tasks", f"other --stations than {wanted.stations}"]
    if wanted.order_strength > 0.5:
        advice.insert(0, "a lower --order-strength")
    commonest, times = rejected.most_common(1)[0]
    if commonest == _REPEATED:
        cause = f"{times:,} repeated an earlier one"
        advice = ["fewer --students", "more --tasks", "a longer --cycle-time"]
    elif commonest == _GIVEN_AWAY:
        cause = f"{times:,} could be solved by taking the tasks as they come"
    else:
        cause = f"{commonest} reached the optimum on {times:,}"
        advice += [f"--beat without {commonest}"] * (len(wanted.beat) > 1)
    return (
        f"too few problems: of {draws:,} lines of {wanted.tasks} tasks, {found} would do "
        f"and {students} are needed; {cause}. Try {_either(advice)}"
    )


def _either(choices: Sequence[str]) -> str:
    return f"{', '.join(choices[:-1])}, or {choices[-1]}"
