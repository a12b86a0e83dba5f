"""The options that several commands share, and the groups that they come in."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from inspect import Parameter, Signature, get_annotations, signature
from pathlib import Path
from typing import Annotated, Any

import typer

from linebalance.core.balancing import keys
from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.rules.table import LINE_KEYS, RULE_KEYS
from linebalance.core.errors import InputError
from linebalance.core.options import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT

_AMOUNTS = [key.name for key in RULE_KEYS if key.kind == "amounts"]


def option(name: str, metavar: str | None, purpose: str) -> Any:
    return typer.Option(name, metavar=metavar, help=purpose)


def flag_of(key: Key) -> Any:
    return option(key.flag, key.metavar or "|".join(key.choices), key.help)


def line_flag(name: str) -> Any:
    return flag_of(next(key for key in LINE_KEYS if key.name == name))


def flags_of(line_keys: Iterable[Key]) -> Signature:
    """A parameter for each key that has a flag. Amounts stay text, so that they stay exact."""
    parameters = []
    for key in line_keys:
        if key.help:
            kind: Any = int | None if key.kind == "count" else str | None
            if key.kind == "amounts" or key is keys.PIN:
                kind = list[str] | None
            parameters.append(_optional(key.name, Annotated[kind, flag_of(key)]))
    return Signature(parameters)


def _optional(name: str, annotation: Any) -> Parameter:
    return Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


File = Annotated[
    Path, typer.Argument(metavar="FILE", help="The problem: a table, TOML, JSON, .alb or .IN2.")
]

Then = Annotated[str | None, flag_of(keys.THEN)]
Formulation = Annotated[
    str | None,
    option(
        "--formulation",
        "NAME",
        "The MILP's form: patterson-albracht, bowman-white, ritt-costa or step, "
        "with switches as in step+no-cuts.",
    ),
]
Certificate = Annotated[
    Path | None, option("--certificate", "FILE.json", "Save a proof that `verify` can check.")
]
WholePlan = Annotated[
    bool | None, option("--whole-plan", None, "Sequence all units, not one repeated part set.")
]
Smooth = Annotated[bool, option("--smooth", None, "The same as --then smooth.")]
Boundaries = Annotated[
    str | None, option("--boundaries", "open|closed", "Whether workers cross station boundaries.")
]
LaunchInterval = Annotated[
    str | None, option("--launch-interval", "TIME", "The time from one unit to the next.")
]
StationLengths = Annotated[
    str | None, option("--station-lengths", "LENGTH,...", "Each station's length, or one for all.")
]
ConveyorSpeed = Annotated[
    str | None, option("--conveyor-speed", "SPEED", "Length per unit of time (default 1).")
]
Weights = Annotated[
    str | None, option("--weights", "NAME=WEIGHT,...", "As in utility=0.8,smoothing=0.2.")
]

Method = Annotated[str, option("--method", "NAME", "A method, or your own as module:function.")]
Methods = Annotated[
    list[str] | None,
    option("--method", "NAME", "A method, or your own as module:function. Repeat, or use commas."),
]
TimeLimit = Annotated[float, option("--time-limit", "SECONDS", "Wall time for a whole solve.")]
Seed = Annotated[int, option("--seed", "N", "Seeds the random choices.")]
Threads = Annotated[int | None, option("--threads", "N", "The most threads for a solve.")]
Solver = Annotated[str, option("--solver", "NAME", "Any MILP solver that Pyomo finds.")]
Start = Annotated[Path | None, option("--start", "PLAN", "A valid plan to start from.")]
Param = Annotated[
    list[str] | None, option("--param", "NAME=VALUE", "A metaheuristic's parameter. Repeatable.")
]
NoWarmStart = Annotated[
    bool, option("--no-warm-start", None, "Give the exact methods no heuristic's plan.")
]
MemoryLimit = Annotated[float, option("--memory-limit", "MB", "The most that a search stores.")]

Json = Annotated[bool, option("--json", None, "Print the result as JSON, and nothing else.")]
Out = Annotated[Path | None, option("--out", "FILE", "Save the result as .csv, .xlsx or .json.")]
Report = Annotated[Path | None, option("--report", "FILE.html", "Save a self-contained page.")]
Handout = Annotated[
    Path | None, option("--handout", "FILE.html", "Save a sheet to print for each station.")
]
Plot = Annotated[Path | None, option("--plot", "FILE.png|.svg|.pdf", "Save a plot.")]
PlotKind = Annotated[str | None, option("--plot-kind", "KIND", "Which plot --plot saves.")]
ExportModel = Annotated[
    Path | None, option("--export-model", "FILE.lp|.mps", "Save the MILP for another solver.")
]

Sheet = Annotated[str | None, option("--sheet", "NAME", "The workbook's sheet with the table.")]
Columns = Annotated[
    str | None,
    option("--columns", "ROLE=HEADER,...", "Which column is which, as in task=Op,time=Seconds."),
]
Encoding = Annotated[str | None, option("--encoding", "NAME", "The text file's encoding.")]
Precedence = Annotated[
    Path | None, option("--precedence", "FILE|rows|none", "A table of arcs, or the rows' order.")
]
Models = Annotated[
    str | None, option("--models", "MODEL=DEMAND,...", "Each model's demand, as in A=200,B=280.")
]

Workers = Annotated[
    str | None,
    option("--workers", "NAME,...", "Columns with a time per worker: ann,bo or C..F or all."),
]
Setups = Annotated[
    str | None, option("--setups", "FILE|SHEET", "Setup times, as a from-to matrix or list.")
]
BackwardSetups = Annotated[
    str | None, option("--backward-setups", "FILE|SHEET", "Those from a last task to a first.")
]


@dataclass(frozen=True)
class Group:
    """Options that a command takes as one parameter. Each field is a flag."""

    def given(self) -> dict[str, Any]:
        """Those that have a value, as the library's keywords."""
        return {name: value for name, value in vars(self).items() if value is not None}


