"""`linebalance open`."""

from pathlib import Path
from typing import Annotated

import typer

from linebalance.cli import output
from linebalance.cli.help import Help
from linebalance.cli.options import option
from linebalance.core.errors import InputError

File = Annotated[
    Path | None, typer.Argument(metavar="[FILE]", help="A line or a mix. It is never changed.")
]
Port = Annotated[int, option("--port", "N", "The port to listen on (default: any free one).")]
NoBrowser = Annotated[bool, option("--no-browser", None, "Only print the page's address.")]

HELP = Help(examples=("linebalance open", "linebalance open examples/kettle.xlsx"))

_LAST_PORT = 65_535


def command(file: File = None, port: Port = 0, no_browser: NoBrowser = False) -> None:
    """Work on a line by hand, in your browser.

    The page is served to this computer alone, until Ctrl-C.
    """
    import threading
    import webbrowser

    from linebalance.formats.cells.sources import Upload, read_bytes
    from linebalance.page.server import Server
    from linebalance.page.session import Session

    if not 0 <= port <= _LAST_PORT:
        raise InputError(f"--port must be from 0 to {_LAST_PORT}, not {port}")
    given = None if file is None else Upload(str(file), read_bytes(file))
    server = Server(Session(given), port)
    # The signals stay with this thread, which can then end the solves before the server waits.
    serving = threading.Thread(target=server.run, daemon=True)
    serving.start()
    try:
        print(server.address, flush=True)
        output.tell("The page is at this address until you press Ctrl-C.")
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
        while serving.is_alive():
            serving.join(0.2)
    except KeyboardInterrupt:
        pass
    finally:
        server.close()
        serving.join(5)
