"""What a result can draw and write."""

from typing import TYPE_CHECKING

from linebalance.core.files import PathLike
from linebalance.core.keywords import suggesting

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Presentable:
    """Plots, the report, the workbook and the notebook view, each imported on first use."""

    @suggesting
    def plot(self, kind: str | None = None, path: PathLike | None = None) -> "Figure":
        """Draw a plot, and save it if `path` is given.

        The default `kind` is a balance's station loads, or a sequence's worker movement (its
        Pareto front, if it has one).
        """
        from linebalance.plots import plot

        return plot(self, kind, path)

    @suggesting
    def report(self, path: PathLike) -> None:
        """Write one self-contained HTML page."""
        from linebalance.report import write_report

        write_report(self, path)

    @suggesting
    def workbook(self, path: PathLike) -> None:
        """Write an .xlsx workbook for a planner, which `check` reads back as a plan."""
        from linebalance.report import write_workbook

        write_workbook(self, path)

    def _repr_html_(self) -> str:
        from linebalance.report import html_summary

        return html_summary(self)
