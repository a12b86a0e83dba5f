"""From a balanced mixed-model line to the mix that runs on it."""

from collections.abc import Iterable
from typing import Any

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.line import Line
from linebalance.core.errors import located
from linebalance.core.numbers import amount, common_unit, number
from linebalance.core.sequencing.mix import Mix
from linebalance.core.sequencing.model import Model

REFUSED = {
    "layout": 'a U-line (layout = "u"): its operator handles two different units in one cycle',
    "max_operators": "max_operators: it needs every unit to pass one operator at each station",
    "uncertain times": "uncertain times (confidence or safety_factor): it takes each time as fixed",
    "workers": "workers: it needs a time for each model, not for each worker",
    'layout = "two-sided"': "a two-sided line: it needs one operator at each station",
    "cobots": "cobots: it needs one operator, working alone, at each station",
    "setups": "setups: it has no setup times",
}


def require_sequenceable(line: Line) -> None:
    """Raise `InputError` unless the line has models, and is of a type that sequencing describes."""
    for name in line.line_types:
        if name in REFUSED:
            raise located(f"sequence cannot honour {REFUSED[name]}", line.source)
    if line.has_own_times:
        cause = "sequence cannot honour a variant's time: it needs a time for each model"
        raise located(cause, line.source)
    if not line.models:
        cause = "this line has no models, so there is nothing to sequence; give their demands"
        raise located(cause, line.source)


def mix_from_plan(
    line: Line, figures: Figures | None, doubts: Iterable[str], **options: Any
) -> Mix:
    """The mix whose station times are a plan's loads per model. `doubts` are about the line."""
    require_sequenceable(line)
    if figures is None:
        raise located("the line has no balanced plan to take station times from", line.source)
    # Demands may be shares, such as 0.4 and 0.6.
    whole = all(demand.denominator == 1 for demand in line.models.values())
    share = 1 if whole else common_unit(line.models.values())
    models = tuple(
        Model(name, int(demand / share), figures.model_loads[name])
        for name, demand in line.models.items()
    )
    given = options.get("launch_interval", figures.cycle_time)
    interval = amount(given, "launch_interval", line.source, positive=True)
    speed = amount(options.get("conveyor_speed", 1), "conveyor_speed", line.source, positive=True)
    reading = (
        f"{len(models)} models with their loads at {figures.stations} balanced stations, "
        f"launched every {number(interval)} {line.unit}".rstrip()
    )
    if "station_lengths" not in options:
        reading += "; each station is one launch interval long"
    keys: dict[str, Any] = {
        "name": line.name,
        "unit": line.unit,
        "launch_interval": interval,
    } | options
    lengths = keys.pop("station_lengths", interval * speed)
    return Mix(
        models,
        station_lengths=spread(lengths, figures.stations),
        source=line.source,
        reading=reading,
        warnings=tuple(doubts),
        rebalancing=_rebalancing(line),
        **keys,
    )


def _rebalancing(line: Line) -> tuple[str, ...]:
    untried = {
        "--then overload": "overload" not in (line.minimize, line.then),
        "--model-load each": line.model_load != "each",
        "more --stations at this --launch-interval": True,
    }
    return tuple(option for option, applies in untried.items() if applies)


def spread(lengths: Any, stations: int) -> tuple[Any, ...]:
    """A length per station, where one length may stand for all."""
    several = isinstance(lengths, Iterable) and not isinstance(lengths, str)
    listed = tuple(lengths) if several else (lengths,)
    return listed * stations if len(listed) == 1 else listed
