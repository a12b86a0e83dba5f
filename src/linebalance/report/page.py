"""What a page holds. All of it is plain text, which the templates escape."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from linebalance.core.result import Result
from linebalance.views.wording import credit


@dataclass(frozen=True)
class PageTable:
    """`right` names the columns of figures, and `badge` one whose words get their colours."""

    headers: Sequence[str]
    rows: Sequence[Sequence[Any]]
    right: Collection[str] = ()
    badge: str | None = None
    caption: str = ""


@dataclass(frozen=True)
class Picture:
    """A plot, drawn only when a report shows it."""

    result: Any
    kind: str | None
    caption: str


@dataclass(frozen=True)
class Section:
    """`units` is a launch order. Those `in_summary` also show in a notebook, without pictures."""

    heading: str
    sentences: Sequence[str] = ()
    bullets: Sequence[str] = ()
    pictures: Sequence[Picture] = ()
    tables: Sequence[PageTable] = ()
    in_summary: bool = False
    units: Sequence[str] = ()


@dataclass(frozen=True)
class Page:
    """`status` colours the verdict, and `warnings` stand beside it."""

    title: str
    subtitle: str
    status: str
    verdict: Sequence[str]
    sections: Sequence[Section]
    figures: Mapping[str, str] = field(default_factory=dict)
    terms: Mapping[str, str] = field(default_factory=dict)
    warnings: Sequence[str] = ()


# In seconds.
_WORTH_A_TRACE = 1.0

BOUND = {
    "Bound": "A value that no plan can beat. A plan that meets it is proven best.",
    "Gap": "How much better another plan could be at most: (plan - bound) / plan.",
}


def argued(page: Page, result: Any) -> Page:
    """With the short argument for a balance's bound, if there is one. It may take seconds."""
    from linebalance.certifying.certify import argument

    about_our_objective = isinstance(result, Result) and result.problem != "model"
    if not about_our_objective or (said := argument(result)) is None:
        return page
    heading = "Why no plan can beat the bound"
    if result.status != "feasible":
        heading = "Why no plan is better" if result.status == "optimal" else "Why there is no plan"
    return replace(page, sections=[Section(heading, [said]), *page.sections])


def how_solved(result: Result, reading: str) -> Section:
    pictures = []
    if result.convergence:
        pictures.append(Picture(result, "convergence", "The best plan after each iteration."))
    elif result.seconds >= _WORTH_A_TRACE:
        pictures.append(Picture(result, "progress", "The optimum lies between the two lines."))
    sentences = [f"{credit(result)} Seed {result.seed}."]
    if result.objective is not None and result.problem != "model":
        sentences.append("A checker that shares no code with the methods recomputed every figure.")
    if reading:
        sentences.append(f"Read as: {reading}")
    return Section("How it was solved", sentences, result.notes, pictures)
