"""`balance`: from a line to a checked plan and a proven bound."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from math import sqrt
from typing import Any, Unpack

from linebalance.balancing.methods import MethodChoice, resolve
from linebalance.balancing.question import with_keys
from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.checker import Figures, completed, violations
from linebalance.core.balancing.goal import Goal, choose_goal, refuse_long_tasks
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.smooth import SMOOTH
from linebalance.core.balancing.objectives.table import (
    figures_of,
    first_objective,
    refuse_missing,
    second_objective,
)
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, tidied
from linebalance.core.balancing.rules.pins import order_is_open
from linebalance.core.errors import InputError, InvalidPlan, refuse_start
from linebalance.core.keywords import BalanceKeywords
from linebalance.core.method import Method
from linebalance.core.numbers import Number, plain
from linebalance.core.options import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Options
from linebalance.core.result import outcome
from linebalance.core.runtime.compilation import working_time
from linebalance.core.runtime.run import Run, TracePoint
from linebalance.milp.remote import check_solver
from linebalance.minimising.question import Question
from linebalance.minimising.routes import minimise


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
    minimize: str | None = None,
    **keys: Unpack[BalanceKeywords],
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
    minimize
        ``"stations"``, ``"operators"``, ``"cycle_time"``, ``"smooth"``, ``"moves"``,
        ``"overload"``, ``"cost"``, ``"idle"``, or ``"max:"`` and an attribute's name. The cycle
        time and the stations are then only limits.
    then, smooth
        Among the best plans, prove the best by another of those. ``smooth=True`` is short for
        ``then="smooth"``. With none, ``auto`` stays close to today's stations.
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
        `backward_setups`, `model_load`, `available_time` and the rest. `pin` takes tasks to keep
        at today's stations, or a mapping of each to a station.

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
    line, goal = with_keys(
        line,
        cycle_time=cycle_time,
        stations=stations,
        operators=operators,
        rate=rate,
        minimize=minimize,
        then="smooth" if smooth else then,
        volume_limit=volume_limit,
        **keys,
    )
    settings = (time_limit, seed, threads, solver, warm_start, memory_limit, explain)
    options = Options(*settings, parameters or {}, formulation)
    chosen = resolve(method)
    goal = goal or choose_goal(line)
    admitted(line, chosen, options, goal)
    refuse_long_tasks(line, goal)
    question, second = Question.first(line, goal), second_objective(line)
    run: BalanceRun = Run(question.judge, options, question.measure.unit, progress, started)
    run.show_as(lambda still: result_of(question, still, chosen.name))
    if start is not None:
        run.offer(question.adopted(_starting_plan(question.problem, goal, start)), "start")
    if line.volume_limit is not None and not any(task.total_volume for task in line.tasks):
        run.note("The volume limit has no effect, because no task has a volume.")

    chooser, conflict = None, None
    try:
        if second is not None or (chosen.name == "auto" and line.current_plan is not None):
            from linebalance.minimising.second import Chooser

            chooser = Chooser(question, second, run, chosen)
            chooser.solve()
        else:
            minimise(question, run, chosen)
        if run.infeasible:
            from linebalance.balancing.conflict import find_conflict

            conflict = tuple(find_conflict(line, goal, run, chosen))
    except KeyboardInterrupt:
        run.interrupt()
    return result_of(question, run, chosen.name, chooser.bound if chooser else None, conflict)


def admitted(line: Line, method: Method, options: Options, goal: Goal) -> None:
    """Raise `InputError` if a key has nothing to work on, or the method would have to ignore it."""
    refuse_missing(line, goal)
    method.admit(options, line.constraints, line.minimize)
    if not (method.summed or method.any_objective):
        if first_objective(line, goal).summed:
            cause = f"method {method.name} counts operators, and cannot minimise shared stations"
            raise InputError(f"{cause}; use auto, milp or search")
        if order_is_open(line):
            cause = f"method {method.name} cannot honour pins on a U-line"
            raise InputError(f"{cause}; use auto, milp or search")
    check_solver(options.solver)


def _starting_plan(problem: Problem, goal: Goal, start: Any) -> Placement:
    from linebalance.formats.plans.any_plan import as_plan

    plan = start if isinstance(start, Plan) else as_plan(start, problem.line)
    plan = completed(problem.line, plan, goal)
    refuse_start(violations(problem.line, plan, goal))
    placement, line = problem.placement(plan), problem.line
    # With no count given, the shortest cycle time is sought within only as many as can be of use.
    is_cut_short = goal.budget is None and "cycle_time" in (line.minimize, line.then)
    staff = sum(plan.operators or ()) or max(plan.assignment.values())
    if not is_cut_short or staff <= problem.horizon:
        return placement
    if line.variant is not None:  # closing the plan up might change what the variant says of it
        cause = f"the plan has {staff} stations, some of them empty"
        raise InputError(f"{cause}; with a variant, give a limit on the stations (--stations)")
    named = problem.horizon - problem.size * problem.max_operators
    return tidied(problem, placement, keep_operators=True, named=named)


def result_of(
    question: Question,
    run: BalanceRun,
    method: str,
    second_bound: Fraction | None = None,
    conflict: tuple[str, ...] | None = None,
) -> BalanceResult:
    line, goal = question.line, question.goal
    plan, figures = checked_plan(question, run) or (None, None)
    second = {}
    if line.then is not None and plan is not None and figures is not None:
        second = _second_keys(line, plan, figures, second_bound, run.closed)
    return BalanceResult(
        problem=question.objective.kind,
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


def checked_plan(question: Question, run: BalanceRun) -> tuple[Plan, Figures] | None:
    """The run's plan in the user's terms, once the checker has passed it."""
    if run.plan is None or run.objective is None:
        return None
    line, goal, plan = question.line, question.goal, question.plan(run.plan)
    figures = figures_of(line, plan, goal)
    plan = plan.up_to(figures.stations)
    broken = violations(line, plan, goal)
    if broken or figures.objective != run.objective * run.unit:
        raise InvalidPlan(f"the checker rejects the plan of {run.record.found_by}: {broken}")
    return plan, figures


def _second_keys(
    line: Line, plan: Plan, figures: Figures, bound: Fraction | None, first_proven: bool
) -> dict[str, Any]:
    """The value is the checker's. A second objective is proven only where the first is."""
    second = second_objective(line)
    assert second is not None
    value = second.value(line, plan, figures)
    if bound is not None and bound > value:
        raise InvalidPlan(f"the checker's {line.then} of {value} is below the bound {bound}")
    proven = first_proven and bound == value
    keys = {
        "second_objective": plain(value),
        "second_bound": None if bound is None else plain(bound),
        "second_proven": proven,
    }
    if second is SMOOTH and bound is not None:
        index = sqrt(max(Fraction(0), figures.squared_idle - (value - bound)))
        keys |= {"smoothing_proven": proven, "smoothing_bound": index}
    return keys
