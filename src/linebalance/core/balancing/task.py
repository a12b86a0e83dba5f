"""One piece of work on a line."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Unpack

from linebalance.core.keywords import Amounts, Name, TaskKeywords, suggesting_fields
from linebalance.core.numbers import Number

PerModel = Fraction | Mapping[str, Fraction]


@suggesting_fields
@dataclass(frozen=True)
class Task:
    """One piece of work. The `Line` that takes it checks it and makes its numbers exact.

    Attributes
    ----------
    time, volume
        One number, or one per model. A model left out skips the task.
    stations, excluded_stations
        The only stations that the task may go to (None for any), and those that it may not.
    attributes
        What it uses of each of the line's `attribute_limits`.
    current_station
        Where the task is done today, to compare a new plan with.
    place
        Where its file gives it, such as "line 7", for messages.
    machine
        The type of machine that it needs. Empty means manual work.
    sd, variance
        How much its time varies, as either a standard deviation or a variance.
    worker_times
        In place of `time`: the time of each worker who can do it.
    wage
        The pay, per unit of time, of an operator who can do it.
    pinned
        Whether it must stay at its `current_station`.
    side
        On a two-sided line: ``"left"``, ``"right"``, ``"either"``, or ``"both"`` at once.
    cobot_time, joint_time
        Its time for a cobot alone, and for the worker and a cobot together. Where one of these or
        `time` is None, it cannot be done so.
    """

    id: str
    time: PerModel | None = None
    predecessors: tuple[str, ...] = ()
    name: str = ""
    volume: PerModel = Fraction(0)
    stations: tuple[int, ...] | None = None
    excluded_stations: tuple[int, ...] = ()
    attributes: Mapping[str, Fraction] = field(default_factory=dict)
    current_station: int | None = None
    place: str = field(default="", compare=False, repr=False)
    machine: str = ""
    sd: Fraction | None = None
    variance: Fraction | None = None
    worker_times: Mapping[str, Fraction] | None = None
    wage: Fraction | None = None
    pinned: bool = False
    side: str = "either"
    cobot_time: Fraction | None = None
    joint_time: Fraction | None = None

    if TYPE_CHECKING:
        # It takes looser values than its fields hold once a line has checked it.
        def __init__(
            self,
            id: Name,
            time: Number | Amounts | None = None,
            predecessors: Iterable[Name] = (),
            name: str = "",
            **keys: Unpack[TaskKeywords],
        ) -> None: ...

    def time_for(self, model: str) -> Fraction:
        """The time that one unit of a model needs; with `worker_times`, the quickest worker's."""
        if self.time is None:
            return min((self.worker_times or {}).values() or self.cobot_times)
        return self.time.get(model, Fraction(0)) if isinstance(self.time, Mapping) else self.time

    def time_by(self, worker: str) -> Fraction | None:
        """A worker's time, or None if they cannot do it."""
        return self.time_for("") if self.worker_times is None else self.worker_times.get(worker)

    @property
    def cobot_times(self) -> list[Fraction]:
        """Those that it has of `cobot_time` and `joint_time`."""
        return [time for time in (self.cobot_time, self.joint_time) if time is not None]

    @property
    def spread(self) -> Fraction:
        """The variance of its time, however that was given."""
        return (self.variance or Fraction(0)) if self.sd is None else self.sd**2

    @property
    def total_volume(self) -> Fraction:
        """The space for all models' parts."""
        if not isinstance(self.volume, Mapping):
            return self.volume
        return sum(self.volume.values(), Fraction(0))
