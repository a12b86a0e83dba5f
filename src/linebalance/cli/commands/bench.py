"""`linebalance bench`."""

from dataclasses import dataclass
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
    str | None, option("--by", "COLUMN,...", "Group by family, size or any column of the suite.")
]
SummaryFolder = Annotated[
    Path | None,
    option("--summary", "FOLDER", "Save the tables as CSV, Markdown and LaTeX, and the plot."),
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
        "The summary": ("--by", "--gaps"),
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
) -> None:
    """Run a campaign: problems x methods x seeds.

    Besides the methods of balance and sequence, it takes the peers didppy and cp-sat. With --out,
    the same command resumes where it stopped. It exits with 1 if a result contradicts the
    reference or another method's proof.
    """
    from linebalance.benchmarks import certificates as certifying
    from linebalance.benchmarks.campaign.cases import suite_columns
    from linebalance.benchmarks.campaign.names import grouping
    from linebalance.benchmarks.campaign.runner import bench
    from linebalance.benchmarks.campaign.store import is_campaign
    from linebalance.cli import bench_view

    if summary is not None:
        bench_view.check_folder(summary, suite, out)
    if suite is not None and is_campaign(suite):
        if method or out or certificates:
            raise located(
                "a saved campaign, not a suite; to add runs, give it as --out", str(suite)
            )
        contradicted = bench_view.show(suite, summary, gaps, by, as_json)
        raise typer.Exit(_CONTRADICTED if contradicted else 0)
    if seeds < 1:
        raise InputError(f"--seeds must be 1 or more, not {seeds}")
    if by is not None:
        grouping(by, [*suite_columns(suite), *keys.given()])

    settings = goal.given() | keys.given() | solving.given() | tuning.given() | running.given()
    seed = settings.pop("seed")
    settings.setdefault("threads", 1)
    with progress.working("reading the problems") as update:
        runs = bench(
            suite,
            options.listed(method) or (["auto"] if suite else ["auto", "hoffmann", "rpw"]),
            seeds=range(seed, seed + seeds),
            out=out,
            certificates=certificates,
            proof_time=saving.proof_seconds(proof_time, certificates, solving.time_limit),
            progress=lambda now: update(_standing(now, out)),
            **settings,
        )
    saved = runs.attrs.pop("certificates", None)
    contradicted = not runs.empty and bench_view.show(runs, summary, gaps, by, as_json)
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


def _standing(now: "Progress", out: Path | None) -> str:
    if now.of == "runs" and now.row is None and now.done:
        output.tell(f"Resuming: {out} already holds {now.done} of the {now.total} runs.")
    return f"{now.done} of {now.total} {now.of} done"
