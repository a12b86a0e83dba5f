"""A sequencing result on the terminal. The verdict comes last, below any long table."""

from linebalance.cli import output
from linebalance.report.sequencing import question, title, verdict
from linebalance.sequencing.result import SequenceResult
from linebalance.views.wording import counted, credit, number, one_line

# Beyond these, units get no row each, and a point of the front shows only its first units.
_MOST_ROWS, _MOST_COLUMNS, _UNITS_OF_A_POINT = 30, 12, 30
_SHOWN_WARNINGS = 8


def show(result: SequenceResult) -> None:
    output.say(f"{title(result.mix)}: {question(result.mix)}", "bold")
    output.say()
    if result.sequence is not None:
        if len(result.sequence) <= _MOST_ROWS and result.mix.stations <= _MOST_COLUMNS:
            _overloads_by_unit(result, result.sequence)
        else:
            _overloads_by_station(result)
        output.say()
        if result.pareto is not None:
            _front(result)
        output.say(f"Launch order: {_order(result.sequence)}", "bold")
        output.say()
        _totals(result)
        output.say()
    warnings = result.warnings
    for warning in warnings[:_SHOWN_WARNINGS]:
        output.say(f"Warning: {warning}.", "yellow")
    if rest := [warning.split()[1] for warning in warnings[_SHOWN_WARNINGS:]]:
        output.say(f"Warning: the same holds for station {', '.join(rest)}.", "yellow")
    output.say(verdict(result), output.STATUS_STYLES[result.status])
    output.say(credit(result), "dim")
    for note in result.notes:
        output.say(f"Note: {note}")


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


def _overloads_by_station(result: SequenceResult) -> None:
    mix = result.mix
    headers = ["Station", "Length", "Mean work", "Utility time"]
    columns = zip(mix.station_lengths, mix.mean_times, result.station_utility or (), strict=True)
    rows = [(i, *(number(value, 2) for value in row)) for i, row in enumerate(columns, 1)]
    output.print_table(headers, rows, right=headers)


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
    rows: list[tuple[object, ...]] = [("One part set", *figures)]
    if result.repeats > 1 and (whole := result.whole_plan):
        keys = ("units", "utility_time", "part_smoothing", "objective")
        rows.append((f"All {result.repeats} repeats", *(whole[key] for key in keys)))
    output.print_table(headers, rows, right=headers[1:])
