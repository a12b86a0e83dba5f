"""A random line, built around a hidden plan."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import ceil
from random import Random
from typing import Any

from linebalance.benchmarks.generate import line_types
from linebalance.benchmarks.generate.graph import random_graph, random_order
from linebalance.benchmarks.generate.objectives import Extras, with_extras
from linebalance.benchmarks.generate.rules import random_restrictions
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.task import Task

# Each draws a task's time as a share of the cycle time.
TIMES: dict[str, Callable[[Random], float]] = {
    "bottom": lambda rng: rng.gauss(0.12, 0.07),
    "middle": lambda rng: rng.gauss(0.5, 0.15),
    "bimodal": lambda rng: rng.gauss(0.12, 0.07) if rng.random() < 0.75 else rng.gauss(0.5, 0.1),
    "uniform": lambda rng: rng.random(),
}

_MODEL_SPREAD = 0.25
_SKIPPED_SHARE = 0.1
_LARGEST_VOLUME = 100
# A station has room for this many times the volume of an average full station.
_VOLUME_ROOM = 1.25


@dataclass(frozen=True)
class Recipe:
    """The checked arguments of `generate_line`. The line takes `keys` as they are."""

    tasks: int
    seed: int
    order_strength: float
    times: str
    models: tuple[str, ...]
    model_load: str
    volumes: bool
    restrictions: float
    kinds: tuple[str, ...]
    cycle_time: int
    stations: int | None
    keys: Mapping[str, Any] = field(default_factory=dict)
    machines: int = 0
    deviation: float = 0.0
    setups: float = 0.0
    extras: Extras = field(default_factory=Extras)


def planted_line(recipe: Recipe) -> tuple[Line, dict[str, int]]:
    """A line, and the plan that shows it to be feasible."""

    def stream(purpose: str) -> Random:
        """A stream per feature, so that changing one leaves the others as they were."""
        return Random(f"{recipe.seed} {purpose}")

    graph = random_graph(recipe.tasks, recipe.order_strength, stream("graph"))
    shape = Line((Task("any", Fraction(1)),), **recipe.keys)
    cycle, operators, z = recipe.cycle_time, shape.max_operators, float(shape.z or 0)
    drawn = line_types.stretched(_times(recipe, stream("times")), cycle, operators, stream("long"))
    demands, times = _model_times(recipe, drawn, operators * cycle, stream("models"))
    longest = list(map(max, times))
    spread = line_types.deviations(longest, recipe.deviation, z, operators * cycle, stream("sd"))
    most = ceil(recipe.setups * sum(drawn) / len(drawn))
    setups = line_types.setups(graph, most, stream("setups")) if most else ({}, {})
    rng = stream("volumes")
    volumes = [rng.randint(1, _LARGEST_VOLUME) if recipe.volumes else 0 for _ in times]
    order, loads = random_order(graph, stream("plan")), _loads(recipe, demands, times)
    surcharges = line_types.Surcharges(z, spread, *setups)
    plan, volume_limit = _hidden_plan(recipe, order, loads, volumes, surcharges)
    rules = random_restrictions(plan, recipe.restrictions, recipe.kinds, stream("restrictions"))

    more: list[dict[str, Any]] = [{"sd": sd if recipe.deviation else None} for sd in spread]
    if per_station := shape.machines_per_station:
        machines = line_types.machines(plan, recipe.machines, per_station, stream("machines"))
        more = [own | {"machine": machine} for own, machine in zip(more, machines, strict=True)]
    if shape.workers:
        by_worker = line_types.worker_times(plan, drawn, shape.workers, stream("workers"))
        more = [{"time": None, "worker_times": own} for own in by_worker]
    if shape.layout == "two-sided":
        more = [{"side": side} for side in line_types.sides(recipe.tasks, stream("sides"))]
    if shape.cobots is not None:
        more = line_types.cobot_times(drawn, stream("cobots"))

    ids = [str(number) for number in range(1, recipe.tasks + 1)]
    tasks = tuple(
        Task(
            ids[task],
            {model: Fraction(t) for model, t in zip(recipe.models, row, strict=True) if t}
            if demands
            else Fraction(row[0]),
            tuple(ids[before] for before in graph.predecessors[task]),
            volume=Fraction(volumes[task]),
            stations=rules.stations.get(task),
            excluded_stations=rules.excluded.get(task, ()),
        )
        for task, row in enumerate(times)
    )
    tasks = tuple(replace(task, **own) for task, own in zip(tasks, more, strict=True))
    numbers: dict[str, Any] = {
        "cycle_time": recipe.cycle_time if recipe.stations is None else None,
        "stations": None if shape.operators else recipe.stations,
        "models": dict(zip(recipe.models, demands, strict=False)),
        "volume_limit": volume_limit if recipe.volumes else None,
        **recipe.keys,
    }
    for key, pairs in zip(("setups", "backward_setups"), setups, strict=True):
        numbers[key] = [(ids[a], ids[b], time) for (a, b), time in pairs.items()]
    line = Line(
        tasks,
        name=f"Random line of {recipe.tasks} tasks, seed {recipe.seed}",
        model_load=recipe.model_load,
        together=tuple((ids[a], ids[b]) for a, b in rules.together),
        apart=tuple((ids[a], ids[b]) for a, b in rules.apart),
        station_accepts={
            station: tuple(name for task, name in enumerate(ids) if task not in refused)
            for station, refused in sorted(rules.refused.items())
        },
        **numbers,
    )
    hidden = dict(zip(ids, plan, strict=True))
    if recipe.extras != Extras():
        line = with_extras(line, hidden, order, recipe.extras, stream)
    return line, hidden


def _times(recipe: Recipe, rng: Random) -> list[int]:
    times: list[int] = []
    while len(times) < recipe.tasks:
        if 0 < (share := TIMES[recipe.times](rng)) <= 1:
            times.append(ceil(share * recipe.cycle_time))
    return times


def _model_times(
    recipe: Recipe, times: list[int], room: int, rng: Random
) -> tuple[list[int], list[list[int]]]:
    """The demands (none for a single model), and each task's time per model, 0 to skip it."""
    if len(recipe.models) == 1:
        return [], [[time] for time in times]

    def varied(time: int) -> int:
        if rng.random() < _SKIPPED_SHARE:
            return 0
        return min(room, ceil(time * rng.uniform(1 - _MODEL_SPREAD, 1 + _MODEL_SPREAD)))

    demands = [10 * rng.randint(1, 9) for _ in recipe.models]
    rows = [[varied(time) for _ in demands] for time in times]
    return demands, [row if any(row) else [t, *row[1:]] for t, row in zip(times, rows, strict=True)]


