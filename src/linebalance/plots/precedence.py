"""The precedence diagram, coloured by station. A long one continues on further rows."""

from collections.abc import Mapping
from math import ceil, sqrt
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.graph import Graph
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.task import Task
from linebalance.modelling.result import AssignmentResult
from linebalance.plots import canvas
from linebalance.plots.arrangement import Point, lay_out
from linebalance.plots.canvas import CHARACTER, FILLS, GREY, PALE, POINTS_PER_INCH, box
from linebalance.plots.heading import headed_figure
from linebalance.views.stations import Step, stations_of
from linebalance.views.wording import number

_FEW_TASKS = 60
# In inches, and square inches.
_GAP, _WIDEST, _LARGEST_AREA = 0.28, 16.0, 900.0
_SMALLEST_FONT = 5.0
# As a share of a row.
_HALF_HEIGHT = 0.41


class _Node(NamedTuple):
    at: Point
    lines: list[str]
    colour: str


def precedence(result: BalanceResult) -> Figure:
    line, plan = result.line, result.assignment or {}
    tasks = _by_station(line, plan)
    index = {task.id: place for place, task in enumerate(tasks)}
    graph = Graph.reduced([index[name] for name in task.predecessors] for task in tasks)
    points, arcs = lay_out(graph, len(tasks))
    timed = not isinstance(result, AssignmentResult)
    steps = {step.task.id: step for station in stations_of(result) for step in station.steps}
    nodes = [
        _Node(
            point, _words(line, task, plan, steps.get(task.id), timed), _colour(plan.get(task.id))
        )
        for task, point in zip(tasks, points, strict=True)
    ]

    font = 8.5 if len(tasks) <= _FEW_TASKS else 7.0
    characters = max(canvas.width_of(text) for node in nodes for text in node.lines)
    node_width = (characters * CHARACTER + 0.6) * font / POINTS_PER_INCH
    column = node_width + _GAP
    half = node_width / column / 2
    row = (max(len(node.lines) for node in nodes) * 1.2 + 0.7) * font / POINTS_PER_INCH
    row /= 2 * _HALF_HEIGHT
    columns = 1 + int(max(x for x, _ in points))
    rows = 1 + 2 * max(abs(y) for course in (points, *arcs) for _, y in course)
    scale = min(1.0, sqrt(_LARGEST_AREA / (columns * column * rows * row)))
    strips = ceil(columns / max(1, _WIDEST // (column * scale)))
    per_strip = ceil(columns / strips)

    spans = [(strip * per_strip - 0.5, (strip + 1) * per_strip - 0.5) for strip in range(strips)]
    reaches = [_reach(points, arcs, *span) for span in spans]
    height = 2 * sum(reaches) * row * scale + 0.15 * strips + 0.7
    width = max(6.0, per_strip * column * scale + 0.2)
    figure = headed_figure(result, width, height)
    panels = figure.subplots(strips, squeeze=False, height_ratios=reaches)[:, 0]
    for axes, (left, right), reach in zip(panels, spans, reaches, strict=True):
        axes.set(xlim=(left, right), ylim=(reach, -reach))
        axes.set_axis_off()
        _draw_arcs(
            axes, [c for c in arcs if c[0][0] < right and c[-1][0] > left], half, font * scale
        )
        _draw_nodes(axes, [node for node in nodes if left < node.at[0] < right], half, font * scale)
    panels[0].set_title(_key(line, bool(plan), strips > 1, timed))
    return figure


def _by_station(line: Line, plan: Mapping[str, int]) -> list[Task]:
    """Each task still follows its predecessors where an invalid plan puts it before them."""
    tasks = line.working_order
    rank: dict[str, int] = {}
    for task in tasks:
        rank[task.id] = max([plan.get(task.id, 0), *(rank[name] for name in task.predecessors)])
    return sorted(tasks, key=lambda task: rank[task.id])


def _words(
    line: Line, task: Task, plan: Mapping[str, int], step: Step | None, timed: bool
) -> list[str]:
    station = [f"S{plan[task.id]}{' back' if step and step.back else ''}"] if plan else []
    if len(line.tasks) > _FEW_TASKS:
        return [canvas.label(task.id, 10), *station]
    name = canvas.wrapped(task.name, min(24, max(14, canvas.longest_word(task.name))), 3)
    time = [number(step.time if step else line.mean_times[task.id], 2)] if timed else []
    facts = " · ".join([*station, *time])
    return [canvas.label(task.id, 14), *name, facts]


def _key(line: Line, planned: bool, wrapped: bool, timed: bool) -> str:
    parts = ["Task", *(["station (S)"] if planned else [])]
    if timed and len(line.tasks) <= _FEW_TASKS:
        parts.append(canvas.with_unit("time", line.unit))
    return ", ".join(parts) + (". Each row continues the one above." if wrapped else "")


def _colour(station: int | None) -> str:
    return PALE if station is None else FILLS[(station - 1) % len(FILLS)]


def _reach(points: list[Point], arcs: list[list[Point]], left: float, right: float) -> float:
    """How far from its middle a strip's tasks and arcs go."""
    heights = [abs(y) for x, y in points if left < x < right]
    for course in arcs:
        if course[0][0] < right and course[-1][0] > left:
            near = [abs(y) for x, y in course if len(course) == 2 or left - 1 < x < right + 1]
            heights.extend(near)
    return max(heights, default=0) + 0.5


def _draw_arcs(axes: Axes, arcs: list[list[Point]], half: float, font: float) -> None:
    head = half + (0.5 - half) * 0.25
    paths = []
    for (x0, y0), *passed, (x1, y1) in arcs:
        lanes = [(x + way * half, y) for x, y in passed for way in (-1, 1)]
        paths.append([(x0 + half, y0), *lanes, (x1 - head, y1)])
    weight = 0.9 if font > 8 else 0.45
    axes.add_collection(LineCollection(paths, colors=GREY, linewidths=weight), autolim=False)
    if paths:
        xs, ys = zip(*{path[-1] for path in paths}, strict=True)
        axes.plot(xs, ys, ">", color=GREY, markersize=font * 0.5, markeredgewidth=0)


def _draw_nodes(axes: Axes, nodes: list[_Node], half: float, font: float) -> None:
    shapes = [
        box(x - half, x + half, y - _HALF_HEIGHT, y + _HALF_HEIGHT)
        for x, y in (node.at for node in nodes)
    ]
    colours = [node.colour for node in nodes]
    axes.add_collection(PolyCollection(shapes, facecolors=colours, zorder=2.5), autolim=False)
    if font >= _SMALLEST_FONT:
        for node in nodes:
            words = "\n".join(node.lines)
            axes.text(*node.at, words, ha="center", va="center", fontsize=font, in_layout=False)
