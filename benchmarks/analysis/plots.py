"""A campaign's figures: how soon each method proves, and how good its plans are, and when."""

import json
from collections.abc import Iterator
from itertools import cycle
from math import ceil
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cbook import boxplot_stats
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.ticker import (
    FuncFormatter,
    MaxNLocator,
    NullFormatter,
    NullLocator,
    PercentFormatter,
)

from linebalance.benchmarks.analysis.markup import short_methods
from linebalance.core.errors import InputError, counted
from linebalance.core.files import PathLike
from linebalance.plots.canvas import (
    COLOURS,
    GREY,
    INK,
    label,
    legend_beside,
    new_figure,
    save,
    styled,
)
from linebalance.views.wording import percent

# Methods often share a curve, and a dashed line lets the one beneath show.
_DASHES = ("-", (0, (5, 2)), (0, (1.2, 1.4)), (0, (6, 2, 1, 2)))
_LEAST_FACTOR, _LEAST_GAP, _MOST_TICKS = 10, 0.01, 5
# Below this many seconds, times differ only by noise.
_SHORTEST = 0.001
_MOMENTS, _LONGEST_NAME, _ROUNDING = 400, 48, 1e-9


def draw(kind: str, runs: pd.DataFrame, path: PathLike | None, target: float = 0.0) -> Figure:
    if not isinstance(target, Real) or not 0 <= target < np.inf:
        raise InputError(f"the target must be a gap from 0, such as 0.05, not {target!r}")
    with styled():
        match kind:
            case "profile":
                figure = _profiles(runs)
            case "box":
                figure = _boxes(runs)
            case "convergence":
                figure = _convergence(runs)
            case _:
                figure = _time_to_target(runs, target)
    if path is not None:
        save(figure, path)
    return figure


def _methods(runs: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame, dict[str, Any]]]:
    """Each method's name, runs and style, which is the same in every figure."""
    short = short_methods(runs.method.unique())
    methods = runs.groupby("method", sort=False)
    for (name, own), colour, dashes in zip(methods, cycle(COLOURS), cycle(_DASHES)):
        yield (
            short.get(str(name), str(name)),
            own,
            {"color": colour, "linestyle": dashes, "linewidth": 2},
        )


def _legend(axes: Axes, curves: dict[str, Any]) -> None:
    """A grid's settings differ at the end of their names, so those are shown at more length."""
    legend_beside(axes, list(curves.values()), list(curves))
    legend = axes.get_legend()
    assert legend is not None
    for text, name in zip(legend.get_texts(), curves, strict=True):
        text.set_text(label(name, _LONGEST_NAME))


def _profiles(runs: pd.DataFrame) -> Figure:
    figure = new_figure(10.5, 4)
    times, gaps = figure.subplots(1, 2, sharey=True)
    slowest = 1.5 * np.fmax(runs.ratio.max(), _LEAST_FACTOR)
    widest = 1.08 * np.fmax(runs.proven_gap.max(), _LEAST_GAP)
    curves = {}
    for name, own, style in _methods(runs):
        _staircase(times, own.ratio, 1, slowest, style)
        (curves[name],) = _staircase(gaps, own.proven_gap, 0, widest, style)
    _label_times(times, slowest)
    _label_gaps(gaps, widest)
    _legend(gaps, curves)
    return figure


def _boxes(runs: pd.DataFrame) -> Figure:
    methods = list(_methods(runs))
    figure = new_figure(7.5, 1.3 + 0.42 * len(methods))
    axes = figure.subplots()
    names = []
    for place, (name, own, style) in enumerate(methods):
        gaps = own.reference_gap[np.isfinite(own.reference_gap)]
        names.append(_with_missing(label(name, _LONGEST_NAME), len(own) - len(gaps), "\n"))
        if len(gaps):
            _box(axes, gaps.to_numpy(), place, style["color"])
    axes.set_yticks(range(len(names)), names)
    axes.set(ylim=(len(names) - 0.5, -0.5), xlabel="gap to the reference")
    axes.set_title("Quartiles of all runs; the diamond is the mean")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(True, axis="x")
    return figure


def _box(axes: Axes, values: np.ndarray, place: int, colour: str) -> None:
    """Drawn from its figures, since releases of Matplotlib differ in how to lay a box flat."""
    (box,) = boxplot_stats(values)
    axes.plot([box["whislo"], box["whishi"]], [place] * 2, "|-", color=GREY, zorder=1)
    filling = to_rgba(colour, 0.45)
    axes.barh(place, box["iqr"], 0.55, box["q1"], facecolor=filling, edgecolor=colour, zorder=2)
    axes.vlines(box["med"], place - 0.275, place + 0.275, INK, linewidth=2, zorder=3)
    axes.plot(box["fliers"], [place] * len(box["fliers"]), "o", color=colour, markersize=3)
    axes.plot(box["mean"], place, "D", color=INK, markerfacecolor="white", markersize=5, zorder=4)
    axes.use_sticky_edges = False


