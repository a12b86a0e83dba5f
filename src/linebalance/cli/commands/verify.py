"""`linebalance verify`."""

from importlib.resources import files
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

from linebalance.cli import options, output, progress
from linebalance.cli.help import Help
from linebalance.core.errors import InputError, counted, first_few, located
from linebalance.core.files import write_text
from linebalance.proofs.verifier import verify
from linebalance.views import wording

if TYPE_CHECKING:
    from linebalance.core.balancing.line import Line

Paths = Annotated[
    list[Path] | None,
    typer.Argument(metavar="FILE.json...", help="Certificates, or folders of them."),
]
Script = Annotated[
    Path | None,
    options.option("--script", "FILE.py", "Save the verifier, which needs only Python."),
]
Problem = Annotated[
    Path | None,
    options.option("--problem", "FILE", "Also confirm that the certificate is about this file."),
]

_NOT_VERIFIED, _SHOWN_DIFFERENCES = 1, 3

HELP = Help(
    first=("--problem", "--script", "--json"),
    examples=(
        "linebalance verify proof.json --problem line.alb",
        "linebalance verify --script verifier.py",
    ),
)


def command(
    goal: options.GoalFlags,
    keys: options.LineFlags,
    paths: Paths = None,
    script: Script = None,
    as_json: options.Json = False,
    problem: Problem = None,
) -> None:
    """Check certificates without trusting the solver, and say what each shows and why.

    Exit 0 if every claim follows from its problem, 1 if one does not, and 2 for a file that is no
    certificate. `balance --certificate FILE.json` writes one. With --problem, the flags of a goal
    or a rule change that file's question, as they do for balance.
    """
    line = _line(problem, goal.given() | keys.given())
    if script is not None:
        _save_verifier(script)
    elif not paths:
        raise InputError("give a certificate, a folder of them, or --script FILE.py")
    if not paths:
        return
    one = len(paths) == 1 and not paths[0].is_dir()
    found = [file for path in paths for file in _certificates(path)]
    verdicts: list[dict[str, Any]] = []
    for file in found:
        with progress.working(f"checking {file.name}, {len(verdicts) + 1} of {len(found)}"):
            verdicts.append(_verdict(file, line))
        if not as_json:
            _show(verdicts[-1], "" if one else f"[{len(verdicts)}/{len(found)}] ")
    if as_json:
        output.print_json(verdicts[0] if one else verdicts)
    elif not one:
        output.say(_summary(verdicts), "bold")
    raise typer.Exit(max(verdict["exit_code"] for verdict in verdicts))


def _summary(verdicts: list[dict[str, Any]]) -> str:
    passed, optimal = (sum(each[key] for each in verdicts) for key in ("verified", "optimal"))
    seconds = [verdict["seconds"] for verdict in verdicts]
    return (
        f"{passed:,} of {counted(len(verdicts), 'certificate')} verified, {optimal:,} with an "
        f"optimal plan. The median took {wording.duration(median(seconds))}, "
        f"and the slowest {wording.duration(max(seconds))}."
    )


def _save_verifier(script: Path) -> None:
    if script.suffix != ".py":
        raise located("the verifier is saved as a .py file", str(script))
    write_text(script, files("linebalance.proofs").joinpath("verifier.py").read_text("utf-8"))
    output.tell(f"Saved {script}. Run it as: python -I -S {script} FILE.json")


def _certificates(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    found = sorted(
        file
        for file in path.rglob("*")
        if file.suffix.lower() == ".json" and file.is_file() and not file.name.startswith(".")
    )
    if not found:
        raise located("the folder has no .json file", str(path))
    return found


def _line(problem: Path | None, keys: dict[str, Any]) -> "Line | None":
    if problem is None:
        for key in keys:
            raise InputError(f"--{key.replace('_', '-')} is for --problem, and none is given")
        return None
    from linebalance.formats.problems import read_line
    from linebalance.problems import settle

    return cast("Line", settle(read_line(problem), **keys))


def _about(file: Path, line: "Line", sentences: list[str]) -> tuple[int, list[str]]:
    """The verdict on a verified certificate, as one about this line."""
    from linebalance.certifying.subject import differences

    if found := differences(file, line):
        cause = first_few(found, _SHOWN_DIFFERENCES)
        return _NOT_VERIFIED, [f"Not verified: it is not about {line.source}: {cause}."]
    return 0, [*sentences, f"It is about the problem in {line.source}."]


def _verdict(file: Path, line: "Line | None") -> dict[str, Any]:
    started = perf_counter()
    code, sentences = verify(str(file))
    if code == 0 and line is not None:
        code, sentences = _about(file, line, sentences)
    return {
        "file": str(file),
        "verified": code == 0,
        "optimal": code == 0 and sentences[0].endswith("it is optimal."),
        "exit_code": code,
        "sentences": sentences,
        "seconds": round(perf_counter() - started, 6),
    }


def _show(verdict: dict[str, Any], count: str) -> None:
    """A file alone gets all its sentences, and one of many its first."""
    first, *rest = map(wording.one_line, verdict["sentences"])
    if count:
        output.say(f"{count}{verdict['file']}: {first}", "" if verdict["verified"] else "bold red")
    elif verdict["exit_code"] == output.BAD_INPUT:
        output.complain(f"Error: {verdict['file']}: {first}")
    else:
        output.say(first, "bold green" if verdict["verified"] else "bold red")
        for sentence in rest:
            output.say(sentence)
