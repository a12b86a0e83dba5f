"""A mix as the keys of a TOML or JSON file."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from linebalance.core.errors import located
from linebalance.core.numbers import plain
from linebalance.core.result import FORMAT
from linebalance.core.sequencing.mix import Mix, Model

LINE_KEYS = (
    "launch_interval",
    "station_lengths",
    "conveyor_speed",
    "boundaries",
    "weights",
    "name",
    "unit",
)
_MODEL_KEYS = ("id", "demand", "times", "parts")


def mix_from_dict(data: Mapping[str, Any], source: str = "") -> Mix:
    """The mix that a document describes. Unknown keys are errors."""
    if isinstance(data, Mapping) and "tasks" in data:
        raise located("this is a line to balance (it has tasks), not a mix to sequence", source)
    check_keys(data, ("format", "models", *LINE_KEYS), ("models", *LINE_KEYS[:2]), source)
    if data.get("format", FORMAT) != FORMAT:
        raise located(f"format {data['format']!r} is unknown; this version reads {FORMAT}", source)
    if not isinstance(data["models"], list | tuple):
        raise located("models must be a list, each with an id, a demand and times", source)
    for key in ("name", "unit"):
        if not isinstance(data.get(key, ""), str):
            raise located(f"{key} must be text, not {data[key]!r}", source)
    models = tuple(_model(entry, number, source) for number, entry in enumerate(data["models"], 1))
    return Mix(models, source=source, **{key: data[key] for key in LINE_KEYS if key in data})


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
        "models": [
            {"id": model.id, "demand": model.demand, "times": [plain(t) for t in model.times]}
            | ({"parts": {p: plain(n) for p, n in model.parts.items()}} if model.parts else {})
            for model in mix.models
        ],
    }


def check_keys(data: Any, known: Sequence[str], required: Sequence[str], *where: str) -> None:
    if not isinstance(data, Mapping):
        raise located(f"expected keys such as {', '.join(required)}, not {data!r:.60}", *where)
    for key in data:
        if key not in known:
            close = get_close_matches(str(key), known, 1)
            hint = f"did you mean {close[0]}?" if close else f"choose from {', '.join(known)}"
            raise located(f"unknown key {key!r}; {hint}", *where)
    for key in required:
        if key not in data:
            raise located(f"the key {key} is missing", *where)


def _model(entry: Any, number: int, source: str) -> Model:
    name = entry.get("id") if isinstance(entry, Mapping) else None
    place = f"entry {number} of models"
    check_keys(entry, _MODEL_KEYS, _MODEL_KEYS[:3], source, f"model {name}" if name else place)
    if isinstance(name, bool | list | Mapping):
        raise located(f"a model's id must be text, not {name!r}", source, place)
    return Model(**entry, place=place)
