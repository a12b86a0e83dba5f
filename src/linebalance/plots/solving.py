"""How a solve went: plan and bound over time, and a metaheuristic's convergence."""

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
from linebalance.plots.kinds import NothingToDraw
from linebalance.views.verdicts import objective_facts
from linebalance.views.wording import capital, number, percent

# Improvements come thick at first, so a long solve gets a logarithmic clock.
_LONG_SOLVE = 30


def progress(result: Any) -> Figure:
    if not result.trace:
        raise NothingToDraw("the solve found no plan and no bound")
    points = [*result.trace, result.trace[-1]._replace(time=result.seconds)]
    times, plans, bounds = (floats(column) for column in zip(*points, strict=True))
    figure = canvas.new_figure(7.5, 4.2, "Best plan and proven bound over time")
    axes = figure.subplots()
    axes.fill_between(times, bounds, plans, step="post", color=PALE)
    for values, name, colour, dashes in (
        (plans, f"best plan: {number(result.objective)}", COLOURS[0], "-"),
        (bounds, f"bound: {number(result.bound)}", COLOURS[1], "--"),
    ):
        changes = np.flatnonzero(np.diff(values, prepend=np.nan) != 0).tolist()
        style: dict[str, Any] = {"marker": "o", "markersize": 4, "markevery": changes}
        axes.step(times, values, dashes, where="post", color=colour, label=name, **style)
    _objective_axis(axes, result)
    clock_axis(axes, times[0], times[-1])
    outcome = f"gap {percent(result.gap)}" if result.gap else result.status
    axes.set_title(f"Method {canvas.label(result.method)}, {outcome}")
    axes.legend()
    return figure


def convergence(result: Any) -> Figure:
    rows = result.convergence
    if not rows:
        raise NothingToDraw(f"method {result.method} keeps no convergence trace; try pso")
    steps = [row["iteration"] for row in rows]
    smoothness = floats([row.get("smoothness_index") for row in rows])
    panels = 1 if np.isnan(smoothness).all() else 2
    title = f"Convergence of {result.method}, seed {result.seed}"
    figure = canvas.new_figure(7.5, 2.6 + 1.5 * panels, title)
    column = figure.subplots(panels, sharex=True, squeeze=False)[:, 0]
    top = column[0]
    top.step(steps, floats([row["objective"] for row in rows]), where="post", label="best so far")
    if result.bound is not None:
        bound = f"bound: {number(result.bound)}"
        top.axhline(result.bound, color=COLOURS[1], linestyle="--", label=bound)
    _objective_axis(top, result)
    top.legend()
    if panels == 2:
        column[1].step(steps, smoothness, where="post")
        column[1].set_ylabel("Smoothness index")
        column[1].grid(axis="y")
    column[-1].set_xlabel("Iteration")
    canvas.whole_ticks(column[-1].xaxis)
    return figure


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


def _objective_axis(axes: Axes, result: Result) -> None:
    axes.set_ylabel("Objective")
    axes.grid(axis="y")
    if isinstance(result, BalanceResult) and result.problem != "model":
        facts = objective_facts(result.line, result.minimised)
        axes.set_ylabel(axis_label(facts))
        if facts["counts"]:
            canvas.whole_ticks(axes.yaxis)
