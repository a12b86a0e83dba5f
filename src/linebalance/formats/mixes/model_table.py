"""A mix from a table with a row per model."""

import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from linebalance.core.errors import InputError, located
from linebalance.core.sequencing.balanced import spread
from linebalance.core.sequencing.mix import Mix
from linebalance.core.sequencing.model import Model
from linebalance.core.sequencing.validation import WITHOUT_TIMES
from linebalance.formats.cells.grid import SheetRow, fault_in
from linebalance.formats.cells.loading import SheetChoice
from linebalance.formats.documents.mix import check_settings, describe
from linebalance.formats.lines.rows.totals import agree
from linebalance.formats.mixes.option_rules import skip_option_rules
from linebalance.formats.mixes.station_times import PART, STATION_TIME, Groups, group_columns
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.column_choice import Columns, parse_pairs
from linebalance.formats.tables.finding import read_table
from linebalance.formats.tables.header_words import is_one_of, mentions
from linebalance.formats.tables.quantities import SECONDS
from linebalance.formats.tables.slips import doubt_lost_points
from linebalance.formats.tables.table import Table, listed, places

_ROLES = {"_time": STATION_TIME, "_part": PART, "demand": words.DEMAND, "model": words.MODEL}
_ROLES_BY_ID = _ROLES | {"model": "=id|=name|=sku|=code|=item"}
_LENGTH = "length|lengths|länge|longueur|longitud|comprimento|lunghezza|длина|长度|長度|長さ|길이"
_PAIR = re.compile(r"""\s*["']?([^=:,;"']+?)["']?\s*[=:]\s*([^\s,;]+)[\s,;]*""")
_HOW_TO_GIVE = {
    "launch_interval": "the launch interval; give --launch-interval",
    "station_lengths": "the stations' lengths; give --station-lengths",
}


def mix_from_table(
    origin: Any,
    *,
    sheet: SheetChoice = None,
    columns: Columns = None,
    encoding: str | None = None,
    on_table: Callable[[Table], object] = lambda table: None,
    **keys: Any,
) -> Mix:
    """The mix in a table file or a DataFrame. `keys` are those of a sequencing file.

    `on_table` gets the table once it is found, so that it can be shown even if it is refused.
    """
    check_settings(keys)
    pairs = parse_pairs(columns, "--columns", "model=Type,times=C..H") if columns else {}
    named: dict[str, Any] = {role: pairs.pop(role) for role in ("times", "parts") if role in pairs}
    table = _find(origin, sheet=sheet, columns=pairs, encoding=encoding)
    on_table(table)
    given = len(spread(keys.get("station_lengths"), 1))
    options = skip_option_rules(table)
    groups = group_columns(table, named, given if given > 1 else None, options)
    table.spread(groups.times)
    if groups.times:
        keys = _lengths(table, groups.times) | keys
    elif "times" not in named and any(keys.get(key) is not None for key in _HOW_TO_GIVE):
        raise table.error(
            'found no station times; name their columns, as in --columns "times=C..H", or leave '
            "out the launch interval and the lengths to level the parts alone"
        )
    else:
        keys = WITHOUT_TIMES | keys
    for key, cause in _HOW_TO_GIVE.items():
        if keys.get(key) is None:
            raise located(f"the table does not say {cause} ({key}= in Python)", table.source)
    table.skip(row for row in table.rows if _is_spare(table, row, groups))
    if not table.rows:
        raise table.error("there are no models under the header")
    table.spread(groups.parts)

    times, unit = _times(table, groups.times, keys.get("unit", ""))
    keys |= {"unit": unit, "station_lengths": spread(keys["station_lengths"], len(times[0]) or 1)}
    models = _models(table, groups, times, _parts(table, groups.parts))
    mix = Mix(_without_total(table, models), source=table.source, **keys)
    return mix.replace(
        reading=_reading(table, groups, mix), warnings=tuple(dict.fromkeys(table.warnings))
    )


def _is_spare(table: Table, row: SheetRow, groups: Groups) -> bool:
    """A row of a form that nobody filled in, or a heading."""
    work = groups.times or groups.parts
    cells = (row.shown(index) for index in (table.columns["demand"], *work))
    return all(cell in ("", "-", 0, "0") for cell in cells)


def _without_total(table: Table, models: tuple[Model, ...]) -> tuple[Model, ...]:
    """A first or last row whose demand and times (or else parts) add up the others' is their total.

    One with their mean times may be a total or a model, so it stays, with a warning.
    """
    for at in (0, len(models) - 1) if len(models) > 2 else ():
        total, others = models[at], models[:at] + models[at + 1 :]
        demands = [model.demand or 0 for model in others]
        if total.demand != sum(demands):
            continue
        columns = list(zip(total.times, *(model.times for model in others), strict=False))
        if not total.times:
            columns = [(use, *(m.parts.get(p) for m in others)) for p, use in total.parts.items()]
        if columns and all(
            own is None or (isinstance(own, Fraction) and own == sum(filter(None, rest)))
            for own, *rest in columns
        ):
            table.skip([table.rows[at]])
            return others
        if columns and all(_is_mean(own, rest, demands) for own, *rest in columns):
            table.warnings.append(
                f"{places([table.rows[at]])} is read as a model, though it has the others' whole "
                "demand and their mean times; if it is none, label it Total"
            )
    return models


