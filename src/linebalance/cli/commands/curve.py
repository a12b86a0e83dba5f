"""`linebalance curve`."""

import re
from typing import TYPE_CHECKING, Annotated

import typer

import linebalance as lb
from linebalance.cli import options, output, progress, saving
from linebalance.cli.help import Help
from linebalance.core.errors import InputError
from linebalance.views import wording

if TYPE_CHECKING:
    import pandas as pd

Counts = Annotated[
    str | None,
    options.option("--stations", "FROM-TO", "The station counts, as in 2-7 or 4,6,8-10."),
]
OperatorCounts = Annotated[
    str | None,
    options.option("--operators", "FROM-TO", "The operator counts, with --max-operators."),
]
Moves = Annotated[
    bool,
    options.option("--moves", None, "A row for each number of tasks moved, up to --max-moves."),
]

_RANGE = re.compile(r"(\d{1,6})(?:\s*(?:-|–|\.\.|:)\s*(\d{1,6}))?")


HELP = Help(
    first=("--stations", "--moves", "--time-limit", "--plot", "--out"),
    reworded={"--time-limit": "Wall time for the whole curve."},
    examples=(
        "linebalance curve examples/instrument.toml --stations 3-7 --plot curve.png",
        "linebalance curve examples/kettle.xlsx --moves",
    ),
)


def command(
    file: options.File,
    keys: options.LineFlags,
    solving: options.Solving,
    reading: options.Reading,
    stations: Counts = None,
    operators: OperatorCounts = None,
    moves: Moves = False,
    method: options.Method = "auto",
    as_json: options.Json = False,
    out: options.Out = None,
    report: options.Report = None,
    plot: options.Plot = None,
) -> None:
    """Find the best cycle time for each number of stations, operators or moves.

    Without --stations, up to 20 counts are taken from the range in which more stations help.
    With --moves, --stations is one count, and by default today's.
    """
    from linebalance.balancing.question import with_keys
    from linebalance.benchmarks import curve
    from linebalance.cli.problem_file import read_and_tell

    files = saving.Destinations(out, plot, report=report)
    files.check("moves" if moves else "curve", file, reading.precedence)
    counts, crews = _counts(stations, "--stations"), _counts(operators, "--operators")
    line = read_and_tell(file, reading.given(), as_json, lb.Line)
    if not isinstance(line, lb.Line):
        raise InputError(f"{file}: a curve needs a line to balance, not a sequencing problem")
    line, _ = with_keys(line, **keys.given())
    with progress.working() as update:
        how = {"method": method, "progress": update, **solving.given()}
        table = curve(line, counts, operators=crews, moves=moves, **how)
    if as_json:
        output.print_records(table)
    else:
        _show(table)
    for note in [*map(wording.sentence, table.attrs["warnings"]), *table.attrs["notes"]]:
        output.tell(note, "yellow")
    files.save(table)
    if table["cycle_time"].isna().all():
        raise typer.Exit(output.NO_PLAN)


def _counts(text: str | None, flag: str) -> list[int] | None:
    if text is None:
        return None
    counts: list[int] = []
    for item in options.listed([text]):
        found = _RANGE.fullmatch(item)
        span = range(int(found[1]), int(found[2] or found[1]) + 1) if found else None
        if not span:
            raise InputError(f"{flag} takes rising ranges, as in 2-7 or 4,6,8-10, not {item!r}")
        counts += span
    return counts


def _show(table: "pd.DataFrame") -> None:
    facts, along = table.attrs, table.columns[0]
    stations = f", on {wording.counted(facts['stations'], 'station')}" if along == "moves" else ""
    output.say(wording.one_line(facts["title"] + stations), "bold")
    output.say()
    cycle_time = ", ".join(filter(None, ["Cycle time", facts["unit"]]))
    figures = [along.capitalize(), cycle_time, "Bound", "Gap", "Efficiency"]
    best = table.get("most_efficient", [False] * len(table))
    rows = [
        (
            *(row[0], row.cycle_time, row.bound),
            *map(wording.percent, (row.gap, row.efficiency)),
            output.text(row.status, output.STATUS_STYLES[row.status]),
            output.text("most efficient" if marked else "", "bold"),
        )
        for row, marked in zip(table.itertuples(index=False), best, strict=True)
    ]
    output.print_table([*figures, "Status", ""], rows, right=figures)
