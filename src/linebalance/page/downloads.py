"""The files that the page hands out, and the command that gives the same result."""

import os
import shlex
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path, PurePath
from typing import Any, NamedTuple

from linebalance import report
from linebalance.certifying import certify
from linebalance.checking.grading import check_result
from linebalance.core.errors import InputError
from linebalance.core.result import Result
from linebalance.core.runtime import jobs
from linebalance.core.runtime.serving import scratch
from linebalance.formats.documents.syntax import to_toml
from linebalance.page import form
from linebalance.page.judging import Judged
from linebalance.page.question import Asked
from linebalance.page.reading import UPLOADED, columns_option
from linebalance.page.requests import SettingsRequest
from linebalance.page.solving import unshared


class SavedFile(NamedTuple):
    name: str
    content: bytes
    note: str = ""


class Offer(NamedTuple):
    """`ending` follows the stem of the user's file, so that no download takes that file's name."""

    label: str
    about: str
    ending: str


OFFERS = {
    "workbook": Offer(
        "Workbook", "Your table with the new plan. The checker reads it back.", "-plan.xlsx"
    ),
    "report": Offer(
        "Report", "One page with the verdict, the plots and the tables.", "-report.html"
    ),
    "handout": Offer(
        "Handout", "To print: the line, then a sheet for each station.", "-handout.html"
    ),
    "problem": Offer(
        "Problem file", "The question as it stands, with your edits.", "-problem.toml"
    ),
    "certificate": Offer(
        "Certificate", "A proof of the bound, which anyone can verify.", "-certificate.json"
    ),
}


def offers(asked: Asked, judged: Judged) -> list[dict[str, str]]:
    found = []
    for kind, offer in OFFERS.items():
        entry = {"kind": kind, "label": offer.label, "about": offer.about}
        try:
            _refuse(kind, asked, judged)
            found.append(entry | {"refusal": ""})
        except InputError as error:
            cause = str(error).removeprefix(f"{asked.reading.upload.name}: ")
            found.append(entry | {"refusal": f"Not available: {cause}."})
    return found


def save(kind: str, asked: Asked, judged: Judged, settings: SettingsRequest) -> SavedFile:
    """Plots and proofs are made in a child, which ends with the server."""
    if kind not in OFFERS:
        raise InputError(f"there is no download called {kind!r}")
    _refuse(kind, asked, judged)
    name = _name(asked, kind)
    if kind == "problem":
        assert asked.problem is not None
        return SavedFile(name, to_toml(asked.problem.to_dict()).encode())
    job = (f"{__name__}:write_job", kind, unshared(_to_hand_out(judged)), settings.time_limit)
    return SavedFile(name, *jobs.call((__name__,), *job))


def _to_hand_out(judged: Judged) -> Result:
    """What `balance` or `sequence` would give for the solver's plan, and `check` for any other."""
    own, known = judged.result, judged.known
    if judged.solve is not None:
        return own
    if judged.violations:
        return check_result(own, list(map(str, judged.violations)), None)
    if known and known.figures and own.figures and known.figures.objective <= own.figures.objective:
        return check_result(own, [], known)
    return check_result(own, [], own)


def write_job(_: jobs.Channel, kind: str, result: Result, seconds: float) -> tuple[bytes, str]:
    writers = {
        "workbook": report.write_workbook,
        "report": report.write_report,
        "handout": report.write_handout,
    }
    with tempfile.TemporaryDirectory(dir=scratch()) as folder:
        path, note = Path(folder, f"line{OFFERS[kind].ending}"), ""
        if kind == "certificate":
            note = certify.write_certificate(result, path, seconds).sentence
        else:
            writers[kind](result, path)
        return path.read_bytes(), note


def _refuse(kind: str, asked: Asked, judged: Judged) -> None:
    result = judged.result
    if kind == "problem":
        if asked.problem is None or (asked.refusal and not asked.lacks_goal):
            raise InputError(asked.refusal)
        return
    if asked.refusal:
        raise InputError("the line has no goal yet" if asked.lacks_goal else asked.refusal)
    if kind == "certificate":
        certify.refuse(getattr(result, "line", None))
    if kind == "handout" and asked.reading.is_mix:
        raise InputError("a handout is for a line's stations")
    shows_infeasibility = result.status == "infeasible" and kind in ("report", "certificate")
    if result.figures is None and not shows_infeasibility:
        raise InputError("the plan is not complete")
    if judged.violations and kind in ("handout", "certificate"):
        raise InputError("the plan breaks a rule")


def _name(asked: Asked, kind: str) -> str:
    return PurePath(asked.reading.upload.name).stem + OFFERS[kind].ending


def command(asked: Asked, judged: Judged, on_disk: bool) -> tuple[str, str]:
    """The command that finds this plan, or else checks it, and what it needs downloaded.

    The file is `on_disk` unless the page made it.
    """
    if asked.refusal:
        return "", ""
    source, is_mix = asked.request.source, asked.reading.is_mix
    has_uploads = any(value.startswith(UPLOADED) for value in source.options.values())
    needed, given = [], {}
    if asked.has_flags and on_disk and not has_uploads:
        files = [asked.reading.upload.name]
        typed = {name: asked.request.keys.get(name) for name in form.MIX_FIELDS if is_mix}
        given = source.options | {"columns": columns_option(source, is_mix)} | typed | asked.keys
    else:
        files, needed = [_name(asked, "problem")], ["problem file"]
    if judged.solve is not None:
        verb, usual = "sequence" if is_mix else "balance", SettingsRequest()
        settings = {name: judged.solve.settings[name] for name in usual.__struct_fields__}
        given |= {name: each for name, each in settings.items() if each != getattr(usual, name)}
    else:
        verb, files, needed = "check", [*files, _name(asked, "workbook")], [*needed, "workbook"]
        given.pop("then", None)
    files = [os.path.join(".", name) if name.startswith("-") else name for name in files]
    words = ["linebalance", verb, *files, *_flags(given)]
    line = subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
    return line, f"It reads the {' and the '.join(needed)} from above." if needed else ""


def _flags(given: Mapping[str, Any]) -> list[str]:
    words = []
    for name, value in given.items():
        flag = f"--{name.replace('_', '-')}"
        if name == "pin":
            for task, station in value.items():
                words += [flag, task if station is None else f"{task}={station}"]
        elif name == "whole_plan":
            words += [flag] * (value == "yes")
        elif isinstance(value, Mapping):
            words += [flag, ",".join(f"{k}={v}" for k, v in value.items())] * bool(value)
        elif value not in (None, ""):
            words += [flag, f"{value:g}" if isinstance(value, float) else str(value)]
    return words
