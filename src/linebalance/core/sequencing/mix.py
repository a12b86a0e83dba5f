"""A mixed-model line and its demands, as its planner describes them."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from math import gcd
from typing import TYPE_CHECKING, Any

from linebalance.core.keywords import suggesting_fields
from linebalance.core.sequencing.model import Model
from linebalance.core.sequencing.validation import settle_mix

if TYPE_CHECKING:
    import pandas as pd


@suggesting_fields
@dataclass(frozen=True)
class Mix:
    """Models to launch on a paced line. The fields are the sequencing file's keys.

    Attributes
    ----------
    models
        Those in demand: a model with zero demand is left out.
    boundaries
        ``open`` if workers cross station boundaries, ``closed`` if a utility worker takes over.
    weights
        Of ``utility`` time and of part ``smoothing`` in the objective; 0.5 where not given.
    source, reading
        The file that it came from, and one sentence on how that file was understood.
    whole_plan
        Whether all units are sequenced as one, in place of one part set that repeats.
    warnings
        Doubts about how the file was read, a sentence each. Not a key of the file.
    rebalancing
        If the station times are those of a balance, the options that could make it fit each model
        better. Not a key of the file.

    Raises
    ------
    InputError
        If the description contradicts itself, or a sequence would have over 10,000 units.
    """

    models: tuple[Model, ...] = field(repr=False)
    launch_interval: Fraction
    station_lengths: tuple[Fraction, ...]
    conveyor_speed: Fraction = Fraction(1)
    boundaries: str = "open"
    weights: Mapping[str, Fraction] = field(default_factory=dict)
    name: str = ""
    unit: str = ""
    source: str = field(default="", compare=False, repr=False)
    reading: str = field(default="", compare=False, repr=False)
    whole_plan: bool = False
    warnings: tuple[str, ...] = field(default=(), compare=False, repr=False)
    rebalancing: tuple[str, ...] = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        for key, value in settle_mix(self).items():
            object.__setattr__(self, key, value)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Mix":
        """Build a mix from the keys of a sequencing file."""
        from linebalance.formats.documents.mix import mix_from_dict

        return mix_from_dict(data)

    @classmethod
    def from_frame(cls, frame: "pd.DataFrame", **options: Any) -> "Mix":
        """Build a mix from a table with a row per model.

        `options` are ``columns`` as for `read_mix`, and any other key of a sequencing file.
        """
        from linebalance.formats.mixes.model_table import mix_from_table

        return mix_from_table(frame, **options)

    @classmethod
    def from_balance(cls, result: Any, **options: Any) -> "Mix":
        """Build a mix from the `BalanceResult` of a line with models.

        The station times are the plan's loads per model. `options` are keys of a sequencing file.
        By default units are launched at the plan's cycle time, and a station is one interval long.
        A U-line, shared stations, uncertain times, workers and setups are refused.
        """
        from linebalance.core.sequencing.balanced import mix_from_plan

        return mix_from_plan(result.line, result.figures, result.warnings, **options)

    def to_dict(self) -> dict[str, Any]:
        """The keys of a sequencing file that describes this mix."""
        from linebalance.formats.documents.mix import mix_to_dict

        return mix_to_dict(self)

    def replace(self, **changes: Any) -> "Mix":
        """A checked copy with some keys changed."""
        return dataclasses.replace(self, **changes)

    @property
    def stations(self) -> int:
        return len(self.station_lengths)

    @cached_property
    def repeats(self) -> int:
        """How often a sequence runs to meet the whole demand."""
        return 1 if self.whole_plan else gcd(*(model.demand for model in self.models))

    @cached_property
    def part_set(self) -> dict[str, int]:
        """The units of each model in a sequence: the minimum part set, or the whole plan."""
        return {model.id: model.demand // self.repeats for model in self.models}

    @cached_property
    def units(self) -> int:
        """The length of a sequence."""
        return sum(self.part_set.values())

    @cached_property
    def borders(self) -> tuple[Fraction, ...]:
        """The time from launch until a unit reaches each border: 0, then each station's end."""
        spans = (length / self.conveyor_speed for length in self.station_lengths)
        return tuple(accumulate(spans, initial=Fraction(0)))

    @cached_property
    def mean_times(self) -> tuple[Fraction, ...]:
        """Each station's demand-weighted work per unit."""
        counts = self.part_set.values()
        return tuple(
            sum((n * time for n, time in zip(counts, times, strict=True)), Fraction(0)) / self.units
            for times in zip(*(model.times for model in self.models), strict=True)
        )

    @cached_property
    def bills(self) -> dict[str, Mapping[str, Fraction]]:
        """Each model's parts. With none given, each model counts as its own part."""
        if any(model.parts for model in self.models):
            return {model.id: model.parts for model in self.models}
        return {model.id: {model.id: Fraction(1)} for model in self.models}

    @cached_property
    def part_totals(self) -> dict[str, Fraction]:
        """The use of each part by one part set."""
        totals: dict[str, Fraction] = {}
        for model, bill in self.bills.items():
            for part, amount in bill.items():
                totals[part] = totals.get(part, 0) + self.part_set[model] * amount
        return totals
