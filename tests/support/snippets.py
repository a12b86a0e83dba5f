"""Finds the fenced blocks of a page of the manual, and runs them as its reader would.

docs/development.md says what each kind of block means.
"""

import contextlib
import doctest
import io
import json
import re
import shlex
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from unittest import mock

import typer

from linebalance.cli import app
from linebalance.core.options import Options

FENCE = re.compile(r"^( *)```(\w*)([^\n]*)\n(.*?)^\1```$", re.M | re.S)
LOOKS_RUNNABLE = re.compile(
    r"^\s*(\$ |>>> |linebalance [a-z-]|python3? |import \w+( as \w+)?$|from [\w.]+ import )", re.M
)
# Commands that set the package up, which the test run itself stands for.
SET_UP = re.compile(r"\w+ -m venv \.venv$|\.venv/(bin|Scripts)/(pip install|pytest|activate)")
# What a long block may call besides linebalance.
OTHER_PROGRAMS = {"bash", "cp", "dask", "mkdocs", "pip", "pytest", "python", "source"}
TIME_CAP = 2.0


@dataclass
class Block:
    language: str
    code: str
    line: int
    file_name: str | None = None
    output: str | None = None


def blocks(text):
    """A page's blocks. A text block right after a snippet becomes that snippet's output."""
    found, end = [], 0
    for match in FENCE.finditer(text):
        indent, language, rest, code = match.groups()
        code = re.sub(f"(?m)^{indent}", "", code)
        adjacent = found and not text[end : match.start()].strip()
        if language == "text" and not rest and adjacent and found[-1].language in ("sh", "python"):
            found[-1].output = code
        else:
            title = re.fullmatch(r' title="([\w.-]+)"', rest)
            assert title or not rest, f"cannot read the fence ```{language}{rest}"
            line = text.count("\n", 0, match.start()) + 1
            found.append(Block(language, code, line, title[1] if title else None))
        end = match.end()
    prose = FENCE.sub("", text)
    assert not re.search(r"^[ >]*(```|~~~)", prose, re.M), "a fence is not closed, or is unusual"
    indented = re.findall(r"\n\n((?: {4}.*\n)+)", prose)
    assert not any(map(LOOKS_RUNNABLE.search, indented)), "an indented snippet needs a fence"
    return found


def run_page(text, name="page"):
    """Run a page's snippets in order, in the current folder."""
    names = {"__name__": "__main__"}
    for block in blocks(text):
        try:
            _run(block, names)
        except Exception as error:
            error.add_note(f"in the block at {name}:{block.line}")
            raise


def _run(block, names):
    if block.file_name:
        Path(block.file_name).write_text(block.code, encoding="utf-8")
    elif block.language == "sh":
        # A shown output may need a proof, so it keeps its time.
        with contextlib.nullcontext() if block.output else _capped():
            _compare(block.output, "".join(map(_shell, _commands(block.code))))
    elif block.language == "python":
        _compare(block.output, _python(block.code, names))
    elif block.language == "console":
        commands = re.findall(r"^\$ (.*)", block.code.replace("\\\n", " "), re.M)
        assert commands, "the commands of a console block start with '$ '"
        for command in _commands("\n".join(commands)):
            _parse(command)
    elif block.language == "powershell":
        for command in _commands(block.code.replace("; ", " && ").replace("\\", "/")):
            _parse(command)
    elif block.language in ("toml", "json"):
        (tomllib if block.language == "toml" else json).loads(block.code)
    else:
        assert block.language in ("text", "csv"), f"no test runs a block of {block.language!r}"
        assert not LOOKS_RUNNABLE.search(block.code), "this looks runnable, but would not be run"


def _commands(code):
    lines = code.replace("\\\n", " ").splitlines()
    parts = (part.strip() for line in lines for part in line.split(" && "))
    return [part for part in parts if part and part[0] != "#" and not SET_UP.match(part)]


def _words(command):
    words = shlex.split(command, comments=True)
    while re.match(r"[A-Z_]+=|time$", words[0]):
        words.pop(0)
    return Path(words[0]).name, words[1:]


def _shell(command):
    assert not re.match(r"[A-Z_]+=", command), f"would lose the variable of: {command}"
    program, arguments = _words(command)
    if program == "linebalance":
        with _captured() as stream:
            code = app.main(arguments)
        printed = _read(stream)
    else:
        assert program == "python", f"cannot run: {command}"
        done = subprocess.run([sys.executable, *arguments], capture_output=True, encoding="utf-8")
        code, printed = done.returncode, done.stdout + done.stderr
    expected = re.search(r"# exits with (\d+)", command)
    assert code == (int(expected[1]) if expected else 0), f"{command}\ngave {code}:\n{printed}"
    return printed


def _parse(command):
    """Check a command's name, flags and the form of their values, and run nothing."""
    program, arguments = _words(command)
    if program != "linebalance":
        assert program in OTHER_PROGRAMS, f"unknown program: {command}"
    elif arguments not in (["--help"], ["--version"]):
        assert arguments[0] in app.COMMANDS, f"unknown command: {command}"
        commands()[arguments[0]].make_context(arguments[0], arguments[1:])


@cache
def commands():
    return typer.main.get_command(app.build()).commands


def _python(code, names):
    if code.startswith(">>>"):
        test = doctest.DocTestParser().get_doctest(code, names, "snippet", None, 0)
        report = io.StringIO()
        failed, _ = doctest.DocTestRunner().run(test, out=report.write, clear_globs=False)
        assert not failed, report.getvalue()
        names.update(test.globs)
        return ""
    with _captured() as stream:
        exec(compile(code, "<snippet>", "exec"), names)
    return _read(stream)


def _compare(shown, printed):
    """Each shown line must be printed, in order. `...` is any text, and run times are ignored."""
    lines = map(_plain, printed.splitlines())
    for line in filter(None, map(_plain, (shown or "").splitlines())):
        pattern = ".*".join(re.escape(part.strip()) for part in line.split("..."))
        if line != "...":
            found = any(re.fullmatch(pattern, each) for each in lines)
            assert found, f"the page shows\n{line}\nbut the output is\n{printed}"


def _plain(line):
    line = re.sub(r"^(Method [^,]+), [\d.]+ s", r"\1", line)
    return re.sub("─+", "─", " ".join(line.split()))


@contextlib.contextmanager
def _captured():
    stream = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)
    with contextlib.redirect_stdout(stream), contextlib.redirect_stderr(stream):
        yield stream


def _read(stream):
    return stream.buffer.getvalue().decode()


def _capped():
    checked = Options.__post_init__

    def capped(options):
        checked(options)
        object.__setattr__(options, "time_limit", min(options.time_limit, TIME_CAP))

    return mock.patch.object(Options, "__post_init__", capped)
