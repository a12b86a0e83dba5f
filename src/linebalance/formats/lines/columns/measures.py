"""Which columns of a task table hold the times and volumes, and for which models."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from linebalance.core.errors import InputError
from linebalance.core.numbers import amount
from linebalance.formats.cells.grid import Cell, SheetRow, fault_in, is_numeric
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.header_words import (
    Match,
    bare,
    fold,
    header_unit,
    is_one_of,
    mentions,
    unit_named,
)
from linebalance.formats.tables.quantities import SECONDS
from linebalance.formats.tables.table import Table, listed

_ROUNDING = Fraction(1, 200)


class Measures(NamedTuple):
    """The columns of times and of volumes, by model. The model "" stands for all."""

    times: dict[str, int]
    volumes: dict[str, int]
    demands: dict[str, Any]


def find_measures(table: Table, demands: Mapping[str, Any]) -> Measures:
    """The time and volume columns. Several need demands: those given, or a demand row's."""
    in_table = _demand_row(table)
    times = {model: _model_column(table, "time", model) for model in demands}
    if not demands:
        times = {model: index for model, (index, _) in in_table.items()}
        demands = {model: demand for model, (_, demand) in in_table.items()}
    elif in_table:
        table.notes.append("--models replaces those demands")
    table.matches |= {index: Match("time", True) for index in times.values() if index is not None}
    volumes = {model: _model_column(table, "volume", model) for model in demands}
    return Measures(
        _all_or_one(table, "time", times), _all_or_one(table, "volume", volumes), {**demands}
    )


def _all_or_one(table: Table, role: str, by_model: Mapping[str, int | None]) -> dict[str, int]:
    found = {model: index for model, index in by_model.items() if index is not None}
    filled = [i for i in table.candidates(role) if any(is_numeric(r.cell(i)) for r in table.rows)]
    if found:
        if role == "time" and len(found) < len(by_model):
            model = next(model for model in by_model if model not in found)
            hint = f"name it with {table.layout.option(**{f'time.{model}': '...'})}"
            raise table.error(f"found no time column for model {model}; {hint}")
        _refuse_other_models(table, role, found)
        return found
    varied = [index for index in filled if not _is_one_figure(table, index)]
    varied = _one_in_several_units(table, varied) or varied
    hint = _hint_for_several(table, varied)
    index = table.only(role, varied or filled or table.candidates(role)[:1], hint)
    if index is None and role == "time":
        others = listed(map(table.label, table.besides([])))
        unknown = [i for i in table.besides(table.candidates("task")) if _may_be_times(table, i)]
        hint = (
            f"name it, as in {table.option('time', unknown[0])}"
            if unknown
            else f"name it with {table.layout.option(time='...')}"
        )
        hint += _hint_for_several(table, unknown)
        raise table.error(f"found no time column among {others}; {hint}")
    return {} if index is None else {"": index}


def _one_in_several_units(table: Table, indexes: list[int]) -> list[int]:
    """The column in the finest unit, if the others are its times again, converted and rounded."""
    units = {header_unit(table.headers[index]) or "": index for index in indexes}
    if len(indexes) < 2 or len(units) < len(indexes) or "" in units:
        return []
    part = table.part(r for r in table.rows if any(is_numeric(r.cell(i)) for i in indexes))
    finest, *others = sorted(units, key=SECONDS.__getitem__)
    try:
        times = {unit: part.times([index])[0][0] for unit, index in units.items()}
    except InputError:
        return []
    same = all(
        fine is not None
        and other is not None
        and abs(fine * SECONDS[finest] / SECONDS[unit] - other) <= min(_ROUNDING, other / 10)
        for unit in others
        for fine, other in zip(times[finest], times[unit], strict=True)
    )
    return [units[finest]] if same else []


def _may_be_times(table: Table, index: int) -> bool:
    free = index not in table.matches or mentions(table.headers[index], words.WORKER)
    return free and any(map(is_numeric, table.cells(index))) and index > min(table.besides([]))


def _hint_for_several(table: Table, indexes: list[int]) -> str:
    headers = [table.headers[index] for index in indexes if not is_statistic(table.headers[index])]
    names = [model_name(header) or header for header in headers[:12]]
    if len(names) < 2 or len(set(names)) < len(names) or not all(names):
        return ""
    demands = ",".join(f"{name}=1" for name in names)
    return (
        f'; if they are models, give each one\'s demand in place of the 1 in --models "{demands}"; '
        f'if they are workers, give --workers "{",".join(names)}"'
    )


def _refuse_other_models(table: Table, role: str, found: Mapping[str, int]) -> None:
    """A column headed like the models' own is one more model, which must not be dropped."""

    def pattern(index: int) -> str:
        label = table.headers[index]
        head, _, tail = label.rpartition(model_name(label) or label or " ")
        return head + tail

    patterns = set(map(pattern, found.values()))
    for index in table.besides(found.values()):
        if is_statistic(table.headers[index]):
            continue
        alike = index in _pool(table, role) and pattern(index) in patterns
        if alike and table.headers[index] and all(map(is_numeric, _values(table, index) - {"-"})):
            cause = f"{table.label(index)} looks like a model's {role}, but has no demand"
            raise table.error(f"{cause}; give one with --models (0 if it is not built)")


