"""How the exact methods work: their trees, and the LP's fractional assignment."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from linebalance.balancing.result import BalanceResult
from linebalance.plots import canvas
from linebalance.plots.canvas import CHARACTER, FILLS, GREY, INK, PALE, POINTS_PER_INCH
from linebalance.plots.heading import headed_figure
from linebalance.plots.kinds import NothingToDraw
from linebalance.teaching.search import NotShown
from linebalance.views import exact_methods as views
from linebalance.views.trees import SPARED, Branch, TreeView

_FONT = 8.5
# In characters.
_LABEL, _REASON = 24, 48
# In inches.
_LETTER = _FONT * CHARACTER * 0.92 / POINTS_PER_INCH
_LINE, _GAP, _PAD = 0.15, 0.3, 0.06
_FILLS = {"plan": "#b9e4d6", "ended": "#fbdedb", "open": PALE}


class _Placed(NamedTuple):
    branch: Branch
    depth: int
    row: float
    parent_row: float | None


def tree(result: BalanceResult) -> Figure:
    return _trees(result, _view(result, "tree"))


def branching(result: BalanceResult) -> Figure:
    return _trees(result, _view(result, "branching"))


def relaxation(result: BalanceResult) -> Figure:
    view: views.RelaxationView = _view(result, "relaxation")
    if not view.shares:
        raise NothingToDraw("the relaxation has no solution, so there is no plan")
    tasks, stations = len(view.shares), len(view.shares[0])
    width = max(7.5, 1.5 + 0.45 * stations)
    figure = headed_figure(result, width, 1.5 + 0.24 * tasks)
    axes = figure.subplots()
    shades = LinearSegmentedColormap.from_list("share", ["white", FILLS[0]])
    axes.pcolormesh(view.shares, cmap=shades, vmin=0, vmax=1, edgecolors=PALE, linewidth=0.5)
    for row, shares in enumerate(view.shares):
        for column, share in enumerate(shares):
            if said := views.share_in_words(share):
                axes.text(column + 0.5, row + 0.5, said, ha="center", va="center", size=_FONT)
    axes.set_xticks([k + 0.5 for k in range(stations)], [str(k + 1) for k in range(stations)])
    axes.set_yticks([i + 0.5 for i in range(tasks)], [canvas.label(t, 16) for t in view.tasks])
    axes.set(xlabel="Station", ylabel="Task", ylim=(tasks, 0))
    axes.tick_params(length=0)
    _title(axes, width - 1.2, view.heading, " ".join(view.sentences))
    return figure


def _view(result: BalanceResult, kind: str) -> Any:
    try:
        return views.view_of(result, kind)
    except NotShown as reason:
        raise NothingToDraw(str(reason)) from None


def _title(axes: Axes, width: float, *paragraphs: str) -> None:
    room = int(width / _LETTER * _FONT / 9.5)
    lines = [line for text in paragraphs for line in canvas.wrapped(text, room, 4)]
    axes.set_title("\n".join(lines), fontsize=9.5)


def _trees(result: BalanceResult, view: TreeView) -> Figure:
    """From left to right. Each end of a branch has a row, with its reason beside it."""
    placed, rows = _arranged(view)
    words = [_words(each.branch) for each in placed]
    columns = [0.0] * (1 + max(each.depth for each in placed))
    for each, lines in zip(placed, words, strict=True):
        columns[each.depth] = max(columns[each.depth], _width(lines))
    lefts = [sum(columns[:depth]) + depth * _GAP for depth in range(len(columns))]
    reasons = [canvas.wrapped(each.branch.reason, _REASON, 4) for each in placed]
    row_height = max(2, *map(len, words), *map(len, reasons)) * _LINE + 3 * _PAD
    ends = (
        lefts[each.depth] + columns[each.depth] + _width(reason)
        for each, reason in zip(placed, reasons, strict=True)
    )
    width = max([7.5, *ends]) + 0.2

    figure = headed_figure(result, width, rows * row_height + 1.0)
    axes = figure.subplots()
    axes.set(xlim=(-0.02, width - 0.1), ylim=(rows - 0.5, -0.5))
    axes.set_axis_off()
    for each, lines in zip(placed, words, strict=True):
        left, right = lefts[each.depth], lefts[each.depth] + columns[each.depth]
        _draw(axes, each, lines, left, right)
    has_spared = any(each.branch.spared for each in placed)
    key = view.key + f" Dashed: {SPARED}." * has_spared
    _title(axes, width, f"{view.heading}. {key}", view.conclusion)
    return figure


def _arranged(view: TreeView) -> tuple[list[_Placed], float]:
    """Each branch stands on the row of its first child. Also returns the number of rows."""
    row = 0.0

    def place(branch: Branch, depth: int, parent_row: float | None) -> Iterator[_Placed]:
        nonlocal row
        own = row
        yield _Placed(branch, depth, own, parent_row)
        for child in branch.children:
            yield from place(child, depth + 1, own)
        row += not branch.children

    placed: list[_Placed] = []
    for root in view.roots:
        row += 0.4 * bool(placed)
        placed += place(root, 0, None)
    return placed, row


def _width(lines: list[str]) -> float:
    return max(map(canvas.width_of, lines), default=0) * _LETTER + 2 * _PAD


def _words(branch: Branch) -> list[str]:
    return [*canvas.wrapped(branch.label, _LABEL, 2), *filter(None, [branch.figure])]


def _draw(axes: Axes, placed: _Placed, lines: list[str], left: float, right: float) -> None:
    branch, _, row, parent_row = placed
    dashes, ink = ("--", GREY) if branch.spared else ("-", INK)
    text: dict[str, Any] = {"va": "center", "size": _FONT, "in_layout": False}
    if parent_row is not None:
        xs = [left - _GAP, left - _GAP / 2, left - _GAP / 2, left]
        axes.plot(xs, [parent_row, parent_row, row, row], dashes, color=GREY, linewidth=0.9)
    if lines:
        corners = canvas.box(left, right, row - 0.42, row + 0.42)
        fill = _FILLS.get(branch.tone, "white")
        axes.fill(*zip(*corners, strict=True), fc=fill, ec=GREY, ls=dashes, lw=0.7)
        weight = "bold" if parent_row is None else "normal"
        size = _FONT * (0.9 if parent_row is None else 1)
        style: dict[str, Any] = {**text, "color": ink, "weight": weight, "size": size}
        axes.text(left + _PAD, row, "\n".join(lines), **style)
    reason = "\n".join(canvas.wrapped(branch.reason, _REASON, 4))
    colour = GREY if branch.tone == "hidden" else ink
    axes.text((right if lines else left) + _PAD, row, reason, color=colour, **text)
