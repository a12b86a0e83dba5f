"""A variant of the user's own. It is code, so it has no key in a problem file."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.rules.base import Column, Kept, Requirement, Rule, in_words
from linebalance.core.balancing.variants.variant import Variant
from linebalance.core.errors import located

_GOES_WITH = ("variant", "layout", "machines_per_station")
_NEED_LOADS = ('model_load = "each"', "overload", "idle")
_BASE_LOAD = "The sum of the tasks' times in the file. The load is the time that the variant gives."
_ONLY_UP_TO = (
    "The variant reads a station's number and the stations have no limit, so only plans of up to "
)


class OwnVariant(Rule):
    name, line_type, family = "variant", True, "variant"

    def applies(self, line: Line) -> bool:
        return line.variant is not None

    def settle(self, line: Line) -> dict[str, Any]:
        if line.variant is not None and not isinstance(line.variant, Variant):
            given = type(line.variant).__name__
            cause = f"variant must be a Variant, as in Variant(cost=pay), not a {given}"
            raise located(cause, line.source)
        return {}

    def doubts(self, line: Line) -> Iterator[str]:
        if line.variant and line.variant.cost and not (line.minimize or line.then):
            yield "the variant's cost is not what is minimised here"

    def refuse_others(self, line: Line) -> None:
        for name in line.line_types:
            if name not in _GOES_WITH:
                raise located(f"a variant cannot be combined with {name}", line.source)
        for name in _NEED_LOADS if _of(line).time else ():
            if name in (*line.constraints, line.minimize, line.then):
                raise located(f"a variant's time cannot be combined with {name}", line.source)

    def requirements(self, line: Line) -> Iterator[Requirement]:
        if _of(line).allows:
            yield Requirement(("variant",), f"{_of(line).title} must allow every station")

    def relaxed(self, line: Line, kept: Kept) -> dict[str, Any]:
        variant = _of(line)
        if ("variant",) in kept or not variant.allows:
            return {}
        return {"variant": replace(variant, allows=None) if variant.time else None}

    def condition(self, line: Line) -> str:
        variant = _of(line)
        assumed = ["adding a task never lowers a station's time"] if variant.time else []
        for role, share in (("time", variant.least_time), ("cost", variant.least_cost)):
            if share:
                assumed.append(f"a station's {role} is at least the sum of its tasks' least_{role}")
        assuming = f" (assuming that {in_words(assumed, 'and that')})" if assumed else ""
        return variant.title + assuming

    def columns(self, line: Line, plan: Plan, figures: Figures) -> Iterator[Column]:
        if figures.base_loads:
            yield Column("Base load", figures.base_loads, _BASE_LOAD)
        if figures.own_costs and "own" not in (line.minimize, line.then):
            yield cost_column(figures)


def considered_note(stations: int) -> str:
    return f"{_ONLY_UP_TO}{stations} stations were considered."


def stations_considered(notes: Iterable[str]) -> int | None:
    """The count in a result's `considered_note`, to which all that it proves is limited."""
    counts = (note.removeprefix(_ONLY_UP_TO) for note in notes if note.startswith(_ONLY_UP_TO))
    return next((int(count.split()[0]) for count in counts), None)


def cost_column(figures: Figures) -> Column:
    return Column("Own cost", figures.own_costs, "What the variant says that the station costs.")


def _of(line: Line) -> Variant:
    assert line.variant is not None
    return line.variant
