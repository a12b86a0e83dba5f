"""What every reader of lines shares: the task limit, and its account of the file."""

from collections.abc import Iterable, Sequence

from linebalance.core.balancing.task import Task
from linebalance.core.balancing.validation import MAX_TASKS
from linebalance.core.errors import counted, located


def refuse_too_many(count: int, *where: str) -> None:
    if count > MAX_TASKS:
        raise located(f"{count:,} tasks are over the limit of {MAX_TASKS:,}", *where)


def describe(parts: Iterable[str], tasks: Sequence[Task], unit: str = "") -> str:
    """One line on how a file was understood, ending with the unit and the counts."""
    arcs = sum(len(set(task.predecessors)) for task in tasks)
    counts = f"{counted(len(tasks), 'task')}, {counted(arcs, 'arc')}"
    timing = f"times in {unit}" if unit else "no unit given"
    return " ".join("; ".join(part for part in (*parts, timing, counts) if part).split())
