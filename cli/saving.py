"""The files that a command writes: refused before the work, saved after it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from linebalance.cli import output
from linebalance.core.errors import InputError, located
from linebalance.core.files import check_not_in_use, check_writable
from linebalance.plots import kinds

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")
MODEL_SUFFIXES = (".lp", ".mps")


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
    """Where ``--out``, ``--plot`` and ``--report`` go."""

    out: Path | None = None
    plot: Path | None = None
    plot_kind: str | None = None
    report: Path | None = None

    def check(self, subject: str, *inputs: Path | None) -> None:
        """Refuse bad destinations. `subject` is a key of `linebalance.plots.kinds.KINDS`."""
        from linebalance import report

        check_destination(self.out, "--out", TABLE_SUFFIXES, inputs)
        check_destination(self.plot, "--plot", kinds.SUFFIXES, inputs)
        check_destination(self.report, "--report", report.SUFFIXES, inputs)
        if self.plot_kind is not None:
            if self.plot is None:
                raise InputError("--plot-kind needs --plot FILE.png or --plot FILE.svg")
            kinds.choose(subject, self.plot_kind)

    def save(self, result: Any) -> None:
        """Save a result or a table. A file that fails does not cost the others."""
        from linebalance import plots, report

        writers: list[tuple[Path | None, Callable[[Any], object]]] = [
            (self.out, partial(_write_data, result)),
            (self.plot, partial(plots.plot, result, self.plot_kind)),
            (self.report, partial(report.write_report, result)),
        ]
        failures = []
        for path, write in writers:
            if path is None:
                continue
            try:
                write(path)
                output.tell(f"Saved {path}")
            except kinds.NothingToDraw as reason:
                output.tell(f"{path} was not saved: {reason}", "yellow")
            except InputError as error:
                failures.append(str(error))
        if failures:
            raise InputError("; ".join(failures))


def _write_data(result: Any, path: Path) -> None:
    from linebalance.formats.writing import write_result, write_table

    (write_table if hasattr(result, "columns") else write_result)(result, path)
