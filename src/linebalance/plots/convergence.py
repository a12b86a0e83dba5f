"""A metaheuristic's way to its plan, alone or beside others."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from linebalance.plots import canvas
from linebalance.plots.canvas import COLOURS, GREY
from linebalance.plots.heading import study_figure
from linebalance.plots.kinds import NothingToDraw
from linebalance.plots.solving import axis_label, floats, objective_axis, solve_figure
from linebalance.views.wording import number

Rows = Sequence[Mapping[str, Any]]

# The panels below the objective's, by the key that a row must have for each.
_PANELS = {
    "smoothness_index": "Smoothness index\nof the best plan",
    "mean_cost": "Population's cost",
    "temperature": "Temperature",
}
_WIDTH = 7.5
# If one run is so many times as long as another, the iterations get a logarithmic axis.
_UNEQUAL_RUNS = 5


def of_result(result: Any) -> Figure:
    if not result.convergence:
        raise NothingToDraw(f"method {result.method} keeps no convergence trace; try pso")
    traces = {"best so far": result.convergence}
    figure = solve_figure(result, _WIDTH, _height(traces))
    top = _draw(figure, traces, result.bound)
    top.set_title(f"Convergence of {canvas.label(result.method)}, seed {result.seed}")
    objective_axis(top, result)
    return figure


def of_comparison(table: pd.DataFrame) -> Figure:
    """The first run of each method that keeps a trace."""
    facts, methods = table.attrs, set(table["method"])
    first: dict[str, Any] = {}
    for run in facts.get("runs", ()):
        if run["method"] in methods and run.get("convergence"):
            first.setdefault(run["method"], run)
    if not first:
        raise NothingToDraw("none of the methods keeps a convergence trace; try pso")
    traces = {
        f"{canvas.label(name, 24)}, seed {run['seed']}": run["convergence"]
        for name, run in first.items()
    }
    figure = study_figure(table, _WIDTH, _height(traces))
    top = _draw(figure, traces, facts.get("bound"))
    top.set(title="Convergence: each method's best plan so far", ylabel=axis_label(facts))
    if facts["counts"]:
        canvas.whole_ticks(top.yaxis)
    return figure


def _panels(traces: Mapping[str, Rows]) -> list[str]:
    rows = [row for trace in traces.values() for row in trace]
    return [key for key in _PANELS if any(row.get(key) is not None for row in rows)]


def _height(traces: Mapping[str, Rows]) -> float:
    return 3.0 + 1.4 * len(_panels(traces))


def _draw(figure: Figure, traces: Mapping[str, Rows], bound: float | None) -> Axes:
    """Returns the objective's panel."""
    keys = ["objective", *_panels(traces)]
    heights = [1.6, *[1] * (len(keys) - 1)]
    column = figure.subplots(len(keys), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    panels: dict[str, Axes] = dict(zip(keys, column, strict=True))
    for place, (name, rows) in enumerate(traces.items()):
        steps, colour = [row["iteration"] for row in rows], COLOURS[place % len(COLOURS)]
        for key, axes in panels.items():
            values = floats([row.get(key) for row in rows])
            if key == "mean_cost":
                axes.plot(steps, values, color=colour, linewidth=0.9, label="mean")
                least = floats([row.get("least_cost") for row in rows])
                axes.plot(steps, least, ":", color=colour, linewidth=1.1, label="least")
            elif not np.isnan(values).all():
                axes.step(steps, values, where="post", color=colour, label=name)
    for key, axes in panels.items():
        axes.set_ylabel(_PANELS.get(key, ""))
        axes.grid(True, axis="y")
    if population := panels.get("mean_cost"):
        population.legend(handles=population.get_lines()[:2], ncols=2)
    top = panels["objective"]
    if bound is not None:
        top.axhline(bound, color=GREY, linestyle="--", label=f"bound: {number(bound)}")
    top.legend()
    column[-1].set_xlabel("Iteration")
    lengths = [max(1, rows[-1]["iteration"]) for rows in traces.values()]
    if max(lengths) > _UNEQUAL_RUNS * min(lengths):
        top.set_xscale("symlog", linthresh=1)
        top.set_xlim(left=0)
        top.xaxis.set_major_formatter("{x:g}")
    else:
        canvas.whole_ticks(top.xaxis)
    return top
