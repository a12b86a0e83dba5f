"""A row of a campaign: one method on one problem with one seed."""

import dataclasses
import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 3

PROVEN = ("optimal", "infeasible")
FAILED = ("crashed", "hung", "invalid", "refused")
# A run's message starts with this if a user's heuristic solved another problem than it was given.
ANOTHER_OBJECTIVE = "It returned a result for another objective than the campaign's"


class ProblemKey(NamedTuple):
    """What tells a campaign's problems apart."""

    file: str
    cycle_time: float | None
    stations: int | None
    operators: int | None = None
    keys: str = ""

    def __str__(self) -> str:
        goal = [] if self.cycle_time is None else [f"cycle time {self.cycle_time:.10g}"]
        goal += [] if self.stations is None else [f"{self.stations} stations"]
        goal += [] if self.operators is None else [f"{self.operators} operators"]
        for key, value in json.loads(self.keys or "{}").items():
            goal.append(key.replace("_", " ") + ("" if value is True else f" {value}"))
        return f"{self.file} ({', '.join(goal)})" if goal else self.file


RunKey = tuple[ProblemKey, str, int, str]

# A run may end this much after its limit, in seconds and as a share, before it counts as late.
_LATE_SECONDS, _LATE_SHARE = 0.1, 0.05


@dataclass(frozen=True, kw_only=True)
class Row:
    """The columns of a campaign file, in order. `format` is last, so a row that has it is whole."""

    file: str
    cycle_time: float | None = None
    stations: int | None = None
    operators: int | None = None
    keys: str = ""
    method: str
    seed: int
    status: str = "unknown"
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    seconds: float = 0.0
    lower: float | None = None
    upper: float | None = None
    flag: str = ""
    message: str = ""
    problem: str = ""
    size: int | None = None
    found_by: str = ""
    proved_by: str = ""
    smoothness_index: float | None = None
    smoothing_proven: bool = False
    second: str = ""
    second_objective: float | None = None
    second_bound: float | None = None
    second_proven: bool = False
    labels: str = ""
    peak_mb: float | None = None
    time_limit: float
    threads: int
    solver: str
    warm_start: bool
    smooth: bool
    memory_limit: float
    formulation: str = ""
    parameters: str = ""
    problem_hash: str = ""
    method_hash: str = ""
    finished: str = ""
    hardware: str = ""
    versions: str = ""
    plan: str = ""
    plan_parts: str = ""
    seconds_to_best: float | None = None
    claimed_bound: float | None = None
    order_strength: float | None = None
    trace: str = ""
    source: str = ""
    format: int = FORMAT

    @property
    def problem_key(self) -> ProblemKey:
        return ProblemKey(self.file, self.cycle_time, self.stations, self.operators, self.keys)

    @property
    def key(self) -> RunKey:
        return self.problem_key, self.method, self.seed, self.parameters

    @property
    def overran(self) -> bool:
        return self.seconds > self.time_limit * (1 + _LATE_SHARE) + _LATE_SECONDS


COLUMNS = {field.name: field.type for field in dataclasses.fields(Row)}
_SINCE_FORMAT_2 = {
    *("operators", "keys", "second", "second_objective", "second_bound", "second_proven"),
    *("labels", "formulation", "plan_parts"),
}
_SINCE_FORMAT_3 = {"seconds_to_best", "claimed_bound", "order_strength", "trace", "source"}
FORMAT_COLUMNS = {
    1: [name for name in COLUMNS if name not in _SINCE_FORMAT_2 | _SINCE_FORMAT_3],
    2: [name for name in COLUMNS if name not in _SINCE_FORMAT_3],
    3: list(COLUMNS),
}
REQUIRED = [f.name for f in dataclasses.fields(Row) if f.default is dataclasses.MISSING]

_DTYPES: dict[Any, str] = {float | None: "float64", float: "float64", int | None: "Int64"}


def to_frame(rows: Iterable[Row]) -> "pd.DataFrame":
    import pandas as pd

    frame = pd.DataFrame([vars(row) for row in rows], columns=list(COLUMNS))
    return frame.astype({name: _DTYPES[kind] for name, kind in COLUMNS.items() if kind in _DTYPES})


def from_frame(frame: "pd.DataFrame") -> list[Row]:
    """The rows of a table with at least the `REQUIRED` columns."""
    known = frame[[name for name in COLUMNS if name in frame]].astype(object)
    records = known.where(known.notna(), None).to_dict("records")
    return [Row(**{k: _as(k, v) for k, v in row.items() if v is not None}) for row in records]


def _as(column: str, value: Any) -> Any:
    """Undo what pandas does to a column with gaps, or to names that look like numbers."""
    if COLUMNS[column] is str:
        return str(value)
    whole = COLUMNS[column] == int | None and isinstance(value, float)
    return int(value) if whole else value
