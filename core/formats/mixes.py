"""Reading a mix from any file."""

from collections.abc import Mapping
from typing import Any

from linebalance.core.errors import located
from linebalance.core.files import PathLike
from linebalance.core.formats.documents import parse_document
from linebalance.core.formats.kinds import kind_of
from linebalance.core.formats.mix_document import check_settings, describe, mix_from_dict
from linebalance.core.formats.sources import read_bytes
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
    check_settings(keys)
    content, source = read_bytes(path), str(path)
    kind = kind_of(content, source)
    if kind == "table":
        from linebalance.core.formats.mix_table import mix_from_table

        return mix_from_table(path, sheet=sheet, columns=columns, encoding=encoding, **keys)
    if kind != "document":
        raise located("this is a line to balance, not a mix to sequence", source)
    if sheet is not None or columns:
        raise located("--sheet and --columns apply only to tables", source)
    document = parse_document(content, source, encoding)
    if "station_lengths" in keys:
        keys["station_lengths"] = spread(keys["station_lengths"], _stations(document.data))
    if isinstance(keys.get("weights"), Mapping) and isinstance(document.data.get("weights"), dict):
        keys["weights"] = {**document.data["weights"], **keys["weights"]}
    mix = mix_from_dict(document.data | keys, source, document.text)
    reading = [describe(mix, len(document.data["models"])), document.note]
    return mix.replace(reading="; ".join(filter(None, reading)))


def _stations(data: Mapping[str, Any]) -> int:
    try:
        return len(data["models"][0]["times"])
    except (LookupError, TypeError):
        return 1
