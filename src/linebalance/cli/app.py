"""The `linebalance` command. It imports next to nothing until it can catch Ctrl-C."""

import atexit
import gc
import os
import sys
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Annotated

from linebalance.cli import signals

if TYPE_CHECKING:
    import typer

# Each is the function `command` in the module of that name, beside its `HELP`.
COMMANDS = (
    "balance",
    "sequence",
    "check",
    "open",
    "verify",
    "compare",
    "curve",
    "reproduce",
    "fetch",
    "bench",
    "generate",
    "homework",
    "mark",
    "examples",
)
_OBJECTS_PER_COLLECTION = 50_000


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit code."""
    with signals.interrupting(last_act=arguments is None) as stop:
        try:
            # Nothing here multiplies matrices, and starting a BLAS thread per core is slow.
            os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
            if arguments is None:
                _spare_the_collector()
            code = _run(list(sys.argv[1:] if arguments is None else arguments))
        except KeyboardInterrupt:
            code = signals.INTERRUPTED
        except Exception:
            # A library that is interrupted while it loads may raise an error of its own instead.
            if stop.signal is None:
                raise
            code = signals.INTERRUPTED
        return stop.exit_code if code == signals.INTERRUPTED else code


def _run(arguments: list[str]) -> int:
    from linebalance.cli import output, streams
    from linebalance.core.errors import InputError

    named = [name for name in arguments[:1] if name in COMMANDS]
    code, errors = 0, []
    with streams.tolerant(), output.warnings_as_hints():
        try:
            build(named or COMMANDS)(arguments or ["--help"], prog_name="linebalance")
        except InputError as error:
            errors.append(str(error))
        except SystemExit as end:
            if isinstance(end.code, str):
                raise
            code = end.code or 0
        try:
            streams.check_output()
        except InputError as error:
            errors.append(str(error))
        if errors:
            output.complain(f"Error: {'; '.join(errors)}")
    return output.BAD_INPUT if errors else code


def _spare_the_collector() -> None:
    """Walking Numba's objects, during imports and at exit, costs half a second past the limit."""
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)


def build(names: Iterable[str] = COMMANDS) -> "typer.Typer":
    import typer

    from linebalance.cli.help import Help, command_class
    from linebalance.cli.options import ungrouped

    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    flag = typer.Option("--version", help="Show the version.", callback=_version, is_eager=True)

    @app.callback()
    def root(version: Annotated[bool, flag] = False) -> None:
        """Balance and sequence assembly lines, with a proven bound on every answer.

        To try it, run `linebalance examples`, then `linebalance balance examples/instrument.toml`.
        """

    for name in names:
        module = import_module(f"linebalance.cli.commands.{name}")
        shown = command_class(vars(module).get("HELP", Help()))
        app.command(name, cls=shown)(ungrouped(module.command))
    return app


def _version(asked: bool) -> None:
    from linebalance.cli import output
    from linebalance.core.version import VERSION

    if asked:
        output.say(f"linebalance {VERSION}")
        sys.exit(0)
