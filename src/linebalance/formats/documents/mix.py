"""A mix as the keys of a TOML or JSON file."""

from collections.abc import Mapping
from typing import Any

import msgspec

from linebalance.core.errors import located
from linebalance.core.numbers import plain
from linebalance.core.result import FORMAT
from linebalance.core.sequencing.mix import Mix
from linebalance.core.sequencing.model import Model
from linebalance.core.sequencing.validation import WITHOUT_TIMES
from linebalance.formats.documents.syntax import check_format, checked, entry_places

# Numbers are left to `Mix`, which takes them exactly and names the model or station at fault.


class _Settings(msgspec.Struct):
    launch_interval: Any = None
    station_lengths: Any = None
    conveyor_speed: Any = None
    boundaries: str = "open"
    weights: Any = None
    whole_plan: Any = None
    name: str = ""
    unit: str = ""


SETTINGS = _Settings.__struct_fields__


class _File(_Settings, kw_only=True):
    models: list[Any]
    format: Any = FORMAT


class _Model(msgspec.Struct):
    id: str | int
    demand: Any
    times: Any = []
    parts: Any = {}


def check_settings(keys: Mapping[str, Any]) -> None:
    """Refuse an option that is not a key of a sequencing file."""
    checked(keys, _Settings)


def mix_from_dict(data: Mapping[str, Any], source: str = "", text: str = "") -> Mix:
    """The mix that a document describes. With the file's `text`, messages name its lines."""
    if isinstance(data, Mapping):
        check_format(data, source)
        if "tasks" in data:
            raise located("this is a line to balance (it has tasks), not a mix to sequence", source)
    entries = checked(data, _File, source).models
    places = entry_places(text, "models", len(entries))
    models = tuple(_model(*pair, source) for pair in zip(entries, places, strict=True))
    keys = {key: data[key] for key in _Settings.__struct_fields__ if data.get(key) is not None}
    if models and all(isinstance(model.times, list) and not model.times for model in models):
        keys = WITHOUT_TIMES | keys
    for key in ("launch_interval", "station_lengths"):
        if key not in keys:
            raise located(f"the key {key!r} is missing", source)
    return Mix(models, source=source, **keys)


def mix_to_dict(mix: Mix) -> dict[str, Any]:
    labels = {key: text for key, text in (("name", mix.name), ("unit", mix.unit)) if text}
    return {
        "format": FORMAT,
        **labels,
        "launch_interval": plain(mix.launch_interval),
        "conveyor_speed": plain(mix.conveyor_speed),
        "station_lengths": [plain(length) for length in mix.station_lengths],
        "boundaries": mix.boundaries,
        "weights": {name: plain(weight) for name, weight in mix.weights.items()},
        **({"whole_plan": True} if mix.whole_plan else {}),
        "models": [
            {"id": model.id, "demand": model.demand, "times": [plain(t) for t in model.times]}
            | ({"parts": {p: plain(n) for p, n in model.parts.items()}} if model.parts else {})
            for model in mix.models
        ],
    }


def describe(mix: Mix, given: int) -> str:
    """What was read, for a file that gave this many models."""
    parts = len(mix.part_totals) if any(model.parts for model in mix.models) else "none"
    idle = given - len(mix.models)
    left_out = f" ({idle} with zero demand left out)" if idle else ""
    stations = mix.stations if any(mix.mean_times) else "none (only the parts are levelled)"
    return f"models: {len(mix.models)}{left_out}, stations: {stations}, parts: {parts}"


def _model(entry: Any, place: str, source: str) -> Model:
    name = entry.get("id") if isinstance(entry, Mapping) else None
    model = checked(entry, _Model, source, place, "" if name is None else f"model {name}")
    return Model(str(model.id), model.demand, model.times, model.parts, place)
