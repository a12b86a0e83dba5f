"""A balancing result on the terminal. The verdict comes last, where a long table leaves it seen."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from rich.text import Text

from linebalance.balancing.result import BalanceResult
from linebalance.cli import output
from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.task import Task
from linebalance.views import balance_summary as summary
from linebalance.views.balance_summary import Gauge
from linebalance.views.wording import NOTHING, counted, credit, number, one_line, shortlist

_BAR, _LONGEST_EXCESS = 20, 6
# Beyond these, a station gets one bar, and a task only its id.
_MOST_BARS, _MOST_NAMES = 100, 60
_LISTED_MOVES, _LISTED_FAULTS = 20, 5


def show(result: BalanceResult) -> None:
    output.say(f"{summary.title(result.line)}: {summary.question(result)}", "bold")
    output.say()
    if result.steps:
        output.print_table(summary.STEP_HEADERS, summary.step_rows(result), summary.STEP_FIGURES)
        output.say()
    if result.figures is not None and result.assignment is not None:
        stations(result, result.figures, result.assignment)
        _change(result, result.assignment)
        figures = summary.key_figures(result.figures, result.line.unit)
        output.say(
            "{Stations}, cycle time {Cycle time}, efficiency {Efficiency}, "
            "smoothness index {Smoothness index}".format_map(
                figures | {"Stations": counted(result.stations, "station")}
            )
        )
    output.say(summary.verdict(result), output.STATUS_STYLES[result.status])
    if result.conflict:
        output.say("These cannot all hold:")
        _bullets(result.conflict)
    if smoothing := summary.smoothing(result):
        output.say(smoothing)
    output.say(credit(result), "dim")
    for note in result.notes:
        output.say(f"Note: {note}")


def stations(result: BalanceResult, figures: Figures, assignment: Mapping[str, int]) -> None:
    line = result.line
    at = summary.tasks_by_station(line, assignment, figures.stations)
    load = Gauge("Load", figures.loads, figures.cycle_time)
    others = summary.gauges(line, figures, at)
    named = len(line.tasks) <= _MOST_NAMES and any(task.name for task in line.tasks)
    tasks = [_tasks(here, named) for here in at]
    if others and len(at) * (1 + len(others)) <= _MOST_BARS:
        _with_a_bar_each([load, *others], tasks)
    else:
        _with_one_bar(load, others, tasks)
    output.say()


def _with_one_bar(load: Gauge, others: list[Gauge], tasks: list[Text]) -> None:
    assert load.limit is not None
    numbers = [one_line(gauge.name) for gauge in others]
    rows = [
        (k + 1, _bar(load, k), used, load.limit - used, *(g.values[k] for g in others), tasks[k])
        for k, used in enumerate(load.values)
    ]
    figures = ["Load", "Idle", *numbers]
    output.print_table(["Station", "", *figures, "Tasks"], rows, right=["Station", *figures])


def _with_a_bar_each(gauges: list[Gauge], tasks: list[Text]) -> None:
    rows = [
        (
            k + 1,
            _lines(output.text(one_line(gauge.name)) for gauge in gauges),
            _lines(_bar(gauge, k, "cyan" if gauge is gauges[0] else "blue") for gauge in gauges),
            _lines(Text(number(gauge.values[k], 2)) for gauge in gauges),
            _lines(Text(number(gauge.limit, 2)) for gauge in gauges),
            here,
        )
        for k, here in enumerate(tasks)
    ]
    headers = ["Station", "", "", "Used", "Of", "Tasks"]
    output.print_table(headers, rows, right=["Station", "Used", "Of"])


def _bar(gauge: Gauge, station: int, colour: str = "cyan") -> Text:
    """Full only at the limit. A model's load may pass it, where the average need not."""
    used, idle, over = "█░▓" if output.has_unicode() else "#.+"
    share = gauge.values[station] / (gauge.limit or max(gauge.values) or Fraction(1))
    cells = _BAR if share >= 1 else min(_BAR - 1, round(share * _BAR))
    excess = min(_LONGEST_EXCESS, max(1, round((share - 1) * _BAR))) if share > 1 else 0
    return Text.assemble(
        (used * cells, colour), (idle * (_BAR - cells), "dim"), (over * excess, "red")
    )


def _tasks(tasks: list[Task], named: bool) -> Text:
    if not tasks:
        return Text(NOTHING)
    if named:
        return _lines(output.text(one_line(f"{task.id} {task.name}")) for task in tasks)
    return output.text(one_line(", ".join(task.id for task in tasks)))


def _change(result: BalanceResult, assignment: Mapping[str, int]) -> None:
    change = summary.change(result)
    if change is None:
        return
    if change.rows:
        output.print_table(["", "Today", "New plan"], change.rows, right=["Today", "New plan"])
        output.say()
    moves = [f"{t.id} ({t.current_station} to {assignment[t.id]})" for t in change.moved]
    listed = f": {shortlist(moves, _LISTED_MOVES)}" if moves else ""
    output.say(f"{counted(len(moves), 'task')} to move{listed}.")
    if change.faults:
        output.say(change.complaint)
        _bullets(change.faults[:_LISTED_FAULTS])
        if len(change.faults) > _LISTED_FAULTS:
            output.say(f"  and {len(change.faults) - _LISTED_FAULTS} more")
    output.say()


def _bullets(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        output.say(f"  - {one_line(sentence)}")


def _lines(texts: Iterable[Text]) -> Text:
    return Text("\n").join(texts)
