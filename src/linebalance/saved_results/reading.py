"""`read_result`: from a saved JSON result to the result that was saved."""

import dataclasses
import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from math import isclose
from typing import Any, TypeVar

import msgspec

from linebalance.balancing.result import BalanceResult
from linebalance.checking.result import CheckResult
from linebalance.core.balancing import checker
from linebalance.core.balancing.goal import GOAL_KEYS, Goal, choose_goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.table import (
    figures_of,
    first_objective,
    second_objective,
)
from linebalance.core.errors import InputError, first_few, located
from linebalance.core.files import PathLike
from linebalance.core.numbers import exact, show
from linebalance.core.result import Result, Status, digest
from linebalance.core.runtime.run import TracePoint
from linebalance.core.sequencing import evaluator
from linebalance.core.sequencing.mix import Mix
from linebalance.formats.documents.syntax import check_format, read_document
from linebalance.formats.plans.any_plan import as_plan
from linebalance.formats.problems import read_problem
from linebalance.saved_results.unchecked import UncheckedResult
from linebalance.sequencing.result import ParetoPoint, SequenceResult

Saved = Mapping[str, Any]
Solved = TypeVar("Solved", BalanceResult, SequenceResult)

# A saved value is the float that is nearest to the exact one.
_ROUNDING = 1e-11
_ANOTHER = "it was saved for another problem; check(problem, path) judges its plan for this one"
_UNNAMED = "The file does not say which problem its bound was proven for, so the bound is dropped."


class _Outcome(msgspec.Struct):
    """The keys that every release has saved, and their types."""

    problem: str
    method: str
    status: Status
    objective: int | float | None
    bound: int | float | None
    gap: float | None
    found_by: str | None
    proved_by: str | None
    seconds: float
    seed: int
    interrupted: bool = False
    notes: tuple[str, ...] = ()
    trace: tuple[dict[str, int | float | None], ...] = ()
    convergence: tuple[dict[str, Any], ...] = ()
    argument: str | None = None
    version: str = ""
    settings: dict[str, Any] = {}
    claimed_bound: int | float | None = None


def read_result(path: PathLike, problem: Line | Mix | PathLike | None = None) -> Any:
    """Read a result of `balance`, `sequence` or `check` that was saved as JSON.

    The checker passes its plan again and finds its figures. Its bound is the file's word: a
    certificate is what proves a bound to somebody else.

    Parameters
    ----------
    path
        What ``--out FILE.json`` or ``--json`` wrote, or `to_dict` gave.
    problem
        The line or mix that the result must be about, or its file. A result holds its own problem,
        unless it has a variant or comes from an earlier release.

    Returns
    -------
    BalanceResult, SequenceResult or CheckResult
        With no problem at hand, and for a Pyomo model, it is a `Result` that only has the file's
        keys as attributes.

    Raises
    ------
    InputError
        If the file is no result, contradicts itself, or is about another problem.
    """
    saved, source = read_document(path), str(path)
    if "status" not in saved:
        raise located("this is not a saved result", source)
    check_format(saved, source)
    if isinstance(problem, str | os.PathLike):
        problem = read_problem(problem)
    if not isinstance(problem, Line | Mix | None):
        raise InputError(f"expected a Line, a Mix or a path, not {type(problem).__name__}")
    try:
        return _read(saved, problem)
    except InputError as error:
        raise located(str(error), source) from None
    except (msgspec.ValidationError, LookupError, TypeError, ValueError, AttributeError) as error:
        raise located(f"this result is damaged: {error}", source) from None


def _read(saved: Saved, problem: Line | Mix | None) -> Result:
    is_of_a_model = "objective_name" in saved
    if is_of_a_model and problem is not None:
        raise InputError("it is about a Pyomo model; check(model, path) judges its plan")
    lacks_problem = "question" not in saved or saved.get("variant")
    if is_of_a_model or (problem is None and lacks_problem):
        return UncheckedResult(saved=saved, **_outcome(saved))
    own = _solved(saved, problem)
    if "valid" not in saved:
        return own
    best = saved["best"] and _solved(
        saved["best"], own.line if isinstance(own, BalanceResult) else own.mix
    )
    shared = {field.name: getattr(own, field.name) for field in dataclasses.fields(Result)}
    verdict = CheckResult(
        valid=saved["valid"], violations=saved["violations"], plan=own, best=best, **shared
    )
    vars(verdict)["problem_hash"] = own.problem_hash
    return verdict


