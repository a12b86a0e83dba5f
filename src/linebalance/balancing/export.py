"""``--export-model``: a balancing problem as an LP or MPS file."""

from pathlib import Path
from typing import Any

from linebalance.balancing.methods import resolve
from linebalance.core.balancing.bounds import prove_cheaply
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import choose_goal, refuse_long_tasks
from linebalance.core.balancing.line import Line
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

    The model's optimum is the problem's, in the file's unit. Ours is kept small and strong by
    leaving out the plans that are worse than a heuristic's.
    """
    check_model_path(path)
    if line.minimize is not None:
        raise located(f"no model can be exported for --minimize {line.minimize}", line.source)
    goal = choose_goal(line, cycle_time, stations, operators)
    refuse_long_tasks(line, goal)
    problem, row = build_problem(line, goal), resolve(method if ":" not in method else "milp")
    if formulation is not None or row.formulation is not None or method == textbook.NAME:
        row.admit(Options(formulation=formulation), line.constraints)
    if method == textbook.NAME:
        _write_textbook(problem, path)
        return
    best = int(quick_plan(problem).objective or 0)
    if line.line_types:
        from linebalance.milp.line_types.builder import model_to_export

        write_model(model_to_export(problem, best), path)
    else:
        formulation = formulation or row.formulation
        write_model(capped_model(problem, best, rounded=False, formulation=formulation), path)


def quick_plan(problem: Problem) -> BalanceRun:
    """A run that holds a heuristic's plan, if one comes easily."""
    question = Question.first(problem.line, problem.goal)
    run: BalanceRun = Run(question.judge, Options())
    if problem.staffed or problem.line.max_moves is not None:
        minimise(question, run.within(1.0), resolve("auto"))
    else:
        prove_cheaply(problem, run)
        if not run.infeasible:
            portfolio.construct(problem, run)
    return run


def capped_model(problem: Problem, best: int, **how: Any) -> Any:
    """A straight line's model, without the plans that are worse than `best`, if that is not 0."""
    from linebalance.milp.balancing.builders import salbp1_model, salbp2_model

    line, goal = problem.line, problem.goal
    if goal.budget is None:
        return salbp1_model(line, goal.cycle_time, max_stations=best or None, **how)
    return salbp2_model(line, goal.budget, cycle_time=best * problem.unit or goal.cycle_time, **how)


def _write_textbook(problem: Problem, path: PathLike) -> None:
    from linebalance.milp.balancing.textbook_model import build

    if textbook.too_large(problem):
        raise located("the textbook model is too large to build within 1 GB", str(path))
    model, _ = build(textbook.table(problem))
    write = model.writeLP if Path(path).suffix.lower() == ".lp" else model.writeMPS
    with replacing(path) as draft:
        write(str(draft))
