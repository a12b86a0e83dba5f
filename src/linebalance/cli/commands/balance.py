"""`linebalance balance`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import linebalance as lb
from linebalance.cli import options, output, progress, saving
from linebalance.cli.help import Help
from linebalance.core.errors import located

if TYPE_CHECKING:
    from linebalance.core.balancing.goal import Goal

Method = Annotated[
    str,
    options.option(
        "--method",
        "NAME",
        "auto, milp, search, textbook, lcr, kw, rpw, mft, fft, stt, hoffmann, comsoal, ga-sa, "
        "pso, or your own as module:function.",
    ),
]
Explain = Annotated[
    bool,
    options.option(
        "--explain",
        None,
        "Say why the bound holds, and show a rule's steps, or how search or milp works.",
    ),
]
PlotKind = Annotated[
    str | None,
    options.option(
        "--plot-kind",
        "KIND",
        "loads (default), precedence, layout, progress, convergence, tree, "
        "relaxation or branching.",
    ),
]


HELP = Help(
    first=(
        "--cycle-time",
        "--rate",
        "--stations",
        "--minimize",
        "--then",
        "--time-limit",
        "--out",
        "--report",
    ),
    examples=(
        "linebalance balance examples/instrument.csv --stations 5 --report plan.html",
        "linebalance balance examples/kettle.xlsx --rate 60/h --then moves --out plan.xlsx",
    ),
)


def command(
    file: options.File,
    goal: options.GoalFlags,
    keys: options.LineFlags,
    solving: options.Solving,
    tuning: options.Tuning,
    reading: options.Reading,
    smooth: options.Smooth = False,
    method: Method = "auto",
    formulation: options.Formulation = None,
    start: options.Start = None,
    explain: Explain = False,
    as_json: options.Json = False,
    out: options.Out = None,
    report: options.Report = None,
    handout: options.Handout = None,
    plot: options.Plot = None,
    plot_kind: PlotKind = None,
    export_model: options.ExportModel = None,
    certificate: options.Certificate = None,
    proof_time: saving.ProofTime = None,
) -> None:
    """Assign a line's tasks to stations.

    Give --cycle-time for the fewest stations, or --stations for the shortest cycle time. Either
    replaces the file's own goal. With both, the cycle time is a cap. With --minimize, they are only
    limits.
    """
    from linebalance.balancing.question import with_keys
    from linebalance.cli import balance_view
    from linebalance.cli.problem_file import read_and_tell
    from linebalance.core.balancing.goal import choose_goal
    from linebalance.core.balancing.objectives.table import first_objective

    seconds = saving.proof_seconds(proof_time, certificate, solving.time_limit)
    files = saving.Destinations(out, plot, plot_kind, report, certificate, seconds, handout)
    files.check("balance", file, reading.precedence)
    saving.check_destination(export_model, "--export-model", saving.MODEL_SUFFIXES)
    settings = solving.given() | tuning.given()
    line = read_and_tell(file, reading.given(), as_json, lb.Line)
    if not isinstance(line, lb.Line):
        raise located("this is a sequencing problem; use `linebalance sequence`", str(file))
    asked = keys.given() | goal.given()
    then = asked.get("then")
    line, chosen = with_keys(line, **asked)
    chosen = chosen or choose_goal(line)
    if certificate is not None:
        from linebalance.certifying.certify import refuse

        refuse(line, "smooth" if smooth else then)
    if export_model is not None:
        _export(line, chosen, method, formulation, export_model)

    objective = first_objective(line, chosen).words.label
    settings |= vars(chosen) | {"then": then, "smooth": smooth, "formulation": formulation}
    settings |= {"start": start, "explain": explain}
    with progress.solving(solving.time_limit, objective) as update:
        result = lb.balance(line, method=method, progress=update, **settings)
    if as_json:
        output.print_json(result.to_dict() | (_explained(result) if explain else {}))
    else:
        balance_view.show(result, explain)
    files.save(result)
    if result.assignment is None:
        raise typer.Exit(output.NO_PLAN)


def _explained(result: "lb.BalanceResult") -> dict[str, object]:
    from linebalance.certifying.certify import argument
    from linebalance.teaching.search import NotShown
    from linebalance.views import exact_methods

    explained: dict[str, object] = {"steps": result.steps, "explanation": argument(result)}
    for kind in exact_methods.kinds_for(result):
        try:
            explained[kind] = exact_methods.view_of(result, kind).to_dict()
        except NotShown as reason:
            explained[kind] = {"refusal": str(reason)}
    return explained


def _export(
    line: "lb.Line", goal: "Goal", method: str, formulation: str | None, path: Path
) -> None:
    from linebalance.balancing.export import export_model

    with progress.working("writing the model"):
        export_model(line, path, method=method, formulation=formulation, **vars(goal))
    output.tell(f"Saved {path}")
