"""A sequencing result on the terminal. The verdict comes last, below any long table."""

from linebalance.cli import output
from linebalance.report.sequencing import stations as station_table
from linebalance.sequencing.result import SequenceResult
from linebalance.views import sequence_summary as words
from linebalance.views.wording import counted, credit, number, one_line

# Beyond these, units get no row each, and a point of the front shows only its first units.
_MOST_ROWS, _MOST_COLUMNS, _UNITS_OF_A_POINT = 30, 12, 30


def show(result: SequenceResult) -> None:
    output.say(f"{words.title(result.mix)}: {words.question(result.mix)}", "bold")
    output.say()
    if result.sequence is not None:
        if len(result.sequence) <= _MOST_ROWS and result.mix.stations <= _MOST_COLUMNS:
            _overloads_by_unit(result, result.sequence)
            output.say()
        stations = station_table(result)
        output.print_table(stations.headers, stations.rows, right=stations.right)
        output.say()
        if result.pareto is not None:
            _front(result)
        output.say(f"Launch order: {_order(result.sequence)}", "bold")
        output.say()
        _totals(result)
        output.say()
    for warning in words.warnings(result):
        output.say(f"Warning: {warning}.", "yellow")
    output.say(words.verdict(result), output.STATUS_STYLES[result.status])
    for sentence in words.cost_of_repeats(result):
        output.say(sentence, "yellow")
    if result.balance is not None:
        output.say(words.needs_balance(result.balance), "yellow" if result.balance.moves else "")
    output.say(credit(result), "dim")
    for note in result.notes:
        output.say(f"Note: {note}")


def tell_doubts(result: SequenceResult) -> None:
    """What a reader of the JSON should not miss, on the error stream."""
    warnings = [f"Warning: {warning}." for warning in words.warnings(result)]
    if result.balance is not None and result.balance.moves:
        warnings.append(words.needs_balance(result.balance))
    for sentence in (*warnings, *words.cost_of_repeats(result)):
        output.tell(sentence, "yellow")


def _order(models: list[str]) -> str:
    return one_line((", " if any(" " in model for model in models) else " ").join(models))


def _overloads_by_unit(result: SequenceResult, sequence: list[str]) -> None:
    mix = result.mix
    stations = [f"S{station}" for station in range(1, mix.stations + 1)]
    overloads = [number(visit.overload, 2) if visit.overload else "." for visit in result.timeline]
    rows = [
        [j + 1, model, *overloads[j * mix.stations : (j + 1) * mix.stations]]
        for j, model in enumerate(sequence)
    ]
    rows.append(["", "Total", *(number(time, 2) for time in result.station_utility or ())])
    unit = f" ({one_line(mix.unit)})" if mix.unit else ""
    output.say(f"Work past each station's border{unit}:")
    output.print_table(["Unit", "Model", *stations], rows, right=["Unit", *stations])


def _front(result: SequenceResult) -> None:
    headers = ["Utility time", "Part smoothing", "Sequence"]
    cut = " ..." if result.mix.units > _UNITS_OF_A_POINT else ""
    rows = [
        (utility, smoothing, _order(models[:_UNITS_OF_A_POINT]) + cut)
        for utility, smoothing, models in result.pareto or ()
    ]
    state = "proven complete" if result.pareto_complete else "partial"
    output.say(f"Pareto front, {counted(len(rows), 'point')}, {state}:")
    output.print_table(headers, rows, right=headers[:2])
    output.say()


def _totals(result: SequenceResult) -> None:
    headers = ["", "Units", "Utility time", "Part smoothing", "Objective"]
    figures = (result.mix.units, result.utility_time, result.part_smoothing, result.objective)
    units = "Whole plan" if result.mix.whole_plan else "One part set"
    rows: list[tuple[object, ...]] = [(units, *figures)]
    if result.repeats > 1 and (whole := result.whole_plan):
        keys = ("units", "utility_time", "part_smoothing", "objective")
        rows.append((f"All {result.repeats} repeats", *(whole[key] for key in keys)))
    output.print_table(headers, rows, right=headers[1:])
