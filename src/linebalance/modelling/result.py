"""The results of solving a model, and of checking a plan on one."""

from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any, NoReturn

from linebalance.balancing.result import BalanceResult
from linebalance.checking.result import CheckResult
from linebalance.core.errors import InputError
from linebalance.core.result import Result
from linebalance.presentation import Presentable
from linebalance.sequencing.result import SequenceResult

if TYPE_CHECKING:
    import pandas as pd

_NO_CERTIFICATE = "a certificate cannot hold a model; certify check(line, result) instead"


@dataclass(frozen=True, kw_only=True)
class ModelResult(Result, Presentable):
    """What `solve_model` found. Its status, objective and bound are about the model as it stands.

    For a builder's model it is a `BalanceResult` or a `SequenceResult` too, with their figures,
    table, plots and report.

    Attributes
    ----------
    assignment, sequence
        The plan of a balancing or a sequencing model.
    found_by
        A heuristic, perhaps "mended"; "start"; "re-solving"; or a solver.
    rejected_by
        The rows that the given start breaks.
    added
        The names of the constraints that a user has added to a builder's model.
    objective_name, maximised
        The objective's name, unless it is the stations or the cycle time as built; and its sense.
    rows, columns, nodes
        The model's size, and the nodes of HiGHS's search in it.
    """

    assignment: dict[str, int] | None = field(default=None, repr=False)
    sequence: list[str] | None = field(default=None, repr=False)
    rejected_by: tuple[str, ...] = ()
    added: tuple[str, ...] = field(default=(), repr=False)
    objective_name: str | None = field(default=None, repr=False)
    maximised: bool = field(default=False, repr=False)
    rows: int = field(default=0, repr=False)
    columns: int = field(default=0, repr=False)
    nodes: int | None = field(default=None, repr=False)

    if TYPE_CHECKING:

        def to_frame(self) -> "pd.DataFrame": ...

        def __getattr__(self, figure: str) -> Any:
            """Which figures it has depends on the model's builder."""

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values."""
        plain = ("objective_name", "maximised", "rows", "columns", "nodes")
        lists = {"rejected_by": list(self.rejected_by), "added": list(self.added)}
        return super().to_dict() | lists | {key: getattr(self, key) for key in plain}

    def _repr_html_(self) -> str:
        has_a_page = isinstance(self, BalanceResult | SequenceResult)
        return super()._repr_html_() if has_a_page else f"<pre>{escape(repr(self))}</pre>"


@dataclass(frozen=True, kw_only=True, repr=False)
class BalanceModelResult(ModelResult, BalanceResult):
    """The result of a balancing model."""

    def certificate(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError(_NO_CERTIFICATE)


@dataclass(frozen=True, kw_only=True, repr=False)
class AssignmentResult(BalanceModelResult):
    """The result of a model on the bare base. Only its rows know what a task takes at a station.

    So it has no loads, cycle time or efficiency. `values` holds those of the user's own variables
    that are not zero, by name.
    """

    values: dict[str, float] = field(default_factory=dict, repr=False)

    @property
    def stations(self) -> int | None:
        return max(self.assignment.values()) if self.assignment else None

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values."""
        return super().to_dict() | {"values": dict(self.values)}

    def to_frame(self) -> "pd.DataFrame":
        """A row per task, by station: task, name and station."""
        return super().to_frame()[["task", "name", "station"]]


@dataclass(frozen=True, kw_only=True, repr=False)
class SequenceModelResult(ModelResult, SequenceResult):
    """The result of a sequencing model."""


@dataclass(frozen=True, kw_only=True)
class ModelCheckResult(CheckResult):
    """The verdict on a plan as a solution of a model."""

    def certificate(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError(_NO_CERTIFICATE)
