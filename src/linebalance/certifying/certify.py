"""A result's certificate: its question, its plan, and a proof of its bound."""

import json
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.table import objective_named
from linebalance.core.errors import InputError, located
from linebalance.core.files import PathLike, check_writable, write_text
from linebalance.core.formulation import FORMULATED
from linebalance.core.numbers import plain, show
from linebalance.core.options import Options
from linebalance.core.result import FORMAT
from linebalance.core.runtime.compilation import working_time
from linebalance.proofs import verifier
from linebalance.proofs.statement import spelled, statement

DEFAULT_SECONDS = 60.0

_EXPLAINING_SECONDS = 2.0
_COVERED = FORMULATED | {"layout"}
# The objectives whose bound is one refuted trial.
_BY_ONE_TRIAL = ("stations", "operators", "cycle_time", "max")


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
    interrupted
        Whether Ctrl-C ended the search for it.
    """

    bound: float | None
    sentence: str
    complete: bool
    seconds: float
    interrupted: bool = False


class Claim(NamedTuple):
    """What is to be certified: a question, and what a result says of it."""

    line: Line
    goal: Goal
    status: str
    assignment: dict[str, int] | None
    bound: float | None


class NothingToCertify(InputError):
    """The question is covered, but this outcome of it has no certificate."""


def refuse(line: object, then: str | None = None) -> None:
    """Raise an `InputError` that names whatever of a question no certificate covers."""
    if not isinstance(line, Line):
        raise InputError("no certificate covers sequencing")
    uncovered = _uncovered(line)
    if second := then or line.then:
        uncovered.append(f'a second objective (then = "{second}")')
    if uncovered:
        raise located(f"no certificate covers {' or '.join(uncovered)}", line.source)


def write_certificate(
    result: Any, path: PathLike, time_limit: float = DEFAULT_SECONDS
) -> Certified:
    """Save a certificate of a balanced or checked plan, of as much of its bound as time allows."""
    if hasattr(result, "violations"):
        refuse(getattr(result.plan, "line", None))
        if result.violations:
            raise NothingToCertify(f"an invalid plan has no certificate: {result.violations[0]}")
    refuse(getattr(result, "line", None), getattr(result, "second", None))
    return write_claim(_claim(result), path, time_limit)


def write_claim(claim: Claim, path: PathLike, time_limit: float) -> Certified:
    """Save a certificate. Ctrl-C ends the search for a proof, and a quick one is saved instead."""
    from linebalance.proofs.writer import best_proof

    started, seconds = working_time(), Options(time_limit).time_limit
    if claim.status == "unknown":
        raise NothingToCertify("there is no valid plan to certify, and no proof that none exists")
    check_writable(path)
    question, problem = _stated(claim)
    objective, claimed = _exactly(claim, problem)
    interrupted, when = False, f"within {show(seconds)} s"
    try:
        proven = best_proof(problem, claimed, max(0.0, seconds - (working_time() - started)))
    except KeyboardInterrupt:
        interrupted, when, proven = True, "before Ctrl-C", best_proof(problem, claimed, 0.0)
        if proven is None:
            raise
    if proven is None:
        raise NothingToCertify(f"no checkable proof that there is no plan was found {when}")
    certificate = {
        "format": FORMAT,
        "problem": question,
        "assignment": claim.assignment,
        "objective": None if objective is None else _value(objective, problem),
        "bound": None if proven.bound is None else _value(proven.bound, problem),
        "proof": proven.proof,
    }
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in certificate.items()]
    write_text(path, "{\n" + ",\n".join(lines) + "\n}\n")
    sentence, bound = proven.sentence, None if proven.bound is None else plain(proven.bound)
    if claimed is not None and proven.bound != claimed:
        sentence += (
            f" That is short of the bound of {show(claimed)}, for which no checkable proof was"
            f" found {when}."
        )
    complete = proven.bound == claimed
    return Certified(bound, sentence, complete, working_time() - started, interrupted)


def is_saved(claim: Claim, path: PathLike) -> bool:
    """Whether a file already claims as much about the same problem. Its proof is not checked."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        saved, (question, problem) = json.loads(Path(path).read_bytes()), _stated(claim)
        values = [None if v is None else _value(v, problem) for v in _exactly(claim, problem)]
        return [saved[key] for key in ("problem", "objective", "bound")] == [question, *values]
    return False


def argument(result: Any) -> str | None:
    """Why a balanced or checked plan's bound holds, if an argument with no search shows it all."""
    from linebalance.proofs.writer import short_proof

    line = getattr(result, "line", None)
    if not isinstance(line, Line) or _uncovered(line) or result.status == "unknown":
        return None
    try:
        problem = _stated(claim := _claim(result))[1]
    except InputError:
        return None
    proven = short_proof(problem, _exactly(claim, problem)[1], _EXPLAINING_SECONDS)
    return proven and proven.sentence


def explanation(result: Any) -> str:
    """The `argument`, or else why there is none."""
    if result.status == "unknown":
        return "There is no bound to explain, because no plan was found."
    if uncovered := _uncovered(result.line):
        return f"No short argument covers {' or '.join(uncovered)}."
    what = "that there is no plan" if result.status == "infeasible" else "for the bound"
    return argument(result) or (
        f"No short argument {what} was found. A certificate can hold a long one."
    )


def _uncovered(line: Line) -> list[str]:
    uncovered = [name for name in line.constraints if name not in _COVERED]
    # To the verifier, "max:volume" means the parts' volume, and no attribute of that name.
    named = line.minimize and objective_named(line.minimize, line).name
    clash = named == "max:volume" and any("volume" in t.attributes for t in line.tasks)
    if clash or (line.minimize or "stations").partition(":")[0] not in _BY_ONE_TRIAL:
        uncovered.append(f"--minimize {line.minimize}")
    return uncovered


def _claim(result: Any) -> Claim:
    return Claim(result.line, result.goal, result.status, result.assignment, result.bound)


def _stated(claim: Claim) -> tuple[dict[str, Any], verifier.Problem]:
    """A certificate's `problem`, and the verifier's reading of it."""
    line = claim.line
    if claim.status == "infeasible" and claim.goal.budget is not None and line.minimize:
        line = line.replace(minimize=None)  # no plan within the limits, whatever is minimised
    question = statement(line, claim.goal)
    try:
        return question, verifier.Problem(json.loads(json.dumps(question), parse_float=Decimal))
    except ValueError as error:
        raise located(f"no certificate can state this line: {error}", claim.line.source) from None


def _exactly(claim: Claim, problem: verifier.Problem) -> tuple[Fraction | None, Fraction | None]:
    """The value that the verifier finds for the plan, and the bound, as exact numbers."""
    from linebalance.proofs.writer import grid

    if claim.status == "infeasible":
        return None, None
    objective, step = problem.objective(claim.assignment), grid(problem)
    if claim.status == "optimal":
        return objective, objective
    least = Fraction(0 if problem.stations else 1)
    return objective, min(objective, max(least, round(Fraction(claim.bound or 0) / step) * step))


def _value(value: Fraction, problem: verifier.Problem) -> int | float | str:
    """An objective or a bound as the result has it, unless the verifier would read another."""
    with suppress(ValueError):
        if problem.value(json.loads(repr(plain(value)), parse_float=Decimal), "") == value:
            return plain(value)
    return spelled(value)
