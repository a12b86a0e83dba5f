"""`generate_line` and `generate_mix`: seeded random problems."""

from collections.abc import Collection, Mapping, Sequence
from math import ceil, gcd
from numbers import Integral, Real
from random import Random
from string import ascii_uppercase
from typing import TYPE_CHECKING, Any

from linebalance.benchmarks.generate.lines import TIMES, Recipe, planted_line
from linebalance.benchmarks.generate.objectives import Extras
from linebalance.benchmarks.generate.rules import KINDS
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.validation import MAX_STATIONS, MAX_TASKS
from linebalance.core.errors import InputError
from linebalance.core.numbers import Number

if TYPE_CHECKING:
    from linebalance.core.sequencing.mix import Mix

_MOST_UNITS = 10_000
_MOST_KINDS = 100  # of models, parts or machines
_MOST_WORKERS = 500
_MOST_TASKS_WITH_SETUPS = 1_500
_MOST_MIX_STATIONS = 1_000
LARGEST_SEED = 2**63 - 1
_LONGEST_CYCLE = 10**9
_LAUNCH_INTERVAL = 100


def generate_line(
    *,
    tasks: int = 50,
    seed: int = 0,
    order_strength: float = 0.5,
    times: str = "bimodal",
    models: int = 1,
    model_load: str = "average",
    volumes: bool = False,
    restrictions: float = 0.0,
    kinds: Sequence[str] = KINDS,
    cycle_time: int = 1000,
    stations: int | None = None,
    layout: str = "straight",
    max_operators: int = 1,
    operators: int | None = None,
    machines: int | None = None,
    machines_per_station: int | None = None,
    deviation: float | None = None,
    confidence: Number | None = None,
    safety_factor: Number | None = None,
    workers: int | None = None,
    setups: float = 0.0,
    minimize: str | None = None,
    then: str | None = None,
    min_stations: int | None = None,
    wages: bool = False,
    station_cost: Number | None = None,
    machine_costs: Mapping[str, Number] | None = None,
    risk: bool = False,
    today: bool = False,
    pins: float = 0.0,
    cobots: int | None = None,
) -> Line:
    """A random line that has a valid plan. Equal arguments give equal lines.

    Parameters
    ----------
    order_strength
        The share of all pairs of tasks that precedence orders, from 0 to 1.
    times
        Where task times peak between 0 and the cycle time: ``bottom``, ``middle``, ``bimodal``
        (both) or ``uniform`` (nowhere).
    models, model_load
        With several models, each has a demand and its own times.
    volumes
        Give each task a parts volume, and the line a limit.
    restrictions, kinds
        The share of tasks that get a restriction, and the kinds to deal out in turn: ``stations``,
        ``together``, ``apart``, ``excluded_stations`` and ``station_accepts``.
    cycle_time, stations
        The goal. With `stations`, the cycle time only sets the scale of the task times.
    layout
        ``straight``, ``u``, or ``two-sided``, which also gives the tasks sides.
    max_operators, operators
        How many may share a station, which makes a tenth of the tasks too long for one; and the
        operators in all, as the goal.
    machines, machines_per_station
        The types of machine (6), and the most at a station (2). Either brings in the other.
    deviation, confidence, safety_factor
        The largest standard deviation as a share of a task's time (0.25), and the margin to keep
        (a confidence of 0.95). Any of them makes the times uncertain.
    workers
        So many workers, each with their own times. The goal is then as many stations.
    cobots
        So many cobots. Some tasks get a cobot's time, and some a joint time.
    setups
        The longest setup time, as a share of the mean task time.
    minimize, then, min_stations, station_cost, machine_costs
        The line's keys of these names. An objective brings in the data that it needs, and with
        `minimize` the hidden plan sets the limit that the goal leaves out.
    wages, risk
        Give each task a wage from 1 to 10, and the attribute ``risk`` from 1 to 20.
    today, pins
        Give each task a station today, and pin up to this share of the tasks there.
    """
    keys: dict[str, Any] = {"layout": layout, "max_operators": max_operators}
    keys |= {"operators": operators, "confidence": confidence, "safety_factor": safety_factor}
    keys["cobots"] = cobots
    if machines is not None or machines_per_station is not None:
        machines = whole(6 if machines is None else machines, "machines", 1, _MOST_KINDS)
        keys["machines_per_station"] = 2 if machines_per_station is None else machines_per_station
    if confidence is not None or safety_factor is not None:
        deviation = 0.25 if deviation is None else deviation
    elif deviation is not None:
        keys["confidence"] = "0.95"
    if workers is not None:
        workers = whole(workers, "workers", 1, _MOST_WORKERS)
        keys["workers"] = [f"W{number}" for number in range(1, workers + 1)]
        stations = whole(workers if stations is None else stations, "stations", 1, workers)
    if stations is not None and (operators is not None or max_operators != 1):
        raise InputError("where operators share stations, the goal is operators, not stations")
    if operators is not None:
        stations = whole(operators, "operators", 1, MAX_STATIONS)
    if share(setups, "the share of setups"):
        whole(tasks, "tasks (with setups)", 2, _MOST_TASKS_WITH_SETUPS)
    kinds = (kinds,) if isinstance(kinds, str) else tuple(kinds)
    objectives = {"minimize": minimize, "then": then, "min_stations": min_stations}
    costs = {"station_cost": station_cost, "machine_costs": machine_costs}
    given = {key: value for key, value in (objectives | costs).items() if value is not None}
    recipe = Recipe(
        tasks=whole(tasks, "tasks", 1, MAX_TASKS),
        seed=whole(seed, "the seed", 0, LARGEST_SEED),
        order_strength=share(order_strength, "the order strength"),
        times=_choice(times, "time distribution", TIMES),
        models=_model_ids(whole(models, "models", 1, _MOST_KINDS)),
        model_load=_choice(model_load, "model load", ("average", "each")),
        volumes=volumes,
        restrictions=share(restrictions, "the share of restrictions"),
        kinds=tuple(_choice(kind, "kind of restriction", KINDS) for kind in kinds),
        cycle_time=whole(cycle_time, "the cycle time", 1, _LONGEST_CYCLE),
        stations=None if stations is None else whole(stations, "stations", 1, MAX_STATIONS),
        keys=keys,
        machines=machines or 0,
        deviation=share(deviation or 0, "the deviation"),
        setups=setups,
        extras=Extras(wages, risk, today, share(pins, "the share of pins"), given),
    )
    return planted_line(recipe)[0]


