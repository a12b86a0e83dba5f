"""`linebalance sequence`."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import linebalance as lb
from linebalance.cli import options, output, progress, saving
from linebalance.cli.help import Help
from linebalance.cli.options import option
from linebalance.core.balancing.rules.table import RULES
from linebalance.core.errors import InputError
from linebalance.core.sequencing.balanced import REFUSED

File = Annotated[
    Path,
    typer.Argument(
        metavar="FILE", help="A mix (TOML, JSON or a row per model), or a line with models."
    ),
]
Method = Annotated[
    str,
    option(
        "--method",
        "NAME",
        "auto, milp, search, tabu-pso, pso, ga, goal-chasing, or your own as module:function.",
    ),
]
Pareto = Annotated[
    bool, option("--pareto", None, "Also find the front of utility time against part smoothing.")
]
Plan = Annotated[
    Path | None,
    option("--plan", "PLAN|today", "For a line: keep these stations as they are."),
]
Certificate = Annotated[Path | None, typer.Option("--certificate", hidden=True)]
PlotKind = Annotated[
    str | None,
    option("--plot-kind", "KIND", "movement (default), parts, pareto, progress or convergence."),
]


HELP = Help(
    first=("--boundaries", "--whole-plan", "--plan", "--time-limit", "--out", "--report"),
    reworded={
        "--cycle-time": "For a line: balance it for this cycle time.",
        "--stations": "For a line: balance it on this many stations.",
        "--minimize": "For a line: what its balance minimises. See `balance --help`.",
        "--then": "For a line: its balance's second objective; overload by default, or none.",
        "--columns": "Which is which, as in model=A,times=C..H,parts=I..P.",
    },
    hidden=(
        *(key.flag for rule in RULES if rule.name in REFUSED for key in rule.keys),
        *("--operators", "--workers", "--setups", "--backward-setups"),
    ),
    examples=(
        "linebalance sequence examples/refrigerator.toml --boundaries closed",
        "linebalance sequence examples/dashboard.toml --stations 5 --out day.xlsx",
    ),
)


def command(
    file: File,
    keys: options.MixFlags,
    goal: options.GoalFlags,
    line_keys: options.LineFlags,
    solving: options.Solving,
    tuning: options.Tuning,
    reading: options.Reading,
    pareto: Pareto = False,
    plan: Plan = None,
    method: Method = "auto",
    start: options.Start = None,
    as_json: options.Json = False,
    out: options.Out = None,
    report: options.Report = None,
    plot: options.Plot = None,
    plot_kind: PlotKind = None,
    export_model: options.ExportModel = None,
    certificate: Certificate = None,
) -> None:
    """Order the models that a line launches.

    The objective weighs the work that goes past the stations' borders against uneven part use.
    A line of tasks with models is balanced first, or takes its stations from --plan.
    """
    from linebalance.cli import sequence_input, sequence_view
    from linebalance.sequencing.result import NO_CERTIFICATE

    if certificate is not None:
        raise InputError(NO_CERTIFICATE)
    files = saving.Destinations(out, plot, plot_kind, report)
    files.check("pareto" if pareto else "sequence", file, plan, reading.precedence)
    if plan is None:
        beside = "the balance's file beside --out"
        saving.check_destination(files.balance_out, beside, saving.TABLE_SUFFIXES, [file])
    saving.check_destination(export_model, "--export-model", saving.MODEL_SUFFIXES)
    settings, time_limit = solving.given() | tuning.given(), solving.time_limit
    sequence_input.check_method(method, **settings)
    request = sequence_input.Request(
        reading=reading.given(),
        keys=keys.given(),
        plan=plan,
        goal=goal.given(),
        line_keys=line_keys.given(),
        solving=solving.given() | {"time_limit": time_limit / 2},
        as_json=as_json,
    )
    mix, balanced = sequence_input.load(file, request)
    if mix is None:
        if as_json:
            output.print_json(balanced and balanced.to_dict())
        raise typer.Exit(output.NO_PLAN)
    if balanced is not None:
        time_limit = 0 if balanced.interrupted else max(0, time_limit - balanced.seconds)
    if export_model is not None:
        _export(mix, export_model)

    settings |= {"time_limit": time_limit, "start": start, "pareto": pareto}
    with progress.solving(time_limit, "objective") as update:
        result = lb.sequence(mix, method=method, progress=update, **settings)
    result = replace(result, balance=balanced)
    if as_json:
        output.print_json(result.to_dict())
        sequence_view.tell_doubts(result)
    else:
        sequence_view.show(result)
    beside_out = None if balanced is None else files.balance_out
    files.save(result, (beside_out, partial(saving.write_data, balanced)))
    if result.sequence is None:
        raise typer.Exit(output.NO_PLAN)


def _export(mix: "lb.Mix", path: Path) -> None:
    from linebalance.milp import sequencing_model, write_model

    with progress.working("writing the model"):
        write_model(sequencing_model(mix), path)
    output.tell(f"Saved {path}")
