"""From task orders to a variant's plans: each order is cut into stations where that costs least."""

from contextlib import suppress
from math import inf

import numpy as np

from linebalance.core.arrays import Bits, Flags, Floats, Ints
from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.objectives.goals import Count
from linebalance.core.balancing.objectives.moves import Moves
from linebalance.core.balancing.problem import BalanceRun, Placement, Stations
from linebalance.core.balancing.variants.answers import Steps
from linebalance.core.balancing.variants.load_kernels import mark_runs
from linebalance.core.balancing.variants.loads import LoadMaker
from linebalance.core.balancing.variants.problem import NoTimeToAsk, VariantProblem
from linebalance.core.bits import to_bits
from linebalance.core.errors import InvalidPlan
from linebalance.heuristics.balancing.orders.cut_kernels import INVALID
from linebalance.heuristics.balancing.orders.decoding import Decoder, order_of
from linebalance.heuristics.variant.filling import filled

# Even with no time, a first plan may take so many seconds.
_GRACE = 0.5
_TRIALS = 10
# In place of a cost: the place was reached, at a station that is unlike the later ones.
_PASSED = 1e300


class VariantDecoder(Decoder):
    """Minimises any measure but the moves. Caps on sums are left to the judge."""

    problem: VariantProblem

    def __init__(self, choice: Choice, run: BalanceRun, name: str, alone: bool) -> None:
        super().__init__(choice.problem, run, name, alone)
        self.convergence.count_in(choice.cost.unit)
        self._choice, self._stations_a_unit, self._grace = choice, 0.0, run.elapsed + _GRACE
        self._alone = to_bits(np.eye(choice.problem.size, dtype=np.bool_))

    @property
    def searches_cycle(self) -> bool:
        return False

    @property
    def start(self) -> Ints | None:
        return None if self.run.plan is None else order_of(self.problem, self.run.plan.station)

    @property
    def finished(self) -> bool:
        return self.run.done or self.problem.is_late(self.run)

    def follow(self, priority: Ints) -> None:
        """Fill the stations by a list, and then cut their order anew."""
        with suppress(NoTimeToAsk):
            self.problem.worked_out(lambda: self._follow(priority), self._is_late)
        if self.start is not None:
            self.costs(self.start[None])

    def costs(self, orders: Ints, cycle: int | None = None, tries: int = 0) -> Floats:
        costs = np.full(len(orders), 3 * INVALID)
        if isinstance(self._choice.cost, Moves):  # no station's own affair, so only the judge knows
            return costs
        with suppress(NoTimeToAsk):
            for part in self.slices(len(orders), 10 * self.problem.size):
                if self.problem.too_many_answers(self.run):
                    self.problem.forget()
                costs[part] = self._costs(orders[part])
                if self.problem.u_shaped:
                    costs[part] = np.minimum(costs[part], self._costs(self._folded(orders[part])))
        return costs

    def _is_late(self) -> bool:
        run = self.run
        in_grace = run.plan is None and run.elapsed < self._grace and not run.record.interrupted
        return self.problem.is_late(run) and not in_grace

    def _follow(self, priority: Ints) -> Steps[None]:
        """A maximum is lowered by bisection, since a station is filled up to what it may have."""
        choice, run = self._choice, self.run
        low, most = int(run.bound or 0), None
        for _ in range(1 + _TRIALS):
            maker = LoadMaker(choice, most, run)
            if (plan := (yield from filled(maker, priority))) is not None:
                self._offer(plan)
            if maker.cost.summed or self.objective is None:
                return
            if most is not None and self.objective > most:
                low = most + 1
            if low >= self.objective:
                return
            most = (low + self.objective - 1) // 2

    def _offer(self, plan: Stations) -> None:
        with suppress(InvalidPlan):
            value = self.run.judge(Placement(plan)).objective
            if self.objective is None:
                self._stations_a_unit = int(plan.max() + 1) / float(value or 1)
            if self.objective is None or value < self.objective:
                self.keep(Placement(plan))

    def _folded(self, orders: Ints) -> Ints:
        """For a U-line: the tasks from both ends of each order, the longer one first."""
        work, each = self.problem.work, np.arange(len(orders))
        front, back = np.zeros(len(orders), np.int64), np.full(len(orders), orders.shape[1] - 1)
        folded = np.empty_like(orders)
        for place in range(orders.shape[1]):
            in_front = work[orders[each, front]] >= work[orders[each, back]]
            folded[:, place] = orders[each, np.where(in_front, front, back)]
            front, back = front + in_front, back - ~in_front
        return folded

    def _costs(self, orders: Ints) -> Floats:
        return self.problem.worked_out(lambda: self._cut(orders), self._is_late)

    def _cut(self, orders: Ints) -> Steps[Floats]:
        """Station by station, `reached[order, place]` is the least cost of the tasks before it."""
        maker = LoadMaker(self._choice, None, self.run)
        if self.objective and not maker.cost.summed:
            maker = LoadMaker(self._choice, self.objective * 3 // 2, self.run)
        reached = np.full((len(orders), orders.shape[1] + 1), inf)
        reached[:, 0] = 0
        ever, lengths, last = reached.copy(), [], np.zeros(len(orders), np.int64)
        runs: list[Floats] | None = None
        for station in range(maker.stations):
            special, begins = maker.is_special(station), reached[:, :-1] < inf
            if not begins.any():
                break
            if runs is None:
                runs = yield from self._runs(maker, orders, station, begins | (not special))
            after, taken = _next_station(maker, reached, runs, special)
            last[after[:, -1] < ever[:, -1]] = station
            # Among stations that are alike, it is of no use to come as far later at the same cost.
            reached = after if special else np.where(after < np.minimum(reached, ever), after, inf)
            ever, runs = np.minimum(ever, after), None if special else runs
            if special:
                ever[:, :-1] = np.where(ever[:, :-1] < inf, _PASSED, inf)
            lengths.append(taken)
            yield
        best = int(ever[:, -1].argmin())
        if ever[best, -1] < (inf if self.objective is None else self.objective):
            self._offer(_stations(orders[best], [t[best] for t in lengths[: last[best] + 1]]))
        unplaced = np.argmax(ever[:, ::-1] < inf, axis=1)
        in_stations = np.where(unplaced, 0, ever[:, -1]) * self._stations_a_unit
        return np.where(unplaced, INVALID + unplaced, np.minimum(in_stations, INVALID / 2))

    def _runs(
        self, maker: LoadMaker, orders: Ints, station: int, begins: Flags
    ) -> Steps[list[Floats]]:
        """For each length from 1, [order, place]: what so many tasks cost a station, or inf."""
        longest, runs = np.empty_like(orders), list[Floats]()
        mark_runs(maker.limits, maker.bench, np.ascontiguousarray(orders), station, begins, longest)
        singles = np.concatenate([self._alone[orders[:, :1]] * 0, self._alone[orders]], axis=1)
        before: Bits = np.bitwise_xor.accumulate(singles, axis=1)
        work = np.pad(self.problem.work[orders].cumsum(axis=1), ((0, 0), (1, 0)))
        while len((at := np.nonzero(longest > len(runs)))[0]):
            order, start, end = *at, at[1] + len(runs) + 1
            sets = before[order, end] ^ before[order, start]
            rows, usable, growing = yield from maker.sift(sets, station)
            longest[order[~growing], start[~growing]] = 0
            values = np.full((len(orders), orders.shape[1] - len(runs)), inf)
            worth = (yield from maker.worth(maker.cost, rows[usable], station)).rough[rows]
            if isinstance(maker.cost.measure, Count):  # Uneven stations are nearer to one fewer.
                worth -= 0.5 * ((work[order, end] - work[order, start]) / (work[0, -1] + 1)) ** 2
            values[order[usable], start[usable]] = worth[usable]
            runs.append(values)
        return runs


def _next_station(
    maker: LoadMaker, reached: Floats, runs: list[Floats], may_be_empty: bool
) -> tuple[Floats, Ints]:
    """The least costs with one station more, and how many tasks that one then takes."""
    combine = np.add if maker.cost.summed else np.maximum
    after = reached + (float(maker.cost.empty) if may_be_empty else inf)
    after[:, -1], taken = inf, np.zeros(reached.shape, np.int64)
    for length, values in enumerate(runs, 1):
        costs = combine(reached[:, :-length], values)
        better = costs < after[:, length:]
        after[:, length:][better], taken[:, length:][better] = costs[better], length
    return after, taken


def _stations(order: Ints, lengths: list[Ints]) -> Stations:
    """`lengths` has, for each station, how many tasks it takes if it ends at each place."""
    plan, end = np.empty_like(order), len(order)
    for station in reversed(range(len(lengths))):
        plan[order[end - lengths[station][end] : end]] = station
        end -= lengths[station][end]
    return plan
