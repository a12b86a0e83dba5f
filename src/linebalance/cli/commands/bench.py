"""`linebalance bench`."""

import re
from contextlib import suppress
from dataclasses import dataclass
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from linebalance.cli import options, output, progress, saving
from linebalance.cli.help import Help
from linebalance.cli.options import option
from linebalance.core.errors import InputError, located

if TYPE_CHECKING:
    from linebalance.benchmarks.campaign.runner import Progress

Suite = Annotated[
    Path | None,
    typer.Argument(
        metavar="SUITE",
        help="A fetched suite's name, a suite file or a folder of problems; a saved campaign, to "
        "summarise it; or nothing, for a small generated suite.",
    ),
]
Out = Annotated[Path | None, option("--out", "FILE.csv", "Save each run here, and resume from it.")]
Seeds = Annotated[int, option("--seeds", "N", "How many seeds, counting from --seed.")]
Jobs = Annotated[int, option("--jobs", "N", "How many runs at once on this machine.")]
Scheduler = Annotated[str | None, option("--scheduler", "ADDRESS", "Run on this Dask cluster.")]
Grace = Annotated[
    float | None, option("--grace", "SECONDS", "How long past its limit a run counts as hung.")
]
Gaps = Annotated[bool, option("--gaps", None, "Also print each problem's proven gaps.")]
By = Annotated[
    str | None,
    option("--by", "COLUMN,...", "Group by family, size, a parameter or a suite's column."),
]
SummaryFolder = Annotated[
    Path | None,
    option("--summary", "FOLDER", "Save the tables as CSV, Markdown and LaTeX, and the plots."),
]
Every = Annotated[int, option("--every", "N", "Run a sample: one problem in N.")]
Offset = Annotated[int, option("--offset", "K", "Skip K problems first, for another sample.")]
Certificates = Annotated[
    Path | None, option("--certificates", "FOLDER", "Save a certificate for each problem.")
]
Model = Annotated[
    str | None,
    option("--model", "FILE.py:NAME", "Solve or score every plan on this function's Pyomo model."),
]
Grid = Annotated[
    list[str] | None,
    option("--grid", "NAME=V1,V2", "Run each of a parameter's values. Repeatable."),
]
TimeLimitFor = Annotated[
    list[str] | None,
    option("--time-limit-for", "METHOD=SECONDS", "One method's own time limit. Repeatable."),
]
Control = Annotated[
    str | None, option("--control", "METHOD", "Test this method against each of the others.")
]
Target = Annotated[
    float,
    option("--target", "PERCENT", "The gap to the reference that the time-to-target plot is for."),
]
Problems = Annotated[
    Path | None,
    option("--problems", "FOLDER", "Where a saved campaign's problem files are, if they moved."),
]

_CONTRADICTED = 1


class Questions(options.LineFlags):
    then: options.Then = None
    whole_plan: options.WholePlan = None
    boundaries: options.Boundaries = None


@dataclass(frozen=True)
class Running(options.Group):
    every: Every = 1
    offset: Offset = 0
    jobs: Jobs = 1
    scheduler: Scheduler = None
    smooth: options.Smooth = False
    formulation: options.Formulation = None
    grace: Grace = None
    model: Model = None


HELP = Help(
    first=("--method", "--time-limit", "--seeds", "--out", "--summary"),
    groups={
        "Running": ("--every", "--offset", "--jobs", "--scheduler", "--grace", "--model"),
        "Tuning": ("--param", "--grid", "--time-limit-for"),
        "The summary": ("--by", "--gaps", "--control", "--target"),
        "Certificates": ("--certificates", "--proof-time", "--problems"),
    },
    reworded={
        "--time-limit": "Wall time for each run.",
        "--threads": "The most threads for a run.  [default: 1]",
    },
    examples=(
        "linebalance bench --time-limit 1",
        "linebalance bench scholl-1 --method auto,rpw --time-limit 10 --out runs.csv",
    ),
)


