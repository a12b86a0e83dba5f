"""What a line must have for a second objective, or for a limit on moves."""

from linebalance.core.balancing.line import Line
from linebalance.core.errors import located


def refuse_missing(line: Line) -> None:
    """Raise `InputError` if the line's `then` or `max_moves` has nothing to count."""
    if line.then == "moves":
        need_today(line, "--then moves")
    if line.then == "overload":
        need_models(line, "--then overload")
    if line.max_moves is not None:
        need_today(line, "--max-moves")


def need_today(line: Line, asked: str) -> None:
    if line.current_plan is None:
        raise located(
            f"{asked} needs today's stations, and no task has one; "
            "give the table a Station column, or the tasks a current_station",
            line.source,
        )


def need_models(line: Line, asked: str) -> None:
    if not line.models:
        raise located(
            f"{asked} needs models, and the line has none; give a time for each model, "
            'and their demands as in --models "A=3,B=2"',
            line.source,
        )
