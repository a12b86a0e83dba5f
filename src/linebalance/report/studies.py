"""The pages for the tables of `curve`, `compare` and `reproduce`."""

from collections.abc import Mapping, Sequence

import pandas as pd

from linebalance.report.page import BOUND, Page, PageTable, Picture, Section
from linebalance.views.wording import amount, counted, number, percent, sentence

_SHARES = ("gap", "mean_gap", "efficiency")
_VERDICTS = ("matches", "improved on", "not reproducible", "not comparable")


def curve(table: pd.DataFrame) -> Page:
    best, along = table[table["most_efficient"]], table.attrs.get("along", "stations")
    heading = f"{along[:-1].capitalize()} counts"
    verdict = [
        f"Most efficient: {counted(row[along], along[:-1])} at a cycle time of "
        f"{amount(row['cycle_time'], table.attrs['unit'])} ({percent(row['efficiency'])})."
        for row in best.head(1).to_dict("records")
    ]
    counts = dict.fromkeys([along, "stations"])
    columns = [*counts, "cycle_time", "bound", "gap", "efficiency", "status"]
    section = Section(
        heading,
        bullets=table.attrs.get("notes", ()),
        pictures=[Picture(table, None, f"More {along} allow a shorter cycle time.")],
        tables=[_table(table, columns, "status")],
        in_summary=True,
    )
    return Page(
        title=table.attrs.get("title", heading),
        subtitle=f"The best cycle time and the efficiency for each number of {along}",
        status=_status(table),
        verdict=verdict or [f"No {along[:-1]} count has a plan."],
        sections=[section],
        terms=BOUND,
        warnings=_warnings(table),
    )


def moves(table: pd.DataFrame) -> Page:
    facts, solved = table.attrs, table.dropna(subset="cycle_time")
    gains = solved[solved["cycle_time"].diff().fillna(-1) < 0]
    moved = {row.moves: facts["moved_tasks"].get(str(row.moves)) for row in gains.itertuples()}
    listed = table.assign(tasks_that_move=[moved.get(count) or None for count in table["moves"]])
    columns = ["moves", "cycle_time", "bound", "gap", "efficiency", "status", "tasks_that_move"]
    section = Section(
        "Moves",
        ["A row lists its tasks where it is better than the row above. Each starts from today."],
        facts.get("notes", ()),
        [Picture(table, None, "The more tasks may move, the shorter the cycle time can be.")],
        [_table(listed, columns, "status")],
        in_summary=True,
    )
    return Page(
        title=facts.get("title", "Moves"),
        subtitle=(
            f"The best cycle time for {counted(facts['stations'], 'station')}, "
            "for each number of tasks that may move"
        ),
        status=_status(table),
        verdict=_gain(gains, facts.get("unit", ""), _status(table) == "optimal"),
        sections=[section],
        terms=BOUND,
        warnings=_warnings(table),
    )


def _gain(gains: pd.DataFrame, unit: str, proven: bool) -> list[str]:
    if gains.empty:
        return ["No number of moves has a plan."]
    first, last = gains.iloc[0], gains.iloc[-1]
    start, end = (
        f"{amount(row['cycle_time'], unit)} with {counted(row['moved'], 'move')}"
        for row in (first, last)
    )
    said = f"falls from {start} to {end}" if len(gains) > 1 else f"is {end}; no row is better"
    proof = "Every row is proven." if proven else "Not every row is proven: see the gaps."
    return [f"The cycle time {said}.", proof]


def _status(table: pd.DataFrame) -> str:
    return "optimal" if table["status"].isin(["optimal", "infeasible"]).all() else "feasible"


def _warnings(table: pd.DataFrame) -> list[str]:
    return [sentence(warning) for warning in table.attrs.get("warnings", ())]


def compare(table: pd.DataFrame) -> Page:
    facts = table.attrs
    columns = ["method", "runs", "best", "mean", "worst", "std", "gap", "seconds", "status"]
    remarks = [f"{row.method}: {row.note}" for row in table.itertuples() if _given(row.note)]
    section = Section(
        "Methods",
        bullets=[*remarks, *facts.get("notes", ())],
        pictures=[Picture(table, None, "Further left is better, and quicker.")],
        tables=[_table(table, columns, "status")],
        in_summary=True,
    )
    sections = [section]
    if any(run.get("convergence") for run in facts.get("runs", ())):
        caption = "The first run of each method that improves its plan step by step."
        sections.append(Section("Convergence", pictures=[Picture(table, "convergence", caption)]))
    status, verdict = _standing(table)
    return Page(
        title=facts.get("title", "Methods compared"),
        subtitle=(
            f"{counted(len(table), 'method')} compared by {facts['label']}, "
            f"with at most {number(facts.get('time_limit'))} s a run"
        ),
        status=status,
        verdict=[verdict],
        warnings=_warnings(table),
        sections=sections,
        terms={
            "Best, mean, worst, std": "The objective over a method's runs, a seed for each.",
            "Bound": BOUND["Bound"],
            "Gap": "A method's best plan against the best bound that any method proved.",
        },
    )


def reproduce(table: pd.DataFrame) -> Page:
    papers = table.attrs.get("papers", {})
    counts = table["verdict"].value_counts()
    sections = [
        _paper(table, key, papers.get(key, {})) for key in dict.fromkeys(table["paper"].tolist())
    ]
    if notes := table.attrs.get("notes"):
        sections.insert(0, Section("Notes", bullets=notes, in_summary=True))
    return Page(
        title=table.attrs.get("title", "The papers, reproduced"),
        subtitle="Each case solved afresh, with every printed figure beside ours",
        status="",
        verdict=[],
        figures={name.capitalize(): number(counts.get(name, 0)) for name in _VERDICTS},
        sections=sections,
    )


def _standing(table: pd.DataFrame) -> tuple[str, str]:
    best, bound = table["best"].min(), table.attrs.get("bound")
    if (table["status"] == "infeasible").any():
        return "infeasible", "It is proven that no plan meets all the constraints."
    if pd.isna(best):
        return "unknown", "No method found a plan."
    winners = table[table["best"] == best]
    reached = f"{number(best)}, reached by {', '.join(winners['method'])}"
    if (winners["status"] == "optimal").any():
        return "optimal", f"Proven best: {reached}. Proved by {table.attrs.get('proved_by')}."
    least = "" if bound is None else f" No plan can be below {number(bound)}."
    return "feasible", f"Best found, but not proven best: {reached}.{least}"


def _paper(table: pd.DataFrame, key: str, about: Mapping[str, str]) -> Section:
    columns = ["figure", "printed", "ours", "verdict", "reason"]
    parts = table[table["paper"] == key].groupby("section", sort=False)
    results = table.attrs["results"].items() if "results" in table.attrs else ()
    return Section(
        about.get("title", key),
        [about[name] for name in ("citation", "summary") if about.get(name)],
        pictures=[Picture(result, None, caption) for of, caption, result in results if of == key],
        tables=[_table(rows, columns, "verdict", str(name)) for name, rows in parts],
        in_summary=True,
    )


def _table(table: pd.DataFrame, columns: Sequence[str], badge: str, caption: str = "") -> PageTable:
    headers = {name: name.replace("_", " ").capitalize() for name in columns}
    cells = [table[name].map(percent) if name in _SHARES else table[name] for name in columns]
    right = [headers[name] for name in table[list(columns)].select_dtypes("number")]
    rows = list(zip(*cells, strict=True))
    return PageTable(list(headers.values()), rows, right, headers[badge], caption)


def _given(note: object) -> bool:
    return isinstance(note, str) and bool(note)
