"""`linebalance generate`."""

import shlex
from collections.abc import Callable
from dataclasses import dataclass
from inspect import signature
from pathlib import Path
from typing import Annotated, Any

from linebalance.cli import options, output, saving
from linebalance.cli.help import Help
from linebalance.cli.options import line_flag, option
from linebalance.core.errors import InputError

_DOCUMENTS = (".toml", ".json")
_SUFFIXES = (*_DOCUMENTS, ".csv", ".tsv", ".xlsx")

Tasks = Annotated[int | None, option("--tasks", "N", "A line's tasks.  [default: 50]")]
OrderStrength = Annotated[
    float | None,
    option("--order-strength", "SHARE", "Of task pairs that are ordered.  [default: 0.5]"),
]
Times = Annotated[
    str | None, option("--times", "KIND", "bottom, middle, bimodal (default) or uniform.")
]
Models = Annotated[int | None, option("--models", "N", "By default 1 in a line, 4 in a mix.")]
Volumes = Annotated[bool | None, option("--volumes", None, "Add parts volumes and a limit.")]
Restrictions = Annotated[
    float | None, option("--restrictions", "SHARE", "Of tasks with a restriction.  [default: 0]")
]
Kinds = Annotated[
    list[str] | None,
    option("--kinds", "KIND,...", "stations, together, apart, excluded_stations, station_accepts."),
]
CycleTime = Annotated[
    int | None, option("--cycle-time", "TIME", "The scale of task times.  [default: 1000]")
]
Stations = Annotated[
    int | None, option("--stations", "N", "A line's goal, in place of the cycle time; 6 in a mix.")
]
Operators = Annotated[int | None, option("--operators", "N", "The goal, with --max-operators.")]
Machines = Annotated[int | None, option("--machines", "N", "Give tasks so many types of machine.")]
Deviation = Annotated[
    float | None, option("--deviation", "SHARE", "Of its time, a task's largest deviation.")
]
Workers = Annotated[int | None, option("--workers", "N", "So many workers, with their own times.")]
Setups = Annotated[
    float | None, option("--setups", "SHARE", "Of the mean task time, the longest setup.")
]
Wages = Annotated[bool | None, option("--wages", None, "Give each task a wage.")]
Risk = Annotated[bool | None, option("--risk", None, "Give each task the attribute risk.")]
Today = Annotated[bool | None, option("--today", None, "Give each task a station today.")]
Pins = Annotated[float | None, option("--pins", "SHARE", "Of tasks pinned to today's station.")]
Units = Annotated[int | None, option("--units", "N", "Make a mix to sequence, of this many units.")]
Parts = Annotated[int | None, option("--parts", "N", "A mix's kinds of part.  [default: 8]")]
Utilisation = Annotated[
    float | None,
    option("--utilisation", "SHARE", "A mix's mean work per launch interval.  [default: 0.95]"),
]
Count = Annotated[int | None, option("--count", "N", "Fill the folder --out, from --seed on.")]
Out = Annotated[
    Path | None, option("--out", "FILE", "Save as .toml, .json, .csv or .xlsx; else print JSON.")
]
Format = Annotated[
    str | None, option("--format", "KIND", "With --count: toml (default), json, csv or xlsx.")
]


@dataclass(frozen=True)
class RecipeFlags(options.Group):
    """The arguments of `generate_line` and `generate_mix`."""

    tasks: Tasks = None
    order_strength: OrderStrength = None
    times: Times = None
    models: Models = None
    model_load: Annotated[str | None, line_flag("model_load")] = None
    volumes: Volumes = None
    restrictions: Restrictions = None
    kinds: Kinds = None
    cycle_time: CycleTime = None
    stations: Stations = None
    layout: Annotated[str | None, line_flag("layout")] = None
    max_operators: Annotated[int | None, line_flag("max_operators")] = None
    operators: Operators = None
    machines: Machines = None
    machines_per_station: Annotated[int | None, line_flag("machines_per_station")] = None
    deviation: Deviation = None
    confidence: Annotated[str | None, line_flag("confidence")] = None
    safety_factor: Annotated[str | None, line_flag("safety_factor")] = None
    workers: Workers = None
    setups: Setups = None
    cobots: Annotated[int | None, line_flag("cobots")] = None
    minimize: Annotated[str | None, line_flag("minimize")] = None
    then: Annotated[str | None, line_flag("then")] = None
    min_stations: Annotated[int | None, line_flag("min_stations")] = None
    wages: Wages = None
    station_cost: Annotated[str | None, line_flag("station_cost")] = None
    machine_costs: Annotated[str | None, line_flag("machine_costs")] = None
    risk: Risk = None
    today: Today = None
    pins: Pins = None
    units: Units = None
    parts: Parts = None
    utilisation: Utilisation = None
    boundaries: options.Boundaries = None


