"""`linebalance sequence`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import linebalance as lb
from linebalance.cli import options, output, progress, saving
from linebalance.cli.options import option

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
LaunchInterval = Annotated[
    str | None, option("--launch-interval", "TIME", "The time from one unit to the next.")
]
StationLengths = Annotated[
    str | None, option("--station-lengths", "LENGTH,...", "Each station's length, or one for all.")
]
ConveyorSpeed = Annotated[
    str | None, option("--conveyor-speed", "SPEED", "Length per unit of time (default 1).")
]
Weights = Annotated[
    str | None, option("--weights", "NAME=WEIGHT,...", "As in utility=0.8,smoothing=0.2.")
]
Plan = Annotated[
    Path | None, option("--plan", "PLAN", "For a line: a saved balance, instead of a new one.")
]
CycleTime = Annotated[
    str | None, option("--cycle-time", "TIME", "For a line: balance it for this cycle time.")
]
Stations = Annotated[
    int | None, option("--stations", "N", "For a line: balance it on this many stations.")
]
Columns = Annotated[
    str | None,
    option("--columns", "ROLE=HEADER,...", "Which is which, as in model=A,times=C..H,parts=I..P."),
]
PlotKind = Annotated[
    str | None,
    option("--plot-kind", "KIND", "movement (default), parts, pareto, progress or convergence."),
]


def command(
    file: File,
    boundaries: options.Boundaries = None,
    pareto: Pareto = False,
    launch_interval: LaunchInterval = None,
    station_lengths: StationLengths = None,
    conveyor_speed: ConveyorSpeed = None,
    weights: Weights = None,
    plan: Plan = None,
    cycle_time: CycleTime = None,
    stations: Stations = None,
    method: Method = "auto",
    time_limit: options.TimeLimit = options.DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    solver: options.Solver = "highs",
    start: options.Start = None,
    param: options.Param = None,
    no_warm_start: options.NoWarmStart = False,
    memory_limit: options.MemoryLimit = options.DEFAULT_MEMORY_LIMIT,
    as_json: options.Json = False,
    out: options.Out = None,
    report: options.Report = None,
    plot: options.Plot = None,
    plot_kind: PlotKind = None,
    export_model: options.ExportModel = None,
    sheet: options.Sheet = None,
    columns: Columns = None,
    encoding: options.Encoding = None,
    precedence: options.Precedence = None,
    models: options.Models = None,
) -> None:
    """Order the models that a line launches.

    The objective weighs the work that goes past the stations' borders against uneven part use.
    A line of tasks with models is balanced first, or takes its stations from --plan.
    """
    from linebalance.cli import sequence_input, sequence_view

    files = saving.Destinations(out, plot, plot_kind, report)
    files.check("pareto" if pareto else "sequence", file, plan, precedence)
    saving.check_destination(export_model, "--export-model", saving.MODEL_SUFFIXES)
    shared: dict[str, Any] = {
        "seed": seed,
        "threads": threads,
        "solver": solver,
        "memory_limit": memory_limit,
    }
    parameters = options.parameters(param)
    sequence_input.check_method(method, time_limit=time_limit, parameters=parameters, **shared)
    request = sequence_input.Request(
        reading=options.reading(sheet, columns, encoding, precedence, models),
        keys=sequence_input.keys(
            boundaries, launch_interval, station_lengths, conveyor_speed, weights
        ),
        plan=plan,
        cycle_time=cycle_time,
        stations=stations,
        solving=shared | {"time_limit": time_limit / 2},
        say=output.tell if as_json else output.say,
    )
    mix, balanced = sequence_input.load(file, request)
    if mix is None:
        if as_json:
            output.print_json(balanced)
        raise typer.Exit(output.NO_PLAN)
    if balanced is not None:
        time_limit = 0 if balanced.interrupted else max(0, time_limit - balanced.seconds)
    if export_model is not None:
        _export(mix, export_model)

    with progress.solving(time_limit, "objective") as update:
        result = lb.sequence(
            mix,
            method=method,
            time_limit=time_limit,
            start=start,
            pareto=pareto,
            warm_start=not no_warm_start,
            parameters=parameters,
            progress=update,
            **shared,
        )
    if as_json:
        output.print_json(result.to_dict() | ({"balance": balanced} if balanced else {}))
        for warning in result.warnings:
            output.tell(f"Warning: {warning}.", "yellow")
    else:
        sequence_view.show(result)
    files.save(result)
    if result.sequence is None:
        raise typer.Exit(output.NO_PLAN)


def _export(mix: "lb.Mix", path: Path) -> None:
    from linebalance.sequencing.export import export_model

    with progress.working("writing the model"):
        export_model(mix, path)
    output.tell(f"Saved {path}")
