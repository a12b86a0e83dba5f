"""From a problem and its limits to a model's layout: windows, raised times, weights and size."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, gcd

import numpy as np

from linebalance.core.arrays import Flags, Ints, Weights
from linebalance.core.balancing.admission import capacity_at
from linebalance.core.balancing.bounding.surrogate import most_spread
from linebalance.core.balancing.hands.bounds import relaxation
from linebalance.core.balancing.objectives.moves import Moves, moves_of
from linebalance.core.balancing.preprocess import Windows, raised_times, tighten
from linebalance.core.balancing.problem import Problem
from linebalance.core.balancing.weights import STATION
from linebalance.core.formulation import USUAL, Formulation
from linebalance.milp.balancing.layout import Layout, SolverUnits, Task, Usage, grain_for
from linebalance.milp.formulations.weighing import packing_weights

# A model of this many matrix entries takes about half a gigabyte in Pyomo and HiGHS together.
MOST_ENTRIES = 1_000_000
# The families of cuts that are written for straight lines with a fixed time for each task.
_STRAIGHT_CUTS = frozenset({"packing", "progress", "ends"})

# A method is given these as the caps of a `Choice`, where its problem does not hold them already.
_KEPT_BY_CAPS = ("max_moves", "pins")
# A margin is a polygon of at most this many segments, unless every digit is kept.
_SEGMENTS = 32
_ENTRIES_A_MOVE = 5


class ModelTooLarge(Exception):
    def __init__(self, entries: int) -> None:
        super().__init__(entries)
        self.entries = entries


def lay_out(
    problem: Problem,
    cycle: int,
    stations: int,
    formulation: Formulation = USUAL,
    *,
    budget: int | None = None,
    fixed: bool = True,
    moves: Moves | None = None,
    public: bool = False,
    rounded: bool = True,
) -> Layout | None:
    """The layout of the plans within both limits, or None if the windows show that there is none.

    Task times are raised only if the cycle time is `fixed`: they do not hold at a shorter one.
    `moves` are those that the model will count. For a `public` model, the problem must have no
    merged tasks. Raises `ModelTooLarge` before anything large is made.
    """
    if problem.line.line_types:
        formulation = formulation._replace(cuts=formulation.cuts - _STRAIGHT_CUTS)
    first = np.zeros(problem.size, np.int64)
    windows: Windows | None = Windows(first, first + stations - 1)
    if formulation.windows and problem.hands is not None:
        windows = relaxation(problem, cycle, stations).windows()
    elif formulation.windows:
        windows = tighten(problem, cycle).windows(stations)
    if windows is None:
        return None

    weights: tuple[Weights, ...] = ()
    size = _entries(problem, windows, formulation)
    if "packing" in formulation.cuts and size <= MOST_ENTRIES // 2:
        weights = packing_weights(problem, cycle, stations)
    size += 3 * len(weights) * _places(windows)
    if moves is not None and not moves.numbered:
        size += _ENTRIES_A_MOVE * (_places(windows) + stations * moves.stations)
    if public:  # it has an expression for every task and station, and needs no solver yet
        size = max(size, problem.size * stations)
    if size > MOST_ENTRIES * (2 if public else 1):
        raise ModelTooLarge(size)

    tasks: Sequence[Task] = range(problem.size)
    groups: Sequence[Sequence[Task]] = problem.rules.together
    if public:
        tasks, groups = [name for (name,) in problem.members], problem.line.together
    times_alone_decide = problem.timing is None and not problem.staffed
    raised = fixed and times_alone_decide and "raised" in formulation.cuts
    times = raised_times(problem, cycle) if raised else problem.times
    widest, margin = _widest_load(problem, cycle), _largest_margin(problem, cycle)
    safe = _safe_units(problem, times, widest, margin)
    units = safe if rounded else SolverUnits()
    sizes, limits = problem.rules.sizes.T, problem.rules.limits.tolist()
    grains = [grain_for(int(amounts.max())) for amounts in sizes]

    def measure(amounts: Ints, capacity: int, grain: int) -> Usage:
        return Usage(dict(zip(tasks, amounts.tolist(), strict=True)), capacity, grain)

    def lowest_terms(row: Weights) -> Usage:
        common = gcd(STATION, *row.tolist())
        amounts = row.astype(np.int64) // common
        return measure(amounts, STATION // common, grain_for(int(amounts.max())))

    models = list(problem.line.models) if times.shape[1] > 1 else ["time"]
    # A problem may have more than its line names, such as the limits in a user's rows.
    unnamed = {"attribute_limits": limits, "apart": problem.rules.apart, "together": groups}
    rules = [*(rule for rule, held in unnamed.items() if held), *problem.line.constraints]
    return Layout(
        problem=problem,
        cycle=cycle,
        stations=stations,
        budget=budget,
        tasks=tasks,
        windows=dict(zip(tasks, _open_stations(problem.rules.allowed, windows), strict=True)),
        arcs=[(tasks[i], tasks[j]) for i, j in problem.graph.arcs],
        rules=rules if public else [rule for rule in rules if rule not in _KEPT_BY_CAPS],
        times={name: measure(times[:, r], widest, units.time) for r, name in enumerate(models)},
        resources={
            f"resource {r + 1}": measure(sizes[r], limit, grains[r] if rounded else 1)
            for r, limit in enumerate(limits)
        },
        weights={f"weights {r}": lowest_terms(row) for r, row in enumerate(weights, 1)},
        apart=[[tasks[i] for i in group] for group in problem.rules.apart],
        together=groups,
        formulation=formulation,
        margin=margin,
        units=units,
        public=public,
        rounded=rounded,
        provable=rounded or (units == safe and max(grains, default=1) == 1),
        entries=size,
    )


def most_stations(problem: Problem, operators: int) -> int:
    """With so many operators in all, some best plan lies within this many stations."""
    if problem.max_operators == 1:
        return operators
    named = problem.rules.allowed.shape[1] - 1
    if problem.line.current_plan is not None and (today := moves_of(problem)).numbered:
        named = max(named, today.stations)
    return min(operators, named + problem.size)


def _open_stations(allowed: Flags, windows: Windows) -> list[Sequence[int]]:
    """Each task's window, from 1, without the stations that it is barred from."""
    last, stations = allowed.shape[1] - 1, []
    for free, first, final in zip(
        allowed.tolist(), *(end.tolist() for end in windows), strict=True
    ):
        window: Sequence[int] = range(first + 1, final + 2)
        stations.append(window if all(free) else [k for k in window if free[min(k - 1, last)]])
    return stations


