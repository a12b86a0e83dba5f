"""A balancing result's title, figures and steps, for the terminal and the report alike."""

from pathlib import PurePath
from typing import Any

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.goal import GOAL_KEYS
from linebalance.core.balancing.line import Line
from linebalance.views.stations import objectives_of, rule_columns
from linebalance.views.verdicts import unit_of
from linebalance.views.wording import (
    amount,
    capital,
    counted,
    number,
    one_line,
    pace,
    percent,
    shortlist,
)

STEP_HEADERS = ("Station", "Candidates, best first", "Chosen", "Time", "Time left")
STEP_FIGURES = ("Station", "Time", "Time left")

_LISTED_CANDIDATES = 15
# By what a rule sorts by, and whether the highest value goes first.
_RANKINGS = {
    ("positional weight", True): "The rule takes the highest positional weight first: a task's "
    "time plus the times of all the tasks that must follow it.",
    ("column", False): "The rule takes the lowest column first. A task with no predecessor is in "
    "column 1, and any other is one column after its latest predecessor.",
    ("time", True): "The rule takes the longest task first.",
    ("time", False): "The rule takes the shortest task first.",
    ("following tasks", True): "The rule takes first the task that the most others must follow, "
    "at once or later.",
    ("following tasks", False): "The rule takes first the task that the fewest others must follow, "
    "at once or later.",
}


def title(line: Line) -> str:
    return one_line(line.name or PurePath(line.source).name or "Assembly line")


def key_figures(result: BalanceResult) -> dict[str, str]:
    """The plan's size and pace, the objectives that are neither, and how evenly it is loaded."""
    line, plan, figures = result.line, result.plan, result.figures
    if plan is None or figures is None:
        return {}
    shown = {capital(name): number(count) for name, count in sizes(result).items()}
    shown["Cycle time"] = pace(figures.cycle_time, line.unit)
    shown |= {capital(label): value for label, value in objective_values(result).items()}
    return shown | {
        "Efficiency": percent(figures.efficiency),
        "Balance delay": percent(1 - figures.efficiency),
        "Smoothness index": number(figures.smoothness_index, 3),
        "Smoothness RMS": number(figures.smoothness_rms, 3),
    }


def sizes(result: BalanceResult) -> dict[str, int]:
    """How many stations a plan has, and how many of whatever else its rules count."""
    assert result.plan is not None and result.figures is not None
    added = rule_columns(result.line, result.plan, result.figures)
    totals = {column.header.lower(): sum(column.values) for column in added if column.totalled}
    return {"stations": result.figures.stations, **totals}


def sizes_in_words(result: BalanceResult) -> list[str]:
    return [counted(count, name.removesuffix("s")) for name, count in sizes(result).items()]


def objective_values(result: BalanceResult) -> dict[str, str]:
    """By their labels, the objectives that a plan's size and its cycle time do not show."""
    line, plan, figures = result.line, result.plan, result.figures
    assert plan is not None and figures is not None
    return {
        each.words.label: amount(each.value(line, plan, figures), unit_of(line, each.words))
        for each in objectives_of(result)
        if each.name not in GOAL_KEYS
    }


def ranking(result: BalanceResult) -> tuple[str, list[str], list[tuple[Any, ...]]] | None:
    """What a priority rule sorts by: a sentence, and a table's headers and rows, best first."""
    first = result.steps[0] if result.steps else {}
    if not first.get("keys"):
        return None
    name, keys = first["ranking"], first["keys"]
    highest_first = first.get("highest_first", name != "column")
    said = _RANKINGS[name, highest_first]
    ranked = sorted(keys.items(), key=lambda item: item[1], reverse=highest_first)
    if name != "column":
        return said, [name.capitalize(), "Task"], [row[::-1] for row in ranked]
    columns: dict[Any, list[str]] = {}
    for task, column in ranked:
        columns.setdefault(column, []).append(task)
    return said, ["Column", "Tasks"], list(columns.items())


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
