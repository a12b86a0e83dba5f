"""A campaign's summary in the terminal."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from linebalance.benchmarks.analysis.markup import cells
from linebalance.benchmarks.analysis.summary import FILES, TABLES, summarize
from linebalance.cli import output
from linebalance.core.errors import located
from linebalance.core.files import check_writable, make_folder

_MOST_SENTENCES = 10
# On fewer problems, no paired test can reach p < 0.05.
_FEWEST_TO_TEST = 6
_LEGEND = (
    "ref.: the suite's upper bound, or else the best plan here. proven gap: to the best bound that "
    "a run of this campaign proves. SGM: geometric mean time, shifted by 1 s."
)


class SummaryChoices(NamedTuple):
    """What to show of a campaign, and the folder to save it in."""

    folder: Path | None
    gaps: bool
    by: str | None
    control: str | None
    target: float
    as_json: bool


def check_folder(folder: Path, *inputs: Path | None) -> None:
    """Refuse, before the runs, a folder where the summary could not go."""
    if folder.suffix.lower() in {Path(name).suffix for name in FILES} and not folder.is_dir():
        raise located("--summary takes a folder, and saves every format in it", str(folder))
    kept = {path.resolve() for path in inputs if path}
    make_folder(folder)
    for path in (folder / name for name in FILES):
        check_writable(path)
        if path.resolve() in kept:
            raise located("--summary would overwrite this file; choose another folder", str(path))


def show(campaign: pd.DataFrame | Path, asked: SummaryChoices) -> bool:
    """Print and save the summary. Returns whether any result is contradicted."""
    folder, gaps, by, control, target, as_json = asked
    summary = summarize(campaign, by or "family", control)
    if as_json:
        output.print_json(summary.to_dict())
    else:
        for note in summary.notes:
            output.say(note, "dim" if note.startswith(("Hardware", "Versions")) else "")
        if gaps:
            _table(TABLES["gaps"], summary.gaps)
        if by:
            _table(f"By {by}", summary.groups)
        _table(TABLES["methods"], summary.methods)
        output.say(_LEGEND, "dim")
        if len(summary.methods) > 1:
            profile = summary.profile.rename(columns=lambda name: name.removeprefix("within "))
            _table(TABLES["profile"], profile)
        if len(summary.tests) and (control or summary.tests.problems.max() >= _FEWEST_TO_TEST):
            _table(TABLES["ranks"], summary.ranks)
            _table(TABLES["tests"], summary.tests)
        _sentences("Runs that overran", summary.overruns, "yellow")
        _sentences("Runs that failed", summary.failures, "yellow")
        _sentences("Contradictions", summary.contradictions, "red")
    if folder is not None:
        summary.save(folder, target)
        output.tell(f"Saved the tables and the plots in {folder}")
    return bool(summary.contradictions)


def _table(title: str, table: pd.DataFrame) -> None:
    output.say()
    output.say(title, "bold")
    output.print_table(*cells(table))


def _sentences(title: str, sentences: Sequence[str], colour: str) -> None:
    if sentences:
        output.say()
        output.say(f"{title}: {len(sentences)}", f"bold {colour}")
    for sentence in sentences[:_MOST_SENTENCES]:
        output.say(f"  {sentence}", colour)
    if len(sentences) > _MOST_SENTENCES:
        output.say(f"  and {len(sentences) - _MOST_SENTENCES} more, which --json lists", colour)
