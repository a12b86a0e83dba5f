"""Reading a mix from any file."""

import dataclasses
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from linebalance.core.errors import located
from linebalance.core.files import PathLike
from linebalance.core.formats.documents import read_document
from linebalance.core.formats.mix_document import LINE_KEYS, check_keys, mix_from_dict
from linebalance.core.sequencing.balanced import spread
from linebalance.core.sequencing.mix import Mix


def read_mix(
    path: PathLike,
    *,
    sheet: str | int | None = None,
    columns: Mapping[str, Any] | str | None = None,
    encoding: str | None = None,
    **keys: Any,
) -> Mix:
    """Read a sequencing problem from TOML, JSON, or a table with a row per model.

    Parameters
    ----------
    sheet, encoding
        Settle what a table leaves ambiguous.
    columns
        The headers for ``model``, ``demand``, ``times`` and ``parts``. The last two take several
        headers, or a range such as ``"S1..S6"``.
    **keys
        Keys of a sequencing file, which replace the file's own. A table needs `launch_interval`
        and `station_lengths`; one length stands for all stations.

    Raises
    ------
    InputError
        Naming the file, the model or station, and the cause.
    """
    keys = {key: value for key, value in keys.items() if value is not None}
    check_keys(keys, LINE_KEYS, ())
    if Path(path).suffix.lower() not in (".toml", ".json"):
        from linebalance.core.formats.mix_table import mix_from_table

        return mix_from_table(path, sheet=sheet, columns=columns, encoding=encoding, **keys)
    if sheet is not None or columns:
        raise located("--sheet and --columns apply only to tables", str(path))
    data = read_document(path)
    if "station_lengths" in keys:
        keys["station_lengths"] = spread(keys["station_lengths"], _stations(data))
    mix = mix_from_dict({**data, **keys}, str(path))
    return dataclasses.replace(mix, reading=describe(mix, len(data["models"])))


def describe(mix: Mix, given: int) -> str:
    """What was read, for a file that gave this many models."""
    parts = len(mix.part_totals) if any(model.parts for model in mix.models) else "no"
    idle = given - len(mix.models)
    left_out = f" ({idle} with zero demand left out)" if idle else ""
    return f"{len(mix.models)} models{left_out}, {mix.stations} stations, {parts} parts"


def _stations(data: Mapping[str, Any]) -> int:
    try:
        return len(data["models"][0]["times"])
    except (LookupError, TypeError):
        return 1
