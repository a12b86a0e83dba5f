"""A line or a mix written as a table. What no column can hold is given back as options."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from linebalance.core.balancing.line import Line
from linebalance.core.errors import located
from linebalance.core.files import PathLike
from linebalance.core.sequencing.mix import Mix
from linebalance.formats.writing import OutputSheet, write_grid, write_sheets

SUFFIXES = (".csv", ".tsv", ".xlsx")

Columns = dict[str, list[Any]]

_HEADERS = {
    "id": "Task",
    "name": "Description",
    "time": "Time",
    "worker_times": "",
    "predecessors": "Predecessors",
    "volume": "Volume",
    "stations": "Allowed stations",
    "excluded_stations": "Excluded stations",
    "attributes": "",
    "current_station": "Station",
    "pinned": "Pinned",
    "machine": "Machine",
    "sd": "SD",
    "variance": "Variance",
    "wage": "Wage",
    "side": "Side",
    "cobot_time": "Cobot time",
    "joint_time": "Joint time",
}
_GROUPS = {"together": "Together", "apart": "Apart"}
_SETUPS = ("setups", "backward_setups")
_NO_OPTIONS = ("format", "name", "unit")


def write_problem_table(problem: Line | Mix, path: PathLike) -> dict[str, Any]:
    """Write the table, and return the keys that must be given with it to ask the same question.

    Setups get sheets of their own, or files beside a text table.
    """
    path, keys = Path(path), problem.to_dict()
    is_line = isinstance(problem, Line)
    columns = _of_a_line(keys, path) if is_line else _of_a_mix(keys)
    grid = [list(columns), *zip(*columns.values(), strict=True)]
    setups = {key: [["From", "To", "Time"], *keys[key]] for key in _SETUPS if key in keys}
    if path.suffix.lower() == ".xlsx":
        sheets = [OutputSheet(key, rows) for key, rows in setups.items()]
        write_sheets([OutputSheet("Tasks" if is_line else "Models", grid), *sheets], path)
        keys |= {key: key for key in setups}
    else:
        write_grid(grid, path)
        for key, rows in setups.items():
            keys[key] = path.with_stem(f"{path.stem}-{key.replace('_', '-')}")
            write_grid(rows, keys[key])
    return {key: value for key, value in keys.items() if key not in _NO_OPTIONS}


def _of_a_line(keys: dict[str, Any], path: Path) -> Columns:
    """Takes out of `keys` what the columns hold."""
    tasks = keys.pop("tasks")
    for station, accepted in keys.pop("station_accepts", {}).items():
        for task in (task for task in tasks if task["id"] not in accepted):
            task["excluded_stations"] = sorted({*task.get("excluded_stations", ()), int(station)})
    given = {"predecessors", *(key for task in tasks for key in task)}
    if unknown := sorted(given - _HEADERS.keys()):
        raise located(f"no column is written for {', '.join(unknown)}; use .toml", str(path))
    columns: Columns = {}
    for key in (key for key in _HEADERS if key in given):
        unit = f" ({keys['unit']})" if key == "time" and "unit" in keys else ""
        for header, cells in _columns(_HEADERS[key], [task.get(key) for task in tasks], keys):
            columns[header + unit] = cells
    for key, header in _GROUPS.items():
        if groups := keys.pop(key, None):
            columns[header] = [_partners(task["id"], groups) for task in tasks]
    return columns


def _columns(
    header: str, values: Sequence[Any], keys: Mapping[str, Any]
) -> Iterator[tuple[str, list[Any]]]:
    """One column, or one for each model, worker or attribute."""
    mappings = [value for value in values if isinstance(value, Mapping)]
    if not mappings:
        yield header, list(map(_cell, values))
        return
    names = keys["models"] if header else sorted({name for each in mappings for name in each})
    for name in names:
        cells = [value.get(name) if isinstance(value, Mapping) else value for value in values]
        yield f"{header} {name}".strip(), cells


def _cell(value: Any) -> Any:
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return "yes" if value is True else value


def _partners(task: str, groups: Sequence[Sequence[str]]) -> str:
    others = (other for group in groups if task in group for other in group if other != task)
    return ", ".join(dict.fromkeys(others))


def _of_a_mix(keys: dict[str, Any]) -> Columns:
    """Takes the models out of `keys`."""
    models = keys.pop("models")
    columns: Columns = {"Model": [m["id"] for m in models], "Demand": [m["demand"] for m in models]}
    for station in range(len(models[0]["times"])):
        columns[f"Station {station + 1}"] = [model["times"][station] for model in models]
    for part in dict.fromkeys(part for model in models for part in model.get("parts", ())):
        columns[part] = [model.get("parts", {}).get(part, 0) for model in models]
    return columns