def _outcome(saved: Saved) -> dict[str, Any]:
    fields = msgspec.structs.asdict(msgspec.convert(saved, _Outcome))
    objective, bound, status = fields["objective"], fields["bound"], fields["status"]
    if (objective is None) != (status in ("infeasible", "unknown")):
        raise InputError(f"its status is {status}, but its objective is {objective}")
    if status == "optimal" and bound != objective and "objective_name" not in saved:
        raise InputError(f"it says optimal, but its objective is {objective} and its bound {bound}")
    if None not in (objective, bound) and bound > objective and not saved.get("maximised"):
        raise InputError(f"its bound of {bound} is above its objective of {objective}")
    return fields | {"trace": tuple(TracePoint(**point) for point in fields["trace"])}


def _solved(saved: Saved, problem: Line | Mix | None) -> BalanceResult | SequenceResult:
    is_sequence = saved["problem"] == "sequencing"
    if problem is not None and isinstance(problem, Mix) != is_sequence:
        raise InputError(_ANOTHER)
    if isinstance(problem, Mix) or (problem is None and is_sequence):
        order = _sequence(saved, problem)
        mix = order.mix.replace(warnings=_doubts_of_reading(order, saved))
        return _vouched(order if problem else dataclasses.replace(order, mix=mix), saved)
    balance = _balance(saved, problem)
    line = balance.line.replace(warnings=_doubts_of_reading(balance, saved))
    return _vouched(balance if problem else dataclasses.replace(balance, line=line), saved)


def _doubts_of_reading(result: Solved, saved: Saved) -> tuple[str, ...]:
    """The saved warnings that came from the problem's first file, and do not arise again."""
    standing = result.warnings
    return tuple(each for each in saved.get("warnings", ()) if each not in standing)


def _vouched(result: Solved, saved: Saved) -> Solved:
    """The first release saved no hash, so nothing says that its proof is about this problem."""
    if "problem_hash" in saved:
        vars(result)["problem_hash"] = saved["problem_hash"]
        return result
    unproven: dict[str, Any] = dict.fromkeys(("bound", "gap", "proved_by"))
    if isinstance(result, BalanceResult):
        unproven |= {"smoothing_proven": False, "smoothing_bound": None, "conflict": None}
    return dataclasses.replace(
        result,
        status="unknown" if result.objective is None else "feasible",
        trace=tuple(point._replace(bound=None) for point in result.trace),
        notes=(*result.notes, _UNNAMED),
        **unproven,
    )


def _balance(saved: Saved, given: Line | None) -> BalanceResult:
    names = ("smoothing_proven", "smoothing_bound", "second", "second_objective", "second_bound")
    fields = _outcome(saved) | {
        key: saved[key] for key in (*names, "second_proven") if key in saved
    }
    fields["conflict"] = None if saved.get("conflict") is None else tuple(saved["conflict"])
    fields["steps"] = tuple(saved.get("steps") or ())
    line, goal = _question(saved, given, fields)
    if first_objective(line, goal).kind != saved["problem"]:
        raise InputError(_ANOTHER)
    if saved["assignment"] is None:
        _confirm("objective", saved["objective"], None)
        return BalanceResult(line=line, goal=goal, **fields)
    read = as_plan(saved, line)
    plan = checker.completed(line, read, goal)
    _confirm_verdict(saved, checker.violations(line, plan, goal))
    figures = figures_of(line, plan, goal) if saved["loads"] or saved.get("valid", True) else None
    if figures is not None and saved.get("valid", True):
        _confirm("objective", saved["objective"], figures.objective)
        if (second := second_objective(line)) is not None and "second" in saved:
            _confirm(
                "second objective", saved["second_objective"], second.value(line, plan, figures)
            )
            if saved["second_proven"] and saved["second_bound"] != saved["second_objective"]:
                raise InputError("its second objective is called proven, but misses its bound")
    assignment = dict(read.assignment)
    return BalanceResult(
        line=line, goal=goal, assignment=assignment, plan=plan, figures=figures, **fields
    )


