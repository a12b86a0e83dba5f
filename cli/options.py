"""The options that several commands share. A command gives each its default."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from linebalance.core.errors import InputError
from linebalance.core.options import DEFAULT_MEMORY_LIMIT as DEFAULT_MEMORY_LIMIT
from linebalance.core.options import DEFAULT_TIME_LIMIT as DEFAULT_TIME_LIMIT


def option(name: str, metavar: str | None, purpose: str) -> Any:
    return typer.Option(name, metavar=metavar, help=purpose)


File = Annotated[
    Path, typer.Argument(metavar="FILE", help="The problem: a table, TOML, JSON, .alb or .IN2.")
]

# Amounts stay text, so that their decimals stay exact.
CycleTime = Annotated[
    str | None, option("--cycle-time", "TIME", "Find the fewest stations for this cycle time.")
]
Stations = Annotated[
    int | None, option("--stations", "N", "Find the shortest cycle time for this many stations.")
]
VolumeLimit = Annotated[
    str | None, option("--volume-limit", "VOLUME", "The space for parts at each station.")
]
Smooth = Annotated[bool, option("--smooth", None, "Also prove the smoothest of the best plans.")]
Boundaries = Annotated[
    str | None, option("--boundaries", "open|closed", "Whether workers cross station boundaries.")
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
Plot = Annotated[Path | None, option("--plot", "FILE.png|.svg", "Save a plot.")]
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
    Path | None, option("--precedence", "FILE", "A table of arcs, if the tasks' table has none.")
]
Models = Annotated[
    str | None, option("--models", "MODEL=DEMAND,...", "Each model's demand, as in A=200,B=280.")
]


def reading(
    sheet: str | None = None,
    columns: str | None = None,
    encoding: str | None = None,
    precedence: Path | None = None,
    models: str | None = None,
) -> dict[str, Any]:
    """The reading options that were given, as keywords for `read_line` or `read_problem`."""
    given = {
        "sheet": sheet,
        "columns": columns,
        "encoding": encoding,
        "precedence": precedence,
        "models": models,
    }
    return {name: value for name, value in given.items() if value is not None}


def parameters(given: list[str] | None) -> dict[str, str]:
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
