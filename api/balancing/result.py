"""The result of balancing a line."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.numbers import plain
from linebalance.core.result import Result
from linebalance.presentation import Presentable

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class BalanceResult(Result, Presentable):
    """A checked plan with a proven bound. The figures are None where there is no plan.

    Attributes
    ----------
    assignment
        Task id to station, from 1.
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
        }

    def to_frame(self) -> "pd.DataFrame":
        """A row per task, by station: task, name, station and demand-weighted time."""
        import pandas as pd

        at = self.assignment or {}
        rows = [
            (task.id, task.name, at[task.id], plain(self.line.mean_times[task.id]))
            for task in self.line.tasks
            if task.id in at
        ]
        rows.sort(key=lambda row: row[2])
        return pd.DataFrame(rows, columns=["task", "name", "station", "time"])
