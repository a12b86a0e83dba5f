"""Fetching and running named suites, with archives made here and a server on this machine."""

import csv
import dataclasses
import hashlib
import io
import socket
import sys
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from importlib.resources import files

import pytest
from campaigns import chain_file, row
from command_line import run

from linebalance import InputError
from linebalance.benchmarks import fetch
from linebalance.benchmarks.campaign.cases import load_cases
from linebalance.benchmarks.campaign.store import opened
from linebalance.benchmarks.named import catalogue, fetching, references, shelf

FIRST, SECOND = "P111_10027_ARC.txt", "P4_10_CHAIN.txt"
PUBLISHED = dict(catalogue.SUITES)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if self.server.status is not None:
            self.send_response(self.server.status)
            self.send_header("Location", self.path)
            if self.server.missing is not None:
                self.send_header("Content-Length", len(self.server.body) + self.server.missing)
            self.end_headers()
            self.wfile.write(self.server.body)

    def log_message(self, *_):
        pass


def zipped(contents):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as file:
        for name, content in contents.items():
            file.writestr(f"top/Instances/{name}", content)
    return archive.getvalue()


@pytest.fixture
def contents(tmp_path):
    return {name: chain_file(tmp_path / "a.alb").read_bytes() for name in (FIRST, SECOND)}


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch, contents):
    """Every suite becomes two small files, whose source is this server."""
    with HTTPServer(("127.0.0.1", 0), Handler) as http:
        http.asked, http.status, http.missing = [], 200, 0
        http.body = zipped(contents | {"LICENSE": b"", "P70_170_TONGE.txt": b"", "../../up": b""})
        source = catalogue.Source("a/b", "c", "MIT", 1, f"http://127.0.0.1:{http.server_port}")
        digest = hashlib.sha256(b"".join(contents.values())).hexdigest()
        for name, suite in PUBLISHED.items():
            small = dataclasses.replace(suite, source=source, files=2, digest=digest)
            monkeypatch.setitem(catalogue.SUITES, name, small)
        monkeypatch.setenv("LINEBALANCE_DATA", str(tmp_path / "data"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.chdir(tmp_path)
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        yield http
        http.shutdown()


def saved(tmp_path):
    return sorted(path.name for path in (tmp_path / "data").rglob("*"))


def test_a_suite_is_downloaded_once_and_only_its_files_are_taken(server, tmp_path):
    seen = []
    folder = fetch("scholl-1", progress=lambda *sizes: seen.append(sizes))
    assert saved(tmp_path) == [FIRST, SECOND, "scholl-1"] and not (tmp_path / "up").exists()
    assert seen[-1] == (len(server.body),) * 2 and fetch("scholl-u") == folder
    outcome = run("fetch", "scholl-1")
    assert all(words in outcome.out for words in ("already in", "Scholl 1993", "Licence: MIT"))
    assert server.asked == ["/a/b/archive/c.zip"]


def test_progress_counts_true_bytes_where_the_server_tells_no_length(server):
    server.missing, seen = None, []
    fetch("scholl-1", progress=lambda *sizes: seen.append(sizes))
    assert seen[-1] == (len(server.body), None)


def test_a_silent_or_absent_server_is_not_called_offline(monkeypatch):
    monkeypatch.setattr(fetching, "_SILENT_SECONDS", 0.05)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        source = catalogue.Source("a/b", "c", "", 1, f"http://127.0.0.1:{silent.getsockname()[1]}")
        suite = dataclasses.replace(catalogue.SUITES["scholl-1"], source=source)
        monkeypatch.setitem(catalogue.SUITES, "scholl-1", suite)
        if sys.platform == "linux":
            with pytest.raises(InputError, match="refused the connection"):
                fetch("scholl-1")
        silent.listen()
        with pytest.raises(InputError, match="timed out"):
            fetch("scholl-1")


def test_bench_says_how_to_fetch_and_never_downloads(server, tmp_path):
    outcome = run("bench", "scholl-1")
    assert outcome.code == 2 and "run `linebalance fetch scholl-1`" in outcome.err
    assert "choose from scholl-1" in run("bench", "scholl1").err
    assert "otto-1000" in run("fetch").out and not server.asked
    (tmp_path / "scholl-1").mkdir()
    chain_file(tmp_path / "scholl-1" / "own.alb")
    assert [case.file for case in load_cases("scholl-1", {})] == ["own.alb"]


def test_a_name_brings_its_keys_families_and_references(server, tmp_path):
    (tmp_path / "suite.zip").write_bytes(server.body)
    assert run("fetch", "scholl-1", "--from", "suite.zip").code == 0 and not server.asked
    second, first = load_cases("scholl-1", {"then": "smooth"})
    assert (first.lower, first.upper, first.labels) == (16, 16, {"family": "ARC-111"})
    assert second.upper is None
    for name, keys in (("scholl-u", {}), ("scholl-1", {"layout": "u"})):
        (case,) = load_cases(name, keys, slice(1, None, 2))
        assert (case.file, case.parcel.problem.layout, case.lower) == (FIRST, "u", None)
    assert load_cases("scholl-1", {"stations": 3})[1].upper is None


def test_changed_files_are_noticed_and_mended(tmp_path):
    folder = fetch("scholl-1")
    (folder / FIRST).write_text("edited")
    (folder / "runs.csv").write_text("mine")
    with pytest.raises(InputError, match="have changed since they were fetched"):
        load_cases("scholl-1", {})
    fetch("scholl-1")
    assert len(load_cases("scholl-1", {})) == 2 and (folder / "runs.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"status": None}, "closed the connection without an answer.*--from ARCHIVE.zip"),
        ({"status": 404}, "the server answered 404"),
        ({"missing": 10}, "broke off"),
        ({"status": 302}, "redirects without end"),
        ({"body": b"<html>Sign in</html>"}, "not a whole zip archive"),
        ({"body": zipped({FIRST: b""})}, "it has 1 file of the suite, not 2"),
        ({"body": zipped({FIRST: b"", SECOND: b""})}, "not the published ones"),
        ({"body": zipped({FIRST: b"", "P/../../../../up.txt": b""})}, "not the published ones"),
        ({"body": zipped({FIRST: b"whole", SECOND: b""}).replace(b"whole", b"holed")}, "damaged"),
    ],
)
def test_a_failed_fetch_leaves_nothing(server, tmp_path, change, message):
    vars(server).update(change)
    with pytest.raises(InputError, match=message):
        fetch("scholl-1")
    assert saved(tmp_path) == [] and not (tmp_path / "up.txt").exists()


def test_ctrl_c_leaves_nothing(tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fetch("scholl-1", progress=interrupt)
    assert saved(tmp_path) == []


@pytest.mark.parametrize("name", ["scholl-1", "scholl-2"])
def test_every_classic_has_a_reference(name):
    text = (files("linebalance.benchmarks.named") / f"{name}.csv").read_text("utf-8-sig")
    rows = list(csv.DictReader(text.splitlines()))
    assert len({row["file"] for row in rows}) == PUBLISHED[name].files
    assert all(0 < int(row["lower"]) <= int(row["upper"]) for row in rows)


def test_a_finished_campaign_becomes_the_suites_references(tmp_path, monkeypatch):
    fetch("scholl-u")
    monkeypatch.setattr(shelf, "files", lambda package: tmp_path)
    first, second = load_cases("scholl-u", {})
    plan = {"status": "feasible", "plan": '{"1":1,"2":1,"3":2,"4":2}', "objective": 2, "bound": 2}

    def table_from(*rows):
        (path := tmp_path / "runs.csv").unlink(missing_ok=True)
        with opened(path) as store:
            for each in rows:
                store.append(each)
        return references.write_references("scholl-u", path, tmp_path / "scholl-u.csv")

    closed, still_open = row(**first.columns() | plan), row(**second.columns(), bound=1)
    with pytest.raises(InputError, match="no run of 10 s for 1 problem"):
        table_from(closed, dataclasses.replace(still_open, time_limit=9))
    with pytest.raises(InputError, match="checker rejects"):
        table_from(dataclasses.replace(closed, objective=3), still_open)
    assert "1 of the 2 problems" in table_from(closed, still_open)
    assert [(case.lower, case.upper) for case in load_cases("scholl-u", {})] == [(2, 2), (1, None)]
