"""A result's certificate: its question, its plan, and a proof of its bound."""

import json
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from linebalance.core.balancing.line import Line
from linebalance.core.errors import InputError, located
from linebalance.core.files import PathLike, check_writable, write_text
from linebalance.core.numbers import plain, show
from linebalance.core.options import Options
from linebalance.core.result import FORMAT
from linebalance.core.runtime.compilation import working_time
from linebalance.proofs import verifier
from linebalance.proofs.statement import spelled, statement

DEFAULT_SECONDS = 60.0

_EXPLAINING_SECONDS = 2.0


class Certified(NamedTuple):
    """What a certificate shows.

    Attributes
    ----------
    bound
        The value that it shows no plan to beat, or None if it shows that there is no plan.
    sentence
        Why, and by how much that falls short of the result's own bound if it does.
    complete
        Whether it shows all that the result claims.
    seconds
        The time taken to find and check the proof.
    """

    bound: float | None
    sentence: str
    complete: bool
    seconds: float


def refuse(line: object, then: str | None = None) -> None:
    """Raise an `InputError` that names whatever of a question no certificate covers."""
    if not isinstance(line, Line):
        raise InputError("no certificate covers sequencing")
    uncovered = [name for name in line.line_types if name != "layout"]
    if line.max_moves is not None:
        uncovered.append("max_moves")
    if second := then or line.then:
        uncovered.append(f'a second objective (then = "{second}")')
    if uncovered:
        raise located(f"no certificate covers {' or '.join(uncovered)}", line.source)


def write_certificate(
    result: Any, path: PathLike, time_limit: float = DEFAULT_SECONDS
) -> Certified:
    """Save a certificate of a balanced or checked plan, of as much of its bound as time allows."""
    from linebalance.proofs.writer import best_proof

    started, seconds = working_time(), Options(time_limit).time_limit
    result = _balanced(result)
    check_writable(path)
    question = statement(result.line, result.goal)
    problem = _as_read(question, result.line)
    claimed = _claimed(result, problem)
    proven = best_proof(problem, claimed, max(0.0, seconds - (working_time() - started)))
    if proven is None:
        cause = f"no proof that there is no plan was found within {show(seconds)} s"
        raise located(f"no certificate was written: {cause}", str(path))
    certificate = {
        "format": FORMAT,
        "problem": question,
        "assignment": None if claimed is None else result.assignment,
        "objective": None if claimed is None else _value(result.figures.objective, problem),
        "bound": None if proven.bound is None else _value(proven.bound, problem),
        "proof": proven.proof,
    }
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in certificate.items()]
    write_text(path, "{\n" + ",\n".join(lines) + "\n}\n")
    sentence, bound = proven.sentence, None if proven.bound is None else plain(proven.bound)
    if claimed is not None and proven.bound != claimed:
        sentence += (
            f" That is short of the bound of {show(claimed)}, for which no proof was found"
            f" that could be checked within {show(seconds)} s."
        )
    return Certified(bound, sentence, proven.bound == claimed, working_time() - started)


def argument(result: Any) -> str | None:
    """Why a result's bound holds, if an argument that needs no search shows all of it."""
    from linebalance.proofs.writer import short_proof

    try:
        result = _balanced(result, with_second=True)
        problem = _as_read(statement(result.line, result.goal), result.line)
    except InputError:
        return None
    proven = short_proof(problem, _claimed(result, problem), _EXPLAINING_SECONDS)
    return proven.sentence if proven and len(proven.proof) > 2 else None


def _balanced(result: Any, with_second: bool = False) -> Any:
    """The `BalanceResult` that a result is or holds, if it claims what a certificate can show."""
    if hasattr(result, "violations"):
        if result.violations:
            raise InputError(f"an invalid plan has no certificate: {result.violations[0]}")
        result = result.plan
    line = getattr(result, "line", None)
    if with_second and isinstance(line, Line):
        refuse(line.replace(then=None) if line.then else line)
    else:
        refuse(line, getattr(result, "second", None))
    if result.status == "unknown":
        raise InputError(
            "there is nothing to certify: no valid plan, and no proof that none exists"
        )
    return result


def _as_read(question: dict[str, Any], line: Line) -> verifier.Problem:
    try:
        return verifier.Problem(json.loads(json.dumps(question), parse_float=Decimal))
    except ValueError as error:
        raise located(f"no certificate can state this line: {error}", line.source) from None


def _claimed(result: Any, problem: verifier.Problem) -> Fraction | None:
    """The result's bound as an exact number, once the verifier has passed its plan."""
    from linebalance.proofs.writer import grid

    if result.status == "infeasible":
        return None
    objective, step = problem.objective(result.assignment), grid(problem)
    if result.status == "optimal":
        return objective
    least = Fraction(0 if problem.stations else 1)
    return min(objective, max(least, round(Fraction(result.bound or 0) / step) * step))


def _value(value: Fraction, problem: verifier.Problem) -> int | float | str:
    """An objective or a bound as the result has it, unless the verifier would read another."""
    with suppress(ValueError):
        if problem.value(json.loads(repr(plain(value)), parse_float=Decimal), "") == value:
            return plain(value)
    return spelled(value)
