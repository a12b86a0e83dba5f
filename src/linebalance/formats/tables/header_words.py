"""Recognising what a column holds from its header."""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from linebalance.formats.tables.vocabulary import UNITS

Roles = Mapping[str, str]

_LONGEST_LABEL = 120
_PLAIN_LETTERS = str.maketrans({"ı": "i", "đ": "d", "ł": "l", "ø": "o", "#": " no "})
_BRACKETS = re.compile(r"[(\[{（【].*?[)\]}）】]", re.DOTALL)
_UNSPACED = re.compile(r"[\u0e00-\u0e7f\u3040-\u9fff\uac00-\ud7af]")
_BEFORE_UNIT = ("in", "en", "em", "w", "в")


class Match(NamedTuple):
    """`exact` is for a header that says nothing else, its unit aside."""

    role: str
    exact: bool


@lru_cache(maxsize=20_000)
def fold(text: str) -> str:
    """Lower-case words without accents or punctuation: "DuréeTâche_1" gives "duree tache 1"."""
    text = unicodedata.normalize("NFKD", text.replace("º", ""))
    text = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", text))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\d)(?=\D)|(?<=\D)(?=\d)", " ", text)
    text = text.casefold().translate(_PLAIN_LETTERS)
    kept = (char if unicodedata.category(char)[0] in "LMN" else " " for char in text)
    return " ".join("".join(kept).split())


def unit_named(word: str) -> str | None:
    """The unit of time that a word stands for."""
    return _unit_words().get(fold(word))


@cache
def _unit_words() -> dict[str, str]:
    return {fold(word): unit for unit, words in UNITS.items() for word in words.split("|")}


def header_unit(label: str) -> str | None:
    """The one unit of time that a header names, as in "Time (min)", "durationSec" or "时间/s"."""
    if re.search(r"1\s*/\s*100\s*min|0[.,]01\s*min", label, re.IGNORECASE):
        return "cmin"
    # A leading "min" is a minimum, and the S of "Time S" is a model.
    label = label if label[1:].isupper() else re.sub(r"(?:^|(?<=[ _a-z]))[A-Z]$", "", label)
    words = fold(" ".join(_BRACKETS.findall(label))).split() or fold(label).split()[1:]
    units = {unit_named(word) for word in words or [label]} - {None}
    if not units and label.endswith(("秒", "分钟", "分鐘")):
        return "s" if label.endswith("秒") else "min"
    return units.pop() if len(units) == 1 and not re.search(r"\w:\w", label) else None


@lru_cache(maxsize=20_000)
def bare(label: str) -> str:
    """A folded header without its brackets and its unit."""
    words = (fold(_BRACKETS.sub(" ", label)) or fold(label)).split()
    if len(words) > 1 and unit_named(words[-1]):
        words.pop()
        if len(words) > 1 and words[-1] in _BEFORE_UNIT:
            words.pop()
    return " ".join(words)


def match_role(label: str, roles: Roles) -> Match | None:
    """The role with a word that is the header, else the first with a word that is in it."""
    if len(label) > _LONGEST_LABEL or re.fullmatch(r"[\d.,; -]*", label):
        return None
    for role, words in roles.items():
        if is_one_of(label, words):
            return Match(role, True)
    for text in (bare(label), fold(label)):
        for role, words in roles.items():
            if mentions(text, words):
                return Match(role, False)
    return None


def is_one_of(label: str, words: str) -> bool:
    if len(label) > _LONGEST_LABEL:
        return False
    whole = _whole_words(words)
    return fold(label).replace(" ", "") in whole or bare(label).replace(" ", "") in whole


def mentions(label: str, words: str) -> bool:
    return _inner_words(words).search(fold(label[:_LONGEST_LABEL])) is not None


@cache
def _whole_words(words: str) -> frozenset[str]:
    return frozenset(fold(word).replace(" ", "") for word in words.split("|")) - {""}


@cache
def _inner_words(words: str) -> re.Pattern[str]:
    patterns = []
    for word in words.split("|"):
        text = fold(word)
        if word.startswith("="):
            continue
        if _UNSPACED.search(text) and len(text) > 1:
            patterns.append(text)
        elif len(text) > 2:
            start, end = ("" if edge == "*" else r"\b" for edge in (word[0], word[-1]))
            patterns.append(start + text.replace(" ", " ?") + end)
    return re.compile("|".join(patterns) or "(?!)")
