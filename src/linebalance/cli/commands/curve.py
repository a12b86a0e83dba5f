"""`linebalance curve`."""

import re
from typing import TYPE_CHECKING, Annotated

import typer

import linebalance as lb
from linebalance.cli import options, output, progress, saving
from linebalance.cli.help import Help
from linebalance.core.balancing.keys import GOAL, RATE
from linebalance.core.errors import InputError
from linebalance.views import front, wording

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
Between = Annotated[
    str | None,
    options.option("--between", "A,B", "The front of two objectives, as in stations,max:risk."),
]

_RANGE = re.compile(r"(\d{1,6})(?:\s*(?:-|–|\.\.|:)\s*(\d{1,6}))?")


class LimitFlags(options.KeyGroup):
    __signature__ = options.flags_of((GOAL[0], RATE))


HELP = Help(
    first=("--stations", "--between", "--moves", "--time-limit", "--plot", "--out"),
    reworded={
        "--time-limit": "Wall time for the whole curve.",
        "--cycle-time": "With --between: the longest cycle time.",
    },
    hidden=("--minimize", "--then"),
    examples=(
        "linebalance curve examples/instrument.toml --stations 3-7 --plot curve.png",
        "linebalance curve examples/pump.toml --between stations,max:risk",
    ),
)


def command(
    file: options.File,
    keys: options.LineFlags,
    limits: LimitFlags,
    solving: options.Solving,
    reading: options.Reading,
    stations: Counts = None,
    operators: OperatorCounts = None,
    moves: Moves = False,
    between: Between = None,
    method: options.Method = "auto",
    as_json: options.Json = False,
    out: options.Out = None,
    report: options.Report = None,
    plot: options.Plot = None,
) -> None:
    """Show what more of one thing buys of another.

    It finds the best cycle time for each number of stations, of operators or of moves. Without
    --stations, up to 20 counts are taken from the range in which more stations help.

    With --between, it finds every plan that no other beats in one objective without losing in the
    other. With --between or --moves, --stations is one count.
    """
    from linebalance.benchmarks import curve
    from linebalance.cli.problem_file import read_and_tell

    files = saving.Destinations(out, plot, report=report)
    files.check("moves" if moves else "curve", file, reading.precedence)
    counts, crews = _counts(stations, "--stations"), _counts(operators, "--operators")
    line = read_and_tell(file, reading.given(), as_json, lb.Line)
    if not isinstance(line, lb.Line):
        raise InputError(f"{file}: a curve needs a line to balance, not a sequencing problem")
    with progress.working() as update:
        how = {"method": method, "progress": update, **solving.given()}
        how |= keys.given() | limits.given()
        table = curve(line, counts, operators=crews, moves=moves, between=between, **how)
    if between is not None:
        _show_front(table, as_json)
    elif as_json:
        output.print_records(table)
    else:
        _show(table)
    for note in [*map(wording.sentence, table.attrs["warnings"]), *table.attrs["notes"]]:
        output.tell(note, "yellow")
    files.save(table)
    if table["cycle_time" if between is None else "plan"].isna().all():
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


def _show_front(table: "pd.DataFrame", as_json: bool) -> None:
    verdict, style = front.verdict(table), output.STATUS_STYLES[front.status(table)]
    if as_json:
        output.print_json(front.records(table))
        output.tell(verdict, style)
        return
    output.say(wording.one_line(f"{table.attrs['title']}: {front.question(table)}"), "bold")
    output.say()
    headers, rows = front.points(table)
    if rows:
        output.print_table(headers, rows, right=headers[:-1])
        output.say()
    output.say(verdict, style)
