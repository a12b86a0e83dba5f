"""One user's files and solves, and the answer to each of the page's requests."""

import hashlib
import tomllib
from functools import lru_cache
from importlib.resources import files
from pathlib import PurePath
from time import monotonic
from typing import Any

import msgspec

from linebalance.balancing.result import BalanceResult
from linebalance.core.errors import InputError
from linebalance.core.method import look_up
from linebalance.core.options import Options
from linebalance.core.runtime import jobs
from linebalance.core.sequencing.mix import Mix
from linebalance.formats.cells.sources import Upload, read_bytes
from linebalance.formats.documents.syntax import to_toml
from linebalance.formats.plans.any_plan import as_plan, as_sequence
from linebalance.page import boards, downloads, exact_methods, form, moving, requests
from linebalance.page.description import describe
from linebalance.page.judging import Judged, as_given, judge
from linebalance.page.question import Asked, ask
from linebalance.page.reading import ReadFile, read
from linebalance.page.solving import Solve, Solves
from linebalance.problems import solver_for
from linebalance.views.wording import number, one_line

_EXAMPLE_SUFFIXES = (".toml", ".csv", ".xlsx")
_TRACE_POINTS = 300


class Session:
    """Requests come from several threads. `given` is the file that the command named."""

    def __init__(self, given: Upload | None = None) -> None:
        self._uploads: dict[str, Upload] = {}
        self._made_here: set[str] = set()
        self._given = None if given is None else self.add(given)
        self._work: dict[str, Any] | None = None
        self._solves = Solves()
        self._latest: object = None
        self._readings = lru_cache(maxsize=4)(self._read)
        self._questions = lru_cache(maxsize=8)(self._ask)

    def add(self, upload: Upload, on_disk: bool = True) -> str:
        """Keep a file, and return its id. One that is not `on_disk` is of no use in a command."""
        name = upload.name.encode(errors="replace")
        file = hashlib.sha256(name + b"\0" + read_bytes(upload)).hexdigest()[:24]
        self._uploads[file] = upload
        if not on_disk:
            self._made_here.add(file)
        return file

    def close(self) -> None:
        self._solves.stop()
        jobs.kill_all()

    def start(self) -> dict[str, Any]:
        examples = [{"file": name, "title": _title(each)} for name, each in _examples().items()]
        return {"work": self._work, "file": self._given, "examples": examples}

    def keep(self, work: dict[str, Any]) -> None:
        self._work = work

    def example(self, name: str) -> dict[str, str]:
        if name not in _examples():
            raise InputError(f"there is no example called {name!r}")
        return {"file": self.add(_examples()[name], on_disk=False)}

    def question(self, request: requests.QuestionRequest) -> dict[str, Any]:
        return describe(self._asked(request))

    def board(self, request: requests.AboutPlan) -> dict[str, Any]:
        self._latest = request
        asked, solves = self._asked(request.question), self._solves
        if not asked.refusal:
            solves.seek_bound(
                asked.key, asked.to_solve() if asked.reading.is_mix else asked.first_only
            )
        # Asked first, so that news which comes in meanwhile is still looked for.
        busy = solves.busy
        judged = judge(asked, request.plan, solves)
        drawn = boards.board(asked, request.plan, judged)
        if failure := solves.failure(asked.key):
            drawn["remarks"].append(f"There is no bound: {failure}.")
        return drawn | {"busy": busy}

    def places(self, request: requests.AboutTask) -> dict[int, str]:
        self._latest = request
        asked = self._asked(request.question)
        return moving.places(asked, request, lambda: self._is_superseded(request))

    def moves(self, request: requests.AboutMoves) -> dict[str, Any] | None:
        result = self._judged(request).result
        return moving.moves(result, request.before) if isinstance(result, BalanceResult) else None

    def read_plan(self, request: requests.AboutFile) -> dict[str, Any]:
        asked, upload = self._asked(request.question), self._upload(request.file)
        if asked.reading.is_mix:
            return {"sequence": as_sequence(upload)}
        return as_given(asked.line, as_plan(upload, asked.line))

    def mix_of(self, request: requests.AboutPlan) -> dict[str, str]:
        """The mix that runs on a plan's stations, as a file of its own."""
        result, violations, *_ = self._judged(request)
        if violations or not isinstance(result, BalanceResult):
            raise InputError("only a valid plan for a line has models to sequence")
        content = to_toml(Mix.from_balance(result).to_dict()).encode()
        name = f"{PurePath(result.line.source).stem}-mix.toml"
        return {"file": self.add(Upload(name, content), on_disk=False)}

    def solve(self, order: requests.SolveOrder) -> dict[str, str]:
        asked, settings = self._asked(order.question), msgspec.structs.asdict(order.settings)
        problem = asked.to_solve()
        # Only a row of the table will do: the library would take another name for a user's code.
        method = look_up(solver_for(problem).methods, order.settings.method)
        method.admit(Options(order.settings.time_limit, order.settings.seed))
        if not (asked.reading.is_mix or method.exact or method.stochastic):
            settings["explain"] = True
        return {"id": self._solves.solve(asked.key, problem, settings).id}

    def stop(self) -> None:
        self._solves.stop()

    def progress(self, solve_id: str) -> dict[str, Any]:
        solves = self._solves
        state = {"busy": solves.busy, "revision": solves.revision}
        solve = solves.find(solve_id)
        return state | {"solve": solve and _progress(solve)}

    def offers(self, request: requests.Download) -> dict[str, Any]:
        asked, judged = self._asked(request.question), self._judged(request)
        on_disk = request.question.source.file not in self._made_here
        command, needs = downloads.command(asked, judged, on_disk)
        return {"offers": downloads.offers(asked, judged), "command": command, "needs": needs}

    def download(self, request: requests.Download) -> downloads.SavedFile:
        asked = self._asked(request.question)
        return downloads.save(request.kind, asked, self._judged(request), request.settings)

    def exact_method(self, request: requests.AboutMethod) -> dict[str, str]:
        return exact_methods.picture(self._asked(request.question), request.kind)

    def _is_superseded(self, request: requests.AboutTask) -> bool:
        """Whether the page has gone on to another task or plan."""
        latest = self._latest
        if isinstance(latest, requests.AboutTask):
            return latest is not request
        return isinstance(latest, requests.AboutPlan) and not _same_stations(latest, request)

    def _judged(self, request: requests.AboutPlan) -> Judged:
        return judge(self._asked(request.question), request.plan, self._solves)

    def _upload(self, file: str) -> Upload:
        if file not in self._uploads:
            raise InputError("the server does not have this file; open it again")
        return self._uploads[file]

    def _asked(self, question: requests.QuestionRequest) -> Asked:
        return self._questions(msgspec.json.encode(question, order="sorted"))

    def _ask(self, key: bytes) -> Asked:
        question = msgspec.json.decode(key, type=requests.QuestionRequest)
        of_a_mix = {name: text for name, text in question.keys.items() if name in form.MIX_FIELDS}
        to_read = msgspec.json.encode(requests.QuestionRequest(question.source, of_a_mix))
        return ask(key, question, self._readings(to_read))

    def _read(self, key: bytes) -> ReadFile:
        question = msgspec.json.decode(key, type=requests.QuestionRequest)
        return read(question.source, question.keys, self._upload)


