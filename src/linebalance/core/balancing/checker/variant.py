"""What a variant's functions say of a plan's stations. The checker asks them itself."""

from collections.abc import Collection, Mapping
from fractions import Fraction

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.task import Task
from linebalance.core.balancing.variants.asking import UNIT, Asker
from linebalance.core.errors import InputError
from linebalance.core.runtime.calling import stdout_to_stderr

Held = Mapping[int, list[Task]]


def disallowed(line: Line, held: Held) -> list[int]:
    """The numbers of the stations that the variant does not allow."""
    if line.variant is None or line.variant.allows is None:
        return []
    asker = Asker(line)
    with stdout_to_stderr():
        return [k for k in _asked(held) if not asker.allows(asker.station(held[k], k))]


def own_amounts(
    line: Line, role: str, held: Held, late: Collection[int] = ()
) -> dict[int, Fraction]:
    """Each station's "time" or "cost". An empty one has none.

    A function need not make sense of a station that is not allowed, or that is `late`.
    """
    if line.variant is None or getattr(line.variant, role) is None:
        return {}
    asker, amounts = Asker(line), {}
    with stdout_to_stderr():
        for number in _asked(held):
            station = asker.station(held[number], number)
            try:
                amounts[number] = asker.amount(role, station) * UNIT
            except InputError:
                if number not in late and asker.allows(station):
                    raise
    return amounts


def _asked(held: Held) -> list[int]:
    return [number for number, tasks in sorted(held.items()) if tasks and number >= 1]
