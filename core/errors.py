"""The errors that callers can meet."""


class InputError(ValueError):
    """A file, table or argument cannot be used. The message names the place and the cause."""


class InvalidPlan(RuntimeError):
    """A method offered a plan that breaks a constraint."""


def located(cause: str, *where: str) -> InputError:
    """An `InputError` that starts with whichever of the file and the place are known."""
    prefix = ", ".join(part for part in where if part)
    return InputError(f"{prefix}: {cause}" if prefix else cause)
