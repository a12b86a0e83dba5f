"""A campaign's two profiles: how soon each method proves, and how close its plans come."""

from itertools import cycle
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator, PercentFormatter

from linebalance.core.files import PathLike
from linebalance.plots.canvas import COLOURS, legend_beside, new_figure, save, styled
from linebalance.views.wording import percent

# Methods often share a curve, and a dashed line lets the one beneath show.
_DASHES = ("-", (0, (5, 2)), (0, (1.2, 1.4)), (0, (6, 2, 1, 2)))
_LEAST_FACTOR, _LEAST_GAP, _MOST_TICKS = 10, 0.01, 5


def plot_profiles(runs: pd.DataFrame, path: PathLike | None) -> Figure:
    with styled():
        figure = new_figure(10.5, 4)
        times, gaps = figure.subplots(1, 2, sharey=True)
        slowest = 1.5 * np.fmax(runs.ratio.max(), _LEAST_FACTOR)
        widest = 1.08 * np.fmax(runs.proven_gap.max(), _LEAST_GAP)
        handles, names = [], []
        methods = runs.groupby("method", sort=False)
        for (name, own), colour, dashes in zip(methods, cycle(COLOURS), cycle(_DASHES)):
            style = {"color": colour, "linestyle": dashes, "linewidth": 2}
            _staircase(times, own.ratio, 1, slowest, style)
            handles += _staircase(gaps, own.proven_gap, 0, widest, style)
            names.append(str(name))
        _label_times(times, slowest)
        _label_gaps(gaps, widest)
        legend_beside(gaps, handles, names)
    if path is not None:
        save(figure, path)
    return figure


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
