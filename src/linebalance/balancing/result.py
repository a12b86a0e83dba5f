"""The result of balancing a line."""

from collections import Counter
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from linebalance.balancing.question import doubts, missing_limits, without_spare_figures
from linebalance.core.balancing.checker import Figures, matching
from linebalance.core.balancing.checker.schedules import ways
from linebalance.core.balancing.goal import GOAL_KEYS, Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.base import Objective
from linebalance.core.balancing.objectives.table import first_objective
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.rules.base import of_station
from linebalance.core.balancing.rules.table import RULES
from linebalance.core.balancing.task import Task
from linebalance.core.files import PathLike
from linebalance.core.numbers import plain
from linebalance.core.result import Result, digest
from linebalance.presentation import Presentable

if TYPE_CHECKING:
    import pandas as pd

    from linebalance.certifying.certify import Certified


_PLAIN_KEYS = (
    *("legs", "operators", "machines", "on_time", "workers", "order", "warnings"),
    *("minimize", "variant", "own_costs"),
    *("sides", "modes", "starts"),
    *("second", "second_objective", "second_bound", "second_proven", "matched", "moves"),
)


@dataclass(frozen=True, kw_only=True)
class BalanceResult(Result, Presentable):
    """A checked plan with a proven bound. The figures are None where there is no plan.

    Attributes
    ----------
    assignment
        Task id to station, from 1.
    legs, operators, workers, order, machines, on_time
        For the line types that have them: task id to leg, and the rest for each station.
    sides, modes, starts
        With two hands at a station: task id to its side or its mode, and to its start in the cycle.
    second, second_objective, second_bound, second_proven
        The second objective's name, its value, a value that no equally good plan can beat, and
        whether the two meet.
    matched, moves
        Today's station, or None, for each new one; and the ids of the tasks that move.
    warnings
        Doubts about whether this is the question that was meant.
    smoothing_proven, smoothing_bound
        Whether no equally good plan is smoother, and a `smoothness_index` that none can beat.
    conflict
        For an infeasible problem, constraints that cannot all hold.
    steps
        What a priority rule did, with ``explain=True``.
    """

    line: Line = field(repr=False)
    goal: Goal = field(repr=False)
    assignment: dict[str, int] | None = field(default=None, repr=False)
    figures: Figures | None = field(default=None, repr=False)
    smoothing_proven: bool = False
    smoothing_bound: float | None = None
    conflict: tuple[str, ...] | None = None
    steps: tuple[dict[str, Any], ...] = field(default=(), repr=False)
    plan: Plan | None = field(default=None, repr=False)
    second: str | None = None
    second_objective: float | None = None
    second_bound: float | None = None
    second_proven: bool = False

    @property
    def minimised(self) -> Objective:
        """The object of what `objective`, `bound` and `gap` are about."""
        return first_objective(self.line, self.goal)

    @property
    def minimize(self) -> str:
        """The name of the first objective."""
        return self.minimised.name

    @property
    def variant(self) -> str | None:
        """What the user's variant is called, if the question has one."""
        return None if self.line.variant is None else self.line.variant.label

    @property
    def own_costs(self) -> list[float] | None:
        """Each station's cost by the variant."""
        return list(map(plain, self.figures.own_costs)) or None if self.figures else None

    @property
    def legs(self) -> dict[str, str] | None:
        return dict(self.plan.legs) if self.plan and self.plan.legs else None

    @property
    def sides(self) -> dict[str, str] | None:
        return dict(self.plan.sides) if self.plan and self.plan.sides else None

    @property
    def modes(self) -> dict[str, str] | None:
        return dict(self.plan.modes) if self.plan and self.plan.modes else None

    @property
    def starts(self) -> dict[str, float] | None:
        starts = self.plan and self.plan.starts
        return {name: plain(start) for name, start in starts.items()} if starts else None

    @property
    def operators(self) -> list[int] | None:
        counted = self.line.max_operators > 1 or self.goal.operators or self.sides
        return list(self.figures.operators) if self.figures and counted else None

    @property
    def workers(self) -> list[str | None] | None:
        return list(self.plan.workers) if self.plan and self.plan.workers else None

    @property
    def order(self) -> list[list[str]] | None:
        return list(map(list, self.plan.order)) if self.plan and self.plan.order else None

    @property
    def machines(self) -> list[list[str]] | None:
        named = self.line.machines_per_station or any(task.machine for task in self.line.tasks)
        return list(map(list, self.figures.machines)) if self.figures and named else None

    @property
    def on_time(self) -> list[float] | None:
        return list(self.figures.on_time) if self.figures and self.figures.on_time else None

    @property
    def matched(self) -> list[int | None] | None:
        return self._matching and self._matching.matched

    @property
    def moves(self) -> list[str] | None:
        return self._matching and self._matching.moves

    @cached_property
    def _matching(self) -> Any:
        if self.figures is None or self.assignment is None or self.line.current_plan is None:
            return None
        return matching(self.line, self.assignment, self.figures.stations)

    @property
    def warnings(self) -> list[str]:
        return doubts(self.line) + missing_limits(self.line, self.goal)

    @property
    def stations(self) -> int | None:
        return self.figures.stations if self.figures else self.goal.stations

    @property
    def cycle_time(self) -> float | None:
        """The given cycle time in SALBP-1; the largest load in SALBP-2."""
        if self.figures:
            return plain(self.figures.cycle_time)
        return None if self.goal.cycle_time is None else plain(self.goal.cycle_time)

    @property
    def loads(self) -> list[float] | None:
        """Each station's demand-weighted load."""
        return [plain(load) for load in self.figures.loads] if self.figures else None

    @property
    def efficiency(self) -> float | None:
        return self.figures.efficiency if self.figures else None

    @property
    def balance_delay(self) -> float | None:
        return 1 - self.figures.efficiency if self.figures else None

    @property
    def smoothness_index(self) -> float | None:
        """The root of the summed squared idle times."""
        return self.figures.smoothness_index if self.figures else None

    @property
    def smoothness_rms(self) -> float | None:
        """The root of the mean squared idle time."""
        return self.figures.smoothness_rms if self.figures else None

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values, as ``--json`` prints it."""
        return super().to_dict() | {
            "stations": self.stations,
            "cycle_time": self.cycle_time,
            "assignment": self.assignment and dict(self.assignment),
            "loads": self.loads,
            "efficiency": self.efficiency,
            "balance_delay": self.balance_delay,
            "smoothness_index": self.smoothness_index,
            "smoothness_rms": self.smoothness_rms,
            "smoothing_proven": self.smoothing_proven,
            "smoothing_bound": self.smoothing_bound,
            "conflict": None if self.conflict is None else list(self.conflict),
            "goal_operators": self.goal.operators,
            **{key: getattr(self, key) for key in _PLAIN_KEYS},
            "question": self._question(),
        }

    def certificate(self, path: PathLike, time_limit: float = 60.0) -> "Certified":
        """Save a proof of the bound that `linebalance verify` checks, and say what it shows."""
        from linebalance.certifying.certify import write_certificate

        return write_certificate(self, path, time_limit)

    def _question(self) -> dict[str, Any]:
        """What `read_result` needs to check the plan again. Text keeps the cycle time exact."""
        cycle_time = self.goal.cycle_time and str(Fraction(self.goal.cycle_time))
        return {
            "line": self.line.to_dict(),
            "goal": vars(self.goal) | {"cycle_time": cycle_time},
            "station_names": {str(k): name for k, name in self.line.station_names.items()},
        }

    def _problem_hashes(self) -> list[str]:
        """The `problem_hash` of this question, had it come from a problem file or from a table."""
        lines = (self.line.to_dict(), without_spare_figures(self.line))
        return [digest(self._with_goal(keys)) for keys in lines]

    def _problem_keys(self) -> dict[str, Any]:
        from linebalance.formats.cells.workbooks import SUFFIXES

        line = self.line
        is_table = line.own_columns or line.source.lower().endswith(tuple(SUFFIXES))
        return self._with_goal(without_spare_figures(line) if is_table else line.to_dict())

    def _with_goal(self, line: dict[str, Any]) -> dict[str, Any]:
        keys = {key: value for key, value in line.items() if key not in GOAL_KEYS}
        if self.line.variant is not None:
            keys["variant"] = self.line.variant.digest
        return keys | {key: str(getattr(self.goal, key)) for key in GOAL_KEYS}

    def to_frame(self) -> "pd.DataFrame":
        """A row per task, by station: task, name, station, time, and what the line type adds."""
        import pandas as pd

        plan = self.plan or Plan(self.assignment or {})
        if self.operators is not None:
            plan = replace(plan, operators=tuple(self.operators))
        tasks = [task for task in self.line.tasks if task.id in plan.assignment]
        columns: dict[str, list[Any]] = {
            "task": [task.id for task in tasks],
            "name": [task.name for task in tasks],
            "station": [plan.assignment[task.id] for task in tasks],
            "time": [_plain_time(self.line, plan, task) for task in tasks],
        }
        if self.figures is not None and self.line.variant is not None:
            columns |= _own_columns(self.line, self.figures, tasks, columns["station"])
        for rule in RULES if tasks else ():
            for part in rule.parts:
                if getattr(plan, part.name):
                    columns[part.column] = [part.cell(plan, task.id) for task in tasks]
            for name, labels in rule.labels(self.line).items():
                columns[name] = [labels[task.id] for task in tasks]
        order = [name for name in ("station", "order", "start") if name in columns]
        return pd.DataFrame(columns).sort_values(order, kind="stable", ignore_index=True)


def _own_columns(
    line: Line, figures: Figures, tasks: list[Task], stations: list[int]
) -> dict[str, list[Any]]:
    """What a variant says of each task's station."""
    columns, sizes = {}, Counter(stations)
    if line.has_own_times:
        base = [line.mean_times[task.id] for task in tasks]
        pairs = zip(stations, base, strict=True)
        columns["time"] = [figures.own_share(k, time, sizes[k]) for k, time in pairs]
        columns |= {"base_time": base, "own_time": [figures.loads[k - 1] for k in stations]}
    if figures.own_costs:
        columns["own_cost"] = [figures.own_costs[k - 1] for k in stations]
    return {name: list(map(plain, values)) for name, values in columns.items()}


def _plain_time(line: Line, plan: Plan, task: Task) -> float | None:
    """None if its station's worker cannot do it, or it cannot be done in its mode."""
    if plan.modes:
        own = ways(line, task).get(plan.modes.get(task.id, ""))
        return None if own is None else plain(own)
    worker = of_station(plan.workers, plan, task.id)
    time = line.mean_times[task.id] if worker is None else task.time_by(worker)
    return None if time is None else plain(time)
