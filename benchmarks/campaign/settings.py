"""The settings of a campaign's runs, and the check that new runs compare with saved ones."""

import dataclasses
import json
from collections.abc import Collection, Mapping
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


def refuse_mixing(
    saved: Store,
    planned: list[Row],
    varied: Mapping[str, Collection[str]],
    own_limits: bool,
    source: str,
) -> None:
    """Refuse to add runs that would not compare with those that a file holds.

    `varied` has each method's parameters that come from a grid. With `own_limits`, the methods are
    meant to differ in their time limits.
    """
    problems = {row.file: row for row in planned}
    methods = {row.method: row for row in planned}
    own_limits = own_limits or len({row.time_limit for row in saved.rows}) > 1
    causes = []
    for row in saved.rows:
        now = methods.get(row.method, planned[0])
        limit_is_free = own_limits and row.method not in methods
        now = dataclasses.replace(now, time_limit=row.time_limit) if limit_is_free else now
        causes.append(_other_setting(row, now) or _other_problem(row, problems.get(row.file, row)))
    causes += [_other_method(name, saved.rows, planned, varied[name]) for name in methods]
    for name in _ASKED_SINCE_FORMAT_2 if saved.format == 1 else ():
        if any(getattr(row, name) for row in planned):
            causes.append(f"it is in format 1, which has no column {name}")
    for cause in filter(None, causes):
        raise located(f"{cause}; to go on, save to another file", source)


def _other_setting(row: Row, now: Row) -> str | None:
    for field in dataclasses.fields(Settings):
        before, after = getattr(row, field.name), getattr(now, field.name)
        if before != after:
            name = field.name.replace("_", " ")
            return f"its runs had {name} {_shown(before)}, and these have {_shown(after)}"
    return None


def _other_problem(row: Row, now: Row) -> str | None:
    if now.problem_hash == row.problem_hash:
        return None
    what = f"{row.file} or the model" if "model" in (row.problem, now.problem) else row.file
    return f"{what} has changed since its runs were saved"


def _other_method(
    name: str, saved: list[Row], planned: list[Row], varied: Collection[str]
) -> str | None:
    """A grid may add settings to those of a method's saved runs, and a call may resume some."""
    before, after = ([row for row in rows if row.method == name] for rows in (saved, planned))
    held = dict.fromkeys(row.parameters for row in before)
    fixed = [_without(varied, parameters) for parameters in held]
    for parameters in dict.fromkeys(row.parameters for row in after):
        if held and _without(varied, parameters) not in fixed:
            had = " or ".join(each or "none" for each in held)
            return f"its runs of {name} had parameters {had}, and these have {parameters or 'none'}"
    hashes = {row.method_hash for row in after}
    if any(row.method_hash not in hashes for row in before):
        return f"the code of {name} has changed since its runs were saved"
    return None


def _without(names: Collection[str], parameters: str) -> dict[str, Any]:
    return {key: value for key, value in json.loads(parameters or "{}").items() if key not in names}


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return f"{value:.10g}" if isinstance(value, float) else str(value) or "none"
