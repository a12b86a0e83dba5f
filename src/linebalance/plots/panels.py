"""The panels under the loads: each model, the chance of finishing on time, equipment and totals."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from statistics import NormalDist
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules.base import Equipment
from linebalance.plots import canvas
from linebalance.plots.canvas import ALARM, COLOURS, FILLS, box
from linebalance.plots.stacks import HALF_BAR, limit
from linebalance.views.stations import Gauge, StationView, equipment, model_gauges, other_gauges
from linebalance.views.wording import number, percent

# In inches.
_HEIGHT, _TYPE_ROW = 1.8, 0.22
# The points from one station to the next that a count, and a percentage, need.
_ROOM_FOR_A_COUNT, _ROOM_FOR_A_SHARE = 9, 42
_MOST_GROUPED_BARS, _MOST_TYPES = 160, 40


def below(
    result: BalanceResult, stations: Sequence[StationView], pitch: float
) -> Iterator[tuple[float, Callable[[Axes], None]]]:
    """Each panel's height, and what draws it."""
    line, figures = result.line, result.figures
    assert figures is not None
    if figures.on_time:
        yield _HEIGHT, partial(_on_time, line=line, stations=stations, pitch=pitch)
    for fitted in equipment(figures):
        height = 0.5 + _TYPE_ROW * min(len(fitted.needed), _MOST_TYPES)
        yield height, partial(_equipment, fitted=fitted, stations=stations, pitch=pitch)
    if models := model_gauges(figures, stations):
        yield _HEIGHT, partial(_models, gauges=models, unit=line.unit)
    for gauge in other_gauges(result):
        yield _HEIGHT, partial(_totals, gauge=gauge, pitch=pitch)


def _on_time(axes: Axes, *, line: Line, stations: Sequence[StationView], pitch: float) -> None:
    chances = [station.on_time or 0.0 for station in stations]
    asked = NormalDist().cdf(float(line.z or 0))
    axes.plot(range(1, len(chances) + 1), chances, "o", color=COLOURS[0], ms=min(6, 1 + pitch / 3))
    for k, chance in enumerate(chances if pitch >= _ROOM_FOR_A_SHARE else (), 1):
        where: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "fontsize": 8}
        axes.annotate(percent(chance), (k, chance), (0, 6), **where)
    axes.axhline(asked, color=ALARM, linestyle="--", linewidth=1.1)
    words = f"asked for\n{percent(asked)}"
    axes.annotate(
        words, (1, asked), (4, 0), axes.get_yaxis_transform(), "offset points", va="center"
    )
    spread = max(1e-4, 1 - min(asked, *chances))
    axes.set(ylim=(1 - 1.2 * spread, 1 + 0.3 * spread), title="Chance of finishing on time")
    axes.yaxis.set_major_formatter(FuncFormatter(lambda p, _: percent(p) if p < 1 + 1e-9 else ""))


def _equipment(
    axes: Axes, *, fitted: Equipment, stations: Sequence[StationView], pitch: float
) -> None:
    needed = fitted.needed
    rows = {name: row for row, name in enumerate(list(needed)[:_MOST_TYPES])}
    uses = [(s, rows[name]) for s in stations for name in fitted.at[s.number - 1] if name in rows]
    cells = [box(s.number - HALF_BAR, s.number + HALF_BAR, y - 0.4, y + 0.4) for s, y in uses]
    axes.add_collection(PolyCollection(cells, facecolors=[FILLS[y % len(FILLS)] for _, y in uses]))
    for station, row in uses if pitch >= _ROOM_FOR_A_COUNT else ():
        count = str(station.operators)
        axes.text(station.number, row, count, ha="center", va="center_baseline", fontsize=8)
    axes.set_yticks(range(len(rows)), [f"{needed[m]} × {canvas.label(m, 20)}" for m in rows])
    axes.yaxis.tick_right()
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="y")
    axes.set(ylim=(len(rows) - 0.5, -0.5), title=f"{fitted.title}: {sum(needed.values())} in all")


def _models(axes: Axes, *, gauges: list[Gauge], unit: str) -> None:
    stations = range(1, len(gauges[0].values) + 1)
    share = 2 * HALF_BAR / len(gauges)
    colours = [COLOURS[place % len(COLOURS)] for place in range(len(gauges))]
    for place, (gauge, colour) in enumerate(zip(gauges, colours, strict=True)):
        values = list(map(float, gauge.values))
        if len(stations) * len(gauges) <= _MOST_GROUPED_BARS:
            lefts = [k - HALF_BAR + place * share for k in stations]
            axes.bar(lefts, values, share, align="edge", color=colour)
        else:
            axes.plot(stations, values, ".", color=colour, markersize=4)
    if gauges[0].limits:
        limit(axes, gauges[0].limits, "")
    axes.set(ylabel=canvas.with_unit("Load", unit), title="Each model", ylim=(0, None))
    canvas.legend_beside(axes, [Patch(color=c) for c in colours], [g.name for g in gauges])


def _totals(axes: Axes, *, gauge: Gauge, pitch: float) -> None:
    bars = [box(k - HALF_BAR, k + HALF_BAR, 0, float(v)) for k, v in enumerate(gauge.values, 1)]
    axes.add_collection(PolyCollection(bars, facecolors=COLOURS[7]))
    top = 1.2 * float(max([*(gauge.limits or ()), *gauge.values])) or 1
    axes.set(ylim=(0, top), title=canvas.label(gauge.name))
    if gauge.limits:
        limit(axes, gauge.limits, f"limit\n{number(gauge.limits[0], 2)}")
    elif pitch >= _ROOM_FOR_A_SHARE:
        for k, value in enumerate(gauge.values, 1):
            axes.text(k, float(value), number(value, 2), ha="center", va="bottom", fontsize=8)
