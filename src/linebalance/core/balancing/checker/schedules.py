"""Stations with two hands: who does each task and when. This is part of the checker."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

from linebalance.core.balancing.checker.shortest import (
    Option,
    Schedule,
    StationJob,
    shortest_schedule,
)
from linebalance.core.balancing.goal import Goal, cycle_is_free, first_name
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.task import Task
from linebalance.core.numbers import common_unit

# The hands that each side or mode takes.
HANDS = {
    **{"left": (0,), "right": (1,), "both": (0, 1)},
    **{"worker": (0,), "cobot": (1,), "joint": (0, 1)},
}
_BOTH = (0, 1)
# A start that went through a file as a float may be off by this share of itself.
_NOISE = Fraction(1, 10**9)


class ScheduledTask(NamedTuple):
    """A task in its station's schedule. `how` is its side or its mode."""

    task: str
    how: str
    hands: tuple[int, ...]
    start: Fraction
    end: Fraction


def ways(line: Line, task: Task) -> dict[str, Fraction]:
    """Each side or mode in which a task can be done, with its time."""
    if line.cobots is None:
        sides = ("left", "right") if task.side == "either" else (task.side,)
        return dict.fromkeys(sides, line.mean_times[task.id])
    own = None if task.time is None else line.mean_times[task.id]
    times = {"worker": own, "cobot": task.cobot_time, "joint": task.joint_time}
    return {mode: time for mode, time in times.items() if time is not None}


def slots_of(line: Line, plan: Plan, tasks: Iterable[Task]) -> tuple[ScheduledTask, ...]:
    """Some tasks of a completed plan, by start. One that is done as it cannot be is left out."""
    hows, starts, slots = plan.sides or plan.modes or {}, plan.starts or {}, []
    for task in tasks:
        how, start = hows.get(task.id, ""), starts.get(task.id, Fraction(0))
        if (time := ways(line, task).get(how)) is not None:
            slots.append(ScheduledTask(task.id, how, HANDS[how], start, start + time))
    return tuple(sorted(slots, key=lambda slot: (slot.start, slot.end)))


