"""Stations with two hands: a timeline for each, with a row for each hand."""

from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.task import Task
from linebalance.plots import canvas, panels
from linebalance.plots.canvas import ALARM, CHARACTER, GREY, INK, PALE, POINTS_PER_INCH, box
from linebalance.plots.heading import answer, headed_figure
from linebalance.plots.kinds import NothingToDraw
from linebalance.views.stations import StationView, stations_of
from linebalance.views.timelines import Lane
from linebalance.views.wording import amount

# In inches.
_WIDTH, _MARGIN, _ROW, _TALLEST = 10.0, 1.5, 0.3, 24.0
_GAP = 0.45  # between stations, in rows
_FONT, _SMALLEST_FONT = 8.5, 5.0
_COLOURS = {"idle": PALE, "wait": "#f6dfa4", "task": "#9cc3e8", "task for both": "#7fcdb5"}


def timelines(result: BalanceResult) -> Figure:
    line, figures, stations = result.line, result.figures, stations_of(result)
    if figures is None:
        raise NothingToDraw("there is no plan to draw")
    cycle, rows = float(figures.cycle_time), len(stations) * (2 + _GAP)
    latest = max((float(slot.end) for slots in figures.schedules for slot in slots), default=0.0)
    right = 1.01 * max(cycle, latest) or 1.0
    row = min(_ROW, _TALLEST / rows)
    below = panels.below(result, stations, (_WIDTH - _MARGIN) / len(stations) * POINTS_PER_INCH)
    heights = [rows * row + 0.9, *(height for height, _ in below)]
    figure = headed_figure(result, _WIDTH, sum(heights) + 0.4)
    axes, *others = figure.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0]

    font = min(_FONT, 0.7 * row * POINTS_PER_INCH)
    characters = (_WIDTH - _MARGIN) * POINTS_PER_INCH / right / (font * CHARACTER)
    tasks = {task.id: task for task in line.tasks}
    blocks: dict[str, list[Any]] = {kind: [] for kind in _COLOURS}
    for top, lane in _rows(stations):
        blocks["idle"] += [box(0, cycle, top, top + 1)] * bool(lane.slots)
        for wait, slot in lane.with_waits():
            start, end = float(slot.start), float(slot.end)
            blocks["wait"] += [box(start - float(wait), start, top, top + 1)] * bool(wait)
            if len(slot.hands) == 2 and lane.hand != stations[0].lanes[0].hand:
                continue  # it is drawn with the first row
            kind, bottom = ("task", top + 1) if len(slot.hands) == 1 else ("task for both", top + 2)
            blocks[kind].append(box(start, end, top, bottom))
            if font >= _SMALLEST_FONT:
                words = _label(tasks[slot.task], int((end - start) * characters))
                middle = ((start + end) / 2, (top + bottom) / 2)
                axes.text(*middle, words, ha="center", va="center", fontsize=font, clip_on=True)
    kinds = [kind for kind in _COLOURS if blocks[kind]]
    for kind in kinds:
        edges: dict[str, Any] = {"edgecolors": "white", "linewidths": min(0.9, 4 * row)}
        axes.add_collection(PolyCollection(blocks[kind], facecolors=_COLOURS[kind], **edges))
    axes.axvline(cycle, color=ALARM if latest > cycle else INK, linewidth=1.2)
    within = f"Time within the cycle of {canvas.label(amount(figures.cycle_time, line.unit, 2))}"
    axes.set(
        xlim=(0, right), ylim=(rows - _GAP / 2, -_GAP / 2), xlabel=within, title=answer(result)
    )
    _name_rows(axes, stations, font)

    for panel, (_, draw) in zip(others, below, strict=True):
        canvas.whole_ticks(panel.xaxis, int(_WIDTH * 2.6))
        draw(panel)
        panel.set(xlim=(0.4, len(stations) + 0.6), xlabel="Station")
    patches = [Patch(facecolor=_COLOURS[kind], label=kind) for kind in reversed(kinds)]
    figure.legend(handles=patches, loc="outside lower center", ncols=len(patches))
    return figure


def _rows(stations: Sequence[StationView]) -> Iterator[tuple[float, Lane]]:
    """Each lane, with the place of its top edge."""
    for place, station in enumerate(stations):
        for hand, lane in enumerate(station.lanes):
            yield place * (2 + _GAP) + hand, lane


def _label(task: Task, room: int) -> str:
    """Its id if that fits, with as much of its name as does."""
    if canvas.width_of(task.id) > room:
        return ""
    has_room = task.name and room >= canvas.width_of(task.id) + 6
    return canvas.label(f"{task.id}: {task.name}" if has_room else task.id, room)


def _name_rows(axes: Axes, stations: Sequence[StationView], font: float) -> None:
    """On a line too long to name its rows, some stations have their numbers."""
    legible = font >= _SMALLEST_FONT
    shown = stations if legible else stations[:: len(stations) // 40 + 1]
    names = [f"Station {s.number}" + f"\n{canvas.label(s.was, 14)}" * bool(s.was) for s in shown]
    axes.set_yticks([(s.number - 1) * (2 + _GAP) + 1 for s in shown], names, fontsize=_FONT)
    axes.tick_params(axis="y", which="both", length=0)
    if legible:
        tops, lanes = zip(*_rows(stations), strict=True)
        hands = [lane.hand for lane in lanes]
        axes.set_yticks([top + 0.5 for top in tops], hands, minor=True, fontsize=font, color=GREY)
        axes.tick_params(axis="y", which="major", pad=40)
