"""`textbook`: the classroom model in PuLP, with no start and no strengthening.

It is the baseline, and a cross-check: it shares no modelling code with our formulations.
"""

from fractions import Fraction
from time import time
from typing import NamedTuple

from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.errors import InputError, InvalidPlan
from linebalance.core.runtime import jobs
from linebalance.milp.settings import BY_SOLVER, whole_bound

NAME = "textbook"
SOLVERS = ("highs", "cbc")

_MODULES = ("pulp", "linebalance.milp.balancing.textbook_model")
_MOST_ENTRIES = 2_000_000
# Larger loads are beyond a solver's tolerances, so times are rounded down to this many steps.
_FINEST = 60_000


class TextbookData(NamedTuple):
    """The model's data. Tasks count from 0. With `fewest_stations`, `stations` is only a limit."""

    times: list[float]
    arcs: list[tuple[int, int]]
    stations: int
    cycle: float | None
    fewest_stations: bool


def solve(problem: Problem, run: BalanceRun) -> None:
    solver = run.options.solver
    if solver not in SOLVERS:
        raise InputError(f"method {NAME} runs on {' or '.join(SOLVERS)}, not {solver!r}")
    if too_large(problem):
        run.note("The textbook model is too large to build within 1 GB.")
        return
    grid = _grid(problem)
    ids = [task.id for task in problem.line.tasks]

    def receive(message: list[int] | float) -> None:
        if isinstance(message, list):
            try:
                run.offer(problem.placement(Plan(dict(zip(ids, message, strict=True)))), NAME)
            except InvalidPlan:
                run.note("A plan of the textbook model was dropped: it fits only after rounding.")
        else:
            whole = whole_bound(message)
            run.prove(whole if problem.stations is None else whole * grid, NAME, BY_SOLVER)

    data = table(problem, problem.unit * grid)
    how = (solver, time() + run.remaining, run.options.threads or 1, run.options.seed)
    job = "linebalance.milp.balancing.textbook_model:solve_job"
    ending = {"stop": lambda: run.done, "hurry": lambda: run.expired}
    try:
        if jobs.call(_MODULES, job, data, *how, receive=receive, **ending):
            run.prove_infeasible(NAME)
    except jobs.Stopped:
        pass
    except jobs.Crashed as crash:
        run.note(f"The MILP solver crashed: {crash}.")
    if grid > 1 and not run.closed:
        run.note("The times have more digits than the textbook model can prove an optimum for.")


def warm_up() -> None:
    jobs.start_ahead(_MODULES)


def table(problem: Problem, unit: Fraction | None = None) -> TextbookData:
    """The line as its file gives it, or with its times rounded down to whole `unit`s."""
    line, cycle = problem.line, problem.goal.cycle_time

    def scaled(value: Fraction) -> float:
        return float(value) if unit is None else value // unit

    row = {task.id: i for i, task in enumerate(line.tasks)}
    if cycle is not None and unit is not None:
        cycle = min(cycle, sum(line.mean_times.values(), unit))
    return TextbookData(
        times=[scaled(line.mean_times[task.id]) for task in line.tasks],
        arcs=[(row[before], row[task.id]) for task in line.tasks for before in task.predecessors],
        stations=_stations(problem),
        cycle=None if cycle is None else scaled(cycle),
        fewest_stations=problem.stations is None,
    )


def too_large(problem: Problem) -> bool:
    arcs = sum(len(task.predecessors) for task in problem.line.tasks)
    return 2 * (problem.size + arcs) * _stations(problem) > _MOST_ENTRIES


def _stations(problem: Problem) -> int:
    """For SALBP-1, twice what the work needs: in a best plan, no two neighbours fit in one."""
    needed = -(-int(problem.times.sum()) // max(1, problem.longest_cycle))
    return problem.stations or min(problem.size, max(1, 2 * needed))


def _grid(problem: Problem) -> int:
    largest = problem.longest_cycle
    if problem.stations is not None:  # some plan has no load above the mean plus the longest task
        largest = int(problem.times.sum()) // problem.horizon + int(problem.times.max())
    return max(1, -(-largest // _FINEST))
