"""Checking a mix once, and making its numbers exact."""

import dataclasses
from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import gcd
from typing import Any

from linebalance.core.errors import located
from linebalance.core.numbers import amount, show
from linebalance.core.sequencing.model import Model

MOST_UNITS = 10_000
BOUNDARIES = ("open", "closed")
DEFAULT_WEIGHTS = {"utility": Fraction(1, 2), "smoothing": Fraction(1, 2)}
# A mix that has no station times runs through one station with no work.
WITHOUT_TIMES: dict[str, Any] = {"launch_interval": 1, "station_lengths": (1,)}


def settle_mix(mix: Any) -> dict[str, Any]:
    """The mix's fields in their exact form, or an `InputError` naming the model or station."""
    source = mix.source
    if mix.boundaries not in BOUNDARIES:
        raise located(f'boundaries must be "open" or "closed", not {mix.boundaries!r}', source)
    if mix.whole_plan not in (True, False):
        raise located(f"whole_plan must be true or false, not {mix.whole_plan!r}", source)
    lengths = tuple(
        amount(length, f"the length of station {station}", source, positive=True)
        for station, length in enumerate(_listed(mix.station_lengths, "station_lengths", source), 1)
    )
    if not lengths:
        raise located("station_lengths is empty: give a length for each station", source)
    weights, models = _weights(mix.weights, source), tuple(mix.models)
    if models and all(isinstance(each.times, list | tuple) and not each.times for each in models):
        if not weights["smoothing"]:
            cause = "there are no station times, so a smoothing weight of 0 leaves nothing to do"
            raise located(cause, source)
        no_work = (Fraction(0),) * len(lengths)
        models = tuple(dataclasses.replace(model, times=no_work) for model in models)
    return {
        "launch_interval": amount(mix.launch_interval, "launch_interval", source, positive=True),
        "conveyor_speed": amount(mix.conveyor_speed, "conveyor_speed", source, positive=True),
        "station_lengths": lengths,
        "weights": weights,
        "models": _models(mix, models, len(lengths)),
        "whole_plan": bool(mix.whole_plan),
        "warnings": tuple(mix.warnings),
    }


def _listed(values: Any, what: str, *where: str) -> list[Any]:
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise located(f"{what} must be a list with a number per station, not {values!r}", *where)
    return list(values)


def _weights(weights: Any, source: str) -> dict[str, Fraction]:
    if not isinstance(weights, Mapping):
        raise located(f"weights must name utility and smoothing, not be {weights!r}", source)
    for name in weights:
        if name not in DEFAULT_WEIGHTS:
            raise located(f"unknown weight {name!r}; choose from utility, smoothing", source)
    settled = {
        name: amount(weights.get(name, default), f"the {name} weight", source)
        for name, default in DEFAULT_WEIGHTS.items()
    }
    if not any(settled.values()):
        raise located("both weights are 0, which leaves nothing to minimise", source)
    return settled


def _models(mix: Any, listed: Iterable[Model], stations: int) -> tuple[Model, ...]:
    models: dict[str, Model] = {}
    for given in listed:
        model = _model(given, stations, mix.source, given.place)
        if model.id in models:
            first = models[model.id].place
            cause = f"model {model.id} is given twice" + (f" (first at {first})" if first else "")
            raise located(cause, mix.source, model.place)
        models[model.id] = model
    wanted = tuple(model for model in models.values() if model.demand)
    if not wanted:
        raise located("no model has any demand" if models else "there are no models", mix.source)
    demands = [model.demand for model in wanted]
    units = sum(demands) // gcd(*demands)
    if units > MOST_UNITS:
        raise located(
            f"the minimum part set has {units:,} units, over the limit of {MOST_UNITS:,}; "
            "round the demands so that they share a divisor",
            mix.source,
        )
    if mix.whole_plan and sum(demands) > MOST_UNITS:
        raise located(
            f"the whole plan has {sum(demands):,} units, over the limit of {MOST_UNITS:,} for one "
            f"sequence; give the demands of a day or a shift, or leave out --whole-plan to repeat "
            f"a part set of {units:,}",
            mix.source,
        )
    return wanted


def _model(model: Model, stations: int, *where: str) -> Model:
    name = "" if model.id is None else str(model.id).strip()
    if not name:
        raise located("a model has no id", *where)
    demand = amount(model.demand, f"the demand of model {name}", *where)
    if demand.denominator != 1:
        cause = f"the demand of model {name} must be a whole number, not {show(demand)}"
        raise located(cause, *where)
    times = _listed(model.times, f"the times of model {name}", *where)
    if len(times) != stations:
        cause = f"model {name} has {len(times)} times, but station_lengths has {stations} stations"
        raise located(cause, *where)
    if not isinstance(model.parts, Mapping):
        raise located(f"the parts of model {name} must give a quantity for each name", *where)
    return dataclasses.replace(
        model,
        id=name,
        demand=int(demand),
        times=tuple(
            amount(time, f"the time of model {name} at station {station}", *where)
            for station, time in enumerate(times, 1)
        ),
        parts={
            str(part): amount(use, f"the use of part {part} by model {name}", *where)
            for part, use in model.parts.items()
        },
    )
