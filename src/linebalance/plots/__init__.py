"""Plots of results and of the studies' tables. Matplotlib is imported by the first one drawn."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from linebalance.core.files import PathLike
from linebalance.core.keywords import suggesting
from linebalance.plots.kinds import KINDS as KINDS
from linebalance.plots.kinds import NothingToDraw as NothingToDraw
from linebalance.plots.kinds import choose, subject_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["plot"]


@suggesting
def plot(result: Any, kind: str | None = None, path: PathLike | None = None) -> "Figure":
    """Draw a result, a checked plan, or a table from `compare`, `curve` or `reproduce`.

    Parameters
    ----------
    kind
        One of the subject's `KINDS`. None is its first.
    path
        A .png, .svg or .pdf file to save the plot in.
    """
    from linebalance.checking.result import CheckResult
    from linebalance.plots.canvas import save, styled

    if isinstance(result, CheckResult):
        if result.plan.figures is None and not result.valid:
            raise NothingToDraw(f"the plan cannot be drawn: {result.violations[0]}")
        result = result.plan
    module, function = choose(subject_of(result), kind).split(":")
    with styled():
        figure: Figure = getattr(import_module(f"{__name__}.{module}"), function)(result)
    if path is not None:
        save(figure, path)
    return figure
