"""Checking a method's parameters."""

from math import inf

from linebalance.core.errors import InputError
from linebalance.core.numbers import show


def require(parameters: object, names: str, least: float, most: float = inf) -> None:
    """Refuse any of the space-separated fields that lies outside a closed range."""
    for name in names.split():
        value = getattr(parameters, name)
        if not least <= value <= most:
            allowed = f"at least {least:g}" if most == inf else f"from {least:g} to {show(most)}"
            raise InputError(f"parameter {name} must be {allowed}, not {value:g}")
