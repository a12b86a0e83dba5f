"""The tables of `curve`, `compare` and `reproduce`."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from linebalance.plots import canvas
from linebalance.plots.canvas import ALARM, COLOURS, FILLS, GREY
from linebalance.plots.heading import study_figure
from linebalance.plots.kinds import NothingToDraw
from linebalance.plots.solving import axis_label, clock_axis, floats
from linebalance.views import front as front_view
from linebalance.views.wording import capital, counted, number, percent

_MOST_LABELLED = 15
_VERDICTS = {
    "matches": FILLS[2],
    "improved on": FILLS[0],
    "not reproducible": FILLS[5],
    "not comparable": FILLS[7],
}


def curve(table: pd.DataFrame) -> Figure:
    solved, along = table.dropna(subset="cycle_time"), table.attrs.get("along", "stations")
    if solved.empty:
        raise NothingToDraw(f"no {along[:-1]} count has a plan")
    figure = canvas.new_figure(7.5, 5.6, table.attrs.get("title", ""))
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[3, 2])
    counts = solved[along]
    size = 5 if len(solved) <= 40 else 3
    top.plot(counts, solved["cycle_time"], "o-", markersize=size, label="best plan")
    _bounds(top, solved, along)
    if "work" in table.attrs:
        even = "the work shared evenly"
        top.plot(counts, table.attrs["work"] / counts, ":", color=GREY, label=even)
    top.set(ylabel=canvas.with_unit("Cycle time", table.attrs.get("unit", "")))
    top.grid(axis="y")
    top.legend()

    best = solved["most_efficient"].astype(bool)
    bottom.bar(counts, solved["efficiency"], color=[FILLS[2 if b else 0] for b in best])
    if best.any():
        first = solved[best].iloc[0]
        words = f"{counted(first[along], along[:-1])}, {percent(first['efficiency'])}"
        bottom.set_title(f"Most efficient (green): {words}")
    bottom.set(xlabel=along.capitalize(), ylabel="Efficiency", ylim=(0, 1.02))
    bottom.yaxis.set_major_formatter(PercentFormatter(1))
    canvas.whole_ticks(bottom.xaxis, 20)
    return figure


def moves(table: pd.DataFrame) -> Figure:
    """The best cycle time for each number of tasks that may move."""
    solved, facts = table.dropna(subset="cycle_time"), table.attrs
    if solved.empty:
        raise NothingToDraw("no number of moves has a plan")
    figure = canvas.new_figure(7.5, 4.2, facts.get("title", ""))
    axes = figure.subplots()
    axes.step(solved["moves"], solved["cycle_time"], "o-", where="post", ms=5, label="best plan")
    _bounds(axes, solved, "moves")
    if (least := facts.get("least_cycle_time")) is not None:
        words = f"bound with any number of moves: {number(least)}"
        axes.axhline(least, color=GREY, linestyle=":", label=words)
    axes.set(
        xlabel="Tasks that may move", ylabel=canvas.with_unit("Cycle time", facts.get("unit", ""))
    )
    axes.set_title(f"The shortest cycle time for {counted(facts['stations'], 'station')}")
    canvas.whole_ticks(axes.xaxis, 20)
    axes.grid(axis="y")
    axes.legend()
    return figure


def front(table: pd.DataFrame) -> Figure:
    """Two objectives against each other."""
    if table.empty:
        raise NothingToDraw("the front has no point")
    facts, proven = table.attrs, table["proven"].to_numpy()
    xs, ys = (floats(list(table[name])) for name in facts["between"])
    figure = canvas.new_figure(7.5, 5.0, facts["title"])
    axes = figure.subplots()
    axes.step(xs, ys, where="post", color=GREY, linewidth=0.8)
    for chosen, label, fill in ((proven, "proven", COLOURS[0]), (~proven, "not proven", "white")):
        if chosen.any():
            axes.plot(xs[chosen], ys[chosen], "o", color=COLOURS[0], mfc=fill, label=label)
    for x, y in zip(xs, ys, strict=True) if len(table) <= _MOST_LABELLED else ():
        where: dict[str, Any] = {"textcoords": "offset points", "fontsize": 8}
        axes.annotate(f"{number(x, 2)}, {number(y, 2)}", (x, y), (5, 5), **where)
    for axis, objective in zip((axes.xaxis, axes.yaxis), facts["objectives"], strict=True):
        axis.set_label_text(axis_label(objective))
        if objective["counts"]:
            canvas.whole_ticks(axis)
    state = "proven complete" if front_view.is_complete(table) else "not proven complete"
    asked = canvas.wrapped(capital(front_view.question(table)), 90, 3)
    axes.set_title("\n".join([*asked, f"{counted(len(table), 'point')}, {state}"]))
    axes.margins(0.1)
    axes.grid()
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def _bounds(axes: Axes, solved: pd.DataFrame, along: str) -> None:
    unproven = solved[solved["status"] != "optimal"]
    if len(unproven):
        words = "bound, where the plan is not proven best"
        axes.plot(unproven[along], unproven["bound"], "_", color=COLOURS[2], ms=9, label=words)


def compare(table: pd.DataFrame) -> Figure:
    """Each run's objective beside the bound, and the time that it took."""
    methods, facts = list(table["method"]), table.attrs
    runs = [run for run in facts.get("runs", ()) if run["method"] in methods]
    if not runs:
        raise NothingToDraw("no method was run")
    figure = study_figure(table, 9.0, 1.6 + 0.38 * len(methods))
    quality, speed = figure.subplots(1, 2, sharey=True, width_ratios=[3, 2])
    rows = [methods.index(run["method"]) for run in runs]
    _dots(quality, rows, [run["objective"] for run in runs], table["mean"])
    _dots(speed, rows, [run["seconds"] for run in runs], table["seconds"])
    if facts.get("bound") is not None:
        bound = f"proven bound: {number(facts['bound'])}"
        quality.axvline(facts["bound"], color=ALARM, linestyle="--", linewidth=1.1, label=bound)
    names = [
        canvas.label(row.method, 24) + ("" if row.plans else f" ({row.status})")
        for row in table.itertuples()
    ]
    quality.set_yticks(range(len(methods)), names)
    quality.set_ylim(len(methods) - 0.5, -0.5)
    quality.set_xlabel(axis_label(facts))
    if facts["counts"]:
        canvas.whole_ticks(quality.xaxis)
    seconds = [run["seconds"] for run in runs if run["seconds"] is not None]
    clock_axis(speed, min(seconds, default=0), max(seconds, default=0))
    figure.legend(*quality.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def reproduce(table: pd.DataFrame) -> Figure:
    """How many of each paper's printed figures got each verdict."""
    papers = list(dict.fromkeys(table["paper"]))
    figure = canvas.new_figure(7.5, 1.7 + 0.45 * len(papers), "The papers' figures, solved afresh")
    axes = figure.subplots()
    left = floats([0] * len(papers))
    for verdict, colour in _VERDICTS.items():
        counts = [((table["paper"] == p) & (table["verdict"] == verdict)).sum() for p in papers]
        bars = axes.barh(range(len(papers)), counts, 0.7, left, color=colour, label=verdict)
        axes.bar_label(bars, [str(count or "") for count in counts], label_type="center")
        left = left + counts
    axes.set_yticks(range(len(papers)), [canvas.label(paper) for paper in papers])
    axes.invert_yaxis()
    axes.set_xlabel("Printed figures")
    canvas.whole_ticks(axes.xaxis)
    figure.legend(loc="outside lower center", ncols=len(_VERDICTS))
    return figure


def _dots(axes: Axes, rows: list[int], values: list[Any], means: pd.Series) -> None:
    axes.plot(floats(values), rows, "o", alpha=0.35, markeredgewidth=0, ms=8, label="a run")
    axes.plot(floats(list(means)), range(len(means)), "|", color=canvas.INK, ms=15, label="mean")
    axes.grid(axis="y")
