"""A printed figure beside ours, and the verdict that follows from the two."""

from collections.abc import Sequence
from typing import NamedTuple

from linebalance.core.result import Result
from linebalance.views.wording import NOTHING, number, percent

MATCHES, IMPROVED, NOT_REPRODUCIBLE = "matches", "improved on", "not reproducible"
NOT_COMPARABLE = "not comparable"

Ours = float | Sequence[float] | None


class Figure(NamedTuple):
    """With nothing printed, there is no verdict."""

    figure: str
    printed: str
    ours: str
    verdict: str = ""
    reason: str = ""


def same(label: str, printed: str, ours: Ours, why_not: str = "") -> Figure:
    """A figure, or a list of them, that ours should equal to the printed digits."""
    if _rounds_to(printed, ours):
        return Figure(label, printed, spelled(ours), MATCHES)
    return Figure(label, printed, spelled(ours), NOT_REPRODUCIBLE, why_not)


def at_most(label: str, printed: str, ours: float | None, why: str = "") -> Figure:
    """An answer to the paper's own question, where less is better. `why` explains a difference."""
    figure = same(label, printed, ours, why)
    if figure.verdict != MATCHES and ours is not None and ours < float(printed):
        return figure._replace(verdict=IMPROVED)
    return figure


def incomparable(label: str, printed: str, ours: Ours, why: str) -> Figure:
    """Ours answers another question, or was timed on another machine: less is no improvement."""
    return Figure(label, printed, spelled(ours), NOT_COMPARABLE, why)


def claim(label: str, printed: str, ours: str, holds: bool, why_not: str = "") -> Figure:
    """A statement of the paper's, tested."""
    if holds:
        return Figure(label, printed, ours, MATCHES)
    return Figure(label, printed, ours, NOT_REPRODUCIBLE, why_not)


def unprinted(label: str, ours: Ours | str, remark: str = "") -> Figure:
    """A figure that the paper does not give."""
    return Figure(label, "", ours if isinstance(ours, str) else spelled(ours), reason=remark)


def proven(figure: Figure, has_proof: bool | None) -> Figure:
    """An optimum, marked if its proof did not come in time."""
    return figure if has_proof else figure._replace(ours=f"{figure.ours} (not proven)")


def gap_to_optimum(label: str, runs: Sequence[Result], optimum: Result) -> Figure:
    """How far a stochastic method's runs are from the proven bound."""
    values, bound = [run.objective for run in runs if run.objective is not None], optimum.bound
    if not values or bound is None:
        return unprinted(label, NOTHING)
    gaps = [(value - bound) / value for value in values]
    if len(runs) == 1:
        return unprinted(label, percent(gaps[0]))
    return unprinted(
        label,
        f"best {percent(min(gaps))}, mean {percent(sum(gaps) / len(gaps))}; "
        f"{gaps.count(0)} of {len(runs)} runs optimal",
    )


def in_percent(share: float | None) -> float | None:
    return None if share is None else round(100 * share, 2)


def spelled(ours: Ours) -> str:
    return ", ".join(map(number, ours)) if isinstance(ours, Sequence) else number(ours)


def _rounds_to(printed: str, ours: Ours) -> bool:
    texts, values = printed.split(", "), ours if isinstance(ours, Sequence) else [ours]
    return len(texts) == len(values) and all(
        value is not None and f"{value:.{len(text.partition('.')[2])}f}" == text
        for text, value in zip(texts, values, strict=True)
    )
