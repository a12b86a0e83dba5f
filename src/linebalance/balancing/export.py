"""``--export-model``: a balancing problem as an LP or MPS file."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from linebalance.balancing.methods import resolve
from linebalance.core.balancing.bounds import prove_cheaply
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import Goal, choose_goal, first_name, refuse_long_tasks
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.table import refuse_missing
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.errors import located
from linebalance.core.files import PathLike, replacing
from linebalance.core.numbers import Number
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.heuristics.balancing import portfolio
from linebalance.milp.balancing import textbook
from linebalance.milp.export import check_model_path, write_model
from linebalance.minimising.question import Question
from linebalance.minimising.routes import minimise


def export_model(
    line: Line,
    path: PathLike,
    *,
    cycle_time: Number | None = None,
    stations: int | None = None,
    method: str = "milp",
    formulation: str | None = None,
    operators: int | None = None,
) -> None:
    """Write the textbook model for method ``textbook``, and our own for any other.

    The model's optimum is the problem's, in the file's unit, for its first objective. For the
    stations or the cycle time, ours is kept small and strong by leaving out the plans that are
    worse than a heuristic's.
    """
    check_model_path(path)
    if line.variant is not None:
        raise located("--export-model cannot honour a variant", line.source)
    goal = choose_goal(line, cycle_time, stations, operators)
    refuse_long_tasks(line, goal)
    refuse_missing(line, goal)
    problem, row = build_problem(line, goal), resolve(method if ":" not in method else "milp")
    asks_the_goal = first_name(line, goal) == first_name(line.replace(minimize=None), goal)
    if formulation is not None or row.formulation is not None or method == textbook.NAME:
        row.admit(Options(formulation=formulation), line.constraints)
        if not asks_the_goal:
            named = formulation or row.formulation or method
            raise located(f"the {named} model cannot minimise {line.minimize}", line.source)

    if method == textbook.NAME:
        _write_textbook(problem, path)
    elif asks_the_goal:
        best, formulation = int(quick_plan(problem).objective or 0), formulation or row.formulation
        write_model(capped_model(problem, best, rounded=False, formulation=formulation), path)
    else:
        write_model(_line_model(line, goal, rounded=False), path)


def quick_plan(problem: Problem) -> BalanceRun:
    """A run that holds a heuristic's plan, if one comes easily."""
    question = Question.first(problem.line, problem.goal)
    run: BalanceRun = Run(question.judge, Options())
    if problem.staffed or not question.native:
        minimise(question, run.within(1.0), resolve("auto"))
    else:
        prove_cheaply(problem, run)
        if not run.infeasible:
            portfolio.construct(problem, run)
    return run


def capped_model(problem: Problem, best: int, **how: Any) -> Any:
    """The model of a problem's goal, without the plans worse than `best`, if that is not 0."""
    from linebalance.milp.balancing.builders import salbp1_model, salbp2_model

    line, goal = problem.line, problem.goal
    if goal.budget is None:
        cycle_time = goal.cycle_time or problem.longest_cycle * problem.cycle_unit
        return salbp1_model(line, cycle_time, max_stations=best or None, **how)
    cap = min(filter(None, (best * problem.cycle_unit, goal.cycle_time)), default=None)
    if goal.operators is None or line.max_operators == 1:
        return salbp2_model(line, goal.budget, cycle_time=cap, **how)
    return _line_model(line, replace(goal, cycle_time=cap), rounded=how.get("rounded", True))


def _line_model(line: Line, goal: Goal, rounded: bool) -> Any:
    from linebalance.milp.balancing.builders import line_model

    limits: dict[str, Any] = {"stations": goal.stations, "operators": goal.operators}
    return line_model(line, goal.cycle_time, **limits, rounded=rounded)


def _write_textbook(problem: Problem, path: PathLike) -> None:
    from linebalance.milp.balancing.textbook_model import build

    if textbook.too_large(problem):
        raise located("the textbook model is too large to build within 1 GB", str(path))
    model, _ = build(textbook.table(problem))
    write = model.writeLP if Path(path).suffix.lower() == ".lp" else model.writeMPS
    with replacing(path) as temporary:
        write(str(temporary))
