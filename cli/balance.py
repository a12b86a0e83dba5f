"""`linebalance balance`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import linebalance as lb
from linebalance.cli import options, output, progress, saving
from linebalance.core.errors import located

if TYPE_CHECKING:
    from linebalance.core.balancing.goal import Goal

Method = Annotated[
    str,
    options.option(
        "--method",
        "NAME",
        "auto, milp, search, textbook, lcr, kw, rpw, hoffmann, comsoal, ga-sa, pso, "
        "or your own as module:function.",
    ),
]
Explain = Annotated[bool, options.option("--explain", None, "Show each step of lcr, kw or rpw.")]
PlotKind = Annotated[
    str | None,
    options.option("--plot-kind", "KIND", "loads (default), precedence, progress or convergence."),
]


def command(
    file: options.File,
    cycle_time: options.CycleTime = None,
    stations: options.Stations = None,
    smooth: options.Smooth = False,
    volume_limit: options.VolumeLimit = None,
    method: Method = "auto",
    time_limit: options.TimeLimit = options.DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    solver: options.Solver = "highs",
    start: options.Start = None,
    param: options.Param = None,
    no_warm_start: options.NoWarmStart = False,
    memory_limit: options.MemoryLimit = options.DEFAULT_MEMORY_LIMIT,
    explain: Explain = False,
    as_json: options.Json = False,
    out: options.Out = None,
    report: options.Report = None,
    plot: options.Plot = None,
    plot_kind: PlotKind = None,
    export_model: options.ExportModel = None,
    sheet: options.Sheet = None,
    columns: options.Columns = None,
    encoding: options.Encoding = None,
    precedence: options.Precedence = None,
    models: options.Models = None,
) -> None:
    """Assign a line's tasks to stations.

    Give --cycle-time for the fewest stations, or --stations for the shortest cycle time. Either
    replaces the file's own goal. With both, the cycle time is a cap.
    """
    from linebalance.cli import balance_view
    from linebalance.cli.problem_file import read_and_tell
    from linebalance.core.balancing.goal import choose_goal

    files = saving.Destinations(out, plot, plot_kind, report)
    files.check("balance", file, precedence)
    saving.check_destination(export_model, "--export-model", saving.MODEL_SUFFIXES)
    parameters = options.parameters(param)
    reading = options.reading(sheet, columns, encoding, precedence, models)
    line = read_and_tell(file, reading, as_json)
    if not isinstance(line, lb.Line):
        raise located("this is a sequencing problem; use `linebalance sequence`", str(file))
    if volume_limit is not None:
        line = line.replace(volume_limit=volume_limit)
    goal = choose_goal(line, cycle_time, stations)
    if export_model is not None:
        _export(line, goal, method, export_model)

    objective = "stations" if goal.stations is None else "cycle time"
    with progress.solving(time_limit, objective) as update:
        result = lb.balance(
            line,
            cycle_time=cycle_time,
            stations=stations,
            method=method,
            time_limit=time_limit,
            seed=seed,
            threads=threads,
            smooth=smooth,
            start=start,
            solver=solver,
            warm_start=not no_warm_start,
            memory_limit=memory_limit,
            parameters=parameters,
            explain=explain,
            progress=update,
        )
    if as_json:
        output.print_json(result.to_dict() | ({"steps": result.steps} if explain else {}))
    else:
        balance_view.show(result)
    files.save(result)
    if result.assignment is None:
        raise typer.Exit(output.NO_PLAN)


def _export(line: "lb.Line", goal: "Goal", method: str, path: Path) -> None:
    from linebalance.balancing.export import export_model

    with progress.working("writing the model"):
        export_model(
            line,
            path,
            cycle_time=goal.cycle_time,
            stations=goal.stations,
            method="textbook" if method == "textbook" else "milp",
        )
    output.tell(f"Saved {path}")