def _widest_load(problem: Problem, cycle: int) -> int:
    load = int(problem.max_operators * problem.room(cycle))
    return load if problem.timing is None else min(load, int(problem.times.sum(axis=0).max()))


def _largest_margin(problem: Problem, cycle: int) -> int:
    timing = problem.timing
    if timing is None or not (timing.factor and timing.spread.any()):
        return 0
    return max(1, timing.need(0, ceil(most_spread(capacity_at(problem, cycle)))))


def _safe_units(problem: Problem, times: Ints, widest: int, margin: int) -> SolverUnits:
    """The finest units that a solver can be trusted with."""
    amounts = [int(times.max())]
    for table in (problem.worker_times, problem.setups):
        if table is not None:
            amounts.append(int(np.max(table, where=table <= widest, initial=0)))
    if problem.hands is not None:  # a start may be as large as the cycle time
        amounts.append(widest)
    if problem.timing:
        amounts.append(margin // problem.timing.load_ticks)
    return SolverUnits(grain_for(max(amounts)), max(1, ceil(Fraction(margin, _SEGMENTS))))


def _places(windows: Windows) -> int:
    """The pairs of a task and a station that it can take."""
    return int((windows.latest - windows.earliest + 1).sum())


def _entries(problem: Problem, windows: Windows, formulation: Formulation) -> int:
    """About how many nonzero coefficients the base and the parts have."""
    earliest, latest = windows
    first, second = np.array(problem.graph.arcs, np.int64).reshape(-1, 2).T
    overlaps, widths = np.maximum(latest[first] - earliest[second], 0), latest - earliest + 1
    measures = problem.times.shape[1] + problem.rules.limits.size
    per_place = 2 + 3 * measures + 2 * np.diff(problem.rules.groups_of.start)
    size, places = int(widths @ per_place + 2 * overlaps.sum()), _places(windows)
    if formulation.form in ("bowman-white", "ritt-costa"):  # each row has a partial sum, or two
        both = formulation.form == "ritt-costa"
        size += int(overlaps @ (widths[first] + widths[second] * both)) // 2
    if problem.u_shaped:
        size *= 2
    if problem.timing is not None:
        size += 4 * places
    if problem.rules.most_kinds:
        size += 5 * places
    if problem.worker_times is not None:
        size += 6 * places * problem.worker_times.shape[1]
    if problem.setups is not None:
        pairs = int(np.searchsorted(np.sort(earliest), latest, "right").sum())
        pairs -= int(np.searchsorted(np.sort(latest), earliest).sum())
        size += 20 * pairs + 14 * places
    if problem.hands is not None:
        changes = np.bincount(earliest, minlength=latest.max() + 2) - np.bincount(latest + 1)
        size += 6 * int((changes.cumsum() ** 2).sum()) + 30 * places
    return size