def generate_mix(
    *,
    units: int = 20,
    models: int = 4,
    stations: int = 6,
    seed: int = 0,
    parts: int = 8,
    boundaries: str = "open",
    utilisation: float = 0.95,
) -> "Mix":
    """A random sequencing problem. Equal arguments give equal problems.

    Parameters
    ----------
    units
        The size of the part set: the demands add up to it, and have no common divisor.
    parts
        The kinds of part, of which a unit uses 0 to 3 each. With none, models count as parts.
    utilisation
        Each station's mean work as a share of the launch interval, which is 100.
    """
    from linebalance.core.sequencing.mix import Mix

    ids = _model_ids(whole(models, "models", 2, _MOST_KINDS))
    units = whole(units, f"units (for {models} models)", len(ids), _MOST_UNITS)
    stations = whole(stations, "stations", 1, _MOST_MIX_STATIONS)
    part_ids = [f"P{k + 1}" for k in range(whole(parts, "parts", 0, _MOST_KINDS))]
    mean = _LAUNCH_INTERVAL * share(utilisation, "the utilisation")
    rng = Random(whole(seed, "the seed", 0, LARGEST_SEED))

    demands = _coprime_demands(units, len(ids), rng)
    columns = [_station_times(demands, mean, rng) for _ in range(stations)]
    return Mix.from_dict(
        {
            "name": f"Random mix of {units} units, seed {seed}",
            "launch_interval": _LAUNCH_INTERVAL,
            "conveyor_speed": 1,
            "station_lengths": [ceil(_LAUNCH_INTERVAL * rng.uniform(1.1, 1.3)) for _ in columns],
            "boundaries": _choice(boundaries, "boundaries", ("open", "closed")),
            "models": [
                {
                    "id": name,
                    "demand": demands[model],
                    "times": [column[model] for column in columns],
                    "parts": {part: use for part in part_ids if (use := rng.randint(0, 3))},
                }
                for model, name in enumerate(ids)
            ],
        }
    )


def _coprime_demands(units: int, models: int, rng: Random) -> list[int]:
    while True:
        demands = [1] * models
        popularity = [rng.uniform(1, 4) for _ in demands]
        for model in rng.choices(range(models), popularity, k=units - models):
            demands[model] += 1
        if gcd(*demands) == 1:
            return demands


def _station_times(demands: list[int], mean: float, rng: Random) -> list[int]:
    """A time per model, rounded down so that their demand-weighted mean is at most `mean`."""
    drawn = [rng.uniform(0.65, 1.35) for _ in demands]
    scale = mean * sum(demands) / sum(d * t for d, t in zip(demands, drawn, strict=True))
    return [int(time * scale) for time in drawn]


def _model_ids(count: int) -> tuple[str, ...]:
    if count <= len(ascii_uppercase):
        return tuple(ascii_uppercase[:count])
    return tuple(f"M{number}" for number in range(1, count + 1))


def whole(value: Any, what: str, least: int, most: int) -> int:
    if not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{what} must be a whole number from {least} to {most:,}, not {value!r}")
    return int(value)


def share(value: Any, what: str) -> float:
    if not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise InputError(f"{what} must be from 0 to 1, not {value!r}")
    return float(value)


def _choice(value: str, what: str, choices: Collection[str]) -> str:
    if value not in choices:
        raise InputError(f"unknown {what} {value!r}; choose from {', '.join(choices)}")
    return value
