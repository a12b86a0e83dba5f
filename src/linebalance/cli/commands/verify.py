"""`linebalance verify`."""

from importlib.resources import files
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Annotated, Any

import typer

from linebalance.cli import options, output, progress
from linebalance.cli.help import Help
from linebalance.core.errors import InputError, counted, located
from linebalance.core.files import write_text
from linebalance.proofs.verifier import verify
from linebalance.views import wording

Paths = Annotated[
    list[Path] | None,
    typer.Argument(metavar="FILE.json...", help="Certificates, or folders of them."),
]
Script = Annotated[
    Path | None,
    options.option("--script", "FILE.py", "Save the verifier, which needs only Python."),
]


HELP = Help(
    first=("--script", "--json"),
    examples=("linebalance verify proof.json", "linebalance verify --script verifier.py"),
)


def command(paths: Paths = None, script: Script = None, as_json: options.Json = False) -> None:
    """Check certificates without trusting the solver, and say what each shows and why.

    Exit 0 if every claim follows from its problem, 1 if one does not, and 2 for a file that is no
    certificate. `balance --certificate FILE.json` writes one.
    """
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
            verdicts.append(_verdict(file))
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


def _verdict(file: Path) -> dict[str, Any]:
    started = perf_counter()
    code, sentences = verify(str(file))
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
