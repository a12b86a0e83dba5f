"""A line as its planner describes it."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from linebalance.core.balancing.task import Task
from linebalance.core.balancing.validation import settle_line

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Line:
    """Tasks, their constraints and perhaps a goal. The fields are the problem file's keys.

    Attributes
    ----------
    source
        The file that it came from, for messages.
    reading
        One sentence on how that file was understood.

    Raises
    ------
    InputError
        If the description contradicts itself.
    """

    tasks: tuple[Task, ...] = field(repr=False)
    name: str = ""
    unit: str = ""
    cycle_time: Fraction | None = None
    stations: int | None = None
    available_time: Fraction | None = None
    models: Mapping[str, Fraction] = field(default_factory=dict)
    model_load: str = "average"
    volume_limit: Fraction | None = None
    attribute_limits: Mapping[str, Fraction] = field(default_factory=dict)
    together: tuple[tuple[str, ...], ...] = ()
    apart: tuple[tuple[str, ...], ...] = ()
    station_accepts: Mapping[int, tuple[str, ...]] = field(default_factory=dict)
    source: str = field(default="", compare=False, repr=False)
    reading: str = field(default="", compare=False, repr=False)

    def __post_init__(self) -> None:
        for key, value in settle_line(self).items():
            object.__setattr__(self, key, value)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Line":
        """Build a line from the keys of a problem file."""
        from linebalance.formats.documents.line import line_from_dict

        return line_from_dict(data)

    @classmethod
    def from_frame(cls, frame: "pd.DataFrame", **options: Any) -> "Line":
        """Build a line from a table with a row per task.

        `options` are ``columns`` and ``precedence`` as for `read_line`, and any other key of a
        problem file.
        """
        from linebalance.formats.lines.task_table import line_from_frame

        return line_from_frame(frame, **options)

    def to_dict(self) -> dict[str, Any]:
        """The keys of a problem file that describes this line."""
        from linebalance.formats.documents.line import line_to_dict

        return line_to_dict(self)

    def replace(self, **changes: Any) -> "Line":
        """A checked copy with some keys changed."""
        return dataclasses.replace(self, **changes)

    @cached_property
    def mean_times(self) -> dict[str, Fraction]:
        """Each task's demand-weighted time."""
        total = sum(self.models.values())
        return {
            task.id: task.time
            if isinstance(task.time, Fraction)
            else sum((self.models[m] * t for m, t in task.time.items()), Fraction(0)) / total
            for task in self.tasks
        }

    @property
    def current_plan(self) -> dict[str, int] | None:
        """Today's station of each task that has one, or None if none has."""
        plan = {t.id: t.current_station for t in self.tasks if t.current_station is not None}
        return plan or None

    @property
    def constraints(self) -> tuple[str, ...]:
        """The kinds of constraint in force beyond precedence and one load per station."""
        present = {
            "volume_limit": self.volume_limit is not None,
            "attribute_limits": self.attribute_limits,
            "together": self.together,
            "apart": self.apart,
            "station_accepts": self.station_accepts,
            "task stations": any(t.stations is not None or t.excluded_stations for t in self.tasks),
            'model_load = "each"': self.model_load == "each" and len(self.models) > 1,
        }
        return tuple(name for name, given in present.items() if given)
