"""A launch sequence: the workers' movement, the use of parts, and the trade-off between them."""

from math import ceil

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from linebalance.core.arrays import Floats
from linebalance.core.sequencing.mix import Mix
from linebalance.plots import canvas
from linebalance.plots.canvas import ALARM, COLOURS, GREY
from linebalance.plots.heading import figure_under
from linebalance.plots.kinds import NothingToDraw
from linebalance.sequencing.result import SequenceResult
from linebalance.views.sequence_summary import question
from linebalance.views.wording import amount, capital, counted, number

# Cool colours, so that an overload's red stands out.
_WORKERS = ("#8db8e3", "#86d0b8", "#c3b5e2")
_FEW_UNITS, _MOST_PARTS, _MOST_SHAPES = 60, 12, 3000


def movement(result: SequenceResult) -> Figure:
    """A row per unit, on which each worker's stretch of the conveyor is a bar."""
    mix, sequence = result.mix, _sequence(result)
    speed, few = float(mix.conveyor_speed), len(sequence) <= _FEW_UNITS
    visits = np.array([(v.start, v.end, v.overload) for v in result.timeline], dtype=np.float64)
    start, end, overload = speed * visits.T.reshape(3, len(sequence), mix.stations)
    borders = speed * np.array(mix.borders, dtype=np.float64)
    closed = mix.boundaries == "closed"
    stop = end - overload if closed else end

    width = min(16.0, max(8.5, 2 + 0.6 * mix.stations))
    height = min(11.0, 1.6 + 0.22 * len(sequence))
    figure = _figure(mix, "worker movement", width, height + 1.9)
    top, axes = figure.subplots(2, sharex=True, height_ratios=[1.0, height])
    _utility(top, result, borders)
    colours = [_WORKERS[i % len(_WORKERS)] for i in range(mix.stations)] * len(sequence)
    _bars(axes, start, stop, (-0.32, 0.14) if few else (-0.5, 0.5), colours)
    _bars(
        axes, np.maximum(start, end - overload), end, (0.14, 0.34) if few else (-0.5, 0.5), [ALARM]
    )
    axes.vlines(borders, 0.4, len(sequence) + 0.6, color=GREY, linewidth=0.7)
    axes.set(xlim=(0, 1.01 * max(borders[-1], end.max())), ylim=(len(sequence) + 0.6, 0.4))
    axes.set(xlabel="Place along the conveyor", ylabel="Unit, in launch order")
    past = "overload: done by a utility worker" if closed else "overload: work past the border"
    keys = [Patch(color=_WORKERS[0], label="a worker's work"), Patch(color=ALARM, label=past)]
    handles: list[Patch | Line2D] = [*keys]
    if few:
        _walks(axes, start, stop)
        handles.append(Line2D([], [], color=GREY, linestyle=":", label="walk to the next unit"))
        names = [f"{canvas.label(model, 14)} {j:2}" for j, model in enumerate(sequence, 1)]
        axes.set_yticks(range(1, len(sequence) + 1), names, fontsize=8.5)
    figure.legend(handles=handles, loc="outside lower center", ncols=3)
    return figure


def parts(result: SequenceResult) -> Figure:
    """A panel per part. Over many units the steps would vanish, so it shows the difference."""
    mix, sequence = result.mix, _sequence(result)
    names = list(mix.part_totals)
    bills = {m: [float(bill.get(part, 0)) for part in names] for m, bill in mix.bills.items()}
    used = np.cumsum([[0.0] * len(names), *(bills[model] for model in sequence)], axis=0)
    ideal = np.linspace(0, used[-1], len(used))
    shown = np.sort(np.argsort(-((used - ideal) ** 2).sum(axis=0), kind="stable")[:_MOST_PARTS])
    few = len(sequence) <= _FEW_UNITS

    columns = min(len(shown), 4 if few else 2)
    rows = ceil(len(shown) / columns)
    which = f"the {len(shown)} least even of {len(names)} parts" if len(names) > len(shown) else ""
    subject = which or "part use against its ideal rate"
    figure = _figure(mix, subject, 9.0, 1.1 + (1.9 if few else 1.3) * rows)
    panels = figure.subplots(rows, columns, squeeze=False, sharey=not few).ravel()
    for axes, part in zip(panels, shown, strict=False):
        base = 0 if few else ideal[:, part]
        axes.plot(used[:, part] - base, ".-" if few else "-", linewidth=0.9, label="used")
        axes.plot(ideal[:, part] - base, "--", color=COLOURS[2], linewidth=1.1, label="ideal")
        axes.set_title(canvas.label(names[part], 22))
        canvas.whole_ticks(axes.xaxis, 5)
        if used[-1, part] >= 2 and few:
            canvas.whole_ticks(axes.yaxis, 5)
    for axes in panels[len(shown) :]:
        axes.remove()
    if few:
        panels[0].legend()
    figure.supxlabel("Units launched", fontsize=9.5)
    figure.supylabel("Used so far" if few else "Used so far, less the ideal", fontsize=9.5)
    return figure