def command(
    goal: options.GoalFlags,
    keys: Questions,
    solving: options.Solving,
    tuning: options.Tuning,
    running: Running,
    suite: Suite = None,
    method: options.Methods = None,
    seeds: Seeds = 1,
    out: Out = None,
    summary: SummaryFolder = None,
    gaps: Gaps = False,
    by: By = None,
    as_json: options.Json = False,
    certificates: Certificates = None,
    proof_time: saving.ProofTime = None,
    problems: Problems = None,
    grid: Grid = None,
    time_limit_for: TimeLimitFor = None,
    control: Control = None,
    target: Target = 0.0,
) -> None:
    """Run a campaign: problems x methods x seeds.

    Besides the methods of balance and sequence, it takes the peers didppy and cp-sat. With --out,
    the same command resumes where it stopped. It exits with 1 if a result contradicts the
    reference or another method's proof.
    """
    from linebalance.benchmarks import certificates as certifying
    from linebalance.benchmarks.analysis.significance import controls
    from linebalance.benchmarks.campaign.cases import suite_columns
    from linebalance.benchmarks.campaign.names import grouping
    from linebalance.benchmarks.campaign.runner import bench
    from linebalance.benchmarks.campaign.store import is_campaign
    from linebalance.cli import bench_view

    if not 0 <= target < inf:
        raise InputError(f"--target must be a percentage from 0, not {target:g}")
    asked = bench_view.SummaryChoices(summary, gaps, by, control, target / 100, as_json)
    if summary is not None:
        bench_view.check_folder(summary, suite, out)
    if suite is not None and is_campaign(suite):
        if method or out or grid or time_limit_for:
            raise located(
                "a saved campaign, not a suite; to add runs, give it as --out", str(suite)
            )
        seconds = saving.proof_seconds(proof_time, certificates, solving.time_limit)
        contradicted = bench_view.show(suite, asked)
        if certificates is not None:
            _certify(suite, certificates, seconds, problems)
        raise typer.Exit(_CONTRADICTED if contradicted else 0)
    if seeds < 1:
        raise InputError(f"--seeds must be 1 or more, not {seeds}")
    if problems is not None:
        raise InputError("--problems is for a saved campaign; give this one's problems as SUITE")
    methods = options.listed(method) or (["auto"] if suite else ["auto", "hoffmann", "rpw"])
    axes = _grid(grid or [])
    if by is not None:
        tuned = (name.rpartition(".")[2] for name in [*axes, *tuning.given()["parameters"]])
        grouping(by, [*suite_columns(suite), *keys.given(), *tuned])
    if control is not None:  # It may be one of a grid's settings, as in "mine t0=1".
        controls(re.sub(r"( \w+=\S+)+$", "", control), methods, methods)

    settings = goal.given() | keys.given() | solving.given() | tuning.given() | running.given()
    seed = settings.pop("seed")
    settings.setdefault("threads", 1)
    if time_limit_for:
        settings["time_limit"] = {"*": solving.time_limit, **_time_limits(time_limit_for)}
    with progress.working("reading the problems") as update:
        runs = bench(
            suite,
            methods,
            grid=axes,
            seeds=range(seed, seed + seeds),
            out=out,
            certificates=certificates,
            proof_time=saving.proof_seconds(proof_time, certificates, solving.time_limit),
            progress=lambda now: update(_standing(now, out)),
            **settings,
        )
    saved = runs.attrs.pop("certificates", None)
    contradicted = not runs.empty and bench_view.show(runs, asked)
    if certificates is not None and saved is not None:
        for sentence in certifying.summary(saved, certificates):
            output.tell(sentence)
    if not contradicted and (flags := [flag for flag in runs.flag if flag]):
        contradicted = True
        output.complain(f"A result contradicts another run in {out}: {flags[0]}")
    kept = f"The runs are in {out}" if out else "The runs were not saved: --out FILE.csv does that"
    if runs.attrs["interrupted"]:
        more = "; the same command goes on from there" if out else ""
        output.tell(f"Stopped by Ctrl-C. {kept}{more}.", "yellow")
        raise typer.Exit(output.INTERRUPTED)
    output.tell(f"{kept}.")
    raise typer.Exit(_CONTRADICTED if contradicted else 0)


def _certify(campaign: Path, folder: Path, seconds: float, problems: Path | None) -> None:
    from linebalance.benchmarks import certificates as certifying

    with progress.working("finding the problems") as update:
        saved = certifying.certify_saved(
            campaign,
            folder,
            seconds,
            problems,
            lambda done, total: update(f"{done} of {total} certificates done"),
        )
    for sentence in certifying.summary(saved, folder):
        output.tell(sentence)


def _grid(given: list[str]) -> dict[str, list[str]]:
    axes: dict[str, list[str]] = {}
    for text in given:
        name, _, values = (part.strip() for part in text.partition("="))
        if not name or "=" in values or not options.listed([values]):
            raise InputError(f"--grid takes one name with its values, as in t0=0.1,1, not {text!r}")
        if name in axes:
            raise InputError(f"--grid gives {name} twice")
        axes[name] = options.listed([values])
    return axes


def _time_limits(given: list[str]) -> dict[str, float]:
    limits: dict[str, float] = {}
    for text in options.listed(given):
        name, _, seconds = (part.strip() for part in text.rpartition("="))
        if name in limits:
            raise InputError(f"--time-limit-for gives {name} twice")
        with suppress(ValueError):
            limits[name] = float(seconds)
        if not name or name not in limits:
            form = "a method with its seconds, as in milp=3600"
            raise InputError(f"--time-limit-for takes {form}, not {text!r}")
    return limits


def _standing(now: "Progress", out: Path | None) -> str:
    if now.of == "runs" and now.row is None and now.done:
        output.tell(f"Resuming: {out} already holds {now.done} of the {now.total} runs.")
    return f"{now.done} of {now.total} {now.of} done"
