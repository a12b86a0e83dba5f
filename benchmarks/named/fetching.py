"""`fetch`: a named suite from its archive to the data folder, whole or not at all."""

import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path

from linebalance.benchmarks.named.catalogue import Suite, look_up
from linebalance.benchmarks.named.shelf import folder_of, is_whole, names_in
from linebalance.core.errors import InputError, counted, located
from linebalance.core.files import PathLike, make_folder

_SILENT_SECONDS = 30
_CHUNK = 2**16
_MOST_BYTES = 2**31
_UNSAFE = re.compile(r"[\\:]|(^|/)\.{0,2}(/|$)")


def fetch(
    name: str,
    archive: PathLike | None = None,
    *,
    progress: Callable[[int, int | None], None] | None = None,
) -> Path:
    """Put a named suite in the data folder, where `bench` finds it by that name.

    This is the only function that downloads anything. It does nothing if the suite is there.

    Parameters
    ----------
    name
        Such as ``"scholl-1"``.
    archive
        The suite's zip archive on disk, in place of the download.
    progress
        Called with the bytes downloaded, and their total if the server tells it.

    Returns
    -------
    pathlib.Path
        The folder with the suite's files, under ``LINEBALANCE_DATA`` if that is set.

    Raises
    ------
    InputError
        If the archive cannot be had, or its files are not the published ones.
    """
    suite = look_up(name)
    folder = folder_of(suite)
    if is_whole(folder, suite):
        return folder
    make_folder(folder.parent)
    try:
        with tempfile.TemporaryDirectory(prefix=".fetching-", dir=folder.parent) as scratch:
            draft, zipped = Path(scratch, "files"), Path(archive or Path(scratch, "archive.zip"))
            if archive is None:
                _download(suite, zipped, progress or (lambda done, total: None))
            _unpack(suite, zipped, draft, str(archive or suite.source.url))
            if folder.exists():
                _repair(folder, draft, suite)
            else:
                draft.rename(folder)
    except OSError as error:
        raise located(f"cannot write: {error.strerror or error}", str(folder)) from None
    return folder


class _Meter:
    """What Pooch takes for a progress bar."""

    total = 0

    def __init__(self, progress: Callable[[int, int | None], None]) -> None:
        self._progress, self._done = progress, 0

    def update(self, count: int) -> None:
        if count:  # It ends by counting the total again, which is 0 if the server told none.
            self._done = min(self._done + count, self.total or _MOST_BYTES)
            self._progress(self._done, self.total or None)

    def reset(self) -> None:
        pass

    close = reset


def _download(suite: Suite, path: Path, progress: Callable[[int, int | None], None]) -> None:
    import pooch
    import requests

    url = suite.source.url
    download = pooch.HTTPDownloader(_Meter(progress), _CHUNK, timeout=_SILENT_SECONDS)
    try:
        download(url, str(path), None)
    except requests.RequestException as error:
        cause = "the connection failed; is this machine offline?"
        if isinstance(error, requests.exceptions.SSLError):
            cause = "the server's certificate is not trusted."
        elif isinstance(error, requests.HTTPError) and error.response is not None:
            cause = f"the server answered {error.response.status_code} {error.response.reason}."
        raise InputError(
            f"cannot download {suite.name}: {cause} Try again, or get {url} some other way and "
            f"run `linebalance fetch {suite.name} --from ARCHIVE.zip`"
        ) from None


def _unpack(suite: Suite, archive: Path, draft: Path, source: str) -> None:
    """Take the listed files alone, and check them."""
    wanted = f"{suite.name} is in {suite.source.url}"
    try:
        zipped = zipfile.ZipFile(archive)
    except OSError as error:
        raise located(f"cannot read: {error.strerror}", source) from None
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise located(f"not a whole zip archive; {wanted}", source) from None
    with zipped:
        listed = re.compile(f"[^/]+/{re.escape(suite.root)}/({suite.pattern})")
        found = ((listed.fullmatch(entry.filename), entry) for entry in zipped.infolist())
        entries = {match[1]: entry for match, entry in found if match}
        if len(entries) != suite.files:
            count = counted(len(entries), "file")
            raise located(f"it has {count} of the suite, not {suite.files:,}; {wanted}", source)
        changed = located(f"its files are not the published ones; {wanted}", source)
        too_large = sum(entry.file_size for entry in entries.values()) > _MOST_BYTES
        if too_large or any(map(_UNSAFE.search, entries)):
            raise changed
        for name, entry in entries.items():
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            try:
                with zipped.open(entry) as packed, open(draft / name, "wb") as file:
                    shutil.copyfileobj(packed, file)
            except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
                raise located(f"the archive is damaged at {name}; {wanted}", source) from None
    if not is_whole(draft, suite):
        raise changed


def _repair(folder: Path, draft: Path, suite: Suite) -> None:
    """Put back the published files, and leave alone whatever else the user keeps there."""
    published = names_in(draft, suite)
    for name in sorted(set(names_in(folder, suite)).difference(published)):
        raise located(f"this is no part of {suite.name}; move it away", str(folder / name))
    for name in published:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (draft / name).replace(folder / name)