def pareto(result: SequenceResult) -> Figure:
    if not result.pareto:
        raise NothingToDraw("the result has no Pareto front; ask for one with --pareto")
    utility = [point.utility_time for point in result.pareto]
    smoothing = [point.part_smoothing for point in result.pareto]
    figure = _figure(result.mix, "utility time against part smoothing", 7.5, 4.5)
    axes = figure.subplots()
    axes.step(utility, smoothing, where="post", color=GREY, linewidth=0.8)
    axes.plot(utility, smoothing, "o", markersize=5, label="a sequence that none beats on both")
    if result.utility_time is not None and result.part_smoothing is not None:
        chosen = f"chosen by the weights: {number(result.objective)}"
        point = result.utility_time, result.part_smoothing
        axes.plot(*point, "o", markersize=12, fillstyle="none", color=ALARM, label=chosen)
    state = "proven complete" if result.pareto_complete else "partial: better points may exist"
    axes.set(
        title=f"{counted(len(utility), 'point')}, {state}",
        xlabel=canvas.with_unit("Utility time", result.mix.unit),
        ylabel="Part smoothing",
    )
    axes.grid()
    axes.legend(loc="upper right")
    return figure


def _sequence(result: SequenceResult) -> list[str]:
    if not result.sequence:
        raise NothingToDraw("there is no sequence to draw")
    return result.sequence


def _figure(mix: Mix, subject: str, width: float, height: float) -> Figure:
    title = f"{canvas.label(mix.name)}: {subject}" if mix.name else capital(subject)
    return figure_under(title, question(mix), (), width, height)


def _utility(axes: Axes, result: SequenceResult, borders: Floats) -> None:
    """Each station's overloads in all, over its stretch of the conveyor."""
    middles, times = (borders[:-1] + borders[1:]) / 2, result.station_utility or []
    axes.bar(middles, times, 0.5 * np.diff(borders), color=ALARM)
    total = amount(result.utility_time, result.mix.unit, 2)
    axes.set_title(f"Utility time by station: {total} in all, {result.mix.boundaries} boundaries")
    axes.set_ylim(0, 1.05 * max(times) or 1)
    axes.tick_params(axis="x", length=0)
    names = axes.secondary_xaxis("bottom")
    every = ceil(len(middles) / 30)
    names.set_xticks(middles[::every], [f"S{i + 1}" for i in range(0, len(middles), every)])


def _bars(
    axes: Axes, left: Floats, right: Floats, span: tuple[float, float], colours: list[str]
) -> None:
    """A bar for each unit and station, between two heights about the unit's row."""
    row = np.indices(left.shape)[0] + 1
    low, high = row + span[0], row + span[1]
    corners = np.array([(left, low), (right, low), (right, high), (left, high)])
    shapes = corners.reshape(4, 2, -1).transpose(2, 0, 1)
    many = len(shapes) > _MOST_SHAPES
    bars = PolyCollection(list(shapes), facecolors=colours, linewidths=0, rasterized=many)
    bars.set_antialiased(len(left) <= _FEW_UNITS)
    axes.add_collection(bars, autolim=False)


def _walks(axes: Axes, start: Floats, stop: Floats) -> None:
    walks = [
        [(stop[j, i], j + 1.14), (start[j + 1, i], j + 1.68)]
        for j, i in np.ndindex(len(start) - 1, start.shape[1])
    ]
    axes.add_collection(LineCollection(walks, colors=GREY, linewidths=0.7, linestyles=":"))
