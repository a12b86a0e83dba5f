"""The server: its one address on loopback, who may ask, and what answers each request."""

import json
import os
import secrets
import socket
from collections.abc import Awaitable, Callable
from importlib.resources import files
from typing import Any, get_type_hints
from urllib.parse import quote

import msgspec
import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from linebalance.core.errors import InputError, located
from linebalance.core.runtime import jobs
from linebalance.formats.cells.sources import MAX_BYTES, SIZE_LIMIT, Upload
from linebalance.page.downloads import SavedFile
from linebalance.page.session import Session
from linebalance.page.solving import CHILD_MODULES

LOOPBACK = "127.0.0.1"

# Each is the `Session` method of that name, whose one argument's type says what the request holds.
_CALLS = (
    *("start", "keep", "example", "question", "board", "places", "moves", "read_plan"),
    *("mix_of", "solve", "stop", "progress", "offers", "download", "exact_method"),
)
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
# Windows may have other types for these on record, and a browser would then refuse the modules.
_MEDIA_TYPES = {"html": "text/html", "js": "text/javascript", "css": "text/css"}

Endpoint = Callable[[Request], Awaitable[Response]]


class Server:
    """Listens from the moment that it is made, so that its `address` can be given out at once."""

    def __init__(self, session: Session, port: int = 0) -> None:
        self._session, self._socket = session, _listen(port)
        host, token = f"{LOOPBACK}:{self._socket.getsockname()[1]}", secrets.token_urlsafe(24)
        # A browser leaves the usual port out of its headers.
        host = host.removesuffix(":80")
        self.address = f"http://{host}/{token}/"
        config = uvicorn.Config(
            _application(session, host, token),
            log_level="error",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=3,
        )
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        """Serve until `close`."""
        jobs.start_ahead(CHILD_MODULES)
        self._server.run([self._socket])

    def close(self) -> None:
        self._session.close()
        self._server.should_exit = True


def _listen(port: int) -> socket.socket:
    try:
        listening = socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0).lower()
        raise InputError(f"cannot listen on port {port}: {cause}; give another --port") from None
    # Without this, a small answer can wait 40 ms for the acknowledgement of its headers.
    listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listening


def _application(session: Session, host: str, token: str) -> ASGIApp:
    async def upload(request: Request) -> Response:
        name = request.query_params.get("name", "")
        content, on_disk = await _body(request, name), "typed" not in request.query_params
        return _json({"file": session.add(Upload(name, content), on_disk)})

    routes = [
        *(Route(f"/api/{n}", _endpoint(getattr(session, n)), methods=["POST"]) for n in _CALLS),
        Route("/api/upload", upload, methods=["POST"]),
        *(Route(f"/{path}", _static(name)) for path, name in _static_files().items()),
    ]
    app = Starlette(
        routes=[Mount(f"/{token}", routes=routes)],
        exception_handlers={InputError: lambda _, error: _json({"error": str(error)}, 400)},
    )
    return _Guard(app, host, token)


class _Guard:
    """Refuses a request that lacks the token, or comes by another name or from another site."""

    def __init__(self, app: ASGIApp, host: str, token: str) -> None:
        self._app, self._host, self._token = app, host, token.encode()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = PlainTextResponse("Use the address that `linebalance open` printed.", 403)
        await (self._app if self._admits(scope) else refusal)(scope, receive, send_with_headers)

    def _admits(self, scope: Scope) -> bool:
        headers, token = Headers(scope=scope), scope["path"][1:].partition("/")[0]
        return (
            secrets.compare_digest(token.encode(errors="replace"), self._token)
            and headers.getlist("host") == [self._host]
            and headers.getlist("origin") in ([], [f"http://{self._host}"])
        )


def _endpoint(method: Callable[..., Any]) -> Endpoint:
    shapes = [shape for name, shape in get_type_hints(method).items() if name != "return"]

    def answer(body: bytes) -> Response:
        try:
            arguments = [msgspec.json.decode(body, type=shape, strict=False) for shape in shapes]
        except (msgspec.DecodeError, RecursionError, UnicodeDecodeError) as error:
            raise InputError(f"the request cannot be read: {error}") from None
        found = method(*arguments)
        if not isinstance(found, SavedFile):
            return _json(found)
        headers = {"X-Name": quote(found.name), "X-Note": quote(found.note)}
        return Response(found.content, headers=headers, media_type="application/octet-stream")

    async def endpoint(request: Request) -> Response:
        return await run_in_threadpool(answer, await _body(request, ""))

    return endpoint


async def _body(request: Request, name: str) -> bytes:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_BYTES:
            raise located(f"the file is over {SIZE_LIMIT}", name)
    return bytes(body)


def _json(value: Any, status: int = 200) -> Response:
    return Response(json.dumps(value, default=float), status, media_type="application/json")


def _static_files() -> dict[str, str]:
    """The page's own files by their addresses. No request's path ever reaches the disk."""
    static = files("linebalance.page") / "static"
    names = [entry.name for entry in static.iterdir()]
    for folder in (entry for entry in static.iterdir() if entry.is_dir()):
        names += [f"{folder.name}/{entry.name}" for entry in folder.iterdir()]
    served = {name: name for name in names if name.rpartition(".")[2] in _MEDIA_TYPES}
    return {"": "index.html", **served}


def _static(name: str) -> Endpoint:
    async def endpoint(request: Request) -> Response:
        content = files("linebalance.page").joinpath(f"static/{name}").read_bytes()
        return Response(content, media_type=_MEDIA_TYPES[name.rpartition(".")[2]])

    return endpoint