class _Load:
    """A station's tasks in whole `unit`s, with whatever the plan has fixed."""

    def __init__(self, line: Line, plan: Plan, tasks: Sequence[Task], unit: Fraction) -> None:
        hows = (plan.sides if line.cobots is None else plan.modes) or {}
        self.tasks, self.unit, self._starts = tasks, unit, plan.starts or {}
        self.ways = [ways(line, task) for task in tasks]
        for number, task in enumerate(tasks):
            if (how := hows.get(task.id, "")) in self.ways[number]:
                self.ways[number] = {how: self.ways[number][how]}

    def schedule(self, hands: tuple[int, ...], enough: Fraction | None = None) -> Schedule | None:
        """The shortest on these hands that keeps the given starts, or None if there is none."""
        number = {task.id: place for place, task in enumerate(self.tasks)}
        jobs = tuple(
            StationJob(
                tuple(
                    Option(how, HANDS[how], time // self.unit)
                    for how, time in own.items()
                    if set(HANDS[how]) <= set(hands)
                ),
                tuple(number[name] for name in task.predecessors if name in number),
                self._starts[task.id] // self.unit if task.id in self._starts else None,
            )
            for task, own in zip(self.tasks, self.ways, strict=True)
        )
        return shortest_schedule(jobs, inf if enough is None else enough // self.unit)

    def as_given(self) -> Schedule:
        """For starts that no schedule keeps: each task on the hand that is free soonest."""
        free, chosen = [0, 0], {}
        starts = [self._starts.get(task.id, Fraction(0)) // self.unit for task in self.tasks]
        for place in sorted(range(len(starts)), key=starts.__getitem__):
            own = self.ways[place]
            chosen[place] = how = min(own, key=lambda how: max(free[hand] for hand in HANDS[how]))
            for hand in HANDS[how]:
                free[hand] = starts[place] + own[how] // self.unit
        return Schedule(max(free), tuple(chosen[i] for i in sorted(chosen)), tuple(starts), True)


def scheduled(line: Line, plan: Plan, goal: Goal) -> tuple[dict[str, Any], list[int]]:
    """The plan's sides or modes and its starts, with the best ones for those that it leaves out.

    Then the stations that pass or set the cycle time, with a schedule that may not be the shortest.
    """
    part = "sides" if line.cobots is None else "modes"
    times = [time for task in line.tasks for time in ways(line, task).values()]
    given = _snapped(plan.starts or {}, common_unit(times))
    hows, starts, doubtful = dict(getattr(plan, part) or {}), dict(given), []
    at: dict[int, list[Task]] = {}
    for task in line.working_order:
        if task.id in plan.assignment:
            at.setdefault(plan.assignment[task.id], []).append(task)

    if any(task.id not in hows or task.id not in starts for tasks in at.values() for task in tasks):
        unit = common_unit([*times, *map(abs, given.values())])
        fixed = Plan(plan.assignment, starts=given, **{part: hows})  # type: ignore[arg-type]
        loads = {k: _Load(line, fixed, tasks, unit) for k, tasks in at.items()}
        choose = _with_best_sides if line.cobots is None else _with_best_cobots
        best = choose(line, goal, loads)
        for k, schedule in best.items():
            for task, how, start in zip(at[k], schedule.hows, schedule.starts, strict=True):
                hows.setdefault(task.id, how)
                starts.setdefault(task.id, start * unit)
        doubtful = _doubtful(line, goal, best, unit)
    placed = [task.id for task in line.tasks if task.id in plan.assignment]
    parts = {part: {i: hows[i] for i in placed}, "starts": {i: starts[i] for i in placed}}
    return parts, doubtful


def _doubtful(line: Line, goal: Goal, best: Mapping[int, Schedule], unit: Fraction) -> list[int]:
    certain = max((own.length for own in best.values() if own.is_shortest), default=0)
    enough = certain * unit if cycle_is_free(line, goal) else _enough(line, goal)
    return sorted(
        k for k, own in best.items() if own.length * unit > enough and not own.is_shortest
    )


def _snapped(starts: Mapping[str, Fraction], unit: Fraction) -> dict[str, Fraction]:
    nearest = {name: round(Fraction(start) / unit) * unit for name, start in starts.items()}
    return {
        name: nearest[name] if abs(nearest[name] - start) <= _NOISE * start else Fraction(start)
        for name, start in starts.items()
    }


def _enough(line: Line, goal: Goal) -> Fraction:
    """A length below which no objective gains from a shorter schedule."""
    return Fraction(0) if cycle_is_free(line, goal) else goal.cycle_time or Fraction(0)


def _on_both_hands(line: Line, goal: Goal, loads: Mapping[int, _Load]) -> dict[int, Schedule]:
    """The effort goes to the stations that pass the cycle time, or that would set it."""
    best = {k: load.schedule(_BOTH) or load.as_given() for k, load in loads.items()}
    enough = _enough(line, goal)
    for k in sorted(best, key=lambda k: -best[k].length):
        if best[k].length * loads[k].unit > enough and not best[k].is_shortest:
            best[k] = loads[k].schedule(_BOTH, enough) or best[k]
        if cycle_is_free(line, goal):
            enough = max(enough, best[k].length * loads[k].unit)
    return best


def _with_best_sides(line: Line, goal: Goal, loads: Mapping[int, _Load]) -> dict[int, Schedule]:
    """Where operators count, a station that one of them can do in time has only one."""
    best, first = _on_both_hands(line, goal, loads), first_name(line, goal)
    if "operators" not in (first, line.then):
        return best
    cycle = goal.cycle_time
    if first != "operators" and "cycle_time" in (first, line.then):
        cycle = max(best[k].length * load.unit for k, load in loads.items())
    for k, load in loads.items():
        alone = load.schedule((0,)) or load.schedule((1,))
        if alone and (cycle is None or alone.length * load.unit <= cycle):
            best[k] = alone
    return best


def _with_best_cobots(line: Line, goal: Goal, loads: Mapping[int, _Load]) -> dict[int, Schedule]:
    """The cobots go to the stations that must have one, and then to the slowest without."""
    alone = {k: schedule for k, load in loads.items() if (schedule := load.schedule((0,)))}
    needy = [k for k in loads if k not in alone]
    slow = [k for k in alone if alone[k].length * loads[k].unit > _enough(line, goal)]
    slow.sort(key=lambda k: -alone[k].length)
    spare = max(0, (line.cobots or 0) - len(needy))
    helped = _on_both_hands(line, goal, {k: loads[k] for k in (*needy, *slow[:spare])})
    gains = (k for k in helped if k in needy or helped[k].length < alone[k].length)
    return alone | {k: helped[k] for k in gains}