def _is_mean(own: Any, times: list[Any], demands: list[Any]) -> bool:
    if not all(isinstance(time, Fraction) for time in (own, *times)) or not any(demands):
        return False
    work = sum(time * demand for time, demand in zip(times, demands, strict=True))
    return agree(Fraction(work, sum(demands)), own)


def _models(
    table: Table, groups: Groups, times: list[Any], parts: list[Mapping[str, Any]]
) -> tuple[Model, ...]:
    index, others = table.columns["demand"], [cell for i in groups.times for cell in table.cells(i)]
    demands: list[Any] = table.counts(
        index, lambda row: _of(table, row, "the demand"), table.cells(index), others
    )
    for row in table.rows:
        if fault := fault_in(_name(table, row)):
            raise table.error(f"the id of this model: {fault}", row)
    return tuple(
        Model(_name(table, row), demands[n], times[n], parts[n], row.place)
        for n, row in enumerate(table.rows)
    )


def _reading(table: Table, groups: Groups, mix: Mix) -> str:
    used = {role: [index] for role, index in table.columns.items()} | groups._asdict()
    roles = [f"{role} = {listed(map(table.label, at))}" for role, at in used.items() if at]
    account = table.account((role, index) for role, at in used.items() for index in at)
    # The table's own account names every column singly, which is too long for many stations.
    account = [", ".join(roles) if part.startswith(roles[0]) else part for part in account]
    units = [f"times in {mix.unit}"] if mix.unit else []
    return "; ".join([describe(mix, len(table.rows)), *units, *account])


def _find(origin: Any, **options: Any) -> Table:
    """The table, where a column called "id" or "name" will do if none is called "model"."""
    try:
        return read_table(origin, _ROLES, ("model", "demand"), **options)
    except InputError as error:
        try:
            return read_table(origin, _ROLES_BY_ID, ("model", "demand"), **options)
        except InputError:
            raise error from None


def _of(table: Table, row: SheetRow, what: str) -> str:
    return f"{what} of model {_name(table, row)}"


def _name(table: Table, row: SheetRow) -> str:
    """A table without a column of models has them numbered from 1."""
    if "model" in table.columns:
        return table.text(row, table.columns["model"])
    return str([each.number for each in table.rows].index(row.number) + 1)


def _lengths(table: Table, stations: list[int]) -> dict[str, Any]:
    """The stations' lengths, if a row without demand is called so. That row leaves the table."""
    model, demand = table.columns.get("model"), table.columns["demand"]
    for number, row in enumerate(table.rows):
        name = table.text(row, model)
        if row.cell(demand) in ("", "-") and (is_one_of(name, _LENGTH) or mentions(name, _LENGTH)):
            every, table.rows = table.rows, [row]
            lengths = [table.numbers(index, "a station's length")[0] for index in stations]
            table.rows = every[:number] + every[number + 1 :]
            table.notes.append(f"station lengths in {row.place}")
            return {"station_lengths": lengths}
    return {}


def _times(table: Table, stations: list[int], wanted: str) -> tuple[list[Any], str]:
    """Each model's times and their unit. A dash is no work, and a blank is a mistake."""
    if len(stations) == 1:
        lists = [_items(table.text(row, stations[0])) for row in table.rows]
        if any(len(items) > 1 and items[1][0].isdigit() for items in lists):
            return lists, wanted
    columns, unit = table.times(stations, lambda row: _of(table, row, "a time"))
    doubt_lost_points(table, stations, columns)
    factor = SECONDS[unit] / SECONDS[wanted] if unit in SECONDS and wanted in SECONDS else 1
    return [
        [
            None if row.shown(index) == "" else (time or Fraction(0)) * factor
            for index, time in zip(stations, times, strict=True)
        ]
        for row, *times in zip(table.rows, *columns, strict=True)
    ], wanted or unit


def _items(text: str) -> list[str]:
    """The numbers in one cell, as in "58 45 48", "5,8; 4,5" or "[58, 45, 48]"."""
    items = re.split(r"\s*[;|]\s*|,?\s+", text.strip("[]() "))
    if len(items) == 1 and text.count(",") > 1:
        return [item or "?" for item in items[0].split(",")]
    return [item.replace(",", ".") or "?" for item in items]


def _parts(table: Table, indexes: list[int]) -> list[Mapping[str, Any]]:
    """Each model's parts: a column for each, or one column of pairs such as "P1=1; P2=2"."""
    if len(indexes) == 1 and any(_PAIR.search(table.text(row, indexes[0])) for row in table.rows):
        return [_pairs(table, row, indexes[0]) for row in table.rows]
    names = [table.headers[index].strip() or table.label(index) for index in indexes]
    if len(set(names)) < len(names):
        raise table.error(f"two columns are for the part {max(names, key=names.count)!r}")
    columns = [table.numbers(i, lambda row: _of(table, row, "a part")) for i in indexes]
    return [
        {name: amount or 0 for name, amount in zip(names, amounts, strict=True)}
        for _, *amounts in zip(table.rows, *columns, strict=True)
    ]


def _pairs(table: Table, row: SheetRow, index: int) -> dict[str, str]:
    text = table.text(row, index).strip("{} ")
    pairs = _PAIR.findall(text)
    if _PAIR.sub("", text) or len(dict(pairs)) < len(pairs):
        cause = f'{_of(table, row, "the parts")} must read like "P1=1; P2=2", not {text!r}'
        raise table.error(cause, row)
    return dict(pairs)
