"""The page for a launch sequence."""

from collections.abc import Iterator
from pathlib import PurePath

from linebalance.core.sequencing.mix import Mix
from linebalance.report.page import BOUND, Page, Picture, Section, Table, how_solved
from linebalance.sequencing.result import SequenceResult
from linebalance.views.wording import amount, counted, number, one_line, percent, shortlist

_UNITS_IN_A_ROW, _LISTED_UNITS = 15, 40

_TERMS = {
    "Part set": "The smallest run of units with the models in the ratio of their demands.",
    "Utility time": "The work that goes past the stations' borders, summed over a part set.",
    "Part smoothing": "The summed squared differences between the parts' use and an even rate.",
    "Objective": "Utility time and part smoothing, weighted and added: the lower, the better.",
    **BOUND,
}


def page(result: SequenceResult) -> Page:
    mix = result.mix
    sections = []
    if result.warnings:
        sections.append(Section("Overloaded stations", bullets=result.warnings, in_summary=True))
    if result.sequence:
        sections.extend(_of_the_sequence(result, result.sequence))
    return Page(
        title=title(mix),
        subtitle=question(mix),
        status=result.status,
        verdict=[verdict(result)],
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
    objective = f"an objective of {number(result.objective)}"
    if result.objective is None:
        return "No sequence was found."
    if result.status == "optimal":
        return f"Proven best: {objective}. No sequence has a lower one."
    least = f" None can be below {number(result.bound)} (gap {percent(result.gap)})."
    return f"Valid, but not proven best: {objective}.{'' if result.bound is None else least}"


def _figures(result: SequenceResult) -> dict[str, str]:
    return {
        "Objective": number(result.objective),
        "Utility time": amount(result.utility_time, result.mix.unit),
        "Part smoothing": number(result.part_smoothing),
        "Units in a part set": number(result.mix.units),
        "Repeats": number(result.repeats),
    }


def _of_the_sequence(result: SequenceResult, sequence: list[str]) -> Iterator[Section]:
    yield Section("Launch order", tables=[_order(sequence)], in_summary=True)
    if result.pareto:
        yield _front(result)
    caption = "Each row is a unit on its way down the line, and each bar a worker's work on it."
    movement = Picture(result, "movement", caption)
    yield Section("Stations", pictures=[movement], tables=[_stations(result)])
    parts = Picture(result, "parts", "The nearer to the dashed line, the more even the supply.")
    yield Section("Models and parts", pictures=[parts], tables=[_models(result.mix)])
    if result.repeats > 1:
        yield _whole_plan(result)


def _order(sequence: list[str]) -> Table:
    width = min(_UNITS_IN_A_ROW, len(sequence))
    rows = [
        [f"{first + 1} to {min(len(sequence), first + width)}", *sequence[first : first + width]]
        for first in range(0, len(sequence), width)
    ]
    return Table(["Units", *map(str, range(1, width + 1))], rows)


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


def _stations(result: SequenceResult) -> Table:
    mix = result.mix
    headers = ["Station", "Length", "Mean work", "Utility time"]
    columns = (mix.station_lengths, mix.mean_times, result.station_utility or ())
    return Table(
        headers, [(i, *row) for i, row in enumerate(zip(*columns, strict=True), 1)], headers
    )


def _models(mix: Mix) -> Table:
    headers = ["Model", "Demand", "In a part set", "Work in all"]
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
