"""Station loads against the cycle time, and volumes against their limit."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.task import Task
from linebalance.plots import canvas
from linebalance.plots.canvas import ALARM, CHARACTER, COLOURS, INK, POINTS_PER_INCH, box
from linebalance.plots.kinds import NothingToDraw
from linebalance.views import balance_summary as summary
from linebalance.views.balance_summary import Gauge
from linebalance.views.wording import amount, counted, number, percent

# In inches.
_MAIN_HEIGHT, _SIDE_HEIGHT, _MARGIN, _WIDEST = 3.4, 1.8, 1.7, 16.0
_HALF_BAR = 0.42
_BLOCKS = ("#8db8e3", "#b9d5f0")
_SMALLEST_FONT, _NAME_FONT, _LARGEST_FONT = 5.0, 8.0, 9.0
_LOWER_CASE = 0.9 * CHARACTER
# In points. Gaps between bars any thinner would shimmer.
_HAIRLINE = 3
_MOST_GROUPED_BARS = 160


def loads(result: BalanceResult) -> Figure:
    line, figures, plan = result.line, result.figures, result.assignment
    if figures is None or plan is None:
        raise NothingToDraw("there is no plan to draw")
    today = line.current_plan or {}
    stations = max([figures.stations, *today.values()])
    at = summary.tasks_by_station(line, plan, figures.stations)
    named = any(task.name for task in line.tasks)
    width = min(_WIDEST, max(7.0, _MARGIN + stations * (1.45 if named else 0.45)))
    bar_width = (width - _MARGIN) / (stations + 0.2) * 2 * _HALF_BAR * POINTS_PER_INCH
    stack = partial(_stack, line=line, cycle=figures.cycle_time, bar_width=bar_width)
    tall = _MAIN_HEIGHT + min(2.0, 0.1 * max(0, max(map(len, at)) - 6))

    panels: list[tuple[float, Callable[[Axes], None]]] = []
    if today:
        before = summary.tasks_by_station(line, today, stations)
        panels.append((tall, partial(stack, at=before, height=tall, title=_today(line, today))))
    panels.append((tall, partial(stack, at=at, height=tall, title=_headline(result, bool(today)))))
    if models := summary.model_gauges(figures):
        panels.append((_SIDE_HEIGHT, partial(_models, gauges=models, unit=line.unit)))
    for gauge in summary.space_gauges(line, figures, at):
        panels.append((_SIDE_HEIGHT, partial(_space, gauge=gauge)))

    heights = [height for height, _ in panels]
    figure = canvas.new_figure(width, sum(heights) + 0.6, summary.title(line))
    column = figure.subplots(len(panels), squeeze=False, height_ratios=heights)[:, 0]
    for axes, (_, draw) in zip(column, panels, strict=True):
        draw(axes)
        axes.set_xlim(0.4, stations + 0.6)
        canvas.whole_ticks(axes.xaxis, int(width * 2.6))
    if today:
        top = max(axes.get_ylim()[1] for axes in column[:2])
        for axes in column[:2]:
            axes.set_ylim(0, top)
    column[-1].set_xlabel("Station")
    return figure


def _headline(result: BalanceResult, compared: bool) -> str:
    if result.objective is None:
        return "This plan is not valid"
    proof = "proven best" if result.status == "optimal" else f"gap {percent(result.gap)}"
    figures = f"{counted(result.stations, 'station')}, efficiency {percent(result.efficiency)}"
    return f"{'New plan: ' if compared else ''}{figures}, {proof}"


def _today(line: Line, today: Mapping[str, int]) -> str:
    absent = len(line.tasks) - len(today)
    return f"Today, without the {counted(absent, 'task')} at no station" if absent else "Today"


def _stack(
    axes: Axes,
    *,
    line: Line,
    at: list[list[Task]],
    cycle: Fraction,
    bar_width: float,
    height: float,
    title: str,
) -> None:
    """A bar per station and a block per task, named where there is room."""
    totals = [float(sum(line.mean_times[task.id] for task in tasks)) for tasks in at]
    top = 1.06 * max(float(cycle), *totals) or 1
    points_per_time = (height - 0.55) * POINTS_PER_INCH / top
    half, edge = (_HALF_BAR, min(0.8, bar_width / 20)) if bar_width > _HAIRLINE else (0.5, 0)
    blocks, colours, idle = [], [], []
    for station, tasks in enumerate(at, 1):
        left, right, low = station - half, station + half, 0.0
        idle.append(box(left, right, 0, float(cycle)))
        for place, task in enumerate(tasks):
            time = float(line.mean_times[task.id])
            blocks.append(box(left, right, low, low + time))
            colours.append(_BLOCKS[place % 2])
            _name(axes, task, (station, low + time / 2), bar_width, time * points_per_time)
            low += time
    axes.add_collection(PolyCollection(idle, facecolors=canvas.PALE))
    axes.add_collection(PolyCollection(blocks, facecolors=colours, edgecolors="white", lw=edge))
    axes.set(ylim=(0, top), ylabel=canvas.with_unit("Load", line.unit), title=title)
    _limit(axes, cycle, f"cycle time\n{canvas.label(amount(cycle, line.unit, 2), 14)}")


def _name(axes: Axes, task: Task, centre: tuple[float, float], width: float, height: float) -> None:
    text = canvas.label(task.id, 16)
    length = CHARACTER * max(3, canvas.width_of(text))
    size = min(_LARGEST_FONT, height * 0.85, width / length)
    if size < _SMALLEST_FONT:
        size = min(_NAME_FONT, width, 0.95 * height / length)
        if size >= _SMALLEST_FONT:
            axes.text(
                *centre, text, ha="center", va="center", fontsize=size, rotation=90, in_layout=False
            )
        return
    small = min(size, _NAME_FONT)
    room = int(width / (_LOWER_CASE * small))
    if task.name and room >= canvas.width_of(text) + 6:
        size, rows = small, max(1, int(height / (1.3 * small)))
        lines = [text, *canvas.wrapped(task.name, room, 4)]
        text = "\n".join(
            lines if len(lines) <= rows else canvas.wrapped(f"{text} {task.name}", room, rows)
        )
    middle = "center" if "\n" in text else "center_baseline"
    axes.text(*centre, text, ha="center", va=middle, fontsize=size, in_layout=False)


def _models(axes: Axes, *, gauges: list[Gauge], unit: str) -> None:
    stations = range(1, len(gauges[0].values) + 1)
    share = 2 * _HALF_BAR / len(gauges)
    colours = [COLOURS[place % len(COLOURS)] for place in range(len(gauges))]
    for place, (gauge, colour) in enumerate(zip(gauges, colours, strict=True)):
        values = list(map(float, gauge.values))
        if len(stations) * len(gauges) <= _MOST_GROUPED_BARS:
            lefts = [k - _HALF_BAR + place * share for k in stations]
            axes.bar(lefts, values, share, align="edge", color=colour)
        else:
            axes.plot(stations, values, ".", color=colour, markersize=4)
    axes.set(ylabel=canvas.with_unit("Load", unit), title="Each model", ylim=(0, None))
    _limit(axes, gauges[0].limit, "")
    canvas.legend_beside(axes, [Patch(color=c) for c in colours], [g.name for g in gauges])


def _space(axes: Axes, *, gauge: Gauge) -> None:
    bars = [box(k - _HALF_BAR, k + _HALF_BAR, 0, float(v)) for k, v in enumerate(gauge.values, 1)]
    axes.add_collection(PolyCollection(bars, facecolors=COLOURS[7]))
    top = 1.08 * float(max(gauge.limit or 0, *gauge.values)) or 1
    axes.set(ylim=(0, top), title=canvas.label(gauge.name))
    _limit(axes, gauge.limit, f"limit\n{number(gauge.limit, 2)}")


def _limit(axes: Axes, limit: Fraction | None, words: str) -> None:
    if limit is None:
        return
    axes.axhline(float(limit), color=ALARM, linestyle="--", linewidth=1.1)
    axes.annotate(
        words, (1, float(limit)), (4, 0), axes.get_yaxis_transform(), "offset points",
        va="center", color=INK, fontsize=9,
    )  # fmt: skip
