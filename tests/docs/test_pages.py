import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from snippets import commands, run_page

from linebalance.cli.app import main

ROOT = Path(__file__).parents[2]
README = ROOT / "README.md"
PAGES = [README, *sorted(ROOT.glob("docs/**/*.md"))]
# tests/page takes this one in a browser.
SCREENSHOT = ROOT / "docs" / "img" / "page.png"
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
LONG_PAGES = {"researcher", "your-model", "campaigns", "planner", "teacher", "formulations"}


def slow_if_long(page):
    marks = [pytest.mark.slow] if page.stem in LONG_PAGES else []
    return pytest.param(page, id=page.stem, marks=marks)


def pictures(page):
    links = re.findall(r"!\[[^\]]*\]\(([^)]+)\)", page.read_text("utf-8"))
    return [(page.parent / link).resolve() for link in links]


def links(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    return {(page.parent / target).resolve() for target in targets}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The reader's folder: empty but for the examples."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("LINEBALANCE_DATA", str(tmp_path / ".data"))
    monkeypatch.setenv("COLUMNS", "120")
    assert main(["examples"]) == 0
    yield tmp_path
    for script in tmp_path.glob("*.py"):
        sys.modules.pop(script.stem, None)


@pytest.mark.parametrize("page", [slow_if_long(page) for page in PAGES])
def test_the_snippets_run_and_draw_the_pictures(page, folder):
    run_page(page.read_text("utf-8"), page.name)
    for picture in set(pictures(page)) - {SCREENSHOT.resolve()}:
        drawn = next(folder.rglob(picture.name), None)
        assert drawn, f"no snippet of the page draws {picture.name}"
        if os.environ.get("LINEBALANCE_REDRAW"):
            shutil.copy(drawn, picture)


@every_page
def test_links_lead_to_files(page):
    assert [target for target in links(page) if not target.exists()] == []


def test_every_picture_is_shown():
    shown = {picture for page in PAGES for picture in pictures(page)}
    assert shown == {picture.resolve() for picture in ROOT.glob("docs/img/*")}


def test_the_readme_leads_to_every_page():
    assert {page.resolve() for page in PAGES[1:]} - links(README) == set()


def test_the_manual_has_every_command_and_flag():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    table = (ROOT / "docs" / "command-line.md").read_text("utf-8").split("\n## ")[0]
    assert [name for name in commands() if f"`{name}" not in table] == []
    flags = {flag for each in commands().values() for option in each.params for flag in option.opts}
    assert {flag for flag in flags if flag[0] == "-"} - set(re.findall(r"--[\w-]+", text)) == set()


def test_ci_runs_the_readmes_test_command():
    [command] = re.findall(r"^python3 .*pytest.*$", README.read_text("utf-8"), re.M)
    assert command in (ROOT / ".ci" / "run").read_text("utf-8")


@pytest.mark.parametrize(
    ("page", "complaint"),
    [
        ("```bash\nlinebalance examples\n```", "no test runs"),
        ("```\nimport linebalance\n```", "no test runs"),
        ("```text\nlinebalance examples\n```", "looks runnable"),
        ("Run\n\n    linebalance examples\n", "needs a fence"),
        ("```sh\nlinebalance examples\n", "not closed"),
        ("```sh\ncat plan.csv\n```", "cannot run"),
        ("```sh\nlinebalance balance missing.csv\n```", "gave 2"),
        ("```sh\nlinebalance --version\n```\n\n```text\nlinebalance 0\n```", "the page shows"),
        ("```python\nresult.status\n```", "not defined"),
        ("```python\n>>> 1 + 1\n3\n```", "Expected"),
        ("```console\nlinebalance fetch\n```", "start with"),
        ("```console\n$ linebalance download\n```", "unknown command"),
        ("```console\n$ linebalance bench scholl-1 --quickly\n```", "No such option"),
    ],
)
def test_a_wrong_or_skipped_snippet_fails(page, complaint, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(Exception, match=complaint):
        run_page(page)
