"""The line from above. A U runs down the page and back up, with each station between its legs."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.line import Line
from linebalance.plots import canvas
from linebalance.plots.canvas import ALARM, GREY, INK, PALE, box
from linebalance.plots.heading import answer, headed_figure
from linebalance.plots.kinds import NothingToDraw
from linebalance.plots.stacks import SHADES, legend
from linebalance.views.stations import StationView, Step, after, stations_of
from linebalance.views.wording import amount, number, shortlist

# In inches, from the middle of the stations.
_BAR, _BELT, _TASKS, _ROW, _GAP, _BEND, _TALLEST = 1.05, 1.35, 1.58, 0.165, 0.09, 0.5, 100.0
_WORDLESS = 30.0
_FONT, _SMALLEST_FONT, _CHARACTER = 8.5, 5.0, 0.068
_MOST_NAMES, _NAME_ROOM, _FACT_ROOM, _MOST_ROWS = 80, 40, 32, 40


class _Bay(NamedTuple):
    """A station, with its lines of text: in the middle, and beside the front and back legs."""

    station: StationView
    facts: list[str]
    legs: tuple[list[str], list[str]]

    @property
    def height(self) -> float:
        return _ROW * max(len(self.facts) + 1, *map(len, self.legs)) + 0.16


def layout(result: BalanceResult) -> Figure:
    line, stations = result.line, stations_of(result)
    if not stations:
        raise NothingToDraw("there is no plan to draw")
    is_u, moved = bool(result.legs), set(result.moves or ())
    bays, scale = _fitted(line, stations, moved)
    longest = max(canvas.width_of(text) for bay in bays for leg in bay.legs for text in ["", *leg])
    reach = max(3.2, _TASKS + _CHARACTER * longest + 0.15)
    right = reach if is_u else _BELT
    depth = _length(bays) + _BEND + 0.15
    figure = headed_figure(result, max(6.5, reach + right + 0.1), (depth + 0.45) * scale + 0.6)
    axes = figure.subplots()
    title = answer(result) + ("; * marks a task that moves" if moved else "")
    axes.set(xlim=(-reach, right), ylim=(depth, -0.45 / scale), title=title)
    axes.set_axis_off()

    tops = np.cumsum([0, *(bay.height + _GAP for bay in bays)]).tolist()
    floors = [box(-reach, right, y, y + bay.height) for y, bay in zip(tops, bays, strict=False)]
    axes.add_collection(PolyCollection(floors, facecolors=PALE))
    for top, bay in zip(tops, bays, strict=False):
        _bar(axes, bay.station, top + bay.height / 2 + _ROW * len(bay.facts) / 2)
        if _FONT * scale >= _SMALLEST_FONT:
            _words(axes, bay, top + bay.height / 2, _FONT * scale)
    _conveyor(axes, is_u, tops, scale)
    legend(figure, {kind for station in stations for kind, time in _parts(station).items() if time})
    return figure


def _fitted(
    line: Line, stations: Sequence[StationView], moved: Collection[str]
) -> tuple[list[_Bay], float]:
    """The bays and their scale. A long line gets fewer words, and a very long one none."""
    bays = []
    for station in stations:
        front, back = (_listed(line, station.leg(leg), moved) for leg in (False, True))
        bays.append(_Bay(station, _facts(line, station), (front, back)))
    brief = [bay._replace(facts=[f"{bay.facts[0]}: {_time(line, bay.station)}"]) for bay in bays]
    for choice in (bays, brief):
        if _FONT * (scale := min(1.0, _TALLEST / _length(choice))) >= _SMALLEST_FONT:
            return choice, scale
    return brief, _WORDLESS / _length(brief)


def _length(bays: Sequence[_Bay]) -> float:
    return sum(bay.height + _GAP for bay in bays)


def _time(line: Line, station: StationView) -> str:
    return f"{number(station.load, 2)} of {amount(station.capacity, line.unit, 2)}"


def _facts(line: Line, station: StationView) -> list[str]:
    people = " · ".join(station.crew)
    time = ", ".join([_time(line, station), *station.remarks])
    head = f"Station {station.number}" + (f" ({station.was})" if station.name else "")
    equipment = canvas.wrapped(", ".join(station.equipment), _FACT_ROOM, 3)
    dots = "●" * min(station.operators, 6) + " " if people else ""
    lines = [head, dots + people, *equipment, time]
    return [canvas.label(text, _FACT_ROOM) for text in lines if text]


def _listed(line: Line, steps: Sequence[Step], moved: Collection[str]) -> list[str]:
    """A task a line, as the unit meets them; on a long line, only their ids."""
    ids = [step.task.id + "*" * (step.task.id in moved) for step in steps]
    if len(line.tasks) > _MOST_NAMES:
        return canvas.wrapped(shortlist(ids, len(ids)), _NAME_ROOM, _MOST_ROWS)
    lines = [
        "".join(canvas.wrapped(f"{canvas.label(name, 20)} {step.task.name}", _NAME_ROOM, 1))
        + after(step)
        for name, step in zip(ids, steps, strict=True)
    ]
    return lines[::-1] if steps and steps[0].back else lines


def _parts(station: StationView) -> dict[str, float]:
    front, back = (float(sum(step.time for step in station.leg(leg))) for leg in (False, True))
    setups = float(station.setups)
    return {"task": front, "back leg": back, "setup": setups, "safety margin": station.margin}


def _bar(axes: Axes, station: StationView, middle: float) -> None:
    """The station's time, filled by its work on the front leg, on the back leg, and the rest."""
    parts = _parts(station)
    whole = max(float(station.capacity), sum(parts.values())) or 1
    edges = -_BAR + 2 * _BAR / whole * np.cumsum([0, *parts.values()])
    spans = [(-_BAR, _BAR), *pairwise(edges)]
    colours = ["white", *(SHADES[kind][0] for kind in parts)]
    if station.load > station.capacity:
        spans.append((-_BAR + 2 * _BAR * float(station.capacity) / whole, _BAR))
        colours.append(ALARM)
    boxes = [box(left, right, middle - 0.05, middle + 0.05) for left, right in spans]
    axes.add_collection(PolyCollection(boxes, facecolors=colours))


