"""A sequence's question, verdict and warnings, for the terminal and the report alike."""

from pathlib import PurePath

from linebalance.balancing.result import BalanceResult
from linebalance.core.numbers import plain
from linebalance.core.sequencing.advice import falling_behind
from linebalance.core.sequencing.mix import Mix
from linebalance.core.sequencing.validation import MOST_UNITS
from linebalance.sequencing.result import SequenceResult
from linebalance.views import model_verdicts
from linebalance.views.wording import amount, counted, distinct, number, one_line, pace, percent

_WARNED_STATIONS = 8


def title(mix: Mix) -> str:
    return one_line(mix.name or PurePath(mix.source).name or "Mixed-model line")


def question(mix: Mix) -> str:
    return (
        f"{counted(mix.units, 'unit')} of {counted(len(mix.models), 'model')}, "
        f"one launched every {pace(mix.launch_interval, mix.unit)}, "
        f"on {counted(mix.stations, f'{mix.boundaries} station')}"
    )


def verdict(result: SequenceResult) -> str:
    if model_verdicts.is_model(result):
        return model_verdicts.verdict(result)
    if result.objective is None:
        return "No sequence was found."
    value, bound = distinct(result.objective, result.bound)
    objective = f"an objective of {value} for {units_meant(result.mix)}"
    if result.status == "optimal":
        return f"Proven best: {objective}. No order of these units has a lower one."
    least = f" None can be below {bound} (gap {percent(result.gap)})."
    return f"Valid, but not proven best: {objective}.{'' if result.bound is None else least}"


def units_meant(mix: Mix) -> str:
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


def needs_balance(balance: BalanceResult) -> str:
    """A sequence holds only for the stations that it was made for."""
    if balance.line.current_plan == balance.assignment:
        return "This sequence is for today's stations, which the balance keeps as they are."
    said = f"This sequence is for a new balance of {counted(balance.stations, 'station')}"
    if balance.moves is None:
        return f"{said}."
    moved = f"{len(balance.moves)} of {counted(len(balance.line.tasks), 'task')}"
    return f"{said}, which moves {moved}. To sequence the line as it is, give --plan today."


def key_figures(result: SequenceResult) -> dict[str, str]:
    figures = {
        "Objective": number(result.objective, 2),
        "Utility time": amount(result.utility_time, result.mix.unit, 2),
        "Part smoothing": number(result.part_smoothing, 2),
    }
    units = number(result.mix.units)
    if result.mix.whole_plan:
        return figures | {"Units": units}
    return figures | {"Units in a part set": units, "Repeats": number(result.repeats)}
