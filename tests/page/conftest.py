import os
import shutil
import threading
import time

import httpx
import pytest

from linebalance.formats.cells.sources import Upload
from linebalance.page.server import Server
from linebalance.page.session import Session

# In seconds. A first solve may have to compile.
PATIENCE = 300


class Visitor:
    """Asks a server in this process, as the page would."""

    def __init__(self, address):
        self.address = address
        self.client = httpx.Client(base_url=address, trust_env=False, timeout=PATIENCE)

    def post(self, name, request=None):
        return self.client.post(f"api/{name}", json={} if request is None else request)

    def call(self, name, request=None):
        response = self.post(name, request)
        assert response.status_code == 200, response.text
        return response.json()

    def upload(self, name, content):
        content = content.encode() if isinstance(content, str) else content
        return self.client.post("api/upload", params={"name": name}, content=content)

    def question(self, name, content, keys=None, pins=None, **source):
        source["file"] = self.upload(name, content).json()["file"]
        return {"source": source, "keys": keys or {}, "pins": pins or {}}

    def example(self, name, keys=None, pins=None, **source):
        return {
            "source": self.call("example", name) | source,
            "keys": keys or {},
            "pins": pins or {},
        }

    def wait(self, solve="", until=lambda progress: not progress["busy"]):
        deadline = time.monotonic() + PATIENCE
        while not until(progress := self.call("progress", solve)):
            assert time.monotonic() < deadline
            time.sleep(0.03)
        return progress["solve"]

    def solved(self, question, **settings):
        solve = self.wait(self.call("solve", {"question": question, "settings": settings})["id"])
        assert not solve["failure"]
        return solve["plan"]

    def board(self, question, plan):
        """The board once the question's bound is in."""
        self.call("board", {"question": question, "plan": plan})
        self.wait()
        return self.call("board", {"question": question, "plan": plan})


def serve(given=None):
    server = Server(Session(given))
    threading.Thread(target=server.run, daemon=True).start()
    return server


@pytest.fixture(scope="module")
def visitor():
    server = serve()
    visitor = Visitor(server.address)
    with visitor.client:
        yield visitor
    server.close()


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("needs Chromium")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=chromium, args=["--disable-gpu", "--disable-quic"]
        )


@pytest.fixture(scope="module")
def servers():
    """They close together, so that the tests share one solving child."""
    yield (started := [])
    for server in started:
        server.close()


@pytest.fixture
def open_page(browser, servers):
    """Opens the page, perhaps on a file. An error, or a request to elsewhere, fails the test."""
    context = browser.new_context(viewport={"width": 1366, "height": 800}, has_touch=True)
    faults = []

    def open_page(path=None):
        servers.append(server := serve(path and Upload(str(path), path.read_bytes())))
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("request", lambda r: r.url.startswith(server.address) or faults.append(r.url))
        page.on("response", lambda r: r.status < 500 or faults.append(r.url))
        page.goto(server.address)
        return page

    yield open_page
    context.close()
    assert faults == []
