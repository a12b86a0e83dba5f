"""The settings that all runs in one campaign file share, and the check that they do."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from linebalance.benchmarks.campaign.rows import Row
from linebalance.benchmarks.campaign.store import Store
from linebalance.core.errors import InputError, located
from linebalance.core.options import Options

_ASKED_SINCE_FORMAT_2 = ("operators", "keys", "formulation")


@dataclass(frozen=True)
class Settings:
    """Keyword arguments of `balance`, and columns of a `Row`, under the same names."""

    time_limit: float
    threads: int
    solver: str
    warm_start: bool
    smooth: bool
    memory_limit: float
    formulation: str = ""

    def __post_init__(self) -> None:
        if self.threads is None:
            raise InputError("a campaign needs a number of threads, so that its runs compare")
        Options(self.time_limit, threads=self.threads, memory_limit=self.memory_limit)
        for field in dataclasses.fields(self):
            kind: Any = field.type
            object.__setattr__(self, field.name, kind(getattr(self, field.name)))


def refuse_mixing(saved: Store, planned: list[Row], source: str) -> None:
    """Refuse to add runs that would not compare with those that a file holds."""
    problems = {row.file: row for row in planned}
    methods = {row.method: row for row in planned}
    causes = [_difference(row, planned[0], problems, methods) for row in saved.rows]
    for name in _ASKED_SINCE_FORMAT_2 if saved.format == 1 else ():
        if any(getattr(row, name) for row in planned):
            causes.append(f"it is in format 1, which has no column {name}")
    for cause in filter(None, causes):
        raise located(f"{cause}; to go on, save to another file", source)


def _difference(
    row: Row, now: Row, problems: Mapping[str, Row], methods: Mapping[str, Row]
) -> str | None:
    for field in dataclasses.fields(Settings):
        before, after = getattr(row, field.name), getattr(now, field.name)
        if before != after:
            name = field.name.replace("_", " ")
            return f"its runs had {name} {_shown(before)}, and these have {_shown(after)}"
    if problems.get(row.file, row).problem_hash != row.problem_hash:
        if "model" in (row.problem, now.problem):
            return f"{row.file} or the model has changed since its runs were saved"
        return f"{row.file} has changed since its runs were saved"
    method = methods.get(row.method, row)
    if method.parameters != row.parameters:
        before, after = row.parameters or "none", method.parameters or "none"
        return f"its runs of {row.method} had parameters {before}, and these have {after}"
    if method.method_hash != row.method_hash:
        return f"the code of {row.method} has changed since its runs were saved"
    return None


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return f"{value:.10g}" if isinstance(value, float) else str(value) or "none"
