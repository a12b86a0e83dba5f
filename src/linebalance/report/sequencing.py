"""The page for a launch sequence."""

from collections.abc import Iterator
from dataclasses import replace

from linebalance.balancing.result import BalanceResult
from linebalance.core.numbers import exact
from linebalance.core.sequencing.advice import rounded_up
from linebalance.core.sequencing.mix import Mix
from linebalance.report import balancing
from linebalance.report.page import BOUND, Page, PageTable, Picture, Section, how_solved
from linebalance.sequencing.result import SequenceResult
from linebalance.views import sequence_summary as summary
from linebalance.views.wording import counted, number, sentence, shortlist

_LISTED_UNITS = 40

_TERMS = {
    "Part set": "The smallest run of units with the models in the ratio of their demands.",
    "Utility time": "The work that goes past the stations' borders, summed over the sequence.",
    "Needed length": "The length at which this order has no utility time in the whole plan.",
    "Part smoothing": "The summed squared differences between the parts' use and an even rate.",
    "Objective": "Utility time and part smoothing, weighted and added: the lower, the better.",
    **BOUND,
}


def page(result: SequenceResult) -> Page:
    mix = result.mix
    sections = _of_the_sequence(result, result.sequence) if result.sequence else ()
    own = Page(
        title=summary.title(mix),
        subtitle=summary.question(mix),
        status=result.status,
        verdict=[summary.verdict(result), *summary.cost_of_repeats(result)],
        warnings=summary.warnings(result),
        figures=summary.key_figures(result) if result.sequence else {},
        sections=[*sections, how_solved(result, mix.reading)],
        terms=_TERMS,
    )
    return own if result.balance is None else _with_balance(own, result.balance)


def _with_balance(own: Page, balance: BalanceResult) -> Page:
    """The sequence's page, and then that of the balance which it needs."""
    other = balancing.page(balance)
    asked = Section("The balance", [sentence(other.subtitle), *other.verdict], in_summary=True)
    sections = [replace(each, heading=f"The balance: {each.heading}") for each in other.sections]
    return replace(
        own,
        verdict=[*own.verdict, summary.needs_balance(balance)],
        sections=[*own.sections, asked, *sections],
        terms={**own.terms, **other.terms},
    )


def _of_the_sequence(result: SequenceResult, sequence: list[str]) -> Iterator[Section]:
    yield Section("Launch order", units=sequence, in_summary=True)
    if result.pareto:
        yield _front(result)
    caption = "Each row is a unit on its way down the line, and each bar a worker's work on it."
    movement = Picture(result, "movement", caption)
    yield Section("Stations", pictures=[movement], tables=[stations(result)])
    parts = Picture(result, "parts", "The nearer to the dashed line, the more even the supply.")
    yield Section("Models and parts", pictures=[parts], tables=[_models(result.mix)])
    if result.repeats > 1:
        yield _whole_plan(result)


def _front(result: SequenceResult) -> Section:
    headers = ["Utility time", "Part smoothing", "Sequence"]
    rows = [
        (point.utility_time, point.part_smoothing, shortlist(point.sequence, _LISTED_UNITS))
        for point in result.pareto or ()
    ]
    state = "proven complete" if result.pareto_complete else "partial: better points may exist"
    return Section(
        "The trade-off",
        [f"The front has {counted(len(rows), 'point')} and is {state}."],
        pictures=[Picture(result, "pareto", "Less of one costs more of the other.")],
        tables=[PageTable(headers, rows, headers[:2])],
        in_summary=True,
    )


def stations(result: SequenceResult) -> PageTable:
    mix = result.mix
    headers = ["Station", "Mean work", "Utility time", "Length", "Needed length"]
    utility = result.station_utility or ()
    needed = [rounded_up(exact(length)) for length in result.needed_lengths or ()]
    columns = zip(mix.mean_times, utility, mix.station_lengths, needed, strict=True)
    rows = [(i, *(number(value, 2) for value in row)) for i, row in enumerate(columns, 1)]
    return PageTable(headers, rows, headers)


def _models(mix: Mix) -> PageTable:
    headers = ["Model", "Demand", "In the sequence", "Work in all"]
    rows = [(m.id, m.demand, mix.part_set[m.id], sum(m.times)) for m in mix.models]
    return PageTable(headers, rows, headers[1:])


def _whole_plan(result: SequenceResult) -> Section:
    whole = result.whole_plan or {}
    headers = ["", "One part set", "Whole demand"]
    rows = [
        ("Units", result.mix.units, whole["units"]),
        ("Utility time", result.utility_time, whole["utility_time"]),
        ("Part smoothing", result.part_smoothing, whole["part_smoothing"]),
        ("Objective", result.objective, whole["objective"]),
    ]
    sentence = f"The sequence runs {result.repeats} times, each from where the last left off."
    return Section("The whole demand", [sentence], tables=[PageTable(headers, rows, headers[1:])])
