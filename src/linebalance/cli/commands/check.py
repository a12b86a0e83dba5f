"""`linebalance check`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import linebalance as lb
from linebalance.cli import options, output, progress, saving

Plan = Annotated[
    Path,
    typer.Argument(
        metavar="PLAN", help="A saved result, or a table of tasks' stations or of models."
    ),
]
CycleTime = Annotated[str | None, options.option("--cycle-time", "TIME", "The plan's cycle time.")]
Stations = Annotated[int | None, options.option("--stations", "N", "The plan's station count.")]
Operators = Annotated[int | None, options.option("--operators", "N", "The plan's operator count.")]
Method = Annotated[str, options.option("--method", "NAME", "The method that proves the bound.")]
Out = Annotated[
    Path | None, options.option("--out", "FILE", "Save the verdict (.json) or the plan's table.")
]


class Goal(options.Goal):
    cycle_time: CycleTime = None
    stations: Stations = None
    operators: Operators = None


def command(
    file: options.File,
    plan: Plan,
    goal: Goal,
    keys: options.LineKeys,
    mix_keys: options.MixKeys,
    solving: options.Solving,
    reading: options.Reading,
    method: Method = "auto",
    as_json: options.Json = False,
    out: Out = None,
    report: options.Report = None,
    plot: options.Plot = None,
    plot_kind: options.PlotKind = None,
    certificate: options.Certificate = None,
    proof_time: saving.ProofTime = None,
) -> None:
    """Check someone else's plan, and give its gap to a proven bound.

    Exit 0 for a valid plan, and 1 for one that breaks a rule. The goal comes from the options, else
    from FILE, else from PLAN if that is a saved result.
    """
    from linebalance.cli import check_view
    from linebalance.cli.problem_file import read_and_tell

    problem = read_and_tell(file, reading.given() | mix_keys.given(), as_json)
    seconds = saving.proof_seconds(proof_time, certificate, solving.time_limit)
    files = saving.Destinations(out, plot, plot_kind, report, certificate, seconds)
    subject = "balance" if isinstance(problem, lb.Line) else "sequence"
    files.check(subject, file, plan, reading.precedence)
    if certificate is not None:
        _refuse_uncovered(problem, goal.given() | keys.given())
    settings = goal.given() | keys.given() | solving.given()
    with progress.solving(solving.time_limit) as update:
        result = lb.check(problem, plan, method=method, progress=update, **settings)
    if as_json:
        output.print_json(result)
    else:
        check_view.show(result)
    files.save(result)
    if not result.valid:
        raise typer.Exit(output.NO_PLAN)


def _refuse_uncovered(problem: "lb.Line | lb.Mix", keys: dict[str, Any]) -> None:
    from linebalance.certifying.certify import refuse
    from linebalance.problems import settle

    problem = settle(problem, **keys)
    # A check leaves the file's second objective aside.
    refuse(problem.replace(then=None) if isinstance(problem, lb.Line) else problem)
