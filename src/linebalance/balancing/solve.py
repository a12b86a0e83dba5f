"""`balance`: from a line to a checked plan and a proven bound."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any

from linebalance.balancing.methods import MethodChoice, resolve
from linebalance.balancing.question import with_keys
from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.bounds import prove_cheaply
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.checker import Figures, completed, measure, violations
from linebalance.core.balancing.goal import choose_goal, refuse_long_tasks
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.table import refuse_missing
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem
from linebalance.core.errors import InputError, InvalidPlan, refuse_start
from linebalance.core.method import Method
from linebalance.core.numbers import Number
from linebalance.core.options import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Options
from linebalance.core.result import outcome
from linebalance.core.runtime.compilation import working_time
from linebalance.core.runtime.run import Run, TracePoint
from linebalance.core.second.choice import judge_with_moves
from linebalance.milp.remote import check_solver
from linebalance.second.figures import second_keys


def balance(
    line: Line,
    *,
    cycle_time: Number | None = None,
    stations: int | None = None,
    method: MethodChoice = "auto",
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    threads: int | None = None,
    smooth: bool = False,
    start: Any = None,
    volume_limit: Number | None = None,
    solver: str = "highs",
    warm_start: bool = True,
    memory_limit: float = DEFAULT_MEMORY_LIMIT,
    parameters: Mapping[str, Any] | None = None,
    explain: bool = False,
    progress: Callable[[TracePoint], None] | None = None,
    operators: int | None = None,
    rate: str | None = None,
    then: str | None = None,
    formulation: str | None = None,
    **keys: Any,
) -> BalanceResult:
    """Assign a line's tasks to stations.

    Parameters
    ----------
    line
        The tasks and their constraints.
    cycle_time, stations
        A cycle time asks for the fewest stations, a station count for the shortest cycle time;
        with both, the cycle time is a cap. Either replaces the line's own goal. A cycle time
        may have a unit, as in ``"70s"`` or ``"1:10"``.
    operators, rate
        The operators in all, in place of `stations`; and ``"190/h"``, in place of `cycle_time`.
    method
        A method's name, or your own heuristic as a callable or "module:function".
    time_limit
        Wall seconds for the whole solve. At the limit, or on Ctrl-C, the best so far is returned.
    seed
        Seeds the stochastic methods.
    threads
        The most threads to use. None allows all cores.
    then, smooth
        Among the best plans, prove the best by ``"smooth"``, ``"moves"`` or ``"overload"``.
        ``smooth=True`` is the first of these. With none, ``auto`` stays close to today's stations.
    start
        A valid plan to start from: a mapping of task to station, a result, a table or a file.
    volume_limit
        Replaces the line's own.
    solver
        Any MILP solver that Pyomo finds.
    warm_start
        False leaves the exact methods without the heuristics' plans.
    memory_limit
        The most that the search may store, in MB.
    parameters
        A metaheuristic's parameters, by name.
    explain
        Record a priority rule's steps in the result.
    progress
        Called at each improvement of the plan or the bound.
    formulation
        The MILP's form, by name.
    **keys
        Other keys of a problem file, which replace the line's own: `max_moves`, `layout`,
        `max_operators`, `machines_per_station`, `confidence`, `safety_factor`, `workers`, `setups`,
        `backward_setups`, `model_load`, `available_time` and the rest.

    Returns
    -------
    BalanceResult
        Infeasibility is its `status`, not an exception.

    Raises
    ------
    InputError
        For no goal, a task longer than the cycle time, an invalid start or a bad option.
    """
    started = working_time()
    if not isinstance(line, Line):
        raise InputError(f"expected a Line, not {type(line).__name__}; use read_line for a file")
    if smooth and then not in (None, "smooth"):
        raise InputError(f"give one second objective, not both smooth and {then}")
    keys |= {"cycle_time": cycle_time, "stations": stations, "operators": operators, "rate": rate}
    line, goal = with_keys(
        line, then="smooth" if smooth else then, volume_limit=volume_limit, **keys
    )
    settings = (time_limit, seed, threads, solver, warm_start, memory_limit, explain)
    options = Options(*settings, parameters or {}, formulation)
    chosen = resolve(method)
    admitted(line, chosen, options)
    goal = goal or choose_goal(line)
    refuse_long_tasks(line, goal)
    problem = build_problem(line, goal)
    judge = judge_with_moves(problem)
    run: BalanceRun = Run(judge, options, problem.objective_unit, progress, started)
    run.show_as(lambda still: _result(problem, still, chosen.name, None, None))
    if start is not None:
        run.offer(_starting_plan(problem, start), "start")
    if line.volume_limit is not None and not any(task.total_volume for task in line.tasks):
        run.note("The volume limit has no effect, because no task has a volume.")

    first, chooser, conflict = partial(run_method, problem, method=chosen), None, None
    try:
        if line.then is not None or (chosen.name == "auto" and line.current_plan is not None):
            from linebalance.second.choosing import Chooser

            chooser = Chooser(problem, run, chosen)
            chooser.solve(first)
        else:
            first(run)
        if run.infeasible:
            from linebalance.balancing.conflict import find_conflict

            conflict = tuple(find_conflict(problem, run, chosen.name))
    except KeyboardInterrupt:
        run.interrupt()
    return _result(problem, run, chosen.name, chooser.bound if chooser else None, conflict)


def admitted(line: Line, method: Method, options: Options) -> None:
    """Raise `InputError` if a key has nothing to work on, or the method would have to ignore it."""
    refuse_missing(line)
    method.admit(options, line.constraints)
    check_solver(options.solver)


def run_method(problem: Problem, run: BalanceRun, method: Method, relax: bool = True) -> None:
    """The quick bounds, and then the method, on the first objective.

    Under `max_moves`, it also solves the line without that limit, unless `relax` is false.
    """
    if problem.staffed:
        from linebalance.balancing import staffed

        staffed.solve(problem, run, method)
        return
    solve = method.load(warm=False)
    if method.cheap_bound:
        prove_cheaply(problem, run)
    if run.infeasible:
        return
    if problem.line.max_moves is not None and method.exact:
        from linebalance.second import limited

        limited.solve(problem, run, method.name, solve if relax else None)
    else:
        solve(problem, run)


def _starting_plan(problem: Problem, start: Any) -> Placement:
    from linebalance.formats.plans.any_plan import as_plan

    plan = start if isinstance(start, Plan) else as_plan(start, problem.line)
    plan = completed(problem.line, plan, problem.goal)
    refuse_start(violations(problem.line, plan, problem.goal))
    return problem.placement(plan)


def _result(
    problem: Problem,
    run: BalanceRun,
    method: str,
    second_bound: Fraction | None,
    conflict: tuple[str, ...] | None,
) -> BalanceResult:
    line, goal = problem.line, problem.goal
    plan, figures = checked_plan(problem, run) or (None, None)
    second = {}
    if line.then is not None and plan is not None and figures is not None:
        second = second_keys(line, plan, figures, second_bound, run.closed)
    return BalanceResult(
        problem=goal.kind,
        method=method,
        line=line,
        goal=goal,
        assignment=None if plan is None else dict(plan.assignment),
        plan=plan,
        figures=figures,
        conflict=conflict,
        steps=tuple(run.record.steps),
        second=line.then,
        **second,
        **outcome(run),
    )


def checked_plan(problem: Problem, run: BalanceRun) -> tuple[Plan, Figures] | None:
    """The run's plan in the user's terms, once the checker has passed it."""
    if run.plan is None or run.objective is None:
        return None
    line, goal, plan = problem.line, problem.goal, problem.plan(run.plan)
    figures, broken = measure(line, plan, goal), violations(line, plan, goal)
    if broken or figures.objective != run.objective * run.unit:
        raise InvalidPlan(f"the checker rejects the plan of {run.record.found_by}: {broken}")
    return plan, figures
