"""A line as its planner describes it."""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import count
from math import comb, lcm
from statistics import NormalDist
from typing import TYPE_CHECKING, Any, Unpack

from linebalance.core.balancing.task import Task
from linebalance.core.balancing.variants.variant import Variant
from linebalance.core.keywords import LineKeywords, suggesting_fields

if TYPE_CHECKING:
    import pandas as pd


Setup = tuple[str, str, Fraction]


@suggesting_fields
@dataclass(frozen=True)
class Line:
    """Tasks, their constraints and perhaps a goal. The fields are the problem file's keys.

    Attributes
    ----------
    source
        The file that it came from, for messages.
    reading
        One sentence on how that file was understood.
    warnings, unordered
        Doubts about that reading, and whether the tasks are meant to have no precedence.
    station_names, own_columns
        What its table calls today's stations, and each of its columns by header and task.
    variant
        The functions that a call's `variant` has given it. No file has this.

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
    layout: str = "straight"
    max_operators: int = 1
    operators: int | None = None
    machines_per_station: int | None = None
    confidence: Fraction | None = None
    safety_factor: Fraction | None = None
    workers: tuple[str, ...] = ()
    setups: tuple[Setup, ...] = field(default=(), repr=False)
    backward_setups: tuple[Setup, ...] = field(default=(), repr=False)
    then: str | None = None
    max_moves: int | None = None
    warnings: tuple[str, ...] = field(default=(), compare=False, repr=False)
    unordered: bool = field(default=False, compare=False, repr=False)
    station_names: Mapping[int, str] = field(default_factory=dict, compare=False, repr=False)
    own_columns: Mapping[str, Mapping[str, Any]] = field(
        default_factory=dict, compare=False, repr=False
    )
    minimize: str | None = None
    min_stations: int | None = None
    station_cost: Fraction | None = None
    machine_costs: Mapping[str, Fraction] = field(default_factory=dict)
    variant: Variant | None = None
    cobots: int | None = None

    if TYPE_CHECKING:
        # It takes looser values than its fields hold once they are checked.
        def __init__(self, tasks: Iterable[Task], **keys: Unpack[LineKeywords]) -> None: ...

    def __post_init__(self) -> None:
        from linebalance.core.balancing.rules.table import settle

        settle(self)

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

    def to_frame(self) -> "pd.DataFrame":
        """A row per task: task, name, time, predecessors, and each other key that is in use."""
        from linebalance.formats.lines.task_frame import task_frame

        return task_frame(self.tasks, list(self.models))

    def replace(self, **changes: Any) -> "Line":
        """A checked copy with some keys changed."""
        return dataclasses.replace(self, **changes)

    @cached_property
    def mean_times(self) -> dict[str, Fraction]:
        """Each task's demand-weighted time; with `worker_times`, the quickest worker's."""
        total = sum(self.models.values())
        return {
            task.id: task.time_for("")
            if not isinstance(task.time, Mapping)
            else sum((self.models[m] * t for m, t in task.time.items()), Fraction(0)) / total
            for task in self.tasks
        }

    @cached_property
    def successors(self) -> dict[str, tuple[str, ...]]:
        """For each task, those that name it among their predecessors."""
        after: dict[str, list[str]] = {task.id: [] for task in self.tasks}
        for task in self.tasks:
            for before in task.predecessors:
                after[before].append(task.id)
        return {name: tuple(tasks) for name, tasks in after.items()}

    @cached_property
    def order_strength(self) -> float:
        """The share of all pairs of tasks whose order is fixed, directly or through others."""
        place = {task.id: number for number, task in enumerate(self.tasks)}
        earlier: dict[str, int] = {}  # each task's ancestors, as the bits of their places
        for task in self.working_order:
            earlier[task.id] = 0
            for before in task.predecessors:
                earlier[task.id] |= earlier[before] | 1 << place[before]
        return sum(map(int.bit_count, earlier.values())) / max(1, comb(len(self.tasks), 2))

    @property
    def current_plan(self) -> dict[str, int] | None:
        """Today's station of each task that has one, or None if none has."""
        plan = {t.id: t.current_station for t in self.tasks if t.current_station is not None}
        return plan or None

    @property
    def has_own_times(self) -> bool:
        """Whether a variant says how long a station takes, in place of its load."""
        return self.variant is not None and self.variant.time is not None

    @cached_property
    def constraints(self) -> tuple[str, ...]:
        """The kinds of constraint in force beyond precedence and one load per station."""
        from linebalance.core.balancing.rules.table import rules_of

        return tuple(rule.name for rule in rules_of(self))

    @cached_property
    def line_types(self) -> tuple[str, ...]:
        """The ways in which this is more than a straight line with a fixed time for each task."""
        from linebalance.core.balancing.rules.table import LINE_TYPES

        return tuple(name for name in self.constraints if name in LINE_TYPES)

    @property
    def two_handed(self) -> bool:
        """Whether a station's tasks are scheduled on two hands: two sides, or worker and cobot."""
        return self.layout == "two-sided" or self.cobots is not None

    @cached_property
    def z(self) -> Fraction | None:
        """The standard deviations that a station keeps in hand, or None if times are fixed."""
        if self.confidence is None:
            return self.safety_factor
        return Fraction(NormalDist().inv_cdf(float(self.confidence)))

    @cached_property
    def cycle_step(self) -> Fraction | None:
        """With uncertain times, what a cycle time is rounded up to: 0.01, or their last decimal."""
        if self.z is None:
            return None
        times = {task.time_for(model) for task in self.tasks for model in self.models or [""]}
        ending = lcm(*(time.denominator for time in times if 10**60 % time.denominator == 0))
        return next(Fraction(1, 10**n) for n in count(2) if 10**n % ending == 0)

    @cached_property
    def working_order(self) -> tuple[Task, ...]:
        """The file's order, but with every task after its predecessors."""
        by_id = {task.id: task for task in self.tasks}
        placed: dict[str, Task] = {}
        pending = list(reversed(self.tasks))
        while pending:
            waited_for = [by_id[name] for name in pending[-1].predecessors if name not in placed]
            if waited_for:
                pending.extend(reversed(waited_for))
            else:
                task = pending.pop()
                placed.setdefault(task.id, task)
        return tuple(placed.values())
