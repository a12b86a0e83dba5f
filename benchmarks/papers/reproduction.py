"""`reproduce`: the four papers' cases solved afresh, each printed figure beside ours."""

import re
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from linebalance.benchmarks.papers import dashboard, lingo, refrigerator, zoning
from linebalance.benchmarks.papers.figures import Figure
from linebalance.benchmarks.papers.study import Paper, Results, Study
from linebalance.core.errors import InputError
from linebalance.core.files import PathLike, make_folder
from linebalance.core.options import Options
from linebalance.views.studies import Reproduction

PAPERS = {m.PAPER.key: m.PAPER for m in (lingo, dashboard, zoning, refrigerator)}


def reproduce(
    paper: str | int | None = None,
    *,
    out: PathLike | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[str], None] | None = None,
) -> pd.DataFrame:
    """Solve the papers' cases, and judge each printed figure against ours.

    Parameters
    ----------
    paper
        ``lingo``, ``ga-sa``, ``pso`` or ``tabu-pso``, or its number from 1. By default, all four.
    out
        A folder for the tables and the plots. It is made if need be.
    seed
        The first of the stochastic methods' seeds.
    progress
        Called with a phrase before each solve.

    Returns
    -------
    pandas.DataFrame
        A row per figure: paper, section, figure, printed, ours, verdict and reason, all as text.
        The verdict is ``matches``, ``improved on``, ``not reproducible`` or ``not comparable``, and
        empty where the paper prints nothing. Ctrl-C ends it with the rows so far.
    """
    papers = choose_papers(paper)
    Options(seed=seed, threads=threads)
    if out is not None:
        make_folder(out)
    rows, results, interrupted = [], Results(), False
    try:
        for each in papers:
            study = Study(each.key, seed, threads, progress, results)
            for heading, section in each.sections.items():
                for figure in section(study):
                    rows.append((each.key, heading, *figure))
    except KeyboardInterrupt:
        interrupted = True

    frame = pd.DataFrame(rows, columns=["paper", "section", *Figure._fields])
    frame.attrs = {
        "title": "The papers' figures beside ours",
        "papers": {
            each.key: {"title": each.title, "citation": each.citation, "summary": each.summary}
            for each in papers
        },
        "results": results,
        "interrupted": interrupted,
        "notes": ["Stopped by Ctrl-C: the table holds the figures so far."] if interrupted else [],
    }
    if out is not None:
        save_all(frame, out)
    return Reproduction.of(frame)


def choose_papers(paper: str | int | None) -> list[Paper]:
    if paper is None:
        return list(PAPERS.values())
    known = PAPERS | {str(number): each for number, each in enumerate(PAPERS.values(), 1)}
    if str(paper).lower() not in known:
        raise InputError(f"unknown paper {paper!r}; choose from {', '.join(PAPERS)}, or 1 to 4")
    return [known[str(paper).lower()]]


def save_all(frame: pd.DataFrame, folder: PathLike) -> None:
    """Save a table per paper, and a plot of each result that was kept."""
    from linebalance.formats.writing import write_table
    from linebalance.plots import plot

    for key, table in frame.groupby("paper", sort=False):
        write_table(table, Path(folder, f"{key}.csv"))
    for key, caption, result in frame.attrs["results"].items():
        if result.figures is not None:
            name = "-".join([key, *re.findall(r"\w+", caption.lower())])
            plot(result, path=Path(folder, f"{name}.png"))