def _same_stations(one: requests.AboutPlan, other: requests.AboutPlan) -> bool:
    pairs = zip(one.plan.stations, other.plan.stations, strict=False)
    return all(first == second for first, second in pairs)


def _progress(solve: Solve) -> dict[str, Any]:
    running = solve.running
    result, plan = solve.result, {}
    if isinstance(result, BalanceResult):
        plan = as_given(result.line, result.plan) if result.plan else {}
    elif result is not None:
        plan = {"sequence": result.sequence or []}
    seconds = result.seconds if result else 0.0
    state = "Starting. The first solve of a kind has to compile." if running else "Stopped."
    if result is not None:
        seconds += (monotonic() - solve.heard) * running
        values = f"plan {number(result.objective)}, bound {number(result.bound)}"
        stage = "Solving for" if running else "Stopped after" if solve.stopping else "Done in"
        state = f"{stage} {seconds:.1f} s" + f": {values}." * (result.status != "infeasible")
    return {
        "running": running,
        "stopping": solve.stopping,
        "seconds": seconds,
        "plan": plan | {"solve": solve.id},
        "state": "" if solve.failure else state,
        "failure": solve.failure,
        "infeasible": result is not None and result.status == "infeasible",
        "trace": result.trace[-_TRACE_POINTS:] if result else [],
    }


@lru_cache(maxsize=1)
def _examples() -> dict[str, Upload]:
    bundled = sorted(files("linebalance.examples").iterdir(), key=lambda entry: entry.name)
    problems = (entry for entry in bundled if entry.name.endswith(_EXAMPLE_SUFFIXES))
    return {entry.name: Upload(entry.name, entry.read_bytes()) for entry in problems}


def _title(example: Upload) -> str:
    keys = tomllib.loads(example.content.decode()) if example.name.endswith(".toml") else {}
    return one_line(keys.get("name") or PurePath(example.name).stem.capitalize())
