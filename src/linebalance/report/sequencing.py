"""The page for a launch sequence."""

from collections.abc import Iterator
from pathlib import PurePath

from linebalance.core.numbers import exact, plain
from linebalance.core.sequencing.advice import falling_behind, rounded_up
from linebalance.core.sequencing.mix import Mix
from linebalance.core.sequencing.validation import MOST_UNITS
from linebalance.report.page import BOUND, Page, Picture, Section, Table, how_solved
from linebalance.sequencing.result import SequenceResult
from linebalance.views import model_verdicts
from linebalance.views.wording import (
    amount,
    counted,
    distinct,
    number,
    one_line,
    percent,
    shortlist,
)

_LISTED_UNITS, _WARNED_STATIONS = 40, 8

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
    return Page(
        title=title(mix),
        subtitle=question(mix),
        status=result.status,
        verdict=[verdict(result), *cost_of_repeats(result)],
        warnings=warnings(result),
        figures=_figures(result) if result.sequence else {},
        sections=[*sections, how_solved(result, mix.reading)],
        terms=_TERMS,
    )


def title(mix: Mix) -> str:
    return one_line(mix.name or PurePath(mix.source).name or "Mixed-model line")


def question(mix: Mix) -> str:
    return (
        f"{counted(mix.units, 'unit')} of {counted(len(mix.models), 'model')}, "
        f"one launched every {amount(mix.launch_interval, mix.unit)}, "
        f"on {counted(mix.stations, f'{mix.boundaries} station')}"
    )


def verdict(result: SequenceResult) -> str:
    if model_verdicts.is_model(result):
        return model_verdicts.verdict(result)
    if result.objective is None:
        return "No sequence was found."
    value, bound = distinct(result.objective, result.bound)
    objective = f"an objective of {value} for {scope(result.mix)}"
    if result.status == "optimal":
        return f"Proven best: {objective}. No order of these units has a lower one."
    least = f" None can be below {bound} (gap {percent(result.gap)})."
    return f"Valid, but not proven best: {objective}.{'' if result.bound is None else least}"


def scope(mix: Mix) -> str:
    """The units that objective and bound are about."""
    if mix.whole_plan:
        return f"the whole plan of {counted(mix.units, 'unit')}"
    part_set = f"one part set of {counted(mix.units, 'unit')} on an empty line"
    return part_set if mix.repeats > 1 else f"{part_set}, which is the whole plan"


def cost_of_repeats(result: SequenceResult) -> list[str]:
    """A pointer to --whole-plan, if the repeats cost more than the first one suggests."""
    whole, figures = result.whole_plan, result.figures
    if not whole or not figures or whole["objective"] <= plain(figures.objective * result.repeats):
        return []
    cost, suggested = distinct(whole["objective"], plain(figures.objective * result.repeats))
    remedy = f"Add --whole-plan to order all {whole['units']} units as one."
    if whole["units"] > MOST_UNITS:
        remedy = f"--whole-plan orders up to {MOST_UNITS:,} units as one: give it a day's demands."
    return [
        f"All {result.repeats} repeats cost {cost}, not {suggested}, because workers carry their "
        f"delay from one into the next. {remedy}"
    ]


def warnings(result: SequenceResult) -> list[str]:
    """The result's warnings, with a long run of stations that fall behind cut short."""
    rest = falling_behind(result.mix)[_WARNED_STATIONS:]
    numbers = ", ".join(warning.split()[1] for warning in rest)
    return [
        f"the same holds for station {numbers}" if warning in rest else warning.rstrip(".")
        for warning in result.warnings
        if warning not in rest[1:]
    ]


def _figures(result: SequenceResult) -> dict[str, str]:
    figures = {
        "Objective": number(result.objective, 2),
        "Utility time": amount(result.utility_time, result.mix.unit, 2),
        "Part smoothing": number(result.part_smoothing, 2),
    }
    units = number(result.mix.units)
    if result.mix.whole_plan:
        return figures | {"Units": units}
    return figures | {"Units in a part set": units, "Repeats": number(result.repeats)}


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
        tables=[Table(headers, rows, headers[:2])],
        in_summary=True,
    )


def stations(result: SequenceResult) -> Table:
    mix = result.mix
    headers = ["Station", "Mean work", "Utility time", "Length", "Needed length"]
    utility = result.station_utility or ()
    needed = [rounded_up(exact(length)) for length in result.needed_lengths or ()]
    columns = zip(mix.mean_times, utility, mix.station_lengths, needed, strict=True)
    rows = [(i, *(number(value, 2) for value in row)) for i, row in enumerate(columns, 1)]
    return Table(headers, rows, headers)


def _models(mix: Mix) -> Table:
    headers = ["Model", "Demand", "In the sequence", "Work in all"]
    rows = [(m.id, m.demand, mix.part_set[m.id], sum(m.times)) for m in mix.models]
    return Table(headers, rows, headers[1:])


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
    return Section("The whole demand", [sentence], tables=[Table(headers, rows, headers[1:])])
