"""The `linebalance` command."""

import atexit
import gc
import os
import sys
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import Annotated

import typer

from linebalance.cli import output
from linebalance.cli.options import ungrouped
from linebalance.core.errors import InputError
from linebalance.core.version import VERSION

# Each is the function `command` in the module of that name.
COMMANDS = (
    "balance",
    "sequence",
    "check",
    "compare",
    "curve",
    "reproduce",
    "bench",
    "generate",
    "examples",
)
_OBJECTS_PER_COLLECTION = 50_000


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit code."""
    # Nothing here multiplies matrices, and starting a BLAS thread per core is slow.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if arguments is None:
        _spare_the_collector()
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    named = [name for name in arguments[:1] if name in COMMANDS]
    output.tolerate_any_text()
    try:
        with output.warnings_as_hints():
            build(named or COMMANDS)(arguments or ["--help"], prog_name="linebalance")
    except InputError as error:
        output.complain(f"Error: {error}")
        return output.BAD_INPUT
    except KeyboardInterrupt:
        return output.INTERRUPTED
    except SystemExit as end:
        if isinstance(end.code, str):
            raise
        return end.code or 0
    return 0


def _spare_the_collector() -> None:
    """Walking Numba's objects, during imports and at exit, costs half a second past the limit."""
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)


def build(names: Iterable[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_root)
    for name in names:
        app.command(name)(ungrouped(import_module(f"linebalance.cli.commands.{name}").command))
    return app


def _print_version(asked: bool) -> None:
    if asked:
        output.say(f"linebalance {VERSION}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """Balance and sequence assembly lines, with a proven bound on every answer.

    To try it, run `linebalance examples`, then `linebalance balance examples/instrument.toml`.
    """
