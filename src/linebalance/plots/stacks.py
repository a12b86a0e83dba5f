"""A bar per station and a block per task, under the time that the station has."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from linebalance.core.balancing.task import Task
from linebalance.plots import canvas
from linebalance.plots.canvas import ALARM, CHARACTER, INK, POINTS_PER_INCH, box
from linebalance.views.stations import StationView

HALF_BAR = 0.44
# For each kind of block, two shades that alternate.
SHADES = {
    "task": ("#8db8e3", "#b9d5f0"),
    "back leg": ("#7fcdb5", "#b2e2d3"),
    "task that moves": ("#eec45f", "#f6dfa4"),
    "setup": ("#6b7785", "#6b7785"),
    "safety margin": ("#d9c2e0", "#d9c2e0"),
}

_SMALLEST_FONT, _NAME_FONTS, _LARGEST_FONT = 5.0, (8.0, 7.5, 7.0, 6.5), 9.0
_LOWER_CASE = 0.92 * CHARACTER
# In points. Gaps between bars any thinner would shimmer.
_HAIRLINE = 3


class BarScale(NamedTuple):
    """A bar's width in points, the panel's height in inches, and the time at its top."""

    bar_width: float
    height: float
    top: float


def stack(
    axes: Axes, stations: Sequence[StationView], scale: BarScale, moved: Collection[str]
) -> set[str]:
    """Returns the kinds of block that it drew."""
    width = scale.bar_width
    points_per_time = (scale.height - 0.55) * POINTS_PER_INCH / scale.top
    half, edge = (HALF_BAR, min(0.8, width / 20)) if width > _HAIRLINE else (0.5, 0)
    blocks, colours, idle, kinds = [], [], [], set()
    for station in stations:
        left, right, low = station.number - half, station.number + half, 0.0
        idle.append(box(left, right, 0, float(station.capacity)))
        parts: list[tuple[str, int, float, Task | None]] = []
        for place, step in enumerate(station.steps):
            kind = (
                "task that moves" if step.task.id in moved else "back leg" if step.back else "task"
            )
            parts.append((kind, place % 2, float(step.time), step.task))
            parts.append(("setup", 0, float(step.setup), None))
        for kind, shade, time, task in (*parts, ("safety margin", 0, station.margin, None)):
            if task is not None:
                _name(axes, task, (station.number, low + time / 2), width, time * points_per_time)
            if time:
                blocks.append(box(left, right, low, low + time))
                colours.append(SHADES[kind][shade])
                kinds.add(kind)
            low += time
    axes.add_collection(PolyCollection(idle, facecolors=canvas.PALE))
    axes.add_collection(PolyCollection(blocks, facecolors=colours, edgecolors="white", lw=edge))
    axes.set_ylim(0, scale.top)
    return kinds


def limit(axes: Axes, limits: Sequence[Fraction], words: str, at: Fraction | None = None) -> None:
    """A dashed line at each station's limit, with words beside the height `at`."""
    heights = [float(each) for each in limits]
    edges = [k + 0.5 for k in range(len(heights) + 1)]
    axes.step(edges, [*heights, heights[-1]], "--", where="post", color=ALARM, linewidth=1.1)
    axes.annotate(
        words, (edges[-1] + 0.1, heights[-1] if at is None else float(at)), (4, 0),
        textcoords="offset points", va="center", color=INK, fontsize=9, annotation_clip=False,
    )  # fmt: skip


def legend(figure: Figure, kinds: Collection[str]) -> None:
    """What the colours mean, unless there are only tasks."""
    shown = [kind for kind in SHADES if kind in kinds]
    if shown and shown != ["task"]:
        names = ["front leg" if kind == "task" and "back leg" in kinds else kind for kind in shown]
        handles = [Patch(color=SHADES[kind][0]) for kind in shown]
        figure.legend(handles, names, loc="outside lower center", ncols=len(shown), handlelength=1)


def _name(axes: Axes, task: Task, centre: tuple[float, float], width: float, height: float) -> None:
    text = canvas.label(task.id, 16)
    length = CHARACTER * max(3, canvas.width_of(text))
    size = min(_LARGEST_FONT, height * 0.85, width / length)
    if size < _SMALLEST_FONT:
        size = min(_NAME_FONTS[0], width, 0.95 * height / length)
        if size >= _SMALLEST_FONT:
            axes.text(
                *centre, text, ha="center", va="center", fontsize=size, rotation=90, in_layout=False
            )
        return
    if task.name:
        text, size = _with_its_name(text, task.name, width, height, size)
    middle = "center" if "\n" in text else "center_baseline"
    axes.text(*centre, text, ha="center", va=middle, fontsize=size, in_layout=False)


def _with_its_name(
    text: str, name: str, width: float, height: float, size: float
) -> tuple[str, float]:
    """In the largest font that holds the whole name; else with as many whole words as fit."""
    best = text, min(size, _NAME_FONTS[0])
    for font in (min(size, font) for font in _NAME_FONTS):
        room, rows = int(width / (_LOWER_CASE * font)), max(1, int(height / (1.25 * font)))
        own = canvas.wrapped(name, room, min(4, rows - 1))
        for lines in ([text, *own], canvas.wrapped(f"{text} {name}", room, rows)):
            said = "\n".join(lines)
            if len(said) > len(text) + 1 and not said.endswith("…"):
                return said, font
            if len(said) > len(best[0]) + 1:
                best = said, font
    return best
