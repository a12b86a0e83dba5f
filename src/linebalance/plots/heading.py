"""What every picture of a balance says: the line, the question, the answer, and the doubts."""

from collections.abc import Sequence
from typing import Any

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.goal import GOAL_KEYS, cycle_is_free
from linebalance.plots import canvas
from linebalance.plots.canvas import CHARACTER, GREY, POINTS_PER_INCH, Canvas
from linebalance.views import balance_summary as summary
from linebalance.views.model_verdicts import is_model
from linebalance.views.verdicts import in_brief, question, second_in_brief
from linebalance.views.wording import amount, percent, sentence

_FONT, _TITLE_FONT, _MOST_WARNINGS, _AMBER = 9, 12, 3, "#8a5a00"
# In inches.
_LEFT, _TITLE, _ROW = 0.08, 0.32, 0.17


def headed_figure(result: BalanceResult, width: float, height: float) -> Canvas:
    """A figure with `height` inches below its heading."""
    title = summary.title(result.line)
    return figure_under(title, question(result), result.warnings, width, height)


def study_figure(table: Any, width: float, height: float) -> Canvas:
    """The same for a study of one question."""
    facts = table.attrs
    return figure_under(facts.get("title", ""), facts.get("question", ""), (), width, height)


def figure_under(
    title: str, asked: str, doubts: Sequence[str], width: float, height: float
) -> Canvas:
    room = int((width - 2 * _LEFT) * POINTS_PER_INCH / (_FONT * CHARACTER * 0.9))
    warnings = [f"Warning: {sentence(warning)}" for warning in doubts]
    if len(warnings) > _MOST_WARNINGS:
        hidden = len(warnings) - _MOST_WARNINGS + 1
        warnings[_MOST_WARNINGS - 1 :] = [f"The report has {hidden} more warnings."]
    said = [(asked, GREY), *((warning, _AMBER) for warning in warnings)]
    rows = [(row, colour) for text, colour in said for row in canvas.wrapped(text, room, 3)]
    top = _TITLE + _ROW * len(rows) + 0.04
    figure = Canvas(figsize=(width, height + top))
    figure.set_layout_engine("constrained", rect=(0, 0, 1, height / (height + top)))

    def write(text: str, depth: float, **style: Any) -> None:
        figure.text(_LEFT / width, 1 - depth / (height + top), text, va="top", **style)

    write(canvas.label(title, room * _FONT // _TITLE_FONT), _LEFT, fontsize=_TITLE_FONT)
    for place, (row, colour) in enumerate(rows):
        write(row, _TITLE + place * _ROW, fontsize=_FONT, color=colour)
    return figure


def answer(result: BalanceResult) -> str:
    if result.objective is None or result.figures is None:
        return "This plan is not valid"
    parts = summary.sizes_in_words(result)
    if cycle_is_free(result.line, result.goal):
        parts.append(f"cycle time {amount(result.figures.cycle_time, result.line.unit)}")
    efficiency = f"efficiency {percent(result.efficiency)}"
    if result.minimize in GOAL_KEYS:
        parts.append(efficiency)
    else:  # What is proven must stand next to the proof.
        parts += [efficiency, in_brief(result.line, result.minimised.words, result.objective)]
    gap = "not proven best" if result.gap is None else f"gap {percent(result.gap)}"
    proof = "proven best" if result.status == "optimal" else gap
    proof += " for this model" if is_model(result) else ""
    said = ", ".join([*parts, proof])
    return f"{said}; {second}" if (second := second_in_brief(result)) else said
