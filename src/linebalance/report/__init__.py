"""Results to hand out: a self-contained page, a workbook, and a summary for notebooks."""

import warnings
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from linebalance.core.errors import located
from linebalance.core.files import PathLike, check_writable, write_text
from linebalance.plots.kinds import plan_in, subject_of

if TYPE_CHECKING:
    from linebalance.report.page import Page

__all__ = ["write_handout", "write_report", "write_workbook"]

SUFFIXES = (".html", ".htm")
NO_PLAN = "there is no plan, so the file that is there is left as it is"

# For each subject, the "module:function" that says what its page holds.
_PAGES = {
    "balance": "balancing:page",
    "u-line": "balancing:page",
    "two hands": "balancing:page",
    "assignment": "assignment:page",
    "check": "checking:page",
    "sequence": "sequencing:page",
    "pareto": "sequencing:page",
    "curve": "studies:curve",
    "moves": "studies:moves",
    "front": "front:page",
    "compare": "studies:compare",
    "formulations": "formulations:page",
    "reproduce": "studies:reproduce",
}


def write_report(result: Any, path: PathLike) -> None:
    """Write one page for a result, a checked plan, or a study's table, such as `curve`'s."""
    from linebalance.balancing.result import BalanceResult
    from linebalance.report import exact_methods
    from linebalance.report.page import argued
    from linebalance.report.rendering import render

    if Path(path).suffix.lower() not in SUFFIXES:
        raise located("a report needs a name that ends in .html", str(path))
    check_writable(path)
    page = argued(_page(result), result)
    if isinstance(result, BalanceResult):
        *first, how_solved = page.sections
        page = replace(page, sections=[*first, *exact_methods.sections(result), how_solved])
    write_text(path, render("report.jinja", page))


def write_handout(result: Any, path: PathLike) -> None:
    """Write a valid balance for printing: a page for the line, then a sheet for each station."""
    from linebalance.report import handout
    from linebalance.report.rendering import render

    if Path(path).suffix.lower() not in SUFFIXES:
        raise located("a handout needs a name that ends in .html", str(path))
    check_writable(path)
    write_text(path, render("handout.jinja", handout.page(plan_in(result), _page(result))))


def write_workbook(result: Any, path: PathLike) -> None:
    """Write a result or a checked plan as an .xlsx workbook, which `check` reads back.

    A result with no plan leaves an existing file as it is, with a warning.
    """
    from linebalance.formats.writing import write_sheets
    from linebalance.report.workbook import sheets

    if Path(path).suffix.lower() != ".xlsx":
        raise located("a workbook needs a name that ends in .xlsx", str(path))
    check_writable(path)
    if would_lose_a_plan(result, path):
        warnings.warn(f"{path} was not saved: {NO_PLAN}", stacklevel=3)
    else:
        write_sheets(sheets(plan_in(result), _page(result)), path)


def would_lose_a_plan(result: Any, path: PathLike) -> bool:
    """Whether a result's table has no rows, and would take the place of a file."""
    return Path(path).exists() and result.to_frame().empty


def html_summary(result: Any) -> str:
    """The verdict, the figures and the main table, as a fragment of HTML."""
    from linebalance.report.rendering import render

    return render("summary.jinja", _page(result))


def _page(result: Any) -> "Page":
    from linebalance.checking.result import CheckResult

    subject = "check" if isinstance(result, CheckResult) else subject_of(result)
    module, function = _PAGES[subject].split(":")
    page: Page = getattr(import_module(f"{__name__}.{module}"), function)(result)
    return page
