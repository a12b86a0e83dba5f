"""The MILP as a method: the least cost of a choice, or the best plan within `max_moves`."""

from collections.abc import Callable

import numpy as np

from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.objectives.cost import Prices
from linebalance.core.balancing.objectives.smooth import Squares
from linebalance.core.balancing.problem import BalanceRun
from linebalance.core.errors import InputError
from linebalance.milp.balancing.evenness import possible_loads
from linebalance.milp.balancing.framing import MOST_ENTRIES, entries, frame_at
from linebalance.milp.balancing.layout import lay_out
from linebalance.milp.remote import check_solver, in_child

NAME = "milp"

_JOB = "linebalance.milp.second.jobs:least"
_FIRST_TRIAL_SHARE, _LONGEST_FIRST_TRIAL = 0.3, 20.0
_ENTRIES_A_MOVE = 5


def minimise(choice: Choice, run: BalanceRun) -> None:
    """Close the gap of a run that has a plan, and that `choice` judges."""
    line = choice.problem.line
    others = [cap for cap in choice.caps if cap.measure not in (choice.today, choice.cost)]
    if line.line_types or "pins" in line.constraints or others or type(choice.cost) is Prices:
        raise InputError("the MILP cannot yet minimise this objective on this line")
    cap = choice.most(choice.cost)
    if run.objective is None and cap is None:
        return
    to_beat = (cap or 0) + 1 if run.objective is None else int(run.objective)

    def bounded(bound: int) -> None:
        if run.plan is None and bound >= to_beat:
            run.prove_infeasible(NAME)
        else:
            run.prove(bound, NAME)

    run.prove(choice.cost.least(choice.stations), NAME)
    if not run.done:
        _solve(choice, run, to_beat, bounded, lambda: run.done)


def _solve(
    choice: Choice,
    run: BalanceRun,
    to_beat: int,
    bounded: Callable[[int], object],
    stop: Callable[[], bool],
) -> None:
    """Offer the plans that cost less than `to_beat`, and report bounds on the cost."""
    check_solver(run.options.solver)
    problem, cost, today = choice.problem, choice.cost, choice.today
    frame = frame_at(problem, choice.cycle, choice.stations)
    if frame is None:
        bounded(to_beat)
        return
    size = entries(problem, frame)
    if today is not None and not today.numbered:
        places = int((frame.latest - frame.earliest + 1).sum())
        size += _ENTRIES_A_MOVE * (places + frame.stations * today.stations)
    if size > MOST_ENTRIES:
        run.note(f"The MILP is too large to solve within 1 GB: about {size:,} coefficients.")
        return

    def receive(message: list[int] | int) -> None:
        if isinstance(message, list):
            run.offer(choice.placement(np.array(message, np.int64) - 1), NAME)
        else:
            bounded(message)

    below = to_beat if isinstance(cost, Squares) else None
    loads = possible_loads(problem, choice.cycle, choice.stations, below)
    limit = None if choice.most(today) is None else (today, choice.most(today))
    arguments = (lay_out(problem, frame), cost, to_beat, loads, list(problem.line.models), limit)
    verdict = in_child(run, _JOB, *arguments, receive=receive, stop=stop)
    if verdict is not None and verdict.outcome.out_of_memory:
        run.note("The MILP stopped early, to stay within 1 GB.")