HELP = Help(
    first=("--tasks", "--units", "--seed", "--count", "--out", "--format"),
    groups={
        "A line": (
            *("--order-strength", "--times", "--cycle-time", "--stations", "--models"),
            *("--model-load", "--volumes", "--restrictions", "--kinds"),
        ),
        "Line types": (
            *("--layout", "--max-operators", "--operators", "--machines", "--machines-per-station"),
            *("--deviation", "--confidence", "--safety-factor", "--workers", "--setups"),
            "--cobots",
        ),
        "Objectives": (
            *("--minimize", "--then", "--min-stations", "--wages", "--station-cost"),
            *("--machine-costs", "--risk", "--today", "--pins"),
        ),
        "A mix": ("--parts", "--utilisation", "--boundaries"),
    },
    examples=(
        "linebalance generate --tasks 30 --seed 1 --out line.toml",
        "linebalance generate --units 270 --models 9 --stations 21 --out day.toml",
    ),
)


def command(
    recipe: RecipeFlags,
    seed: options.Seed = 0,
    count: Count = None,
    out: Out = None,
    as_json: options.Json = False,
    kind: Format = None,
) -> None:
    """Make seeded random problems.

    It makes a line to balance, which always has a valid plan. With --units, it makes a mix to
    sequence.
    """
    from linebalance.benchmarks import generate_line, generate_mix

    given, units = recipe.given(), recipe.units
    if kinds := options.listed(given.pop("kinds", None)):
        given["kinds"] = kinds
    make: Callable[..., Any] = generate_line if units is None else generate_mix
    for name in sorted(given.keys() - signature(make).parameters.keys()):
        needs = "needs --units" if units is None else "does not go with --units"
        raise InputError(f"--{name.replace('_', '-')} {needs}, which makes a mix to sequence")

    if count is not None:
        stem = f"line-{recipe.tasks or 50}" if units is None else f"mix-{units}"
        suffix = f".{(kind or 'toml').lower().lstrip('.')}"
        _fill(out, stem, suffix, range(seed, seed + count), lambda each: make(seed=each, **given))
        return
    if kind is not None:
        raise InputError("--format goes with --count; for one problem, the name of --out says it")
    saving.check_destination(out, "--out", _SUFFIXES)
    problem = make(seed=seed, **given)
    if as_json or out is None:
        output.print_json(problem.to_dict())
    if out is not None:
        flags = _save(problem, out)
        output.tell(f"Saved {out}" + f". A table holds no goal, so give it: {flags}" * bool(flags))


def _fill(
    folder: Path | None, stem: str, suffix: str, seeds: range, make: Callable[[int], Any]
) -> None:
    from linebalance.core.files import make_folder

    if folder is None or folder.suffix.lower() in _SUFFIXES or not seeds:
        raise InputError("--count takes a number from 1, and needs --out FOLDER")
    if suffix not in _SUFFIXES:
        raise InputError(f"unknown format {suffix[1:]!r}; choose from toml, json, csv, tsv, xlsx")
    for seed in seeds:
        problem, path = make(seed), folder / f"{stem}-seed-{seed:03}{suffix}"
        make_folder(folder)
        if flags := _save(problem, path):
            output.tell(f"Give {path.name}: {flags}")
    output.tell(f"Saved {len(seeds)} problems in {folder}")


def _save(problem: Any, path: Path) -> str:
    """Returns the flags that say what a table cannot."""
    from linebalance.formats.documents.syntax import write_document
    from linebalance.formats.problem_tables import write_problem_table

    if path.suffix.lower() in _DOCUMENTS:
        write_document(problem.to_dict(), path)
        return ""
    words = []
    for key, value in write_problem_table(problem, path).items():
        if isinstance(value, dict):
            value = [f"{name}={each}" for name, each in value.items()]
        spelled = ",".join(map(str, value)) if isinstance(value, list) else str(value)
        words += [f"--{key.replace('_', '-')}", spelled]
    return shlex.join(words)
