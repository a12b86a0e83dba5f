"""Finding exhaustive passes that the verifier can afford to check.

Passes from the two ends take turns, with ever more effort. One that does not get through still
shows how much its stations can hold at most, which shortens the next one from the other end.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from linebalance.core.arrays import Bits
from linebalance.proofs.cuts import Cuts
from linebalance.proofs.draft import Draft, OutOfTime, Proof, Row
from linebalance.proofs.end import End
from linebalance.proofs.pass_kernels import expand
from linebalance.proofs.pass_state import Layer
from linebalance.proofs.set_kernels import drop_contained

_MOST_TASKS = 2000
_MOST_BYTES = 9_000_000
_WIDEST_LAYER = 2**19
_EFFORT_A_SECOND = 10**7
_FIRST_SECONDS, _GROWTH = 0.1, 4


@dataclass
class Pass:
    """The states after each station from one end, as far as it got.

    Attributes
    ----------
    holds
        The most size that its first 0, 1, 2 ... stations hold.
    seconds
        About how long the verifier takes over it.
    useful
        The numbers of the rows that ruled something out.
    """

    end: End
    layers: list[Bits] = field(default_factory=list)
    holds: list[int] = field(default_factory=lambda: [0])
    seconds: float = 0.0
    useful: set[int] = field(default_factory=set)

    @property
    def refutes(self) -> bool:
        return bool(self.layers) and not len(self.layers[-1])

    @property
    def bytes(self) -> int:
        return sum(map(len, self.layers)) * (len(self.end.ids) // 4 + 2)

    @property
    def idle(self) -> list[int]:
        return [count * self.end.rules.top - most for count, most in enumerate(self.holds)]

    def to_dict(self) -> dict[str, Any]:
        states = [
            " ".join(f"{int.from_bytes(state.tobytes(), 'little'):x}" for state in layer)
            for layer in (layer.astype("<u8") for layer in self.layers)
        ]
        return {"direction": self.end.direction, "order": self.end.ids, "states": states}


def by_passes(draft: Draft, seconds: float) -> Proof | None:
    """A proof that the verifier checks in about `seconds` at most, if one is found."""
    if len(draft.tasks) > _MOST_TASKS:
        return None
    measure = draft.tightest(1)[0]
    directions = ["forward"] if draft.problem.u else ["forward", "backward"]
    ends, cuts = [End(draft, measure, way) for way in directions], Cuts(draft, measure)
    made: list[Pass] = []
    effort = min(_FIRST_SECONDS, seconds)
    while True:
        for end in ends:
            made.append(last := _sweep(draft, end, made, cuts.rows, effort, end.stations, cuts))
            if last.refutes and (proof := _written(draft, measure, made, cuts.rows, seconds)):
                return proof
            if len(last.layers) == end.stations and not last.refutes:
                return None  # it reached a plan
        if effort >= seconds:
            return None
        effort = effort * _GROWTH if 2 * effort * _GROWTH < seconds else seconds


def _written(
    draft: Draft, measure: str, made: list[Pass], rows: list[Row], seconds: float
) -> Proof | None:
    """Repeat the last few passes with the final weights, and keep the cheapest such proof."""
    best: list[Pass] = []
    helpers = [each for each in made[:-1] if max(each.idle) > 0]
    for count in range(min(len(helpers), 4) + 1):
        chain: list[Pass] = []
        for each in [*helpers[len(helpers) - count :], made[-1]]:
            depth = each.end.stations if each.refutes else each.idle.index(max(each.idle))
            left = min(seconds, 2 * made[-1].seconds + 1) if not best else seconds
            chain.append(
                _sweep(draft, each.end, chain, rows, left if each.refutes else seconds, depth)
            )
            if chain[-1].refutes:
                break
        cost = sum(each.seconds for each in chain)
        if chain[-1].refutes and cost <= seconds and sum(p.bytes for p in chain) <= _MOST_BYTES:
            best, seconds = chain, cost
            if cost < 1:
                break
    if not best:
        return None
    useful = [rows[number] for number in sorted(set().union(*(each.useful for each in best)))]
    passes = [each.to_dict() for each in best if each.layers]
    return draft.proof(useful, seconds, measure=measure, passes=passes)


def _sweep(
    draft: Draft,
    end: End,
    earlier: Sequence[Pass],
    rows: list[Row],
    seconds: float,
    depth: int,
    cuts: Cuts | None = None,
) -> Pass:
    """Fill up to `depth` stations within the verifier's `seconds`. With `cuts`, learn rows."""
    made, top, words = Pass(end), end.rules.top, end.rules.needs.shape[2]
    other = {k: most for p in earlier if p.end is not end for k, most in enumerate(p.holds)}
    states, sizes = np.zeros((1, words), np.uint64), end.rules.size[np.argsort(end.place)]
    for number in range(depth):
        if draft.trial.late():
            raise OutOfTime
        later = end.stations - 1 - number
        rest = min([later * top] + [v + (later - k) * top for k, v in other.items() if k <= later])
        station, most = end.station(number, rest, rows), (seconds - made.seconds) * _EFFORT_A_SECOND
        width = 64 * len(states)
        while True:
            width = min(1 << max(12, width.bit_length()), _WIDEST_LAYER)
            layer = Layer(
                np.empty((width, words), np.uint64), np.full(2 * width, -1), np.zeros(1, np.int64)
            )
            work = end.scratch(len(station.allowance))
            effort = expand(end.rules, station, states, work, layer, int(most))
            if layer.filled[0] < width or width == _WIDEST_LAYER:
                break
            width *= 8
        if effort > most or layer.filled[0] == width:
            break
        made.useful.update(np.flatnonzero(station.cuts[len(station.cuts) - len(rows) :]).tolist())
        states = layer.states[: layer.filled[0]]
        unplaced = end.unplaced(states)
        kept = cuts.survivors(unplaced, later, seconds) if cuts else np.ones(len(states), np.bool_)
        drop_contained(layer, np.argsort(unplaced.sum(axis=1)), len(sizes), kept)
        states = states[kept]
        made.layers.append(states)
        made.holds.append(int((~unplaced[kept] @ sizes).max(initial=0)))
        made.seconds += effort / _EFFORT_A_SECOND
        if not len(states) or made.bytes > _MOST_BYTES:
            break
    return made
