import html
import json
import os
import re
import shutil
import subprocess

import pytest
import showcase
import shown_lines as lines

import linebalance as lb
from linebalance.report import html_summary, write_report
from linebalance.report.page import Page, Section
from linebalance.report.rendering import render

VERDICTS = {
    "balanced": "Proven best: 2 stations.",
    "sequenced": "Proven best: an objective of",
    "compared": "Proven best: 2, reached by lcr, rpw.",
    "curve": "Most efficient: 1 station",
    "reproduced": "not reproducible",
}

# Opens each report in a frame, and writes down what the browser made of it.
VIEWER = """<body>{frames}<script>
onload = () => document.body.textContent = JSON.stringify(pages().map(page => ({{
  text: page.body.innerText,
  pictures: [...page.images].map(image => image.naturalWidth),
  foreign: page.querySelectorAll("b, script, link").length,
  overflows: page.documentElement.scrollWidth > page.documentElement.clientWidth,
}})));
const pages = () => [...document.querySelectorAll("iframe")].map(f => f.contentDocument);
</script>"""


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    for subject in VERDICTS:
        write_report(getattr(showcase, subject)(), folder / f"{subject}.html")
    return {subject: (folder / f"{subject}.html").read_text("utf-8") for subject in VERDICTS}


@pytest.mark.parametrize("subject", VERDICTS)
def test_a_report_is_escaped_and_needs_no_other_file(pages, subject):
    page = pages[subject]
    assert VERDICTS[subject] in page
    assert "<b>" not in page
    addresses = re.findall(r'(?:src|href)="([^"]{5})', page)
    assert set(addresses) == {"data:"}


def test_chromium_shows_every_report(pages, tmp_path):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("needs Chromium")
    frames = [f'<iframe width="420" srcdoc="{html.escape(p)}"></iframe>' for p in pages.values()]
    viewer = tmp_path / "viewer.html"
    viewer.write_text(VIEWER.format(frames="".join(frames)), "utf-8-sig")
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync --dump-dom"
    )
    command = [chromium, *flags.split(), f"--user-data-dir={tmp_path / 'profile'}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")
    done = subprocess.run([*command, viewer.as_uri()], capture_output=True, timeout=300)
    body = re.search("<body>(.*)</body>", done.stdout.decode(), re.DOTALL)
    assert body, done.stderr
    for subject, seen in zip(pages, json.loads(html.unescape(body[1])), strict=True):
        assert VERDICTS[subject] in seen["text"]
        assert subject == "reproduced" or showcase.NAME in seen["text"]
        assert seen["pictures"] and all(seen["pictures"])
        assert not seen["foreign"] and not seen["overflows"]


def test_an_infeasible_line_reports_its_conflict(tmp_path):
    result = lb.balance(showcase.line(), stations=1, cycle_time=10, method="search")
    result.report(tmp_path / "none.html")
    page = html.unescape((tmp_path / "none.html").read_text("utf-8"))
    assert "Infeasible" in page and all(sentence in page for sentence in result.conflict)


def test_a_report_shows_warnings_and_what_moves(tmp_path):
    write_report(lines.rebalanced().plan, tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text("utf-8")
    assert page.index("Proven best") < page.index("Row 9 was skipped.") < page.index("<section>")
    assert "1 task to move." in page and "<td>b</td><td>ST020</td><td>ST010</td>" in page


@pytest.mark.parametrize("plan", [{"a": 1}, {"a": 2, "b": 1, "c": 1, "d": 2}])
def test_a_checks_report_lists_the_broken_rules(tmp_path, plan):
    result = lb.check(lines.chain([5, 5, 5, 5], cycle_time=10), plan)
    write_report(result, tmp_path / "check.html")
    page = (tmp_path / "check.html").read_text("utf-8")
    assert result.verdict in page and "Proven" not in page
    assert result.violations and all(f"<li>{said}</li>" in page for said in result.violations)


def test_a_checks_report_shows_a_better_plan(tmp_path):
    result = lb.check(lines.chain([5, 5, 5, 5], cycle_time=10), [1, 2, 3, 3], method="rpw")
    write_report(result, tmp_path / "check.html")
    page = (tmp_path / "check.html").read_text("utf-8")
    assert "its station count is 3 and the optimum is 2" in page and "A better plan" in page


def test_a_long_launch_order_is_no_wide_table():
    page = Page("", "", "", [], [Section("Order", units=["Professional"] * 200)])
    shown = render("report.jinja", page)
    assert "<table" not in shown and "<small>200</small> Professional" in shown


def test_a_notebook_gets_tables_without_pictures():
    for result in (showcase.balanced(), showcase.sequenced()):
        fragment = result._repr_html_()
        assert "<table>" in fragment and "mathjax_ignore" in fragment
        assert "<img" not in fragment and "<b>" not in fragment


def test_a_notebook_gets_the_start_of_a_long_table():
    line = lb.Line.from_dict({"tasks": [{"id": str(k), "time": 1} for k in range(70)]})
    assert "The first 60 of 70 rows." in html_summary(lb.balance(line, cycle_time=1, method="rpw"))


def test_a_report_needs_its_suffix(tmp_path):
    with pytest.raises(lb.InputError, match=r"ends in \.html"):
        showcase.balanced().report(tmp_path / "page.pdf")


def test_a_report_says_why_no_plan_is_better(pages):
    assert re.search(r"Why no plan is better</h2>\s*<p>The tasks total", pages["balanced"])
    assert "Why no plan" not in html_summary(showcase.balanced())
