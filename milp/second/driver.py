"""The MILP as a method: the least cost of a choice, or the best plan within `max_moves`."""

from collections.abc import Callable
from math import inf

import numpy as np

from linebalance.core.balancing.objectives.smooth import Squares
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.second.choice import Choice
from linebalance.milp.balancing.evenness import possible_loads
from linebalance.milp.balancing.framing import MOST_ENTRIES, entries, frame_at
from linebalance.milp.balancing.ladder import Ladder
from linebalance.milp.balancing.layout import lay_out
from linebalance.milp.remote import check_solver, in_child

NAME = "milp"

_JOB = "linebalance.milp.second.jobs:least"
_FIRST_TRIAL_SHARE, _LONGEST_FIRST_TRIAL = 0.3, 20.0
_ENTRIES_A_MOVE = 5


def minimise(choice: Choice, run: BalanceRun) -> None:
    """Close the gap of a run that has a plan, and that `choice` judges."""
    assert run.objective is not None
    run.prove(choice.cost.least(choice.stations), NAME)
    if not run.done:
        _solve(choice, run, int(run.objective), lambda b: run.prove(b, NAME), lambda: run.done)


def keep_moves(problem: Problem, run: BalanceRun) -> None:
    """Close the gap of the first objective, by trials of whether a value needs too many moves."""
    ladder = Ladder(min(_FIRST_TRIAL_SHARE * run.remaining, _LONGEST_FIRST_TRIAL))
    while not run.done:
        low, high = problem.open_values(run)
        if low > high:
            problem.refute(run, high, NAME)
            return
        value = ladder.choose(low, high, run.plan is not None)
        if not _try(problem, run.within(inf if low == high else ladder.seconds), value):
            return
        ladder.record(value, *problem.open_values(run))


def _try(problem: Problem, run: BalanceRun, value: int) -> bool:
    """Find a plan as good as `value`, or prove that there is none. False means give up."""
    too_many, seconds = (problem.line.max_moves or 0) + 1, run.remaining

    def bounded(moves: int) -> None:
        if moves >= too_many:
            problem.refute(run, value, NAME)

    def stop() -> bool:
        low, high = problem.open_values(run)
        return run.done or not low <= value <= high

    _solve(Choice(problem, "moves", value), run, too_many, bounded, stop)
    return stop() or run.remaining < seconds / 2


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
    limit = None if problem.line.max_moves is None else (today, problem.line.max_moves)
    arguments = (lay_out(problem, frame), cost, to_beat, loads, list(problem.line.models), limit)
    verdict = in_child(run, _JOB, *arguments, receive=receive, stop=stop)
    if verdict is not None and verdict.outcome.out_of_memory:
        run.note("The MILP stopped early, to stay within 1 GB.")
