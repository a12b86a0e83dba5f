"""The figures that a builder's model only estimates: right where the objective presses them down.

The model with estimates admits every true solution, so its bounds hold. Its best solution is
then the answer if the estimates in it are true, and otherwise we cannot say what is.
"""

from collections.abc import Iterator
from math import inf
from typing import Any

import pyomo.core as pyo

from linebalance.core.balancing.checker import matching
from linebalance.core.errors import InputError
from linebalance.core.sequencing import evaluator
from linebalance.milp.exact import new_cuts
from linebalance.milp.program import UNBOUNDED
from linebalance.milp.users.built import Built, pressed_up
from linebalance.modelling.session import ModelSession

_TOLERANCE = 1e-6


def refuse_untrue(session: ModelSession) -> None:
    """Raise `InputError` if the solution in the variables owes something to a false estimate."""
    unbounded = UNBOUNDED in session.run.record.notes
    for built in session.statement.built if session.run.plan else ():
        for name, figure in built.estimates().items():
            pressure = built.pressure(figure)
            if not any(pressure):
                continue
            held, true = pyo.value(figure), dict(_true_figures(built))[name]
            room = _TOLERANCE * max(1, abs(true))
            if pressure.up and (unbounded or held > true + room):
                raise InputError(pressed_up(name))
            if held < true - room:
                raise InputError(
                    f"the model's {name} is made of rounded times, too coarse for your own "
                    "constraints or objective; give the times with fewer digits"
                )


def _true_figures(built: Built) -> Iterator[tuple[str, float]]:
    block: Any = built.block
    read = block.codec.read(block)
    if built.codec is None:
        figures = evaluator.measure(block.codec.mix, read["sequence"])
        yield "utility_time", float(figures.utility_time)
        yield "part_smoothing", float(figures.part_smoothing)
        return
    if "moves" in built.estimates():
        assignment, stations = read["assignment"], len(block.stations)
        yield "moves", len(matching(built.codec.line, assignment, stations).moves)
    yield (
        "objective",
        float(built.codec.step * int(built.codec.judge(block, new_cuts(), -inf) or 0)),
    )
