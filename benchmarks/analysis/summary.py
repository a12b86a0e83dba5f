"""`summarize`: a campaign's methods side by side."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from linebalance.benchmarks.analysis import groups, markup, measures, significance, wide
from linebalance.benchmarks.campaign import names
from linebalance.benchmarks.campaign.rows import FAILED, REQUIRED, Row, from_frame
from linebalance.benchmarks.campaign.store import read_rows
from linebalance.benchmarks.campaign.verdicts import flagged
from linebalance.core.errors import InputError, located
from linebalance.core.files import PathLike, make_folder, write_text
from linebalance.views import wording

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TABLES = {
    "methods": "Methods",
    "wide": "Results by problem, with the best in bold",
    "groups": "Groups of problems",
    "ranks": "Mean ranks by the gap to the reference (Friedman's test)",
    "tests": "Paired tests (Wilcoxon's signed ranks)",
    "profile": "Runs proven within a factor of the fastest proof's time",
    "gaps": "Gaps to the proven bound and to the reference",
}
FILES = [f"{name}.{suffix}" for name in TABLES for suffix in ("csv", "md", "tex")]
PLOTS = ("profile", "box", "convergence", "time-to-target")
FILES += [f"{name}.{suffix}" for name in PLOTS for suffix in ("png", "pdf")]
FILES += ["profile.svg", "tables.tex", "references.csv"]
_ROWS_IN_LANDSCAPE = 25


@dataclass(frozen=True, eq=False, repr=False)
class Summary:
    """What a campaign shows. Gaps and shares are fractions.

    Attributes
    ----------
    methods
        A row per method: counts of runs, the summed objective, mean gaps and times.
    gaps
        A row per problem and method: its best plan, and the gap to the best bound anyone proved.
    profile
        A row per method: the share of runs proven within a factor of the fastest proof's time.
    runs
        The campaign's rows, with the figures behind these tables.
    contradictions, failures
        A sentence for each run that is flagged, and for each that failed.
    notes
        Sentences on the settings, the hardware and what limits the comparison.
    groups
        A row per group of problems and method: means over the seeds, and their deviations.
    tests
        A row per measure and pair of methods: on how many problems each is better, effect sizes,
        and a p-value.
    references
        A row per problem: the best bound and plan of these runs, as a suite's `lower` and `upper`.
    wide
        A row per problem: its size and order strength, and each method's best, mean, deviation
        and seconds over the seeds.
    ranks
        A row per method, the best first: its mean rank, and Friedman's test of them all.
    overruns
        A sentence for each run that went on past its time limit.
    """

    methods: pd.DataFrame
    gaps: pd.DataFrame
    profile: pd.DataFrame
    runs: pd.DataFrame
    contradictions: tuple[str, ...]
    failures: tuple[str, ...]
    notes: tuple[str, ...]
    groups: pd.DataFrame = field(default_factory=pd.DataFrame)
    tests: pd.DataFrame = field(default_factory=pd.DataFrame)
    references: pd.DataFrame = field(default_factory=pd.DataFrame)
    wide: pd.DataFrame = field(default_factory=pd.DataFrame)
    ranks: pd.DataFrame = field(default_factory=pd.DataFrame)
    overruns: tuple[str, ...] = ()

    def to_markdown(self, table: str = "methods") -> str:
        """One of the tables, by the name of its attribute."""
        return (wide.markdown if table == "wide" else markup.markdown)(self._table(table))

    def to_latex(self, table: str = "methods", long: bool | None = None) -> str:
        """One of the tables, as a tabular; or if `long`, as a longtable that breaks across pages.

        None makes a table long if it has over 40 rows.
        """
        return (wide.latex if table == "wide" else markup.latex)(self._table(table), long)

    def to_dict(self) -> dict[str, Any]:
        """The summary as plain values, as ``--json`` prints it."""
        tables = {name: self._table(name).astype(object) for name in TABLES}
        records = {name: t.where(t.notna(), None).to_dict("records") for name, t in tables.items()}
        lists = ("contradictions", "failures", "overruns", "notes")
        return {"format": 1, **records, **{name: list(getattr(self, name)) for name in lists}}

    def plot(
        self, path: PathLike | None = None, kind: str = "profile", target: float = 0.0
    ) -> "Figure":
        """Draw a plot, and save it if `path` is given.

        `kind` is ``profile``, ``box``, ``convergence`` or ``time-to-target``, and may also stand in
        place of the path. The `target` is a gap to the reference, such as 0.05.
        """
        from linebalance.benchmarks.analysis.plots import draw

        if isinstance(path, str) and path in PLOTS:
            return draw(path, self.runs, None if kind in PLOTS else kind, target)
        if kind not in PLOTS:
            raise InputError(f"unknown plot {kind!r}; choose from {', '.join(PLOTS)}")
        return draw(kind, self.runs, path, target)

    def save(self, folder: PathLike, target: float = 0.0) -> list[Path]:
        """Write each table as CSV, Markdown and LaTeX, and each plot as PNG and PDF.

        ``tables.tex`` is a document with all the tables, and ``references.csv`` a suite's table.
        """
        from linebalance.formats.writing import write_table
        from linebalance.plots.canvas import save

        figures = {kind: self.plot(kind=kind, target=target) for kind in PLOTS}
        make_folder(folder)
        paths = [Path(folder) / name for name in FILES]
        for path in paths:
            match path.suffix:
                case ".csv" if path.stem == "references":
                    write_table(self.references, path)
                case ".tex" if path.stem == "tables":
                    write_text(path, self._document())
                case ".csv":
                    write_table(self._table(path.stem), path)
                case ".md":
                    write_text(path, self.to_markdown(path.stem))
                case ".tex":
                    write_text(path, self.to_latex(path.stem))
                case _:
                    save(figures[path.stem], path)
        return paths

    def __repr__(self) -> str:
        headers, rows, _ = markup.cells(self.methods)
        table: str = pd.DataFrame(rows, columns=headers).to_string(index=False)
        return "\n".join([table, *self.contradictions, *self.overruns])

    def _repr_html_(self) -> str:
        headers, rows, _ = markup.cells(self.methods)
        return str(pd.DataFrame(rows, columns=headers).to_html(index=False))

    def _document(self) -> str:
        """A longtable is aligned only by a second run of LaTeX, so a short table is a tabular."""
        sizes = {name: len(self._table(name)) for name in TABLES}
        tables = {
            TABLES[name]: self.to_latex(name, long=size > _ROWS_IN_LANDSCAPE)
            for name, size in sizes.items()
            if size
        }
        return markup.latex_document(tables, self.notes)

    def _table(self, name: str) -> pd.DataFrame:
        if name not in TABLES:
            raise InputError(f"unknown table {name!r}; choose from {', '.join(TABLES)}")
        return getattr(self, name)


def summarize(
    campaign: pd.DataFrame | PathLike,
    by: str | Sequence[str] = "family",
    control: str | None = None,
) -> Summary:
    """Compare the methods of a campaign, without running anything.

    Parameters
    ----------
    campaign
        What `bench` returned, or some of its rows, or the file that it saved.
    by
        What makes the `groups`: ``family``, ``size``, ``folder``, any column of the suite, or
        a parameter.
    control
        Test this method against each other one, in place of testing all pairs.

    Raises
    ------
    InputError
        If that is not a campaign, or has no runs.
    """
    rows = flagged(_rows(campaign))
    runs, traits = measures.scored(rows), list(map(names.traits, rows))
    grouping = names.grouping(by, dict.fromkeys(name for own in traits for name in own))
    grouped = runs.assign(method=names.method_labels(rows, leaving=grouping))
    rows = [replace(row, method=label) for row, label in zip(rows, runs.method, strict=True)]
    return Summary(
        measures.by_method(runs),
        measures.by_problem(runs),
        measures.profile(runs),
        runs,
        tuple(f"{_run(row)}: {row.flag}" for row in rows if row.flag),
        tuple(f"{_run(row)}: {row.status}: {row.message}" for row in rows if row.status in FAILED),
        tuple(_notes(rows)),
        groups.by_group(grouped, traits, grouping),
        significance.paired_tests(runs, control),
        measures.references(runs),
        wide.wide_table(runs),
        significance.ranks(runs),
        tuple(f"{_run(row)}: {_lateness(row)}" for row in rows if row.overran),
    )


def _lateness(row: Row) -> str:
    limit = wording.number(row.time_limit)
    return f"it overran its time limit of {limit} s, and took {row.seconds:.2f} s"


def _rows(campaign: Any) -> list[Row]:
    source = ""
    if isinstance(campaign, str | os.PathLike):
        rows, source = read_rows(campaign), str(campaign)
    elif not isinstance(campaign, pd.DataFrame):
        raise InputError(f"expected a campaign's table or file, not {type(campaign).__name__}")
    elif missing := [name for name in (*REQUIRED, "status") if name not in campaign]:
        raise InputError(f"not a campaign's table: it has no column {', '.join(missing)}")
    else:
        rows = from_frame(campaign)
    if not rows:
        raise located("the campaign has no finished runs", source)
    return rows


def _run(row: Row) -> str:
    return f"{row.method} on {row.problem_key}, seed {row.seed}"


def _notes(rows: list[Row]) -> list[str]:
    def distinct(column: str) -> list[Any]:
        return [value for value in dict.fromkeys(getattr(r, column) for r in rows) if value != ""]

    problems = wording.counted(len(distinct("problem_key")), "problem")
    limit = " or ".join(map(wording.number, distinct("time_limit")))
    threads = " or ".join(wording.counted(count, "thread") for count in distinct("threads"))
    notes = [f"{wording.counted(len(rows), 'run')} on {problems}, {limit} s and {threads} each."]
    if len(distinct("time_limit")) > 1:
        limits = dict.fromkeys(f"{wording.number(r.time_limit)} s for {r.method}" for r in rows)
        notes.append(f"The time limits differ: {', '.join(limits)}.")
    if late := sum(row.overran for row in rows):
        notes.append(f"{wording.counted(late, 'run')} overran the time limit.")
    if keys := distinct("keys") if len({row.keys for row in rows}) == 1 else []:
        asked = ", ".join(f"{key} = {value}" for key, value in json.loads(keys[0]).items())
        notes.append(f"Every problem has {asked}.")
    if referenced := {row.problem_key: row for row in rows if row.upper is not None}:
        closed = sum(row.lower == row.upper for row in referenced.values())
        notes.append(
            f"The suite has a reference for {len(referenced):,}, and calls {closed:,} optimal."
        )
    notes += [f"Hardware: {hardware}." for hardware in distinct("hardware")]
    notes += [f"Versions: {versions}." for versions in distinct("versions")]
    if len(distinct("hardware")) > 1 or len(distinct("versions")) > 1:
        notes.append("The runs differ in hardware or versions, so compare their times with care.")
    cells = {(row.problem_key, row.seed) for row in rows}
    if len({row.key for row in rows}) < len(cells) * len(distinct("method")):
        notes.append("Not every method has every run, so their sums do not compare.")
    return notes
