"""A plan's stations on the terminal: a bar for each, and a U-line's two legs drawn as a U."""

import textwrap
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import zip_longest
from typing import Any

from rich.cells import cell_len
from rich.text import Text

from linebalance.balancing.result import BalanceResult
from linebalance.cli import output
from linebalance.cli.screen import GUTTER, NARROWEST_TEXT
from linebalance.views import stations as plan
from linebalance.views.stations import Gauge, StationView, Step
from linebalance.views.timelines import Lane
from linebalance.views.wording import NOTHING, cell, number, one_line

# In characters.
_LONGEST_BAR, _SHORTEST_BAR, _LONGEST_EXCESS, _WIDE_TASKS = 20, 6, 6, 36
# Beyond these, a station gets one bar, and a task only its id.
_MOST_BARS, _MOST_NAMES = 100, 60

Columns = list[tuple[str, Sequence[Any]]]


def show(result: BalanceResult) -> None:
    line, stations = result.line, plan.stations_of(result)
    assert result.figures is not None
    load = Gauge("Load", [s.load for s in stations], [s.capacity for s in stations])
    others = plan.gauges(result, stations)
    gauges = [load, *others] if len(stations) * (1 + len(others)) <= _MOST_BARS else [load]
    added = plan.columns(result, stations)
    left: Columns = [("Station", [station.number for station in stations])]
    left += [(each.header, each.values) for each in added if each.before_load]
    right: Columns
    if len(gauges) > 1:
        left.append(("", [_lines(one_line(gauge.name) for gauge in gauges)] * len(stations)))
        right = [("Used", _figures([g.values for g in gauges]))]
        right.append(("Of", _figures([g.limits or [None] * len(stations) for g in gauges])))
    else:
        right = [("Load", load.values), ("Idle", [s.capacity - s.load for s in stations])]
        right += [(one_line(gauge.name), gauge.values) for gauge in others]
    right += [(each.header, each.values) for each in added if not each.before_load]

    named = len(line.tasks) <= _MOST_NAMES and any(task.name for task in line.tasks)
    tasks: Columns = []
    if result.starts:
        tasks.append(("Tasks", [_lines(map(_lane, station.lanes)) for station in stations]))
    elif not result.legs:  # the drawing of a U has them
        tasks.append(("Tasks", [_lines(_listed(s.steps, named)) for s in stations]))
    taken = sum(GUTTER + _width(column) for column in (*left, *right))
    wanted = sum(GUTTER + min(_WIDE_TASKS, _width(column)) for column in tasks)
    room = output.console().width - taken
    # Where the tasks cannot stand beside the bars at all, they get a table of their own.
    beside = room >= _SHORTEST_BAR + min(wanted, GUTTER + NARROWEST_TEXT)
    length = _bar_length(room - wanted * beside, gauges)
    bars = [_lines(_bar(g, k, length, g is load) for g in gauges) for k in range(len(stations))]
    columns = [*left, ("", bars), *right, *tasks]
    headers = [header for header, _ in columns]
    figures = set(headers) - {"", "Tasks", *(each.header for each in added if each.words)}
    output.print_table(headers, zip(*(cells for _, cells in columns), strict=True), figures)
    if any(station.setups for station in stations):
        output.say("Tasks are in order. (+2) is a setup before the next task, or the next unit.")
    if result.legs:
        output.say()
        _draw_u(stations, named)
    output.say()


def _width(column: tuple[str, Sequence[Any]]) -> int:
    texts = (each.plain if isinstance(each, Text) else cell(each) for each in column[1])
    return max(cell_len(line) for text in (column[0], *texts) for line in text.split("\n"))


def _figures(gauges: list[Sequence[Any]]) -> list[Text]:
    return [_lines(number(value, 2) for value in own) for own in zip(*gauges, strict=True)]


def _bar_length(room: int, gauges: list[Gauge]) -> int:
    over = any(v > most for g in gauges for v, most in zip(g.values, g.limits or (), strict=False))
    return max(_SHORTEST_BAR, min(_LONGEST_BAR, room - _LONGEST_EXCESS * over))


def _bar(gauge: Gauge, station: int, length: int, first: bool) -> Text:
    """Full only at the limit. A model's load may pass it, where the average need not."""
    used, idle, over = "█░▓" if output.has_unicode() else "#.+"
    limit = gauge.limits and gauge.limits[station]
    share = gauge.values[station] / (limit or max(gauge.values) or Fraction(1))
    cells = length if share >= 1 else min(length - 1, round(share * length))
    excess = min(_LONGEST_EXCESS, max(1, round((share - 1) * length))) if share > 1 else 0
    colour = "cyan" if first else "blue"
    return Text.assemble(
        (used * cells, colour), (idle * (length - cells), "dim"), (over * excess, "red")
    )


def _listed(steps: Sequence[Step], named: bool) -> list[str]:
    if not named or not steps:
        return [one_line(", ".join(plan.in_order(steps))) or NOTHING]
    return [one_line(f"{step.task.id} {step.task.name}") + plan.after(step) for step in steps]


def _lane(lane: Lane) -> str:
    return one_line(f"{lane.hand}: {', '.join(lane.in_order()) or NOTHING}")


def _draw_u(stations: Sequence[StationView], named: bool) -> None:
    """Units go down the left and come back up the right, so the back leg reads upward."""
    down, up, rail, left, floor, right, tie = "↓↑│╰─╯·" if output.has_unicode() else "v^|+-+."
    middle = len(str(len(stations))) + 6
    room = max(12, (output.console().width - middle - 4) // 2)

    def leg(station: StationView, back: bool) -> list[str]:
        tasks = _listed(station.leg(back), named)[:: -1 if back else 1]
        spelled = (output.text(task).plain for task in tasks)
        return [row for task in spelled for row in _wrap(task, room)]

    rows = [("Front leg, in", f"{down}{' ' * middle}{up}", "Back leg, out")]
    for station in stations:
        pairs = zip_longest(leg(station, False), leg(station, True), fillvalue="")
        for place, (front, back) in enumerate(pairs):
            between = " " * middle if place else f" {station.number} ".center(middle, tie)
            rows.append((front, f"{rail}{between}{rail}", back))
    rows.append(("", f"{left}{floor * middle}{right}", ""))
    width = max(cell_len(front) for front, _, _ in rows)
    for front, between, back in rows:
        row = f"{' ' * (width - cell_len(front))}{front} {between} {back}"
        output.console().print(Text(row.rstrip()), soft_wrap=True)


def _wrap(text: str, room: int) -> list[str]:
    columns = room * len(text) // max(1, cell_len(text))
    whole: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}
    return textwrap.wrap(text, max(1, columns), subsequent_indent="  ", **whole)


def _lines(texts: Iterable[Text | str]) -> Text:
    return Text("\n").join(map(output.text, texts))
