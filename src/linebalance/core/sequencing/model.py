"""One product of a mixed-model line."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction


@dataclass(frozen=True)
class Model:
    """One product. The `Mix` that takes it checks it and makes its numbers exact.

    Attributes
    ----------
    times
        The work that one unit needs at each station. If no model has any, the mix only has its
        parts levelled.
    parts
        How many of each part one unit uses.
    place
        Where its file gives it, such as "line 7", for messages.
    """

    id: str
    demand: int
    times: tuple[Fraction, ...] = ()
    parts: Mapping[str, Fraction] = field(default_factory=dict)
    place: str = field(default="", compare=False, repr=False)