def _words(axes: Axes, bay: _Bay, middle: float, font: float) -> None:
    def write(lines: list[str], x: float, centre: float, align: str, bold: bool = False) -> None:
        for place, text in enumerate(lines):
            y = centre + _ROW * (place - (len(lines) - 1) / 2)
            weight = "bold" if bold and not place else "normal"
            style: dict[str, Any] = {"fontsize": font, "weight": weight, "in_layout": False}
            axes.text(x, y, text, ha=align, va="center_baseline", **style)

    write(bay.facts, 0, middle - _ROW / 2, "center", bold=True)
    write(bay.legs[0], -_TASKS, middle, "right")
    write(bay.legs[1], _TASKS, middle, "left")


def _conveyor(axes: Axes, is_u: bool, tops: list[float], scale: float) -> None:
    start, end = -0.2 / scale, tops[-1]
    xs, ys = [-_BELT, -_BELT], [start, end + (0 if is_u else 0.2)]
    legs = [(-_BELT, "v", "in: front leg" if is_u else "in")]
    if is_u:
        angle = np.linspace(np.pi, 0, 40)
        xs += [*(_BELT * np.cos(angle)), _BELT]
        ys += [*(end + _BEND * np.sin(angle)), start]
        legs.append((_BELT, "^", "out: back leg"))
    else:
        axes.text(-_BELT, end + 0.3, "out", ha="center", va="top", color=INK)
    axes.plot(xs, ys, color=GREY, linewidth=13, solid_capstyle="butt")
    for x, arrow, words in legs:
        marks = [top - _GAP / 2 for top in tops]
        axes.plot([x] * len(marks), marks, arrow, color="white", markersize=5)
        axes.text(x, start - 0.04, words, ha="center", va="bottom", color=INK)
