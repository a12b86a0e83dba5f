"""The files that a command writes: refused before the work, saved after it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from linebalance.cli import options, output, progress
from linebalance.core.errors import InputError, located
from linebalance.core.files import check_not_in_use, check_writable
from linebalance.plots import kinds
from linebalance.views.wording import one_line

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")
MODEL_SUFFIXES = (".lp", ".mps")

# Where a file goes, if it is asked for, and what writes it.
Output = tuple[Path | None, Callable[[Any], object]]

ProofTime = Annotated[
    float | None,
    options.option(
        "--proof-time", "SECONDS", "Time to find a certificate's proof (default: --time-limit)."
    ),
]


class _NothingToSave(Exception):
    """A file is left out for this reason, which is no error."""


def check_destination(
    path: Path | None, flag: str, suffixes: Sequence[str], inputs: Iterable[Path | None] = ()
) -> None:
    """Refuse a wrong suffix, a place that cannot be written, and the command's own input."""
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        endings = f"{', '.join(suffixes[:-1])} or {suffixes[-1]}" if suffixes[1:] else suffixes[0]
        raise located(f"{flag} needs a name that ends in {endings}", str(path))
    try:
        check_writable(path)
        overwrites = path.exists() and any(p and p.exists() and path.samefile(p) for p in inputs)
    except OSError as error:
        raise located(f"cannot write: {error.strerror}", str(path)) from None
    if overwrites:
        raise located(f"{flag} would overwrite the input; choose another name", str(path))
    check_not_in_use(path)


@dataclass(frozen=True)
class Destinations:
    """Where ``--out``, ``--plot``, ``--report``, ``--certificate`` and ``--handout`` go."""

    out: Path | None = None
    plot: Path | None = None
    plot_kind: str | None = None
    report: Path | None = None
    certificate: Path | None = None
    proof_time: float = 0.0
    handout: Path | None = None

    def check(self, subject: str, *inputs: Path | None) -> None:
        """Refuse bad destinations. `subject` is a key of `linebalance.plots.kinds.KINDS`."""
        from linebalance import report

        check_destination(self.out, "--out", TABLE_SUFFIXES, inputs)
        check_destination(self.plot, "--plot", kinds.SUFFIXES, inputs)
        check_destination(self.report, "--report", report.SUFFIXES, inputs)
        check_destination(self.certificate, "--certificate", [".json"], inputs)
        check_destination(self.handout, "--handout", report.SUFFIXES, inputs)
        if self.report and self.handout and self.report.resolve() == self.handout.resolve():
            raise located("--report and --handout need a file each", str(self.report))
        if self.out and self.certificate and self.out.resolve() == self.certificate.resolve():
            raise located("--out and --certificate need a file each", str(self.out))
        if self.plot_kind is not None:
            if self.plot is None:
                raise InputError("--plot-kind needs --plot FILE.png or --plot FILE.svg")
            kinds.choose(subject, self.plot_kind)

    @property
    def balance_out(self) -> Path | None:
        """A text table holds one plan, so the balance behind a sequence gets a file beside it."""
        if self.out is None or self.out.suffix.lower() not in (".csv", ".tsv"):
            return None
        return self.out.with_stem(f"{self.out.stem}-balance")

    def save(self, result: Any, *more: Output) -> None:
        """Save a result or a table, and `more` files. One that fails does not cost the others."""
        from linebalance import plots, report

        outputs: list[Output] = [
            (self.out, partial(write_data, result)),
            *more,
            (self.plot, partial(plots.plot, result, self.plot_kind)),
            (self.report, partial(report.write_report, result)),
            (self.handout, partial(report.write_handout, result)),
        ]
        failures: list[str] = []
        for path, write in outputs:
            if path is not None:
                with _noting_failure(path, failures):
                    write(path)
                    output.tell(f"Saved {path}")
        if self.certificate is not None:
            with _noting_failure(self.certificate, failures):
                _certify(result, self.certificate, 0.0 if result.interrupted else self.proof_time)
        if failures:
            raise InputError("; ".join(failures))


@contextmanager
def _noting_failure(path: Path, failures: list[str]) -> Iterator[None]:
    try:
        yield
    except (kinds.NothingToDraw, _NothingToSave) as reason:
        output.tell(f"{path} was not saved: {reason}", "yellow")
    except InputError as error:
        failures.append(str(error))
    except Exception as error:
        # Whatever a library raises over one file, the solve's other files are still worth having.
        failures.append(f"{path}: cannot write: {type(error).__name__}: {one_line(error)}")


def proof_seconds(given: float | None, wanted: Path | None, time_limit: float) -> float:
    """The time for a certificate's proof, if `wanted` says where to save one."""
    if given is None:
        return time_limit
    if wanted is None:
        raise InputError("--proof-time is for a certificate, and none is asked for")
    if not given >= 0:
        raise InputError(f"--proof-time must be 0 or more seconds, not {given:g}")
    return given


def _certify(result: Any, path: Path, seconds: float) -> None:
    from linebalance.certifying.certify import NothingToCertify, write_certificate

    try:
        with progress.working("finding a proof for the certificate"):
            certified = write_certificate(result, path, seconds)
    except NothingToCertify as reason:
        output.tell(f"{path} was not saved: {reason}", "yellow")
        return
    output.tell(f"Saved {path}. {certified.sentence}", "dim" if certified.complete else "yellow")
    if not (certified.complete or certified.interrupted or result.interrupted):
        output.tell("A longer --proof-time may certify more.", "yellow")


def write_data(result: Any, path: Path) -> None:
    """Save a result or a study's table. As JSON, a result with no plan still says why."""
    from linebalance import report
    from linebalance.core.result import Result
    from linebalance.formats.writing import write_result

    suffix = path.suffix.lower()
    if not isinstance(result, Result):
        _write_study(result, path)
    elif suffix != ".json" and report.would_lose_a_plan(result, path):
        raise _NothingToSave(report.NO_PLAN)
    elif suffix == ".xlsx":
        report.write_workbook(result, path)
    else:
        write_result(result, path)


def _write_study(table: Any, path: Path) -> None:
    from linebalance import report
    from linebalance.formats.writing import write_table
    from linebalance.report.front import write_front
    from linebalance.views.studies import FrontTable

    if table.empty and path.exists():
        raise _NothingToSave(report.NO_PLAN)
    (write_front if isinstance(table, FrontTable) else write_table)(table, path)
