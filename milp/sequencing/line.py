"""What both forms share: the launches, the workers' movement and the objective."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import pyomo.core as pyo

from linebalance.core.sequencing.evaluator import timeline
from linebalance.core.sequencing.mix import Mix


def add_launches(model: Any, mix: Mix) -> None:
    model.positions = pyo.RangeSet(mix.units)
    model.stations = pyo.RangeSet(mix.stations)
    model.models = pyo.Set(initialize=list(mix.part_set))
    model.x = pyo.Var(model.positions, model.models, domain=pyo.Binary)
    model.one_model = pyo.Constraint(
        model.positions, rule=lambda _, j: sum(model.x[j, m] for m in model.models) == 1
    )
    model.demand = pyo.Constraint(
        model.models,
        rule=lambda _, m: sum(model.x[j, m] for j in model.positions) == mix.part_set[m],
    )


def add_workers(model: Any, mix: Mix) -> None:
    """Starts and overloads. Each is only bounded below, and the objective presses it down."""
    closed, interval = mix.boundaries == "closed", float(mix.launch_interval)
    border = [float(place) for place in mix.borders]
    times = {product.id: [float(time) for time in product.times] for product in mix.models}
    cells = (model.positions, model.stations)
    model.start = pyo.Var(*cells, bounds=lambda _, j, i: (border[i - 1] if closed else 0, None))
    model.overload = pyo.Var(*cells, domain=pyo.NonNegativeReals)
    model.end = pyo.Expression(
        *cells,
        rule=lambda _, j, i: (
            model.start[j, i] + sum(times[m][i - 1] * model.x[j, m] for m in model.models)
        ),
    )

    def after_previous_unit(_: Any, j: int, i: int) -> Any:
        if j == 1:
            return pyo.Constraint.Skip
        handed_over = model.overload[j - 1, i] if closed else 0
        return model.start[j, i] >= model.end[j - 1, i] - handed_over - interval

    def after_previous_station(_: Any, j: int, i: int) -> Any:
        return model.start[j, i] >= model.end[j, i - 1] if i > 1 else pyo.Constraint.Skip

    model.after_previous_unit = pyo.Constraint(*cells, rule=after_previous_unit)
    if not closed:
        model.after_previous_station = pyo.Constraint(*cells, rule=after_previous_station)
    model.past_border = pyo.Constraint(
        *cells, rule=lambda _, j, i: model.overload[j, i] >= model.end[j, i] - border[i]
    )
    model.utility_time = pyo.Expression(expr=pyo.quicksum(model.overload.values()))


def add_objective(model: Any, mix: Mix) -> None:
    utility, smoothing = float(mix.weights["utility"]), float(mix.weights["smoothing"])
    model.objective = pyo.Objective(
        expr=utility * model.utility_time + smoothing * model.part_smoothing
    )


def write_line(model: Any, mix: Mix, sequence: Sequence[str]) -> None:
    """Give the shared variables the values of a sequence."""
    for (j, m), launch in model.x.items():
        launch.set_value(int(sequence[j - 1] == m))
    for visit in timeline(mix, sequence):
        model.start[visit.position, visit.station].set_value(visit.start)
        model.overload[visit.position, visit.station].set_value(visit.overload)


def read_sequence(model: Any) -> list[str]:
    return [max(model.models, key=lambda m: model.x[j, m].value or 0) for j in model.positions]


def deviation_steps(mix: Mix) -> dict[str, dict[str, Fraction]]:
    """What a unit of each model adds to each part's deviation. Parts that never deviate are out."""
    steps = {
        part: {m: bill.get(part, 0) - total / mix.units for m, bill in mix.bills.items()}
        for part, total in mix.part_totals.items()
    }
    return {part: by_model for part, by_model in steps.items() if any(by_model.values())}
