"""The problem of a command that takes a line or a mix."""

from pathlib import Path
from typing import Any

from linebalance.cli import output
from linebalance.core.balancing.line import Line
from linebalance.core.sequencing.mix import Mix
from linebalance.formats.problems import read_problem


def read_and_tell(
    file: Path, reading: dict[str, Any], as_json: bool, expected: type[Line] | None = None
) -> Line | Mix:
    """Read a problem, and say how its file was understood."""
    problem = read_problem(file, expected=expected, **reading)
    if problem.reading:
        (output.tell if as_json else output.say)(problem.reading, "dim")
    return problem
