"""`linebalance check`."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import linebalance as lb
from linebalance.cli import options, output, progress, saving
from linebalance.views import wording

if TYPE_CHECKING:
    from linebalance.checking.result import CheckResult

Plan = Annotated[
    Path,
    typer.Argument(
        metavar="PLAN", help="A saved result, or a table of tasks' stations or of models."
    ),
]
CycleTime = Annotated[str | None, options.option("--cycle-time", "TIME", "The plan's cycle time.")]
Stations = Annotated[int | None, options.option("--stations", "N", "The plan's station count.")]
Method = Annotated[str, options.option("--method", "NAME", "The method that proves the bound.")]
Out = Annotated[
    Path | None, options.option("--out", "FILE", "Save the verdict (.json) or the plan's table.")
]


@dataclass(frozen=True)
class Goal(options.Goal):
    cycle_time: CycleTime = None
    stations: Stations = None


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
    plot: options.Plot = None,
) -> None:
    """Check someone else's plan, and give its gap to a proven bound.

    Exit 0 for a valid plan, and 1 for one that breaks a rule. The goal comes from the options, else
    from FILE, else from PLAN if that is a saved result.
    """
    from linebalance.cli.problem_file import read_and_tell

    problem = read_and_tell(file, reading.given() | mix_keys.given(), as_json)
    files = saving.Destinations(out, plot)
    subject = "balance" if isinstance(problem, lb.Line) else "sequence"
    files.check(subject, file, plan, reading.precedence)
    settings = goal.given() | keys.given() | solving.given()
    with progress.solving(solving.time_limit) as update:
        result = lb.check(problem, plan, method=method, progress=update, **settings)
    if as_json:
        output.print_json(result)
    else:
        _show(result)
    saving.Destinations(out=out).save(result)
    saving.Destinations(plot=plot).save(result.plan)
    if not result.valid:
        raise typer.Exit(output.NO_PLAN)


def _show(result: "CheckResult") -> None:
    from linebalance.views import balance_summary as summary

    plan = result.plan
    if isinstance(plan, lb.BalanceResult):
        output.say(f"{summary.title(plan.line)}: {summary.question(plan)}", "bold")
        _show_stations(plan)
    elif plan.sequence is not None:
        output.say(f"Sequence: {wording.one_line(' '.join(plan.sequence))}")
        output.say(
            f"Utility time {wording.amount(plan.utility_time, plan.mix.unit)}, part smoothing "
            f"{wording.number(plan.part_smoothing)}, {plan.mix.boundaries} stations"
        )
    for violation in result.violations:
        output.say(f"  - {wording.one_line(violation)}")
    output.say(result.verdict, output.STATUS_STYLES[result.status])
    if result.proved_by:
        output.say(
            f"Bound proved by {result.proved_by}, {wording.duration(result.seconds)}.", "dim"
        )
    for note in result.notes:
        output.say(f"Note: {note}")


def _show_stations(plan: "lb.BalanceResult") -> None:
    from linebalance.cli import balance_view

    if plan.figures is None or plan.assignment is None:
        return
    output.say()
    balance_view.stations(plan, plan.figures, plan.assignment)
    if plan.objective is not None:
        output.say(
            f"{wording.counted(plan.stations, 'station')}, "
            f"cycle time {wording.amount(plan.cycle_time, plan.line.unit)}, "
            f"efficiency {wording.percent(plan.efficiency)}, "
            f"smoothness index {wording.number(plan.smoothness_index, 3)}"
        )
