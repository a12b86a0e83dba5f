"""Fonts for the characters that Matplotlib's own lack."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties, fontManager

HINT = (
    "No installed font has some characters of the names, so the plot shows boxes for them. For "
    "Chinese, Japanese or Korean, install Noto Sans CJK (Debian and Ubuntu: fonts-noto-cjk)."
)

_OWN = "DejaVu Sans"
_PREFERRED = (
    "Noto Sans CJK SC",
    "Microsoft YaHei",
    "PingFang SC",
    "Hiragino Sans GB",
    "Source Han Sans SC",
    "Noto Sans SC",
    "Noto Sans CJK JP",
    "WenQuanYi Micro Hei",
    "SimHei",
    "Arial Unicode MS",
)


def unusual(text: str) -> set[str]:
    """The characters that the plots' own font lacks."""
    return set() if text.isascii() else _lacking(_OWN, set(text) - {"\n"})


def families_for(characters: set[str]) -> tuple[list[str], set[str]]:
    """Installed families that have these characters, and the characters that none has."""
    families = []
    for family in _installed():
        lacking = _lacking(family, characters)
        if lacking != characters:
            families.append(family)
            characters = lacking
        if not characters:
            break
    return families, characters


def _installed() -> Iterator[str]:
    yield from _known()
    # Matplotlib lists the fonts once, and so misses any that the hint led someone to install.
    listed = {font.fname for font in fontManager.ttflist}
    for path in set(font_manager.findSystemFonts()) - listed:
        with suppress(OSError, RuntimeError, ValueError):
            fontManager.addfont(path)
    yield from _known()


def _known() -> list[str]:
    # Last Resort has a box for every character.
    names = {font.name for font in fontManager.ttflist if "Last" not in font.name}
    others = sorted(names.difference(_PREFERRED), key=lambda name: ("Sans" not in name, name))
    return [*(name for name in _PREFERRED if name in names), *others]


def _lacking(family: str, characters: set[str]) -> set[str]:
    try:
        font = font_manager.get_font(_file(family))
    except (OSError, RuntimeError, ValueError):
        return characters
    return {character for character in characters if not font.get_char_index(ord(character))}


@cache
def _file(family: str) -> str:
    entry = next(font for font in fontManager.ttflist if font.name == family)
    weights = [font.weight for font in fontManager.ttflist if font.name == family]
    weight = 400 if 400 in weights else entry.weight
    return fontManager.findfont(
        FontProperties(family=[family], weight=weight), fallback_to_default=False
    )
