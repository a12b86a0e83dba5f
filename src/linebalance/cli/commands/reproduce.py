"""`linebalance reproduce`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from linebalance.cli import options, output, progress, saving
from linebalance.cli.help import Help
from linebalance.core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_CHOICES = "lingo, ga-sa, pso or tabu-pso, or 1 to 4."
_VERDICT_STYLES = {
    "matches": "green",
    "improved on": "cyan",
    "not reproducible": "yellow",
    "not comparable": "dim",
}

Paper = Annotated[str | None, typer.Argument(metavar="[PAPER]", help=f"Only one: {_CHOICES}")]
PaperOption = Annotated[str | None, options.option("--paper", "PAPER", "The same as PAPER.")]
Out = Annotated[
    Path | None,
    options.option(
        "--out", "FOLDER|FILE", "A folder gets tables and plots; .csv, .xlsx or .json one table."
    ),
]


HELP = Help(
    first=("--paper", "--out", "--report"),
    examples=("linebalance reproduce lingo", "linebalance reproduce --report papers.html"),
)


def command(
    paper: Paper = None,
    named_paper: PaperOption = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    as_json: options.Json = False,
    out: Out = None,
    report: options.Report = None,
    plot: options.Plot = None,
) -> None:
    """Solve four papers' cases, and show each printed figure beside ours."""
    from linebalance.benchmarks.papers import reproduction
    from linebalance.core.files import make_folder

    if paper and named_paper:
        raise InputError("choose one paper, or none for all four")
    paper = paper or named_paper
    reproduction.choose_papers(paper)
    is_file = out is not None and out.suffix.lower() in saving.TABLE_SUFFIXES and not out.is_dir()
    folder = None if is_file else out
    if folder is not None:
        make_folder(folder)
    files = saving.Destinations(out if is_file else None, plot, report=report)
    files.check("reproduce")

    with progress.working() as update:
        table = reproduction.reproduce(paper, seed=seed, threads=threads, progress=update)
    if as_json:
        output.print_records(table)
    else:
        _show(table)
    for note in table.attrs["notes"]:
        output.tell(note, "yellow")
    files.save(table, (folder, partial(reproduction.save_all, table)))
    if table.attrs["interrupted"]:
        raise typer.Exit(output.INTERRUPTED)


def _show(table: "pd.DataFrame") -> None:
    for key, rows in table.groupby("paper", sort=False):
        paper = table.attrs["papers"][key]
        output.say(paper["title"], "bold underline")
        output.say(paper["citation"], "dim")
        output.say(paper["summary"])
        reasons = {text: n for n, text in enumerate(dict.fromkeys(filter(None, rows["reason"])), 1)}
        for heading, section in rows.groupby("section", sort=False):
            output.say()
            output.say(heading, "bold")
            _show_section(section, reasons)
        output.say()
        for reason, number in reasons.items():
            output.say(f"[{number}] {reason}")
        output.say()
    counts = table["verdict"].value_counts()
    tally = ", ".join(f"{verdict} {counts.get(verdict, 0)}" for verdict in _VERDICT_STYLES)
    output.say(f"Printed figures: {tally}.", "bold")


def _show_section(section: "pd.DataFrame", reasons: dict[str, int]) -> None:
    rows = [
        (
            row.figure,
            row.printed or None,
            row.ours,
            output.text(row.verdict, _VERDICT_STYLES.get(row.verdict, "")),
            f"[{reasons[row.reason]}]" if row.reason else "",
        )
        for row in section.itertuples()
    ]
    output.print_table(["Figure", "Printed", "Ours", "Verdict", "Why"], rows)