class KeyGroup(Group):
    """A group whose flags derive from a line's keys.

    A subclass may annotate more flags, or give one of these its own help.
    """

    __signature__ = Signature()

    def __init_subclass__(cls) -> None:
        flags = dict(cls.__signature__.parameters)
        for name, annotation in get_annotations(cls).items():
            flags[name] = _optional(name, annotation)
        cls.__signature__ = Signature(list(flags.values()))

    def __init__(self, **values: Any) -> None:
        vars(self).update(values)


class GoalFlags(KeyGroup):
    __signature__ = flags_of((*keys.GOAL, keys.RATE))


class LineFlags(KeyGroup):
    __signature__ = flags_of(
        (*keys.OBJECTIVE_KEYS, *RULE_KEYS, keys.PIN, keys.AVAILABLE_TIME, keys.VARIANT)
    )

    def given(self) -> dict[str, Any]:
        """A repeated flag for amounts becomes one text, as a suite's cell has it."""
        given = {name: value for name, value in super().given().items() if value != []}
        return given | {name: ",".join(given[name]) for name in _AMOUNTS if name in given}


@dataclass(frozen=True)
class MixFlags(Group):
    boundaries: Boundaries = None
    launch_interval: LaunchInterval = None
    station_lengths: StationLengths = None
    conveyor_speed: ConveyorSpeed = None
    weights: Weights = None
    whole_plan: WholePlan = None

    def given(self) -> dict[str, Any]:
        from linebalance.formats.tables.column_choice import parse_pairs

        given = super().given()
        if self.station_lengths is not None:
            given["station_lengths"] = self.station_lengths.replace(",", " ").split()
        if self.weights is not None:
            given["weights"] = parse_pairs(self.weights, "--weights", "utility=0.8,smoothing=0.2")
        return given


@dataclass(frozen=True)
class Reading(Group):
    sheet: Sheet = None
    columns: Columns = None
    encoding: Encoding = None
    precedence: Precedence = None
    models: Models = None
    workers: Workers = None
    setups: Setups = None
    backward_setups: BackwardSetups = None


@dataclass(frozen=True)
class Solving(Group):
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT
    seed: Seed = 0
    threads: Threads = None
    solver: Solver = "highs"
    memory_limit: MemoryLimit = DEFAULT_MEMORY_LIMIT


@dataclass(frozen=True)
class Tuning(Group):
    param: Param = None
    no_warm_start: NoWarmStart = False

    def given(self) -> dict[str, Any]:
        return {"parameters": _parameters(self.param), "warm_start": not self.no_warm_start}


def ungrouped(command: Callable[..., None]) -> Callable[..., None]:
    """A command as Typer needs it, with a parameter for each field of its groups."""
    flat: list[Parameter] = []
    groups = {}
    for name, parameter in signature(command).parameters.items():
        kind = parameter.annotation
        if isinstance(kind, type) and issubclass(kind, Group):
            groups[name] = kind
            flat += signature(kind).parameters.values()
        else:
            flat.append(parameter)

    def run(**values: Any) -> None:
        grouped = {
            name: kind(**{key: values.pop(key) for key in signature(kind).parameters})
            for name, kind in groups.items()
        }
        command(**grouped, **values)

    run.__doc__, run.__annotations__ = command.__doc__, {p.name: p.annotation for p in flat}
    run.__signature__ = Signature([p.replace(kind=p.KEYWORD_ONLY) for p in flat])  # type: ignore[attr-defined]
    return run


def _parameters(given: list[str] | None) -> dict[str, str]:
    found: dict[str, str] = {}
    for item in listed(given):
        name, _, value = (part.strip() for part in item.partition("="))
        if not name or not value:
            raise InputError(f"--param takes names with values, as in population=50, not {item!r}")
        if name in found:
            raise InputError(f"--param gives {name} twice")
        found[name] = value
    return found


def listed(given: Iterable[str] | None) -> list[str]:
    """The items of an option that may be repeated and may hold commas."""
    return [item.strip() for text in given or () for item in text.split(",") if item.strip()]
