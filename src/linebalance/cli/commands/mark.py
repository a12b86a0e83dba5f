"""`linebalance mark`."""

from pathlib import Path
from typing import Annotated

import typer

from linebalance.cli import options, output, saving
from linebalance.cli.help import Help
from linebalance.views.wording import percent

Folder = Annotated[Path, typer.Argument(metavar="FOLDER", help="What `homework` wrote.")]
HandIns = Annotated[
    Path, typer.Argument(metavar="HANDINS", help="A folder with a plan named after each student.")
]
Out = Annotated[
    Path | None, options.option("--out", "FILE", "Save the marks as .csv, .tsv, .xlsx or .json.")
]

HELP = Help(
    first=("--out",),
    examples=(
        "linebalance mark week3 handins",
        "linebalance mark week3 handins --out marks.xlsx",
    ),
)


def command(
    folder: Folder, handins: HandIns, out: Out = None, as_json: options.Json = False
) -> None:
    """Mark a folder of homework.

    A hand-in is a plan in any form that `check` takes. One that is missing, misnamed, unreadable
    or invalid gets a row with the reason.
    """
    from linebalance.homework import mark

    saving.check_destination(out, "--out", saving.TABLE_SUFFIXES, [folder / "key.csv"])
    table = mark(folder, handins, out)
    if as_json:
        output.print_records(table)
    else:
        figures = ["Stations", "Optimum", "Gap"]
        rows = [
            (row.student, row.valid, row.objective, row.optimum, percent(row.gap), row.remarks)
            for row in table.itertuples()
        ]
        output.print_table(["Student", "Valid", *figures, "Remarks"], rows, right=figures)
        students, optimal = table["optimum"].notna().sum(), (table["gap"] == 0).sum()
        output.say(f"\n{table['valid'].sum()} of {students} valid, {optimal} optimal.", "bold")
    if out is not None:
        output.tell(f"Saved {out}")
