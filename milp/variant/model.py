"""The model over enumerated loads, and its solve in the child process.

`y[l, k]` puts load l at station k, and `x[i, p]` puts task i at place p. A place is a station, or
on a U-line one of its two legs, counted along the way of a unit.
"""

from collections import defaultdict
from fractions import Fraction
from math import ceil, gcd, inf, isfinite
from typing import Any

import numpy as np
import pyomo.core as pyo

from linebalance.core.balancing.objectives.moves import Moves
from linebalance.core.balancing.problem import Placement
from linebalance.core.runtime.serving import Channel
from linebalance.milp.adapter import solve_program
from linebalance.milp.exact import Referee, Verdict, solve_exactly
from linebalance.milp.settings import SolverSettings
from linebalance.milp.variant.menu import Account, Menu

# Amounts are rounded down until the largest has no more steps than this.
_MOST_STEPS, _DOUBT = 10**6, 1e-3


class LoadsModel(Referee):
    """The model's values may be rounded down, so each solution's are worked out again exactly."""

    def __init__(self, menu: Menu) -> None:
        self.menu, self.model = menu, pyo.ConcreteModel("loads")
        model, self._places = self.model, menu.stations * (2 if menu.u_shaped else 1)
        self._options = [(load, k) for load, at in enumerate(menu.offered_at) for k in at]
        self._at: dict[int, list[int]] = defaultdict(list)
        for load, k in self._options:
            self._at[k].append(load)
        model.y = pyo.Var(self._options, within=pyo.Binary)
        model.x = pyo.Var(range(menu.size), range(self._places), within=pyo.Binary)
        model.open = pyo.Var(range(menu.stations), within=pyo.Binary)
        model.worst = pyo.Var(within=pyo.NonNegativeIntegers)
        model.zero = pyo.Var(bounds=(0, 0))  # so that no row is without a variable
        for family in ("assign", "link", "precede", "one_load", "in_use", "match", "cap"):
            model.add_component(family, pyo.ConstraintList())
        self._assign_tasks()
        self._use_stations()
        self._score, self._grain = self._expression(menu.cost)
        for account in menu.caps:
            total, grain = self._expression(account)
            model.cap.add(total <= account.most // grain + 0.25)
        self.plan = np.empty(0, np.int64)

    def _assign_tasks(self) -> None:
        model, menu, places = self.model, self.menu, range(self._places)
        holding = defaultdict(list)
        for load, k in self._options:
            for task in menu.loads[load]:
                holding[task, k].append(model.y[load, k])
        for task in range(menu.size):
            model.assign.add(sum(model.x[task, p] for p in places) == 1)
            for k in range(menu.stations):
                model.link.add(self._is_at(task, k) == sum(holding[task, k]))
        for first, second in menu.arcs:
            for p in places[:-1]:
                lead = (model.x[first, q] - model.x[second, q] for q in places[: p + 1])
                model.precede.add(sum(lead) >= 0)

    def _use_stations(self) -> None:
        """Stations are open up to the last with a load. Only a special one is open and empty."""
        model, menu = self.model, self.menu
        for k in range(menu.stations):
            used = sum(model.y[load, k] for load in self._at[k])
            model.one_load.add(used <= model.open[k] if k < menu.special else used == model.open[k])
            if k:
                model.in_use.add(model.open[k] <= model.open[k - 1])

    def _is_at(self, task: int, k: int) -> Any:
        back = self.model.x[task, self._places - 1 - k] if self.menu.u_shaped else 0
        return self.model.x[task, k] + back

    def _expression(self, account: Account) -> tuple[Any, int]:
        """An account's value in whole grains, which is never too high; and the grain."""
        model = self.model
        if account.moves is not None:
            return self._moves(account.moves), 1
        if not account.summed:
            self._levels = sorted({0, *account.values})
            level = {value: number for number, value in enumerate(self._levels)}
            for k, loads in self._at.items():
                reached = sum(level[account.values[load]] * model.y[load, k] for load in loads)
                model.cap.add(model.worst >= reached)
            return model.worst, 1
        grain = gcd(account.empty, *account.values) or 1
        grain *= 1 + max([account.empty, *account.values]) // grain // _MOST_STEPS
        empty = account.empty // grain
        beyond = [value // grain - empty for value in account.values]
        total = sum(beyond[load] * model.y[load, k] for load, k in self._options)
        return total + empty * sum(model.open.values()) + model.zero, grain

    def _moves(self, moves: Moves) -> Any:
        """`matched[k, h]` gives station k today's station h, in rising order."""
        model, stations, homes = self.model, range(self.menu.stations), range(moves.stations)

        def staying(k: int, home: int) -> Any:
            counts = (own.count(home) for own in moves.homes)
            return sum(count * self._is_at(i, k) for i, count in enumerate(counts) if count)

        model.stay = pyo.Var(stations, homes, within=pyo.NonNegativeReals)
        model.matched = pyo.Var(stations, homes, within=pyo.Binary)
        for k in stations:
            model.match.add(sum(model.matched[k, :]) <= 1)
            for home in homes:
                if moves.numbered:
                    model.matched[k, home].fix(int(k == home))
                model.match.add(model.stay[k, home] <= staying(k, home))
                model.match.add(model.stay[k, home] <= moves.count * model.matched[k, home])
                for later in () if moves.numbered else stations[k + 1 :]:
                    crossing = sum(model.matched[later, other] for other in homes[: home + 1])
                    model.match.add(model.matched[k, home] + crossing <= 1)
            for task, home in moves.pinned:
                model.match.add(self._is_at(task, k) <= model.matched[k, home])
        return moves.count - sum(model.stay.values())

    def objective(self, model: Any) -> Any:
        return self._score

    def judge(self, model: Any, cuts: Any, reported: float) -> float | None:
        self._chosen = [option for option in self._options if model.y[option].value > 0.5]
        plan = np.empty(self.menu.size, np.int64)
        for load, k in self._chosen:
            plan[list(self.menu.loads[load])] = k
        if any(self._value(account, plan) > account.most for account in self.menu.caps):
            self._exclude(cuts)
            return None
        self.plan = plan
        return self._value(self.menu.cost, plan)

    def _value(self, account: Account, plan: Any) -> int:
        if account.moves is not None:
            return account.moves.value(plan)
        values = [account.values[load] for load, _ in self._chosen]
        empties = int(plan.max()) + 1 - len(values)
        return sum(values) + account.empty * empties if account.summed else max(values)

    def _exclude(self, cuts: Any) -> None:
        """Cut off the solution's loads: in any order, unless empty stations count."""
        menu, chosen = self.menu, self._chosen
        if not (menu.special and any(account.empty for account in (menu.cost, *menu.caps))):
            chosen = [(load, k) for load, _ in chosen for k in menu.offered_at[load]]
        cuts.rows.add(sum(self.model.y[option] for option in chosen) <= len(self._chosen) - 1)

    def bound(self, reported: float) -> float:
        if not isfinite(reported):
            return -inf
        steps = max(0, ceil(Fraction(reported - _DOUBT - 1e-6 * abs(reported))))
        if self.menu.cost.summed:
            return steps * self._grain
        return self._levels[min(steps, len(self._levels) - 1)]

    def demand_better(self, model: Any, cuts: Any, best: float, solved: bool) -> bool:
        cost = self.menu.cost
        if cost.summed:  # Of a maximum, the menu has only loads that beat the first `best`.
            cuts.rows.add(self._score <= (int(best) - 1) // self._grain + 0.25)
        if solved and cost.moves is None:
            self._exclude(cuts)
        return True


def cheapest(channel: Channel, settings: SolverSettings, menu: Menu) -> Verdict:
    """Send each better plan as a `Placement`, and each better bound as an int."""
    referee, most = LoadsModel(menu), menu.cost.most
    return solve_exactly(
        referee.model,
        referee,
        lambda program, listener: solve_program(program, settings, listener),
        found=lambda: channel.send(Placement(referee.plan)),
        bounded=channel.send,
        stop=lambda: channel.cancelled,
        to_beat=most + 1,
    )
