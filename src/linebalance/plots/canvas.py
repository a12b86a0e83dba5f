"""What all plots share: a style, and a figure that needs no screen and no pyplot."""

import io
import re
import unicodedata
import warnings
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator

from linebalance.core.errors import located
from linebalance.core.files import PathLike, replacing
from linebalance.plots import fonts
from linebalance.plots.kinds import SUFFIXES
from linebalance.views.wording import one_line

INK, GREY, PALE, ALARM = "#22303c", "#6b7785", "#eef1f4", "#c62828"
# Paul Tol's "muted" and "light" schemes, which colour-blind readers can tell apart.
COLOURS = (
    *("#332288", "#44aa99", "#cc6677", "#88ccee", "#999933"),
    *("#aa4499", "#117733", "#ddcc77", "#882255"),
)
FILLS = (
    *("#77aadd", "#eedd88", "#44bb99", "#ffaabb", "#99ddff"),
    *("#ee8866", "#bbcc33", "#dddddd", "#aaaa00"),
)

# The width of an average character, as a share of the font's size.
CHARACTER = 0.62
POINTS_PER_INCH = 72

_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "text.color": INK,
    "font.family": ["DejaVu Sans", "sans-serif"],
    "font.size": 9.5,
    "figure.facecolor": "white",
    "axes.facecolor": "white",
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "axes.axisbelow": True,
    "axes.formatter.use_mathtext": False,
    "axes.formatter.useoffset": False,
    "grid.color": "#dde2e7",
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "savefig.dpi": 150,
    "svg.hashsalt": "linebalance",
    # Publishers refuse the default, Type 3 fonts.
    "pdf.fonttype": 42,
}
# With no date in it, the same plot is the same file.
_UNDATED = {".png": {}, ".svg": {"Date": None}, ".pdf": {"CreationDate": None}}
# A line may break at a space, after a hyphen or a slash, and beside a Chinese or Japanese sign.
_WORD = re.compile(r" ?(?:[\u2e80-\u9fff]|[^ \u2e80-\u9fff][^ /\-\u2e80-\u9fff]*[/-]?)")


def styled() -> AbstractContextManager[None]:
    """The settings to build a figure under. No text is read as mathematics."""
    return mpl.rc_context(_STYLE)


class Canvas(Figure):
    """A figure that finds fonts for its text whenever it is drawn, and shows in a notebook."""

    hinted = False

    def draw(self, renderer: Any) -> None:
        if self._choose_fonts() and not self.hinted:
            self.hinted = True
            warnings.warn(fonts.HINT, stacklevel=1)
        with styled(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
            super().draw(renderer)

    def _choose_fonts(self) -> set[str]:
        """Returns the characters that stay without a font."""
        texts = [text for text in self.findobj(Text) if fonts.unusual(text.get_text())]
        if not texts:
            return set()
        families, lacking = fonts.families_for(fonts.unusual("".join(t.get_text() for t in texts)))
        for text in texts:
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *families])))
        return lacking

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=100)
        return picture.getvalue()


def new_figure(width: float, height: float, title: str = "") -> Canvas:
    """A figure of this size in inches."""
    figure = Canvas(figsize=(width, height), layout="constrained")
    if title:
        room = int(width * POINTS_PER_INCH / (12 * CHARACTER * 0.9))
        figure.suptitle(label(title, room), x=0.08 / width, ha="left", fontsize=12)
    return figure


def save(figure: Figure, path: PathLike) -> None:
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise located("a plot needs a name that ends in .png, .svg or .pdf", str(path))
    picture = io.BytesIO()
    try:
        with styled():
            figure.savefig(picture, format=suffix[1:], metadata=_UNDATED[suffix])
    except Exception as error:
        # Matplotlib has no error class of its own, for a font that it cannot embed or otherwise.
        cause = f"cannot draw a {suffix} file ({one_line(error) or type(error).__name__})"
        raise located(f"{cause}; try another kind of file", str(path)) from error
    with replacing(path) as unfinished:
        unfinished.write_bytes(picture.getvalue())


def as_svg(figure: Figure) -> bytes:
    """A picture for a web page. Its text stays text, set in the reader's own fonts."""
    picture = io.BytesIO()
    with styled(), mpl.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", re.escape(fonts.HINT))
        figure.savefig(picture, format="svg", metadata={"Date": None})
    return picture.getvalue()


def label(text: object, room: int = 40) -> str:
    """A user's text on one line, cut to a width in characters."""
    whole = one_line(text)
    if width_of(whole) <= room:
        return whole
    kept = whole[: max(0, room - 1)]
    while kept and width_of(kept) >= room:
        kept = kept[:-1]
    return f"{kept.rstrip()}…"


def wrapped(text: object, room: int, most: int) -> list[str]:
    """A user's text on at most `most` lines of `room` characters. No word is split: the text ends
    with "…" before the first that does not fit."""
    lines: list[list[str]] = []
    for word in _WORD.findall(one_line(text)):
        if lines and width_of("".join([*lines[-1], word])) <= room:
            lines[-1].append(word)
        elif len(lines) < most and width_of(word.lstrip()) <= room:
            lines.append([word.lstrip()])
        else:
            if lines:
                if len(lines[-1]) > 1 and width_of("".join(lines[-1])) == room:
                    lines[-1].pop()
                lines[-1].append("…")
            break
    return ["".join(words) for words in lines]


def longest_word(text: object) -> int:
    return max((width_of(word.lstrip()) for word in _WORD.findall(one_line(text))), default=0)


def width_of(text: str) -> int:
    """In characters, a Chinese one counting as two."""
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def with_unit(quantity: str, unit: str) -> str:
    return f"{quantity} ({label(unit, 12)})" if unit else quantity


def whole_ticks(axis: Any, most: int = 10) -> None:
    axis.set_major_locator(MaxNLocator(most, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def legend_beside(axes: Axes, handles: list[Any], names: list[str], title: str = "") -> None:
    """A legend to the right. Given apart, even a name that starts with "_" is shown."""
    legend = axes.legend(
        handles, ["-"] * len(names), loc="upper left", bbox_to_anchor=(1, 1), title=title or None,
        ncols=1 + (len(names) - 1) // 16, alignment="left",
    )  # fmt: skip
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(label(name, 24))


def box(left: float, right: float, low: float, high: float) -> list[tuple[float, float]]:
    """A rectangle's corners, for a `PolyCollection`."""
    return [(left, low), (right, low), (right, high), (left, high)]
