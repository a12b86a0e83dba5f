"""Worker assignment files: the task count, a line of times per task (Inf: cannot), and arcs."""

from typing import Any

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.task import Task
from linebalance.core.errors import counted, located
from linebalance.formats.account import describe
from linebalance.formats.benchmark_files.in2 import numbered_lines, predecessors, task_count


def parse_workers(content: bytes, source: str, encoding: str | None = None) -> Line:
    """The workers are called 1, 2 and so on."""
    lines = numbered_lines(content, source, encoding)
    place, text = next(lines, ("", ""))
    count = task_count(text, source, place)
    rows = {
        str(number): (place, text.split())
        for number, (place, text) in zip(range(1, count + 1), lines, strict=False)
    }
    if len(rows) < count or not rows:
        raise located(f"the file ends after {len(rows)} of its {count} lines of times", source)
    workers = tuple(str(number) for number in range(1, len(rows["1"][1]) + 1))
    for name, (place, times) in rows.items():
        if len(times) != len(workers):
            cause = f"task {name} has {counted(len(times), 'time')} for {len(workers)} workers"
            raise located(cause, source, place)
    if count > 3 and all(times[0] == name for name, (_, times) in rows.items()):
        cause = (
            "the first column counts the tasks, so this is a table and no file of workers' times"
        )
        raise located(f"{cause}; put a header such as task time in place of the first line", source)
    before = predecessors(lines, rows, source)
    tasks = []
    for name, (place, times) in rows.items():
        able: dict[str, Any] = {
            w: time for w, time in zip(workers, times, strict=True) if time.lower() != "inf"
        }
        if not able:
            raise located(f"no worker can do task {name}", source, place)
        tasks.append(Task(name, None, tuple(before[name]), worker_times=able, place=place))
    reading = describe(["worker assignment benchmark file", f"{len(workers)} workers"], tasks)
    return Line(tuple(tasks), workers=workers, source=source, reading=reading)
