"""`linebalance curve`."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import typer

import linebalance as lb
from linebalance.cli import options, output, progress, saving
from linebalance.core.errors import InputError
from linebalance.views import wording

if TYPE_CHECKING:
    import pandas as pd

Counts = Annotated[
    str | None,
    options.option("--stations", "FROM-TO", "The station counts, as in 2-7 or 4,6,8-10."),
]
TimeLimit = Annotated[
    float, options.option("--time-limit", "SECONDS", "Wall time for the whole curve.")
]

_RANGE = re.compile(r"(\d{1,6})(?:\s*(?:-|–|\.\.|:)\s*(\d{1,6}))?")


@dataclass(frozen=True)
class Solving(options.Solving):
    time_limit: TimeLimit = options.DEFAULT_TIME_LIMIT


def command(
    file: options.File,
    keys: options.LineKeys,
    solving: Solving,
    reading: options.Reading,
    stations: Counts = None,
    method: options.Method = "auto",
    as_json: options.Json = False,
    out: options.Out = None,
    report: options.Report = None,
    plot: options.Plot = None,
) -> None:
    """Find the best cycle time for each station count.

    Without --stations, up to 20 counts are taken from the range in which more stations help.
    """
    from linebalance.benchmarks import curve
    from linebalance.cli.problem_file import read_and_tell

    files = saving.Destinations(out, plot, report=report)
    files.check("curve", file, reading.precedence)
    counts = None if stations is None else _counts(stations)
    line = read_and_tell(file, reading.given(), as_json)
    if not isinstance(line, lb.Line):
        raise InputError(f"{file}: a curve needs a line to balance, not a sequencing problem")
    line = line.replace(**keys.given()) if keys.given() else line
    with progress.working() as update:
        table = curve(line, counts, method=method, progress=update, **solving.given())
    if as_json:
        output.print_json(table)
    else:
        _show(table)
    for note in table.attrs["notes"]:
        output.tell(note, "yellow")
    files.save(table)
    if table["cycle_time"].isna().all():
        raise typer.Exit(output.NO_PLAN)


def _counts(text: str) -> list[int]:
    counts: list[int] = []
    for item in options.listed([text]):
        found = _RANGE.fullmatch(item)
        span = range(int(found[1]), int(found[2] or found[1]) + 1) if found else None
        if not span:
            raise InputError(f"--stations takes rising ranges, as in 2-7 or 4,6,8-10, not {item!r}")
        counts += span
    return counts


def _show(table: "pd.DataFrame") -> None:
    output.say(wording.one_line(table.attrs["title"]), "bold")
    output.say()
    cycle_time = ", ".join(filter(None, ["Cycle time", table.attrs["unit"]]))
    figures = ["Stations", cycle_time, "Bound", "Gap", "Efficiency"]
    rows = [
        (
            *(row.stations, row.cycle_time, row.bound),
            *map(wording.percent, (row.gap, row.efficiency)),
            output.text(row.status, output.STATUS_STYLES[row.status]),
            output.text("most efficient" if row.most_efficient else "", "bold"),
        )
        for row in table.itertuples()
    ]
    output.print_table([*figures, "Status", ""], rows, right=figures)
