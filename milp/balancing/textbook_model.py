"""The textbook model itself, for PuLP 3.3 and 4. Equation numbers are Gao et al.'s (2017)."""

from collections.abc import Callable, Sequence
from time import time
from typing import Any

import highspy
import pulp

from linebalance.core.errors import InputError
from linebalance.core.runtime.serving import Channel, scratch
from linebalance.milp.balancing.textbook import NAME, TextbookData

_OPTIMAL, _INFEASIBLE = 1, -1


def build(data: TextbookData) -> tuple[Any, list[list[Any]]]:
    """The PuLP problem, and its variables x[task][station]."""
    model = pulp.LpProblem(NAME, pulp.LpMinimize)
    tasks, stations = range(len(data.times)), range(data.stations)
    x = [[model.add_variable(f"x_{i + 1}_{k + 1}", cat="Binary") for k in stations] for i in tasks]

    if data.fewest_stations:
        used = [model.add_variable(f"y_{k + 1}", cat="Binary") for k in stations]
        model += pulp.lpSum(used)
        room = [data.cycle * y for y in used]
        for k in stations:
            if k > 0:
                model += used[k] <= used[k - 1]
            for i in tasks:
                if data.times[i] == 0:  # its load would not open the station
                    model += x[i][k] <= used[k]
    else:
        cycle = model.add_variable("CT", 0, data.cycle)
        model += pulp.lpSum([cycle])  # (1)
        room = [cycle for _ in stations]

    for i in tasks:
        model += pulp.lpSum(x[i]) == 1  # (2)
    for k in stations:
        model += pulp.lpSum(data.times[i] * x[i][k] for i in tasks) <= room[k]  # (3)
    for i, j in data.arcs:
        model += pulp.lpSum((k + 1) * (x[j][k] - x[i][k]) for k in stations) >= 0  # (4)
    return model, x


def solve_job(
    channel: Channel, data: TextbookData, solver: str, deadline: float, threads: int, seed: int
) -> bool:
    """Send each plan as a list of stations and each bound as a float. True means infeasible."""
    model, x = build(data)

    def send_plan(value: Callable[[Any], float]) -> None:
        channel.send([1 + max(range(len(row)), key=lambda k: value(row[k])) for row in x])

    if solver == "cbc":
        return _on_cbc(model, channel, send_plan, deadline, threads)
    highspy.Highs.resetGlobalScheduler(True)  # or another thread count would do nothing
    highs = _WatchedHighs(msg=False, gapRel=0, threads=threads, random_seed=seed % 2**31)
    highs.watch = channel, send_plan, deadline
    model.solve(highs)
    return bool(highs.infeasible)


class _WatchedHighs(pulp.HiGHS):
    """PuLP's HiGHS, reporting as it goes."""

    watch: tuple[Channel, Callable[[Callable[[Any], float]], None], float]
    infeasible = False

    def callSolver(self, lp: Any, **_: Any) -> None:
        channel, send_plan, deadline = self.watch
        highs, told = lp.solverModel, 0.0
        column = {variable.name: j for j, variable in enumerate(lp.variables())}

        def found(values: Sequence[float]) -> None:
            send_plan(lambda variable: values[column[variable.name]])

        def poll(event: Any) -> None:
            nonlocal told
            if event.data_out.mip_dual_bound > told:
                told = event.data_out.mip_dual_bound
                channel.send(told)
            event.interrupt(channel.cancelled)

        highs.cbMipInterrupt.subscribe(poll)
        highs.cbMipImprovingSolution.subscribe(lambda event: found(event.data_out.mip_solution))
        highs.setOptionValue("time_limit", max(0.0, deadline - time()))
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            found(highs.getSolution().col_value)
        if status == highspy.HighsModelStatus.kOptimal:
            channel.send(info.mip_dual_bound)
        self.infeasible = status == highspy.HighsModelStatus.kInfeasible


def _on_cbc(
    model: Any, channel: Channel, send_plan: Callable[..., None], deadline: float, threads: int
) -> bool:
    seconds, started = min(max(0.01, 0.9 * (deadline - time()) - 0.2), 1e6), time()
    options = {"msg": False, "gapRel": 0, "timeLimit": seconds}
    cbc = pulp.COIN_CMD(**options, threads=threads if threads > 1 else None)
    if not cbc.available() and hasattr(pulp, "PULP_CBC_CMD"):
        cbc = pulp.PULP_CBC_CMD(**options)
    if not cbc.available():
        raise InputError("PuLP finds no CBC; put cbc on the PATH, or install pulp[cbc]")
    cbc.tmpDir = scratch()
    answer = model.solve(cbc)
    if hasattr(answer, "has_solution"):  # PuLP 4
        status, solved, proven = answer.status, answer.has_solution, answer.status == _OPTIMAL
    else:
        status, solved, proven = answer, answer == _OPTIMAL, model.sol_status == _OPTIMAL
    if solved:
        send_plan(lambda variable: variable.varValue or 0)
    if proven:
        channel.send(float(pulp.value(model.objective)))
    # CBC also says "infeasible" when the clock ends its preprocessing.
    return bool(status == _INFEASIBLE) and time() - started < 0.9 * seconds
