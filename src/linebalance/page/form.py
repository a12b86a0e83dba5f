"""The form's fields, which derive from the tables of keys, and their values as text."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, get_args, get_origin

from linebalance.core.balancing.goal import GOAL_KEYS
from linebalance.core.balancing.keys import RATE, Key
from linebalance.core.balancing.rules.table import LINE_KEYS
from linebalance.core.errors import InputError

GOAL = ("cycle_time", RATE.name, *(name for name in GOAL_KEYS if name != "cycle_time"))

# These come with the table, so they are set where it is read.
_READ_WITH_THE_TABLE = ("name", "models", "workers", "setups", "backward_setups")
LINE_FIELDS = {key.name: key for key in (RATE, *LINE_KEYS) if key.name not in _READ_WITH_THE_TABLE}
MIX_FIELDS = {
    key.name: key
    for key in (
        Key("launch_interval", "positive", "The time from one unit to the next."),
        Key("station_lengths", help="Each station's length, or one for all.", shape=list[Any]),
        Key("conveyor_speed", "positive", "Length per unit of time."),
        Key("boundaries", "choice", "Whether workers cross them.", choices=("open", "closed")),
        Key("weights", help="As in utility=0.8, smoothing=0.2.", shape=dict[Any, Any]),
        Key(
            "whole_plan", "choice", "Sequence all units as one.", choices=("no", "yes"), shape=bool
        ),
    )
}

_EXAMPLES = {"list": "1, 2", "lists": "a, b; c, d", "pairs": "name=5", "named lists": "1=a, b; 2=c"}


def label(name: str) -> str:
    return name.replace("_", " ").capitalize().replace("mize", "mise")


def field(key: Key, value: Any, choices: Iterable[str] = ()) -> dict[str, Any]:
    """A key as the page draws it, with the file's own value."""
    example = key.metavar if re.search(r"\d", key.metavar) else ""
    return {
        "name": key.name,
        "label": label(key.name),
        "flag": key.flag,
        "help": key.help,
        "example": _EXAMPLES.get(_form_of(key), example),
        "choices": list(choices or key.choices),
        "value": as_text(value),
    }


def as_text(value: Any) -> str:
    """A value of a problem file, as `from_text` reads it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Mapping):
        items = [f"{name}={as_text(each)}" for name, each in value.items()]
        return _separator(value.values()).join(items)
    if isinstance(value, list):
        return _separator(value).join(map(as_text, value))
    return "" if value is None else str(value)


def from_text(key: Key, text: str) -> Any:
    """What was typed, in the key's shape. The key's own rule then checks it."""
    form = _form_of(key)
    if form == "list":
        return text.replace(",", " ").split()
    if form == "lists":
        return [split_list(group) for group in split_list(text, ";")]
    if form == "pairs":
        return _pairs(key, split_list(text, ",;"))
    if form == "named lists":
        return {k: split_list(v) for k, v in _pairs(key, split_list(text, ";")).items()}
    if key.shape is bool:
        return text == "yes"
    return int(text) if key.kind == "count" and re.fullmatch(r"[0-9]{1,18}", text) else text


def split_list(text: str, separators: str = ",") -> list[str]:
    return [item.strip() for item in re.split(f"[{separators}]", text) if item.strip()]


def _form_of(key: Key) -> str:
    nested = any(get_origin(inner) is list for inner in get_args(key.shape))
    if get_origin(key.shape) is list:
        return "lists" if nested else "list"
    if get_origin(key.shape) is dict or key.kind == "amounts":
        return "named lists" if nested else "pairs"
    return "value"


def _separator(values: Iterable[Any]) -> str:
    return "; " if any(isinstance(value, list) for value in values) else ", "


def _pairs(key: Key, items: list[str]) -> dict[str, str]:
    pairs = {}
    for item in items:
        name, equals, value = (part.strip() for part in item.partition("="))
        if not name or not equals or name in pairs:
            example = _EXAMPLES[_form_of(key)]
            raise InputError(f"{key.name} takes each name once, as in {example}, not {item!r}")
        pairs[name] = value
    return pairs
