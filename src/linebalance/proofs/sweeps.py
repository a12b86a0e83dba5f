"""Finding an exhaustive sweep that the verifier can afford to check.

One end of a line is often far easier than the other, so the two alternate with ever more effort.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from linebalance.core.arrays import Bits
from linebalance.proofs.argument import Argument, OutOfTime, Proof, WeightRow
from linebalance.proofs.cuts import LearnedRows
from linebalance.proofs.end import End
from linebalance.proofs.sweep_kernels import expand
from linebalance.proofs.sweep_state import StateTable, StationTerms

_MOST_TASKS = 2000
_MOST_BYTES = 9_000_000
_WIDEST_LAYER = 2**19
_EFFORT_A_SECOND = 10**7
_FIRST_SECONDS, _GROWTH = 0.1, 4


@dataclass
class Swept:
    """The states after each station from one end, as far as it got.

    Attributes
    ----------
    seconds
        About how long the verifier takes over it.
    useful
        The numbers of the rows that ruled something out.
    """

    end: End
    layers: list[Bits] = field(default_factory=list)
    seconds: float = 0.0
    useful: set[int] = field(default_factory=set)

    @property
    def refutes(self) -> bool:
        return bool(self.layers) and not len(self.layers[-1])

    @property
    def bytes(self) -> int:
        return sum(map(len, self.layers)) * (len(self.end.ids) // 4 + 2)

    def to_dict(self) -> dict[str, Any]:
        end = self.end
        states = [
            " ".join(f"{int.from_bytes(state.tobytes(), 'little'):x}" for state in layer)
            for layer in (layer.astype("<u8") for layer in self.layers)
        ]
        keys = {"direction": end.direction, "measure": end.measure, "order": end.ids}
        return keys | {"states": states}


def by_sweep(argument: Argument, seconds: float) -> Proof | None:
    """A proof that the verifier checks in about `seconds` at most, if one is found."""
    if len(argument.tasks) > _MOST_TASKS:
        return None
    measure = argument.tightest(1)[0]
    directions = ["forward"] if argument.problem.u else ["forward", "backward"]
    ends, cuts = [End(argument, measure, way) for way in directions], LearnedRows(argument, measure)
    effort = min(_FIRST_SECONDS, seconds)
    while True:
        for end in ends:
            known = len(cuts.rows)
            made = _sweep(argument, end, cuts.rows, effort, cuts)
            if made.refutes and len(cuts.rows) > known:  # so that all rows apply from the start
                made = _sweep(argument, end, cuts.rows, seconds)
            if made.refutes:
                useful = [cuts.rows[number] for number in sorted(made.useful)]
                return argument.proof(useful, {"pass": made.to_dict()}, made.seconds)
            if len(made.layers) == end.stations:
                return None  # it reached a plan
        if effort >= seconds:
            return None
        effort = effort * _GROWTH if 2 * effort * _GROWTH < seconds else seconds


def _sweep(
    argument: Argument,
    end: End,
    rows: list[WeightRow],
    seconds: float,
    cuts: LearnedRows | None = None,
) -> Swept:
    """Fill as many stations as the verifier can check in `seconds`. With `cuts`, learn rows."""
    made, states = Swept(end), np.zeros((1, end.rules.needs.shape[2]), np.uint64)
    for number in range(end.stations):
        if argument.trial.late():
            raise OutOfTime
        station, most = end.station(number, rows), (seconds - made.seconds) * _EFFORT_A_SECOND
        if (found := _following(end, station, states, int(most))) is None:
            break
        states, effort = found
        made.useful.update(np.flatnonzero(station.cuts[len(station.cuts) - len(rows) :]).tolist())
        if cuts:
            states = states[
                cuts.survivors(end.unplaced(states), end.stations - 1 - number, seconds)
            ]
        made.layers.append(states)
        made.seconds += effort / _EFFORT_A_SECOND
        if not len(states) or made.bytes > _MOST_BYTES:
            break
    return made


def _following(end: End, station: StationTerms, states: Bits, most: int) -> tuple[Bits, int] | None:
    """The next layer and the verifier's effort for it, unless either is too large."""
    width = 64 * len(states)
    while True:
        width = min(1 << max(12, width.bit_length()), _WIDEST_LAYER)
        room = np.empty((width, states.shape[1]), np.uint64)
        layer = StateTable(room, np.full(2 * width, -1, np.int32), np.zeros(1, np.int64))
        work = end.scratch(len(station.allowance))
        effort = expand(end.rules, station, states, work, layer, most)
        if effort > most or layer.filled[0] == _WIDEST_LAYER:
            return None
        if layer.filled[0] < width:
            return room[: layer.filled[0]].copy(), effort
        width *= 8
