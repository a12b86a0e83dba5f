"""The table of `curve --between`, for the terminal, the plot, the report and saved files alike."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from linebalance.views.wording import capital, counted, one_line

if TYPE_CHECKING:
    import pandas as pd


def question(table: "pd.DataFrame") -> str:
    first, second = (facts["label"] for facts in table.attrs["objectives"])
    return one_line(f"{first} against {second}{table.attrs['terms']}")


def status(table: "pd.DataFrame") -> str:
    if table.empty:
        return "infeasible" if is_complete(table) else "unknown"
    return "optimal" if is_complete(table) else "feasible"


def is_complete(table: "pd.DataFrame") -> bool:
    """A selection of a complete front's rows is not."""
    return bool(table.attrs["complete"] and len(table) == table.attrs["points"])


def verdict(table: "pd.DataFrame") -> str:
    points, proven = counted(len(table), "point"), int(table["proven"].sum())
    return {
        "optimal": f"Proven complete: {points}. No plan is better than one of them in one "
        "objective without being worse in the other.",
        "feasible": f"Valid, but not proven complete: {points}, {proven} of them proven. Other "
        "plans may add points, or beat those that are not proven.",
        "infeasible": "Infeasible: it is proven that no plan meets all the constraints.",
        "unknown": "No plan was found, which does not prove that there is none.",
    }[status(table)]


def header(facts: Mapping[str, Any]) -> str:
    """An objective over a column, with its unit."""
    unit = "" if facts["counts"] or not facts["unit"] else f" ({facts['unit']})"
    return one_line(capital(facts["label"]) + unit)


def points(table: "pd.DataFrame") -> tuple[list[str], list[list[Any]]]:
    """Headers, of which all but the last stand over figures, and a row for each point."""
    headers = dict(zip(table.attrs["between"], map(header, table.attrs["objectives"]), strict=True))
    headers.setdefault("stations", "Stations")
    rows = zip(*(table[name].tolist() for name in (*headers, "proven")), strict=True)
    numbered = [[number, *row] for number, row in enumerate(rows, 1)]
    return ["Point", *headers.values(), "Proven"], numbered


def stations(table: "pd.DataFrame") -> tuple[list[str], list[list[Any]]]:
    """Headers, and a row for each task with its station at each point."""
    plans = [_assignment(plan) for plan in table["plan"]]
    headers = ["Task", *(f"Point {number}" for number in range(1, len(plans) + 1))]
    tasks = plans[0] if plans else ()
    return headers, [[task, *(plan[task] for plan in plans)] for task in tasks]


def records(table: "pd.DataFrame") -> list[dict[str, Any]]:
    """The rows as plain values. A file has no `attrs`, so each says if the front is complete."""
    complete = {"complete": table.attrs["complete"]}
    return [{**row, **complete} for row in table.astype(object).to_dict("records")]


def _assignment(plan: Mapping[str, Any]) -> Mapping[str, int]:
    return plan["assignment"] if isinstance(plan.get("assignment"), Mapping) else plan
