"""The result of sequencing a mix."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

from linebalance.balancing.result import BalanceResult
from linebalance.core.errors import InputError
from linebalance.core.files import PathLike
from linebalance.core.numbers import exact, plain
from linebalance.core.result import Result
from linebalance.core.sequencing import advice, evaluator, repetition
from linebalance.core.sequencing.evaluator import Figures, PartUse, Visit
from linebalance.core.sequencing.mix import Mix
from linebalance.presentation import Presentable

if TYPE_CHECKING:
    import pandas as pd

NO_CERTIFICATE = "no certificate covers sequencing"


class ParetoPoint(NamedTuple):
    """A sequence that no known sequence beats on both objectives."""

    utility_time: float
    part_smoothing: float
    sequence: list[str]


@dataclass(frozen=True, kw_only=True)
class SequenceResult(Result, Presentable):
    """A checked launch order with a proven bound. The figures are None where there is none.

    Attributes
    ----------
    sequence
        The model ids in launch order: of one part set, or of every unit with `Mix.whole_plan`.
    pareto, pareto_complete
        The front by rising utility time, if it was asked for, and whether it is proven whole.
    balance
        The balance whose stations it is for, if `sequence` was given one in place of a mix.
    """

    mix: Mix = field(repr=False)
    sequence: list[str] | None = field(default=None, repr=False)
    figures: Figures | None = field(default=None, repr=False)
    pareto: tuple[ParetoPoint, ...] | None = field(default=None, repr=False)
    pareto_complete: bool | None = None
    balance: BalanceResult | None = field(default=None, repr=False)

    @property
    def repeats(self) -> int:
        """How often the sequence runs to meet the demand."""
        return self.mix.repeats

    @property
    def utility_time(self) -> float | None:
        return plain(self.figures.utility_time) if self.figures else None

    @property
    def part_smoothing(self) -> float | None:
        return plain(self.figures.part_smoothing) if self.figures else None

    @property
    def station_utility(self) -> list[float] | None:
        """Each station's share of the utility time."""
        return [plain(time) for time in self.figures.station_utility] if self.figures else None

    @property
    def warnings(self) -> list[str]:
        """Doubts about the reading, stations that cannot keep up, and heavy utility time."""
        mix, whole = self.mix, self._whole
        found = [*mix.warnings, *advice.falling_behind(mix)]
        if whole and whole.utility_time > advice.HEAVY * advice.whole_work(mix):
            found.append(advice.heavy_utility(mix, whole.utility_time, self._needed))
        return found

    @property
    def needed_lengths(self) -> list[float] | None:
        """The shortest stations at which this order has no utility time in the whole plan."""
        return [_at_least(length) for length in self._needed] or None

    @cached_property
    def whole_plan(self) -> dict[str, float] | None:
        """The units, objective, utility time and part smoothing of all repeats together."""
        whole = self._whole
        return None if whole is None else {key: plain(value) for key, value in vars(whole).items()}

    @cached_property
    def _whole(self) -> repetition.WholePlan | None:
        if self.sequence is None or self.figures is None:
            return None
        return repetition.whole_plan(self.mix, self.sequence, self.figures)

    @cached_property
    def _needed(self) -> tuple[Fraction, ...]:
        return repetition.needed_lengths(self.mix, self.sequence) if self.sequence else ()

    @cached_property
    def timeline(self) -> tuple[Visit, ...]:
        """Each unit's start, end and overload at each station, as times since its launch."""
        return evaluator.timeline(self.mix, self.sequence or ())

    @cached_property
    def part_use(self) -> tuple[PartUse, ...]:
        """Each part's use up to each position, against its ideal."""
        return evaluator.part_use(self.mix, self.sequence or ())

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values, as ``--json`` prints it."""
        return super().to_dict() | {
            "boundaries": self.mix.boundaries,
            "sequence": self.sequence and list(self.sequence),
            "repeats": self.repeats,
            "utility_time": self.utility_time,
            "part_smoothing": self.part_smoothing,
            "station_utility": self.station_utility,
            "whole_plan": self.whole_plan and dict(self.whole_plan),
            "needed_lengths": self.needed_lengths,
            "warnings": self.warnings,
            "pareto": None if self.pareto is None else [point._asdict() for point in self.pareto],
            "pareto_complete": self.pareto_complete,
            **({"balance": self.balance.to_dict()} if self.balance else {}),
            "question": {"mix": self.mix.to_dict()},
        }

    def certificate(self, path: PathLike, time_limit: float = 60.0) -> NoReturn:
        """Refuses: certificates are for balancing."""
        raise InputError(NO_CERTIFICATE)

    def _problem_keys(self) -> dict[str, Any]:
        return self.mix.to_dict()

    def to_frame(self) -> "pd.DataFrame":
        """A row per unit: position, model, launch time, then start, end and overload by station."""
        import pandas as pd

        stations, visits = self.mix.stations, self.timeline
        models = self.sequence or []
        columns: dict[str, Any] = {
            "position": range(1, len(models) + 1),
            "model": models,
            "launch": [plain(j * self.mix.launch_interval) for j in range(len(models))],
        }
        for i in range(stations):
            for name in ("start", "end", "overload"):
                columns[f"{name}_{i + 1}"] = [getattr(v, name) for v in visits[i::stations]]
        return pd.DataFrame(columns)


def _at_least(length: Fraction) -> float:
    """A plain number that is no shorter when a mix reads it back."""
    if exact(plain(length)) >= length:
        return plain(length)
    return plain(Fraction(ceil(length * 10**6), 10**6))
