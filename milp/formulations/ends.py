"""The idle time that the end stations cannot avoid. See docs/appendix/milp-method.md.

Few tasks can stand at the end of a line, so a model of just those stations is small. A tight line
is often refuted by its two ends alone.
"""

import dataclasses
from collections.abc import Callable, Iterator
from math import inf
from time import perf_counter

import pyomo.core as pyo

from linebalance.core.formulation import FORMULATED
from linebalance.milp.adapter import solve_program
from linebalance.milp.balancing.base import Rows, Stations, capacity
from linebalance.milp.balancing.layout import AddedRow, Layout
from linebalance.milp.balancing.parts.table import add_base_and_parts
from linebalance.milp.formulations.classics import variables_for
from linebalance.milp.formulations.idle import Idle
from linebalance.milp.program import Listener, flatten
from linebalance.milp.settings import FOR_PROOFS, HIGHS, SolverSettings, whole_bound


def probe(
    layout: Layout, idle: Idle, settings: SolverSettings, stop: Callable[[], bool]
) -> Iterator[Idle]:
    """Lengthen whichever end has been quicker, until the two refute the layout or meet."""
    layouts, spent = (layout, _mirrored(layout)), [0.0, 0.0]
    settings = settings._replace(solver=HIGHS, tuning=FOR_PROOFS)
    while not (idle.finished or stop() or settings.remaining <= 0):
        back, started = spent[1] < spent[0], perf_counter()
        seen = idle.mirrored() if back else idle
        model = first_stations(layouts[back], seen.solved[0] + 1, seen)
        listener = Listener(lambda values: None, lambda bound: None, stop)
        outcome = solve_program(flatten(model)[0], settings, listener)
        least = idle.total + 1 if outcome.bound == inf else whole_bound(outcome.bound)
        seen = seen.lengthened(least, solved=outcome.status != "stopped")
        idle = seen.mirrored() if back else seen
        spent[back] += perf_counter() - started
        yield idle
        if outcome.status == "stopped":
            return


def first_stations(layout: Layout, count: int, idle: Idle) -> pyo.ConcreteModel:
    """Minimise the idle time of so many stations. One more, with no limits, takes the rest."""
    s = variables_for(_cut_short(layout, count), "end", Stations)
    s.numbers = s.numbers[:count]
    add_base_and_parts(s)
    s.add(capacity(s, layout.times), "cycle")
    s.add(capacity(s, layout.weights), "packing")
    s.add(ends(s, idle))
    time = layout.times[idle.measure]
    done = s.done(time.coefficients, count)
    s.model.objective = pyo.Objective(expr=count * time.limit - done + s.model.zero)
    return s.model


def ends(s: Stations, idle: Idle) -> Rows:
    """The first k stations idle as long as they must, and leave the last ones their share."""
    time = s.layout.times[idle.measure]
    amounts = time.coefficients
    for k in s.numbers:
        least, most = idle.between(k)
        yield k, s.within(k * time.limit - most, s.done(amounts, k), k * time.limit - least)


def _cut_short(layout: Layout, count: int) -> Layout:
    """The tasks that can be among the first stations, with all later stations as one."""
    windows = {
        i: sorted({min(k, count + 1) for k in window})
        for i, window in layout.windows.items()
        if not window or window[0] <= count
    }

    def eased(row: AddedRow) -> AddedRow:
        terms, limit = {}, row.limit
        for i, at in row.terms.items():
            later = min((at.get(k, 0.0) for k in layout.windows[i] if k > count), default=0.0)
            if i in windows:
                terms[i] = {k: at[k] for k in at if k <= count} | {count + 1: later}
            else:
                limit -= later
        return AddedRow(terms, limit)

    return dataclasses.replace(
        layout,
        stations=count + 1,
        windows=windows,
        rules=[rule for rule in layout.rules if rule in FORMULATED],
        arcs=[(i, j) for i, j in layout.arcs if i in windows and j in windows],
        added=[eased(row) for row in layout.added],
    )


def _mirrored(layout: Layout) -> Layout:
    """The same line from its far end."""
    turn = layout.stations + 1

    def turned(row: AddedRow) -> AddedRow:
        terms = {i: {turn - k: term for k, term in at.items()} for i, at in row.terms.items()}
        return AddedRow(terms, row.limit)

    return dataclasses.replace(
        layout,
        windows={i: [turn - k for k in reversed(window)] for i, window in layout.windows.items()},
        arcs=[(j, i) for i, j in layout.arcs],
        added=[turned(row) for row in layout.added],
    )
