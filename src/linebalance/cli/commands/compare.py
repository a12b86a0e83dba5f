"""`linebalance compare`."""

from typing import TYPE_CHECKING, Annotated

import typer

from linebalance.cli import options, output, progress, saving
from linebalance.cli.help import Help
from linebalance.views import formulations as shown
from linebalance.views import wording

if TYPE_CHECKING:
    import pandas as pd

Seeds = Annotated[int, options.option("--seeds", "N", "How many seeds a random method gets.")]
Formulations = Annotated[
    bool, options.option("--formulations", None, "Compare the MILP's formulations, not methods.")
]
Formulation = Annotated[
    list[str] | None,
    options.option("--formulation", "NAME", "Compare these, as in step+no-windows. Repeatable."),
]

HELP = Help(
    first=("--method", "--seeds", "--time-limit", "--formulations", "--plot"),
    reworded={
        "--time-limit": "Wall time for each run.",
        "--seed": "The first seed.",
        "--param": "A method's parameter, as in pso.particles=30. Repeatable.",
    },
    examples=(
        "linebalance compare examples/instrument.toml --method lcr,kw,rpw,auto",
        "linebalance compare examples/instrument.toml --formulations --time-limit 5",
    ),
)


def command(
    file: options.File,
    goal: options.GoalFlags,
    keys: options.LineFlags,
    mix_keys: options.MixFlags,
    solving: options.Solving,
    tuning: options.Tuning,
    reading: options.Reading,
    method: options.Methods = None,
    formulations: Formulations = False,
    formulation: Formulation = None,
    seeds: Seeds = 5,
    as_json: options.Json = False,
    out: options.Out = None,
    report: options.Report = None,
    plot: options.Plot = None,
    plot_kind: options.PlotKind = None,
) -> None:
    """Run several methods on one problem.

    Each gap is to the best bound that any of the methods proved. Without --method, every heuristic
    runs, and auto. With --formulations, the solver gets the problem's model in each formulation.
    """
    from linebalance.benchmarks import compare
    from linebalance.cli.problem_file import read_and_tell

    files = saving.Destinations(out, plot, plot_kind, report)
    models = options.listed(formulation) or formulations
    files.check("formulations" if models else "compare", file, reading.precedence)
    settings = goal.given() | keys.given() | solving.given() | tuning.given()
    settings["formulations"] = models
    settings["seeds"] = range(settings.pop("seed"), solving.seed + seeds)
    problem = read_and_tell(file, reading.given() | mix_keys.given(), as_json)
    with progress.working() as update:
        table = compare(problem, options.listed(method) or None, progress=update, **settings)
    if as_json:
        output.print_records(table)
    else:
        _show_heading(table)
        (_show_formulations if models else _show)(table)
    for note in table.attrs["notes"]:
        output.tell(note, "yellow")
    files.save(table)
    if not (table["objective"].notna() if models else table["plans"]).any():
        raise typer.Exit(output.NO_PLAN)


def _show_heading(table: "pd.DataFrame") -> None:
    output.say(wording.one_line(f"{table.attrs['title']}: {table.attrs['label']}"), "bold")
    output.say()


def _show_formulations(table: "pd.DataFrame") -> None:
    rows = [
        (*row, output.text(status, output.STATUS_STYLES.get(status, "dim")))
        for *row, status in shown.rows(table)
    ]
    output.print_table(shown.HEADERS, rows, right=shown.FIGURES)
    output.say()
    for sentence in (shown.setting(table), *shown.remarks(table)):
        output.say(sentence)


def _show(table: "pd.DataFrame") -> None:
    about = table.attrs
    figures = ["Plans", "Best", "Mean", "Worst", "Std", "Seconds", "Gap", "Mean gap"]
    rows = [
        (
            row.method,
            f"{row.plans} of {row.runs}",
            *(row.best, row.mean, row.worst, row.std),
            f"{row.seconds:.3f}" if row.runs else None,
            *map(wording.percent, (row.gap, row.mean_gap)),
            output.text(row.status, output.STATUS_STYLES.get(row.status, "dim")),
        )
        for row in table.itertuples()
    ]
    output.print_table(["Method", *figures, "Status"], rows, right=figures)
    output.say()
    if about["bound"] is not None:
        bound, prover = wording.number(about["bound"]), wording.one_line(about["proved_by"])
        output.say(f"Gaps are to the bound {bound}, proved in the run of {prover}.")
    for row in table[table["note"] != ""].itertuples():
        output.say(wording.one_line(f"Note on {row.method}: {row.note}"))
