"""A balancing result's title, figures and steps, for the terminal and the report alike."""

from pathlib import PurePath
from typing import Any

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.line import Line
from linebalance.views.verdicts import question as question
from linebalance.views.verdicts import verdict as verdict
from linebalance.views.wording import amount, number, one_line, percent, shortlist

STEP_HEADERS = ("Station", "Candidates, best first", "Chosen", "Time", "Time left")
STEP_FIGURES = ("Station", "Time", "Time left")

_LISTED_CANDIDATES = 15
_RANKINGS = {
    "positional weight": "The rule takes the highest positional weight first: a task's time plus "
    "the times of all the tasks that must follow it.",
    "column": "The rule takes the lowest column first. A task with no predecessor is in column 1, "
    "and any other is one column after its latest predecessor.",
    "time": "The rule takes the longest task first.",
}


def title(line: Line) -> str:
    return one_line(line.name or PurePath(line.source).name or "Assembly line")


def key_figures(line: Line, figures: Figures) -> dict[str, str]:
    shared = line.max_operators > 1
    return {
        "Stations": number(figures.stations),
        **({"Operators": number(sum(figures.operators))} if shared else {}),
        "Cycle time": amount(figures.cycle_time, line.unit),
        "Efficiency": percent(figures.efficiency),
        "Balance delay": percent(1 - figures.efficiency),
        "Smoothness index": number(figures.smoothness_index, 3),
        "Smoothness RMS": number(figures.smoothness_rms, 3),
    }


def ranking(result: BalanceResult) -> tuple[str, list[str], list[tuple[Any, ...]]] | None:
    """What a priority rule sorts by: a sentence, and a table's headers and rows, best first."""
    first = result.steps[0] if result.steps else {}
    if not first.get("keys"):
        return None
    name, keys = first["ranking"], first["keys"]
    ranked = sorted(keys.items(), key=lambda item: item[1], reverse=name != "column")
    if name != "column":
        return _RANKINGS[name], [name.capitalize(), "Task"], [row[::-1] for row in ranked]
    columns: dict[Any, list[str]] = {}
    for task, column in ranked:
        columns.setdefault(column, []).append(task)
    return _RANKINGS[name], ["Column", "Tasks"], list(columns.items())


def step_rows(result: BalanceResult) -> list[tuple[object, ...]]:
    """What a priority rule did, under `STEP_HEADERS`."""
    return [
        (
            step["station"],
            shortlist(step["candidates"], _LISTED_CANDIDATES) or "none fits",
            step["chosen"],
            step["time"],
            step["time_left"],
        )
        for step in result.steps
    ]