def _pool(table: Table, role: str) -> list[int]:
    """The columns that may be a model's. Those of times need no word for time."""
    unknown = [index for index in range(len(table.headers)) if index not in table.matches]
    return table.candidates(role) + (unknown if role == "time" else [])


def _is_one_figure(table: Table, index: int) -> bool:
    """Whether a column holds one figure of the whole line, such as its cycle time."""
    once = sum(row.cell(index) != "" for row in table.rows) == 1 < len(table.rows)
    if mentions(table.headers[index], "cycle|target"):
        return len(_values(table, index)) == 1
    return once and not table.matches[index].exact


def _values(table: Table, index: int) -> set[Cell]:
    return {row.cell(index) for row in table.rows} - {""}


def _model_column(table: Table, role: str, model: str) -> int | None:
    """The column headed by a role's word and the model, or for times by the model alone."""
    if named := table.candidates(f"{role}.{model}"):
        return named[0]
    pool = _pool(table, role)
    found = [index for index in pool if fold(model_name(table.headers[index])) == fold(model)]
    alone = [i for i, label in enumerate(table.headers) if label == model and role == "time"]
    return table.only(f"{role}.{model}", found or alone)


def model_name(label: str) -> str:
    """What is left of a header without its unit and the words for time, volume and model."""
    label = re.sub(
        r"[(\[（](.*?)[)\]）]",
        lambda inner: " " if unit_named(inner[1]) or _is_measure(inner[1]) else f" {inner[1]} ",
        label,
    )
    label = re.sub(r"(?:作业|作業|标准)?(?:时间|時間|工时|体积)|产品|型号", " ", label)
    parts = re.sub(r"(?<=[a-z]{3})(?=[A-Z\d])", " ", label).replace("_", " ").split()
    parts = [part for part in (part.strip(":.,/-") for part in parts) if part]
    generic = (words.TIME, words.VOLUME, words.MODEL, "task|standard|processing|operation|for|of")
    kept = [p for p in parts if len(p) < 3 or not any(is_one_of(p, each) for each in generic)]
    if len(kept) > 1 and unit_named(kept[-1]):
        kept.pop()
    return " ".join(kept[1:] if len(kept) > 1 and kept[0] in "tT" else kept)


def model_in(label: str, models: Sequence[str]) -> str | None:
    """The model that a header or a sheet's name mentions. "City XL" is meant before "City"."""
    named = [model for model in models if f" {fold(model)} " in f" {fold(label)} "]
    return max(named, key=len, default=None)


def is_statistic(header: str) -> bool:
    """Whether a header, beside those of models or workers, is that of their mean or the like."""
    return is_one_of(header, words.STATISTIC) or mentions(header, words.STATISTIC)


def _is_measure(text: str) -> bool:
    return bool(re.fullmatch(r"[cd]?m\^?[23]|l|ml|lit(re|er)s?", bare(text).replace(" ", "")))


def _demand_row(table: Table) -> dict[str, tuple[int, Fraction]]:
    """Each model's column and demand, from a row labelled Demand, which is then no task."""
    rows = [row for row in (*table.above, *table.rows) if _is_demand_row(table, row)]
    found: dict[str, tuple[int, Fraction]] = {}
    pool = [
        i
        for i, label in enumerate(table.headers)
        if label and (i in _pool(table, "time") or re.fullmatch("[A-Z]", label))
        if not is_statistic(label)
    ]
    for row in rows:
        (own := table.part([row])).spread(pool)
        cells = {index: own.rows[0].cell(index) for index in pool}
        columns = [index for index, cell in cells.items() if is_numeric(cell) or fault_in(cell)]
        if row in table.rows:
            table.rows.remove(row)
            if len(columns) < 2:
                table.skipped.append(row)
        if len(columns) < 2:
            continue
        if found:
            raise table.error("this is a second row of demands", row)
        table.above = [other for other in table.above if other != row]
        table.notes.append(f"demands from {row.place}")
        for index in columns:
            model = model_name(table.headers[index]) or table.headers[index]
            what = f"the demand of model {model}"
            if model in found:
                raise table.error(f"two columns have {what}", row)
            (demand,) = own.counts(index, what, [cells[i] for i in columns], table.cells(index))
            found[model] = index, amount(demand, what, table.source, row.place)
        table.notes += own.notes
    return found


def _is_demand_row(table: Table, row: SheetRow) -> bool:
    label = next(cell for cell in (*row.cells, "?") if cell != "")
    links = table.candidates("predecessors") + table.candidates("successors")
    if not isinstance(label, str) or label[0].isdigit():
        return False
    return is_one_of(label, words.DEMAND) and not any(is_numeric(row.cell(i)) for i in links)
