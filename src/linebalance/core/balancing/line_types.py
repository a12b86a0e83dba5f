"""Checking the keys that make a line more than straight, and those of a second objective."""

from collections import Counter
from fractions import Fraction
from typing import Any

from linebalance.core.balancing.validation import MAX_STATIONS, MAX_TASKS, listed, whole_number
from linebalance.core.errors import located
from linebalance.core.numbers import amount, show

LINE_TYPES = (
    "layout",
    "max_operators",
    "machines_per_station",
    "uncertain times",
    "workers",
    "setups",
)
SECOND_OBJECTIVES = ("smooth", "moves", "overload")
MAX_OPERATORS = 16

_COUNTS = {
    "max_operators": (1, MAX_OPERATORS),
    "operators": (1, MAX_STATIONS),
    "machines_per_station": (1, MAX_TASKS),
    "max_moves": (0, 10**9),
}


def settle_line_types(line: Any) -> dict[str, Any]:
    """These keys of a `Line` whose tasks have been checked, in their exact forms."""
    source = line.source
    settled: dict[str, Any] = {"layout": str(line.layout).lower(), "max_operators": 1}
    if settled["layout"] not in ("straight", "u"):
        raise located(f'layout must be "straight" or "u", not {line.layout!r}', source)
    if line.then not in (None, *SECOND_OBJECTIVES):
        raise located(f"then must be smooth, moves or overload, not {line.then!r}", source)
    for key, (least, most) in _COUNTS.items():
        if getattr(line, key) is not None:
            settled[key] = whole_number(getattr(line, key), least, most, key, source)
    settled |= {key: _setups(line, key) for key in ("setups", "backward_setups")}
    return settled | _safety(line) | {"workers": _workers(line)}


def refuse_combinations(line: Any) -> None:
    """Name the keys that have no meaning together, or that no method can honour together."""
    types = line.line_types
    each = ['model_load = "each"'] * (line.model_load == "each" and len(line.models) > 1)
    second = ["max_moves"] * (line.max_moves is not None)
    second += [f"a second objective ({line.then})"] * (line.then is not None)
    for name in types:
        others = second
        if name in ("workers", "setups"):
            others = [*(t for t in types if t != name), *["models"] * bool(line.models), *second]
        elif name == "layout" and each:
            cause = "a U-line's worker handles two units in one cycle"
            raise located(f'layout = "u" does not go with {each[0]}: {cause}', line.source)
        if others:
            raise located(f"{name} cannot be combined with {others[0]}", line.source)


def _safety(line: Any) -> dict[str, Fraction]:
    if line.confidence is not None and line.safety_factor is not None:
        raise located("give confidence or safety_factor, not both", line.source)
    if line.safety_factor is not None:
        return {"safety_factor": amount(line.safety_factor, "safety_factor", line.source)}
    if line.confidence is None:
        return {}
    confidence = amount(line.confidence, "confidence", line.source)
    if not 0.5 <= float(confidence) < 1:
        cause = f"confidence must be from 0.5 to below 1, as in 0.95, not {show(confidence)}"
        raise located(cause, line.source)
    return {"confidence": confidence}


def _workers(line: Any) -> tuple[str, ...]:
    workers = Counter(map(str, listed(line.workers, "workers", line.source)))
    for name, count in workers.items():
        if count > 1 or not name.strip():
            cause = f"workers names {name} twice" if count > 1 else "a worker has no name"
            raise located(cause, line.source)
    for task in line.tasks:
        for name in task.worker_times or ():
            if name not in workers:
                cause = f"task {task.id} has a time for the unknown worker {name}"
                raise located(f"{cause}; list everyone under workers", line.source, task.place)
    return tuple(workers)


def _setups(line: Any, key: str) -> tuple[tuple[str, str, Fraction], ...]:
    given = listed(getattr(line, key), key, line.source)
    known = {task.id for task in line.tasks} if given else set()
    times: dict[tuple[str, str], Fraction] = {}
    for number, entry in enumerate(given, 1):
        what = f"entry {number} of {key}"
        items = listed(entry, what, line.source)
        if len(items) != 3:
            raise located(f"{what} must be two tasks and a time, not {entry!r}", line.source)
        pair = (str(items[0]), str(items[1]))
        for name in pair:
            if name not in known:
                raise located(f"{what} names the unknown task {name}", line.source)
        time = amount(items[2], f"the time in {what}", line.source)
        if times.setdefault(pair, time) != time:
            cause = f"{key} gives two times from task {pair[0]} to task {pair[1]}"
            raise located(cause, line.source)
    return tuple((*pair, time) for pair, time in times.items())
