"""`linebalance generate`."""

from collections.abc import Callable
from inspect import signature
from pathlib import Path
from typing import Annotated, Any

from linebalance.cli import options, output, saving
from linebalance.cli.options import option
from linebalance.core.errors import InputError

_SUFFIXES = (".toml", ".json")

Tasks = Annotated[int | None, option("--tasks", "N", "A line's tasks.  [default: 50]")]
OrderStrength = Annotated[
    float | None,
    option("--order-strength", "SHARE", "Of task pairs that are ordered.  [default: 0.5]"),
]
Times = Annotated[
    str | None, option("--times", "KIND", "bottom, middle, bimodal (default) or uniform.")
]
Models = Annotated[int | None, option("--models", "N", "By default 1 in a line, 4 in a mix.")]
ModelLoad = Annotated[str | None, option("--model-load", "average|each", "Which loads must fit.")]
Volumes = Annotated[bool, option("--volumes", None, "Add parts volumes and a limit.")]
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
Units = Annotated[int | None, option("--units", "N", "Make a mix to sequence, of this many units.")]
Parts = Annotated[int | None, option("--parts", "N", "A mix's kinds of part.  [default: 8]")]
Utilisation = Annotated[
    float | None,
    option("--utilisation", "SHARE", "A mix's mean work per launch interval.  [default: 0.95]"),
]
Count = Annotated[int | None, option("--count", "N", "Fill the folder --out, from --seed on.")]
Out = Annotated[Path | None, option("--out", "FILE", "Save as .toml or .json; else print JSON.")]


def command(
    tasks: Tasks = None,
    order_strength: OrderStrength = None,
    times: Times = None,
    models: Models = None,
    model_load: ModelLoad = None,
    volumes: Volumes = False,
    restrictions: Restrictions = None,
    kinds: Kinds = None,
    cycle_time: CycleTime = None,
    stations: Stations = None,
    units: Units = None,
    parts: Parts = None,
    utilisation: Utilisation = None,
    boundaries: options.Boundaries = None,
    seed: options.Seed = 0,
    count: Count = None,
    out: Out = None,
    as_json: options.Json = False,
) -> None:
    """Make seeded random problems.

    It makes a line to balance, which always has a valid plan. With --units, it makes a mix to
    sequence.
    """
    from linebalance.benchmarks import generate_line, generate_mix
    from linebalance.formats.documents.syntax import write_document

    given = {
        "tasks": tasks,
        "order_strength": order_strength,
        "times": times,
        "models": models,
        "model_load": model_load,
        "volumes": volumes or None,
        "restrictions": restrictions,
        "kinds": options.listed(kinds) or None,
        "cycle_time": cycle_time,
        "stations": stations,
        "units": units,
        "parts": parts,
        "utilisation": utilisation,
        "boundaries": boundaries,
    }
    given = {name: value for name, value in given.items() if value is not None}
    make: Callable[..., Any] = generate_line if units is None else generate_mix
    for name in sorted(given.keys() - signature(make).parameters.keys()):
        needs = "needs --units" if units is None else "does not go with --units"
        raise InputError(f"--{name.replace('_', '-')} {needs}, which makes a mix to sequence")

    if count is not None:
        stem = f"line-{tasks or 50}" if units is None else f"mix-{units}"
        _fill(out, stem, range(seed, seed + count), lambda each: make(seed=each, **given))
        return
    saving.check_destination(out, "--out", _SUFFIXES)
    document = make(seed=seed, **given).to_dict()
    if as_json or out is None:
        output.print_json(document)
    if out is not None:
        write_document(document, out)
        output.tell(f"Saved {out}")


def _fill(folder: Path | None, stem: str, seeds: range, make: Callable[[int], Any]) -> None:
    from linebalance.core.files import make_folder
    from linebalance.formats.documents.syntax import write_document

    if folder is None or folder.suffix.lower() in _SUFFIXES or not seeds:
        raise InputError("--count takes a number from 1, and needs --out FOLDER")
    for seed in seeds:
        document = make(seed).to_dict()
        make_folder(folder)
        write_document(document, folder / f"{stem}-seed-{seed:03}.toml")
    output.tell(f"Saved {len(seeds)} problems in {folder}")