def _convergence(runs: pd.DataFrame) -> Figure:
    """A method's curve starts once each of its runs has its first plan, so that it never rises."""
    figure = new_figure(8, 4)
    axes = figure.subplots()
    start, end = _span(runs)
    moments, curves = np.geomspace(start, end, _MOMENTS), {}
    for name, own, style in _methods(runs):
        traces = [trace for trace in map(_gaps_over_time, own.itertuples()) if len(trace)]
        total = np.zeros(_MOMENTS) if traces else np.full(_MOMENTS, np.nan)
        for times, gaps in (trace.T for trace in traces):
            total += np.append(np.nan, gaps)[np.searchsorted(times, moments, side="right")]
        shown = _with_missing(name, len(own) - len(traces), " ")
        (curves[shown],) = axes.step(moments, total / max(1, len(traces)), where="post", **style)
    axes.set(title="Convergence: the best plan so far", ylabel="mean gap to the reference")
    _label_seconds(axes, start, end)
    _legend(axes, curves)
    return figure


def _time_to_target(runs: pd.DataFrame, target: float) -> Figure:
    figure = new_figure(8, 4)
    axes = figure.subplots()
    start, end = _span(runs)
    curves = {}
    for name, own, style in _methods(runs):
        traces = map(_gaps_over_time, own.itertuples())
        hits = (trace[trace[:, 1] <= target + _ROUNDING, 0] for trace in traces)
        times = pd.Series([each[0] if len(each) else np.nan for each in hits])
        (curves[name],) = _staircase(axes, times, start, end, style)
    reached = f"within {percent(target)} of the reference" if target else "at the reference"
    axes.set(title=f"Time to target: a plan {reached}", ylabel="share of runs", ylim=(-0.02, 1.02))
    _label_seconds(axes, start, end)
    _legend(axes, curves)
    return figure


def _gaps_over_time(run: Any) -> np.ndarray:
    """A row of time and gap for each plan of a run. Without a trace, its plan came at its end."""
    points = json.loads(run.trace) if run.trace else [(run.seconds, run.objective, None)]
    times, values = np.array([point[:2] for point in points], dtype=float).reshape(-1, 2).T
    with np.errstate(divide="ignore", invalid="ignore"):
        gaps = np.where(values == run.reference, 0.0, (values - run.reference) / abs(run.reference))
    return np.column_stack([times, gaps])[np.isfinite(gaps)]


def _span(runs: pd.DataFrame) -> tuple[float, float]:
    """From before the first plan until after the last run's end, and at least a factor of ten."""
    firsts = [trace[0, 0] for trace in map(_gaps_over_time, runs.itertuples()) if len(trace)]
    start = max(_SHORTEST, min(firsts, default=0)) / 1.5
    return start, max(1.5 * runs.seconds.max(), _LEAST_FACTOR * start)


def _with_missing(name: str, missing: int, space: str) -> str:
    return f"{name}{space}({counted(missing, 'run')} with no plan)" if missing else name


def _label_seconds(axes: Axes, start: float, end: float) -> None:
    axes.set(xscale="log", xlim=(start, end), xlabel="seconds")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(True)


def _staircase(axes: Axes, values: pd.Series, start: float, end: float, style: Any) -> list[Any]:
    """The share of the runs at or below each value. A run without one is never counted."""
    known = np.sort(values.dropna().to_numpy())
    steps = np.unique([start, *known[known > start], end])
    shares = np.searchsorted(known, steps, side="right") / len(values)
    axes.grid(True)
    return axes.step(steps, shares, where="post", **style)


def _label_times(axes: Axes, slowest: float) -> None:
    axes.set(xscale="log", xlim=(1, slowest), ylim=(-0.02, 1.02), ylabel="share of runs")
    axes.set(title="Performance profile: runs proven", xlabel="within this factor of the fastest")
    powers = range(int(np.log10(slowest)) + 1)
    axes.set_xticks([10.0**power for power in powers[:: ceil(len(powers) / _MOST_TICKS)]])
    axes.xaxis.set_major_formatter(FuncFormatter(_factor))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _factor(factor: float, _: object) -> str:
    power = f"{np.log10(factor):.0f}".translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"{factor:,.0f}×" if factor < 1e5 else f"10{power}×"


def _label_gaps(axes: Axes, widest: float) -> None:
    axes.set(xlim=(0, widest), title="Plan quality: runs with a plan")
    axes.set(xlabel="within this gap of the best proven bound")
    axes.xaxis.set_major_locator(MaxNLocator(_MOST_TICKS, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda gap, _: percent(gap)))
