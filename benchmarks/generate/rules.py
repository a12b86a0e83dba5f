"""Random restrictions that a hidden plan meets, so that the line stays feasible."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import cycle
from random import Random

KINDS = ("stations", "together", "apart", "excluded_stations", "station_accepts")

# A restriction names stations up to this share of the line away from the hidden plan's.
_REACH = 0.1
_MOST_EXCLUDED = 3
_MOST_CHOOSY_STATIONS = 3


@dataclass
class Restrictions:
    """Tasks are numbered from 0 and stations from 1. `refused` holds each station's tasks."""

    stations: dict[int, tuple[int, ...]] = field(default_factory=dict)
    excluded: dict[int, tuple[int, ...]] = field(default_factory=dict)
    refused: dict[int, set[int]] = field(default_factory=dict)
    together: list[tuple[int, int]] = field(default_factory=list)
    apart: list[tuple[int, int]] = field(default_factory=list)


def random_restrictions(
    plan: Sequence[int], share: float, kinds: Sequence[str], rng: Random
) -> Restrictions:
    """Give a share of the tasks one restriction each, the kinds in turn."""
    last = max(plan)
    reach = max(1, round(_REACH * last))
    at = defaultdict(list)
    for task, station in enumerate(plan):
        at[station].append(task)
    choosy = rng.sample(range(1, last + 1), min(last, _MOST_CHOOSY_STATIONS))

    made = Restrictions()
    chosen = rng.sample(range(len(plan)), round(share * len(plan)))
    for task, kind in zip(chosen, cycle(kinds)):
        home = plan[task]
        near = range(max(1, home - reach), min(last, home + reach) + 1)
        others = [station for station in near if station != home]
        mates = [other for other in at[home] if other != task]
        strangers = at[rng.choice(others)] if others else []
        refusers = [station for station in choosy if station != home]
        if kind == "together" and mates:
            made.together.append((task, rng.choice(mates)))
        elif kind == "apart" and strangers:
            made.apart.append((task, rng.choice(strangers)))
        elif kind == "excluded_stations" and others:
            made.excluded[task] = tuple(rng.sample(others, min(len(others), _MOST_EXCLUDED)))
        elif kind == "station_accepts" and refusers:
            nearest = min(refusers, key=lambda station: abs(station - home))
            made.refused.setdefault(nearest, set()).add(task)
        elif "stations" in kinds:
            first, final = rng.randint(near[0], home), rng.randint(home, near[-1])
            made.stations[task] = tuple(range(first, final + 1))
    return made