def _question(saved: Saved, given: Line | None, fields: dict[str, Any]) -> tuple[Line, Goal]:
    """The line and the goal that the result's hash is of."""
    line = _own_line(saved) if given is None else given.replace(then=saved.get("second"))
    for goal in _goals(saved, line):
        hashes = BalanceResult(line=line, goal=goal, **fields)._problem_hashes()
        if saved.get("problem_hash", hashes[0]) in hashes:
            return line, goal
    raise InputError(_ANOTHER if given else "its problem was changed after it was saved")


def _own_line(saved: Saved) -> Line:
    question = saved["question"]
    names = {int(number): name for number, name in question["station_names"].items()}
    return Line.from_dict(question["line"]).replace(station_names=names, unordered=True)


def _goals(saved: Saved, line: Line) -> Iterator[Goal]:
    """Earlier releases saved no goal, so it is one that the figures suggest, or the line's own."""
    if "question" in saved:
        cycle_time, *counts = (saved["question"]["goal"][key] for key in GOAL_KEYS)
        yield Goal(None if cycle_time is None else Fraction(cycle_time), *counts)
        return
    own = Goal()
    with suppress(InputError):
        own = choose_goal(line)
    if saved["problem"] == "salbp-1":
        is_own = own.cycle_time and isclose(own.cycle_time, saved["cycle_time"], rel_tol=_ROUNDING)
        yield Goal(own.cycle_time if is_own else exact(saved["cycle_time"]))
    else:
        operators = saved.get("goal_operators")
        for cap in (None, own.cycle_time):
            yield Goal(cap, None if operators else saved["stations"], operators)
    yield own


def _sequence(saved: Saved, given: Mix | None) -> SequenceResult:
    mix = given or Mix.from_dict(saved["question"]["mix"])
    mix = mix.replace(boundaries=saved["boundaries"])
    keys = mix.to_dict() if given else saved["question"]["mix"]
    if saved.get("problem_hash", digest(keys)) != digest(keys):
        raise InputError(_ANOTHER if given else "its problem was changed after it was saved")
    order, figures = saved["sequence"], None
    if order is not None:
        _confirm_verdict(saved, evaluator.violations(mix, order))
        figures = evaluator.measure(mix, order)
    _confirm("objective", saved["objective"], figures.objective if figures else None)
    points = saved["pareto"] and [ParetoPoint(**point) for point in saved["pareto"]]
    for point in points or ():
        _confirm_verdict({}, evaluator.violations(mix, point.sequence))
        found = evaluator.measure(mix, point.sequence)
        _confirm("utility time", point.utility_time, found.utility_time)
        _confirm("part smoothing", point.part_smoothing, found.part_smoothing)
    balance = saved.get("balance") and _read(saved["balance"], None)
    return SequenceResult(
        mix=mix,
        sequence=order,
        figures=figures,
        pareto=None if points is None else tuple(points),
        pareto_complete=saved["pareto_complete"],
        balance=balance if isinstance(balance, BalanceResult) else None,
        **_outcome(saved),
    )


def _confirm_verdict(saved: Saved, broken: list[str]) -> None:
    """Only the result of `check` may hold an invalid plan, and then it says so."""
    if broken and saved.get("valid", True):
        raise InputError(f"its plan is invalid: {first_few(broken)}")
    if not saved.get("valid", True) and (not broken or saved["objective"] is not None):
        raise InputError("it calls its plan invalid, which the rest of it does not bear out")


def _confirm(what: str, saved: float | None, found: Fraction | None) -> None:
    if saved is None or found is None:
        agree = saved is None and found is None
    else:
        is_whole = isinstance(saved, int) and found.denominator == 1
        agree = saved == found if is_whole else isclose(saved, found, rel_tol=_ROUNDING)
    if not agree:
        theirs, ours = ("none" if value is None else show(value) for value in (saved, found))
        raise InputError(f"it gives the {what} as {theirs}, but that of its plan is {ours}")
