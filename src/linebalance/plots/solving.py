"""How a solve went: plan and bound over time."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from linebalance.balancing.result import BalanceResult
from linebalance.core.arrays import Floats
from linebalance.core.result import Result
from linebalance.plots import canvas
from linebalance.plots.canvas import COLOURS, PALE
from linebalance.plots.heading import figure_under, headed_figure
from linebalance.plots.kinds import NothingToDraw
from linebalance.sequencing.result import SequenceResult
from linebalance.views import sequence_summary
from linebalance.views.verdicts import objective_facts
from linebalance.views.wording import capital, number, percent

# Improvements come thick at first, so a long solve gets a logarithmic clock.
_LONG_SOLVE = 30


def progress(result: Any) -> Figure:
    if not result.trace:
        raise NothingToDraw("the solve found no plan and no bound")
    points = [*result.trace, result.trace[-1]._replace(time=result.seconds)]
    times, plans, bounds = (floats(column) for column in zip(*points, strict=True))
    figure = solve_figure(result, 7.5, 3.9)
    axes = figure.subplots()
    axes.fill_between(times, bounds, plans, step="post", color=PALE)
    for values, name, colour, dashes in (
        (plans, f"best plan: {number(result.objective)}", COLOURS[0], "-"),
        (bounds, f"bound: {number(result.bound)}", COLOURS[1], "--"),
    ):
        changes = np.flatnonzero(np.diff(values, prepend=np.nan) != 0).tolist()
        style: dict[str, Any] = {"marker": "o", "markersize": 4, "markevery": changes}
        axes.step(times, values, dashes, where="post", color=colour, label=name, **style)
    objective_axis(axes, result)
    clock_axis(axes, times[0], times[-1])
    outcome = f"gap {percent(result.gap)}" if result.gap else result.status
    method = canvas.label(result.method)
    axes.set_title(f"Best plan and proven bound over time: method {method}, {outcome}")
    axes.legend()
    return figure


def solve_figure(result: Any, width: float, height: float) -> Figure:
    """A figure under the question that was solved."""
    if isinstance(result, BalanceResult):
        return headed_figure(result, width, height)
    if isinstance(result, SequenceResult):
        title, asked = sequence_summary.title(result.mix), sequence_summary.question(result.mix)
        return figure_under(title, asked, (), width, height)
    return canvas.new_figure(width, height)


def floats(values: Sequence[float | None]) -> Floats:
    """With NaN for None, which a plot leaves out."""
    return np.array(values, dtype=np.float64)


def clock_axis(axes: Axes, first: float, last: float) -> None:
    axes.set_xlabel("Seconds")
    if 0 < first * _LONG_SOLVE < last:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    else:
        axes.set_xlim(left=0)


def axis_label(facts: Mapping[str, Any]) -> str:
    """From a study's `attrs`: its objective, with the unit unless it is a count."""
    label = capital(canvas.label(facts["label"]))
    return label if facts["counts"] else canvas.with_unit(label, facts["unit"])


def objective_axis(axes: Axes, result: Result) -> None:
    axes.set_ylabel("Objective")
    axes.grid(True, axis="y")
    if isinstance(result, BalanceResult) and result.problem != "model":
        facts = objective_facts(result.line, result.minimised)
        axes.set_ylabel(axis_label(facts))
        if facts["counts"]:
            canvas.whole_ticks(axes.yaxis)
