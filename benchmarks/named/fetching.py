"""`fetch`: a named suite from its archive to the data folder, whole or not at all."""

import errno
import re
import shutil
import socket
import ssl
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from linebalance.benchmarks.named.catalogue import Suite, look_up
from linebalance.benchmarks.named.shelf import folder_of, is_whole, names_in
from linebalance.core.errors import InputError, counted, located
from linebalance.core.files import PathLike, make_folder

if TYPE_CHECKING:
    import requests

_SILENT_SECONDS = 30
_NO_ROUTE = (errno.ENETDOWN, errno.ENETUNREACH, errno.EHOSTUNREACH)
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
            unpacked, zipped = Path(scratch, "files"), Path(archive or Path(scratch, "archive.zip"))
            if archive is None:
                _download(suite, zipped, progress or (lambda done, total: None))
            _unpack(suite, zipped, unpacked, str(archive or suite.source.url))
            if folder.exists():
                _repair(folder, unpacked, suite)
            else:
                unpacked.rename(folder)
    except OSError as error:
        raise located(f"cannot write: {error.strerror or error}", str(folder)) from None
    return folder


def _download(suite: Suite, path: Path, progress: Callable[[int, int | None], None]) -> None:
    import requests

    url, done = suite.source.url, 0
    try:
        with requests.get(url, stream=True, timeout=_SILENT_SECONDS) as response:
            response.raise_for_status()
            total = _length(response.headers)
            with open(path, "wb") as file:
                for chunk in response.iter_content(_CHUNK):
                    done += file.write(chunk)
                    progress(done, total)
        if total is not None and done < total:
            raise requests.exceptions.ChunkedEncodingError
    except requests.RequestException as error:
        raise InputError(
            f"cannot download {suite.name}: {_cause(error, done)} Try again, or get {url} some "
            f"other way and run `linebalance fetch {suite.name} --from ARCHIVE.zip`"
        ) from None


def _length(headers: Mapping[str, str]) -> int | None:
    """The archive's size in bytes. The length of an encoded answer is not that."""
    length = headers.get("Content-Length", "")
    return int(length) if length.isdecimal() and "Content-Encoding" not in headers else None


def _cause(error: "requests.RequestException", done: int) -> str:
    """What went wrong, as a sentence, after `done` bytes had come."""
    from requests import exceptions

    chain = list(_chain(error))

    def came_from(*kinds: type[BaseException]) -> bool:
        return any(isinstance(each, kinds) for each in chain)

    if isinstance(error, exceptions.HTTPError) and error.response is not None:
        return f"the server answered {error.response.status_code} {error.response.reason}."
    if came_from(exceptions.ProxyError):
        return "the proxy cannot be reached, or refused the request; see HTTPS_PROXY."
    if came_from(ssl.SSLCertVerificationError):
        return "the server's certificate is not trusted."
    if came_from(exceptions.Timeout, TimeoutError):
        return f"it timed out, because the server sent nothing for {_SILENT_SECONDS} s."
    if done or came_from(exceptions.ChunkedEncodingError):
        return "the transfer broke off before the end of the archive."
    if came_from(exceptions.SSLError):
        return "no secure connection could be agreed with the server."
    if came_from(exceptions.TooManyRedirects):
        return "the server redirects without end."
    if came_from(exceptions.ContentDecodingError):
        return "the server's answer cannot be decoded."
    if came_from(ConnectionRefusedError):
        return "the server refused the connection."
    if came_from(ConnectionError):
        return "the server closed the connection without an answer."
    if came_from(socket.gaierror):
        return "the server's name was not found; is this machine offline?"
    if any(isinstance(each, OSError) and each.errno in _NO_ROUTE for each in chain):
        return "there is no route to the server; is this machine offline?"
    return f"{' '.join(str(chain[-1]).split()).rstrip('.')}."


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    """An error, and those that led to it."""
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__


def _unpack(suite: Suite, archive: Path, unpacked: Path, source: str) -> None:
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
            (unpacked / name).parent.mkdir(parents=True, exist_ok=True)
            try:
                with zipped.open(entry) as packed, open(unpacked / name, "wb") as file:
                    shutil.copyfileobj(packed, file)
            except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
                raise located(f"the archive is damaged at {name}; {wanted}", source) from None
    if not is_whole(unpacked, suite):
        raise changed


def _repair(folder: Path, unpacked: Path, suite: Suite) -> None:
    """Put back the published files, and leave alone whatever else the user keeps there."""
    published = names_in(unpacked, suite)
    for name in sorted(set(names_in(folder, suite)).difference(published)):
        raise located(f"this is no part of {suite.name}; move it away", str(folder / name))
    for name in published:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (unpacked / name).replace(folder / name)
