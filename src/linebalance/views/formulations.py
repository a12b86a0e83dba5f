"""The table of `compare --formulations`, for the terminal and the report alike."""

from typing import TYPE_CHECKING, Any

from linebalance.views.wording import number, one_line

if TYPE_CHECKING:
    import pandas as pd

FIGURES = ("Rows", "Columns", "LP bound", "Best", "Bound", "Nodes", "Seconds")
HEADERS = ("Formulation", *FIGURES, "Status")


def rows(table: "pd.DataFrame") -> list[list[Any]]:
    """The cells under `HEADERS`, with None for a figure that there is not."""
    shown = table.drop(columns="note").round({"seconds": 2})
    cells: list[list[Any]] = shown.astype(object).where(shown.notna(), None).to_numpy().tolist()
    return cells


def setting(table: "pd.DataFrame") -> str:
    """What every model was given."""
    start = "started from a heuristic's plan" if table.attrs["started"] else "had no start"
    return f"The solver had {number(table.attrs['time_limit'])} s for each model, and {start}."


def remarks(table: "pd.DataFrame") -> list[str]:
    noted = table[table["note"] != ""]
    return [one_line(f"Note on {row.formulation}: {row.note}") for row in noted.itertuples()]
