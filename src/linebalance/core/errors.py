"""The errors that callers can meet."""

from collections.abc import Sequence


class InputError(ValueError):
    """A file, table or argument cannot be used. The message names the place and the cause."""


class InvalidPlan(RuntimeError):
    """A method offered a plan that breaks a constraint."""


def located(cause: str, *where: str) -> InputError:
    """An `InputError` that starts with whichever of the file and the place are known."""
    prefix = ", ".join(part for part in where if part)
    return InputError(f"{prefix}: {cause}" if prefix else cause)


def first_few(sentences: Sequence[str], most: int = 5) -> str:
    more = f"; and {len(sentences) - most} more" if len(sentences) > most else ""
    return "; ".join(sentences[:most]) + more


def refuse_start(violations: Sequence[str]) -> None:
    """Refuse a starting plan that breaks any rule."""
    if violations:
        raise InputError(f"the start is not valid: {first_few(violations)}")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
