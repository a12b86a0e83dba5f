"""`linebalance check`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import linebalance as lb
from linebalance.cli import options, output, progress, saving
from linebalance.cli.help import Help

Plan = Annotated[
    Path,
    typer.Argument(
        metavar="PLAN", help="A saved result, or a table of tasks' stations or of models."
    ),
]

HELP = Help(
    first=("--cycle-time", "--rate", "--stations", "--minimize", "--time-limit", "--report"),
    reworded={
        "--cycle-time": "The plan's cycle time.",
        "--stations": "The plan's station count.",
        "--operators": "The plan's operator count.",
        "--method": "The method that proves the bound.",
        "--out": "Save the verdict (.json) or the plan's table.",
    },
    hidden=("--then",),
    examples=(
        "linebalance check examples/kettle.xlsx plan.xlsx --rate 60/h",
        "linebalance check examples/instrument.toml plan.csv --report verdict.html",
    ),
)


def command(
    file: options.File,
    plan: Plan,
    goal: options.GoalFlags,
    keys: options.LineFlags,
    mix_keys: options.MixFlags,
    solving: options.Solving,
    reading: options.Reading,
    method: options.Method = "auto",
    as_json: options.Json = False,
    out: options.Out = None,
    report: options.Report = None,
    handout: options.Handout = None,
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
    files = saving.Destinations(out, plot, plot_kind, report, certificate, seconds, handout)
    subject = "balance" if isinstance(problem, lb.Line) else "sequence"
    files.check(subject, file, plan, reading.precedence)
    if "then" in keys.given():
        output.tell("Note: a check judges the first objective alone; give the other as --minimize.")
    if certificate is not None:
        _refuse_uncovered(problem, goal.given() | keys.given())
    settings = goal.given() | keys.given() | solving.given()
    with progress.solving(solving.time_limit) as update:
        result = lb.check(problem, plan, method=method, progress=update, **settings)
    if as_json:
        output.print_json(result.to_dict())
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
