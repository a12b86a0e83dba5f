"""From bytes to text: what the file marks, else UTF-8, else the likeliest legacy code page."""

import codecs
import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from linebalance.core.errors import located

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = "cp1252"
_LATIN = (_WESTERN, "cp1250", "cp1254", "cp1257", "cp850", "mac_roman")
_OTHER_SCRIPTS = (
    *("gb18030", "cp950", "cp932", "euc_jp", "cp949"),
    *("cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256", "cp874"),
)
_SAMPLE = 20_000
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


class Text(NamedTuple):
    """`note` names the encoding, unless it is UTF-8."""

    text: str
    note: str = ""


def decode(
    data: bytes,
    source: str,
    encoding: str | None = None,
    known_words: Callable[[str], int] = lambda text: 0,
) -> Text:
    """Decode a file. Among code pages, the one that gives the most `known_words` wins."""
    name = encoding or _marked(data)
    if name:
        text, note = _strictly(data, name, source), "" if name == "utf-8" else f"encoding {name}"
    else:
        text, note = _unmarked(data, source, known_words)
    if _CONTROL.search(text.rstrip("\0")):
        cause = "this is not text, or not in a usual encoding (--encoding names one)"
        raise located(cause, source)
    return Text(text.lstrip("\ufeff").rstrip("\0\x1a"), note)


def _marked(data: bytes) -> str | None:
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name
    sample = data[:_SAMPLE].rstrip(b"\0")
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > max(len(sample) / 8, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _strictly(data: bytes, name: str, source: str) -> str:
    try:
        return data.decode(name)
    except LookupError:
        cause = f"unknown encoding {name!r}; --encoding takes names such as utf-8, cp1252 or gbk"
        raise located(cause, source) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cause = f"this is not valid {name}; name the right encoding with --encoding"
        raise located(cause, source, f"line {line}") from None


def _unmarked(data: bytes, source: str, known_words: Callable[[str], int]) -> Text:
    with suppress(UnicodeError):
        return Text(data.decode())
    head = b"\n".join(data[:_SAMPLE].splitlines()[:50])
    scores = {}
    for name in (*_LATIN, *_OTHER_SCRIPTS):
        with suppress(UnicodeError):
            data.decode(name)
            scores[name] = known_words(head.decode(name, "ignore"))
    most = max(scores.values())
    best = [name for name, score in scores.items() if score == most]
    name = best[0] if len(best) == 1 else _likeliest(data, best)
    doubt = "" if len(best) == 1 else " (a guess, which --encoding overrides)"
    return Text(data.decode(name), f"encoding {name}{doubt}")


def _likeliest(data: bytes, names: list[str]) -> str:
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE]
    # Statistics on a few words mistake Western text for its neighbours, so that is tried first.
    if _WESTERN in names and _looks_western(sample.decode(_WESTERN, "ignore")):
        return _WESTERN
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=names).best()
    return match.encoding if match and match.encoding in names else names[0]


def _looks_western(text: str) -> bool:
    """Accents come in ones and twos, and no symbol or rare letter stands inside a word."""
    strange = r"[^\x00-\x7f]{3}|[^\W\d][\xa1-\xb1\xb3\xb6-\xb9\xbb-\xbfþýðÞÝÐ][^\W\d]"
    return not re.search(strange, text)
