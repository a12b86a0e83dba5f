"""Station loads against the cycle time, above a panel for all else that a station has."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.line import Line
from linebalance.core.numbers import RateTime
from linebalance.plots import canvas, panels
from linebalance.plots.canvas import CHARACTER, POINTS_PER_INCH
from linebalance.plots.heading import answer, headed_figure
from linebalance.plots.kinds import NothingToDraw
from linebalance.plots.stacks import HALF_BAR, BarScale, legend, limit, stack
from linebalance.views.changes import Change, change
from linebalance.views.stations import StationView, stations_of
from linebalance.views.wording import amount, counted, percent

# In inches.
_MAIN_HEIGHT, _MARGIN, _WIDEST, _TICK_ROW = 3.4, 1.7, 16.0, 0.15
_TICK_FONT = 8.5
_COUNT = re.compile(r"^(\d+) [a-z]+$")


def loads(result: BalanceResult) -> Figure:
    line, figures, stations = result.line, result.figures, stations_of(result)
    if figures is None:
        raise NothingToDraw("there is no plan to draw")
    changed = change(result) if line.current_plan != result.assignment else None
    today = changed.today if changed else []
    count = max(len(stations), len(today))
    named = any(task.name for task in line.tasks)
    wordy = any(_under(station) for station in stations)
    width = min(_WIDEST, max(7.0, _MARGIN + count * (1.45 if named else 0.85 if wordy else 0.45)))
    pitch = (width - _MARGIN) / (count + 0.2) * POINTS_PER_INCH
    most = max(len(station.steps) for station in stations)
    tall = _MAIN_HEIGHT + min(2.0, 0.1 * max(0, most - 6) + 0.6 * (named and width == _WIDEST))
    top = max(max(float(s.capacity), float(s.load) + s.margin) for s in (*stations, *today))
    scale = BarScale(pitch * 2 * HALF_BAR, tall, 1.06 * top or 1)
    moved = set(result.moves or ())
    kinds: set[str] = set()

    def bars(axes: Axes, at: Sequence[StationView], cycle: Fraction | None, title: str) -> None:
        kinds.update(stack(axes, at, scale, moved))
        axes.set(ylabel=canvas.with_unit("Load", line.unit), title=title)
        _ticks(axes, at, pitch)
        if cycle is not None:
            words = f"cycle time\n{canvas.label(amount(cycle, line.unit, 2), 14)}"
            if isinstance(cycle, RateTime):
                words += f"\n{canvas.label(cycle.rate, 14)}"
            each = "\nper operator" * any(station.operators > 1 for station in at)
            limit(axes, [station.capacity for station in at], words + each, cycle)

    rows: list[tuple[float, Callable[[Axes], None]]] = []
    title = answer(result)
    if changed:
        before = changed.before.cycle_time if changed.before else None
        rows.append((tall, partial(bars, at=today, cycle=before, title=_today(line, changed))))
        title = f"New plan: {title}"
    rows.append((tall, partial(bars, at=stations, cycle=figures.cycle_time, title=title)))
    ticks = len(rows) * _TICK_ROW * max(len(_under(station)) for station in stations)
    rows += panels.below(result, stations, pitch)

    heights = [height for height, _ in rows]
    figure = headed_figure(result, width, sum(heights) + ticks + 0.4)
    column = figure.subplots(len(rows), squeeze=False, height_ratios=heights)[:, 0]
    for axes, (_, draw) in zip(column, rows, strict=True):
        canvas.whole_ticks(axes.xaxis, int(width * 2.6))
        draw(axes)
        axes.set_xlim(0.4, count + 0.6)
    for axes in column[1:] if count > len(stations) else ():
        axes.set_xticks([tick for tick in axes.get_xticks() if 1 <= tick <= len(stations)])
    column[-1].set_xlabel("Station")
    legend(figure, kinds)
    return figure


def _today(line: Line, changed: Change) -> str:
    if changed.before is None:
        absent = len(line.tasks) - len(line.current_plan or ())
        return f"Today, without the {counted(absent, 'task')} at no station"
    stations = counted(changed.before.stations, "station")
    return f"Today: {stations}, efficiency {percent(changed.before.efficiency)}"


def _under(station: StationView, brief: bool = False) -> list[str]:
    """What stands under a station's number. In `brief`, "2 operators" becomes "×2"."""
    crew = [_COUNT.sub(r"×\1", said) for said in station.crew] if brief else station.crew
    return list(filter(None, [station.was, *crew]))


def _ticks(axes: Axes, stations: Sequence[StationView], pitch: float) -> None:
    """Names stand level if they fit, else upright, and are left out if there is no room at all."""
    room = int(pitch / (_TICK_FONT * CHARACTER))
    brief = room < len("2 operators")
    labels = [
        [str(s.number), *(canvas.label(text, max(room, 20)) for text in _under(s, brief))]
        for s in stations
    ]
    if pitch < 1.2 * _TICK_FONT or all(len(label) == 1 for label in labels):
        return
    level = all(canvas.width_of(text) <= room for label in labels for text in label)
    axes.set_xticks(
        [station.number for station in stations],
        [("\n" if level else " ").join(label) for label in labels],
        fontsize=_TICK_FONT,
        rotation=0 if level else 90,
    )