def _loads(recipe: Recipe, demands: list[int], times: list[list[int]]) -> list[list[int]]:
    """Each task's share of every load that must fit the cycle time, rounded up."""
    if not demands or recipe.model_load == "each":
        return times
    weighted = (sum(d * t for d, t in zip(demands, row, strict=True)) for row in times)
    return [[-(-work // sum(demands))] for work in weighted]


def _hidden_plan(
    recipe: Recipe,
    order: Sequence[int],
    loads: list[list[int]],
    volumes: list[int],
    surcharges: line_types.Surcharges,
) -> tuple[list[int], int]:
    """Cut the order into stations. Returns each task's station, and a volume limit that holds.

    A task that is too long for one operator gets a station to itself.
    """
    plan = [0] * len(order)
    work = [max(row) for row in loads]
    total = sum(work)
    if recipe.stations is not None:
        done, held = 0, [0] * (recipe.stations + 1)
        for task in order:
            plan[task] = 1 + (done + work[task] // 2) * recipe.stations // total
            held[plan[task]] += volumes[task]
            done += work[task]
        return plan, max(held)

    limit = max(*volumes, ceil(_VOLUME_ROOM * sum(volumes) * recipe.cycle_time / total))
    empty = [*(recipe.cycle_time for _ in loads[0]), limit]
    station, room, here = 1, empty, list[int]()
    for task in order:
        needs = [*loads[task], volumes[task]]
        *times, volume = (left - need for need, left in zip(needs, room, strict=True))
        if here and (volume < 0 or min(times) < surcharges.of([*here, task])):
            station, room, here = station + 1, empty, []
        plan[task] = station
        here.append(task)
        room = [left - need for need, left in zip(needs, room, strict=True)]
    return plan, limit
