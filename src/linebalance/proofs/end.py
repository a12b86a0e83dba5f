"""The tables for a sweep from one end of the line."""

from collections.abc import Sequence

import numpy as np

from linebalance.core.arrays import Bits, Flags, Ints
from linebalance.core.bits import to_bits, to_flags
from linebalance.proofs.argument import Argument, WeightRow
from linebalance.proofs.sweep_state import ENTRY, PARTIAL, StationTerms, SweepRules, SweepScratch
from linebalance.proofs.verifier import Sweep


class End:
    """The verifier's `Sweep` in arrays.

    Attributes
    ----------
    ids, place
        For each task in the sweep's order, its id and its place in `Argument.tasks`.
    """

    def __init__(self, argument: Argument, measure: str, direction: str) -> None:
        trial, self.measure, self.direction = argument.trial, measure, direction
        main, measures = trial.measures[measure], trial.measures.values()
        argument.face(direction)

        def priority(task: int) -> tuple[int, int, int]:
            """A task can give way only to one that comes earlier in the order."""
            everything = sum(each.amounts[task] for each in measures)
            return main.amounts[task], everything, trial.later[task].bit_count()

        order = sorted(argument.tasks, key=priority, reverse=True)
        sweep, count, ways = Sweep(trial, main, order), len(order), 2 if argument.problem.u else 1
        self.stations, self.place = trial.stations, np.searchsorted(argument.tasks, order)
        self.ids = [argument.problem.ids[task] for task in order]
        self._windows = to_flags(_rows(sweep.windows, trial.stations), trial.stations)
        most = max(len(freed) for lists in sweep.frees for freed in lists)
        frees = [
            [[*freed, *[-1] * (most + 1 - len(freed))] for freed in way] for way in sweep.frees
        ]
        self.rules = SweepRules(
            sweep.top,
            np.array(sweep.size, np.int64),
            np.array(sweep.spare, np.int64),
            np.array([[each.amounts[task] for each in measures] for task in order], np.int64),
            np.array([each.limit for each in measures], np.int64),
            np.stack([_rows(needs, count) for needs in sweep.needs[:ways]]),
            np.array(frees[:ways], np.int64),
            _rows(sweep.rivals, count),
            _rows(sweep.mates, count),
            np.array([not mates for mates in sweep.mates]),
        )
        self._ends = self.stations - self._windows[:, ::-1].argmax(axis=1)
        self._own = [(argument.amounts(row), row.limit) for row in measures]
        self._own += [(row.weights, row.limit) for row in argument.rows]

    def weights(self, rows: Sequence[WeightRow]) -> Ints:
        """[task, row]: the sizes due by each deadline, the argument's own rows, and then `rows`."""
        due = self.rules.size[:, None] * (self._ends[:, None] <= np.unique(self._ends))
        others = [weights for weights, _ in self._own] + [row.weights for row in rows]
        return np.ascontiguousarray(np.hstack([due, np.array(others).T[self.place]]))

    def station(self, number: int, rows: Sequence[WeightRow]) -> StationTerms:
        """What the states after a station, counted from 0, must keep to."""
        later, weights = self.stations - 1 - number, self.weights(rows)
        due = np.maximum(np.unique(self._ends) - 1 - number, 0) * self.rules.top
        limits = [limit for _, limit in self._own] + [row.limit for row in rows]
        allowance = np.append(due, [min(later * limit, 2**62) for limit in limits])
        barred, overdue = to_bits(~self._windows[:, number]), to_bits(self._ends <= number + 1)
        rest = later * self.rules.top
        return StationTerms(barred, overdue, rest, weights, allowance, np.zeros_like(allowance))

    def scratch(self, rows: int) -> SweepScratch:
        rules = self.rules
        ways, count, words = rules.needs.shape
        return SweepScratch(
            np.zeros(ways * count + 1, ENTRY),
            np.zeros(count + 2, PARTIAL),
            np.empty((ways * count + 1, rules.top // 64 + 1), np.uint64),
            np.zeros(words, np.uint64),
            np.zeros((count + 2, words), np.uint64),
            np.zeros_like(rules.limits),
            np.zeros(rows, np.int64),
            np.zeros(rows, np.int64),
        )

    def unplaced(self, states: Bits) -> Flags:
        """[state, task], with the tasks in the order of `Argument.tasks`."""
        return ~to_flags(states, len(self.ids))[:, np.argsort(self.place)]


def _rows(sets: Sequence[int], size: int) -> Bits:
    words = (size + 63) // 64
    packed = b"".join(bits.to_bytes(8 * words, "little") for bits in sets)
    return np.frombuffer(packed, "<u8").astype(np.uint64).reshape(len(sets), words)
