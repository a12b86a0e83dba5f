"""Results as HTML: a self-contained page to hand out, and a summary for notebooks."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from linebalance.core.errors import located
from linebalance.core.files import PathLike, check_writable, write_text
from linebalance.plots.kinds import subject_of

if TYPE_CHECKING:
    from linebalance.report.page import Page

__all__ = ["write_report"]

SUFFIXES = (".html", ".htm")

# For each subject, the "module:function" that says what its page holds.
_PAGES = {
    "balance": "balancing:page",
    "sequence": "sequencing:page",
    "pareto": "sequencing:page",
    "curve": "studies:curve",
    "compare": "studies:compare",
    "reproduce": "studies:reproduce",
}


def write_report(result: Any, path: PathLike) -> None:
    """Write one page for a result, or for a table from `compare`, `curve` or `reproduce`."""
    from linebalance.report.rendering import render

    if Path(path).suffix.lower() not in SUFFIXES:
        raise located("a report needs a name that ends in .html", str(path))
    check_writable(path)
    write_text(path, render("report.jinja", _page(result)))


def html_summary(result: Any) -> str:
    """The verdict, the figures and the main table, as a fragment of HTML."""
    from linebalance.report.rendering import render

    return render("summary.jinja", _page(result))


def _page(result: Any) -> "Page":
    module, function = _PAGES[subject_of(result)].split(":")
    page: Page = getattr(import_module(f"{__name__}.{module}"), function)(result)
    return page
