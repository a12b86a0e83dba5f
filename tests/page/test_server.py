"""Who may ask the server, what a request can reach, and the command that starts it."""

import os
import signal
import socket
import subprocess
import sys
import time
from urllib.parse import urljoin, urlsplit

import httpx
import psutil
import pytest

from linebalance.cli.app import main
from linebalance.page import server

TABLE = "Task,Time,Predecessors\na,3,\nb,4,a\n"


@pytest.mark.parametrize(
    ("path", "headers"),
    [
        ("/", {}),
        ("/main.js", {}),
        ("/other/", {}),
        ("/{token}2/", {}),
        ("/{token}/", {"Host": "localhost"}),
        ("/{token}/", {"Origin": "http://127.0.0.1"}),
        ("/{token}/", {"Origin": "null"}),
    ],
)
def test_a_request_without_the_token_or_from_elsewhere_is_forbidden(visitor, path, headers):
    address = urljoin(visitor.address, path.format(token=urlsplit(visitor.address).path.strip("/")))
    assert visitor.client.get(address, headers=headers).status_code == 403
    assert visitor.client.post(f"{address}api/start", headers=headers).status_code == 403


def test_only_the_pages_own_files_are_served(visitor):
    page = visitor.client.get("", headers={"Origin": urljoin(visitor.address, "/").rstrip("/")})
    assert "default-src 'self'" in page.headers["content-security-policy"]
    module = visitor.client.get("components/bars.js")
    assert module.headers["content-type"].startswith("text/javascript")
    assert visitor.client.get("server.py").status_code == 404
    assert "no example" in visitor.post("example", "__init__.py").json()["error"]


@pytest.mark.parametrize("option", ["precedence", "setups", "backward_setups"])
def test_a_request_cannot_name_a_file_to_read(visitor, tmp_path, option):
    (arcs := tmp_path / "arcs.csv").write_text("from,to,time\na,b,1\n")
    question = visitor.question("line.csv", TABLE, options={option: str(arcs)})
    assert "there is no sheet" in visitor.call("question", question)["refusal"]


def test_a_request_cannot_name_code_to_run(visitor):
    question = visitor.question("line.csv", TABLE, {"cycle_time": "5"})
    refused = visitor.post("solve", {"question": question, "settings": {"method": "mine:solve"}})
    assert "unknown method" in refused.json()["error"]
    asked = visitor.call("question", question)["asked"]
    question["keys"]["variant"] = "mine.py:variant"
    described = visitor.call("question", question)
    assert (described["asked"], described["refusal"]) == (asked, "")


def test_uploads_have_the_command_lines_limits(visitor, monkeypatch):
    assert visitor.upload("a.csv", b"").json() == {"error": "a.csv: the file is empty"}
    monkeypatch.setattr(server, "MAX_BYTES", 10)
    assert "over the limit of 50 MB" in visitor.upload("a.csv", TABLE).json()["error"]


def test_a_malformed_request_gets_a_message(visitor):
    assert "cannot be read" in visitor.post("board", {"plan": 3}).json()["error"]
    assert "open it again" in visitor.post("question", {"source": {"file": "x"}}).json()["error"]


def test_a_missing_file_or_a_busy_port_is_refused(tmp_path, capsys):
    assert main(["open", str(tmp_path / "no.csv"), "--no-browser"]) == 2
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["open", "--port", str(taken.getsockname()[1]), "--no-browser"]) == 2
    said = capsys.readouterr().err
    assert "no such file" in said and "give another --port" in said


@pytest.mark.skipif(os.name == "nt", reason="sends a signal")
def test_the_command_serves_on_loopback_and_its_solves_end_with_it(examples):
    command = [sys.executable, "-m", "linebalance.cli", "open", str(examples / "zoning.toml")]
    with subprocess.Popen([*command, "--no-browser"], stdout=subprocess.PIPE, text=True) as served:
        try:
            address = served.stdout.readline().strip()
            with httpx.Client(base_url=address, trust_env=False, timeout=60) as client:
                question = {"source": {"file": client.post("api/start").json()["file"]}}
                assert client.post("api/solve", json={"question": question}).status_code == 200
            process = psutil.Process(served.pid)
            while not (children := process.children(recursive=True)):
                time.sleep(0.02)
            listening = [
                each.laddr for each in process.net_connections() if each.status == "LISTEN"
            ]
            assert listening == [("127.0.0.1", urlsplit(address).port)]
        finally:
            served.send_signal(signal.SIGTERM)
        assert served.wait(60) == 0
    assert psutil.wait_procs(children, timeout=30)[1] == []
