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
_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257", "cp850", "mac_roman")
_OTHER_SCRIPTS = (
    *("gb18030", "cp950", "cp932", "euc_jp", "cp949"),
    *("cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256", "cp874"),
)
_ALPHABETS = (
    *("äöüßé", "àâçéèêëîïôùûüœ", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "åäæéöø"),
    *("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    *("âçğıîöşü", "ąčęėįšųūž", "āčēģīķļņšūž"),
)
_SYMBOLS = re.compile(r"[\xa0°º±×µØ–—€“”„‘’…«»½§·]|(?<=m)[²³]")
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
    if control := _CONTROL.search(text.rstrip("\0")):
        line = text.count("\n", 0, control.start()) + 1
        cause = f"the control character {control.group()!r} is not text; the file is damaged"
        raise located(f"{cause}, or needs --encoding", source, f"line {line}")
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
    # Statistics on a few words mistake one Latin code page for another; alphabets do better.
    for name in names:
        if name in _LATIN and _fits_an_alphabet(sample.decode(name, "ignore")):
            return name
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=names).best()
    return match.encoding if match and match.encoding in names else names[0]


def _fits_an_alphabet(text: str) -> bool:
    """Whether accented letters stand among plain ones, and all belong to one language."""
    text = _SYMBOLS.sub(" ", text)
    letters = {char for char in text.replace("İ", "i").lower() if not char.isascii()}
    in_runs = re.search(r"[^\x00-\x7f]{4}|(?<![A-Za-z])[^\x00-\x7f]{2,}\b(?![A-Za-z])", text)
    return not in_runs and any(letters <= set(alphabet) for alphabet in _ALPHABETS)
