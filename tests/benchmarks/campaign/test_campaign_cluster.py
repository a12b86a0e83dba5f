import json
import subprocess
import sys
from contextlib import ExitStack

import pytest
from campaigns import chain_file, is_running, wait_for

from linebalance import InputError
from linebalance.benchmarks import bench
from linebalance.benchmarks.campaign import cluster
from linebalance.benchmarks.campaign.store import read_rows

pytest.importorskip("distributed")

HEURISTIC = """
import os, time
from cluster_helper import spread

def rule(line, seed):
    if seed == 3 and not os.path.exists({marker!r}):
        with open({marker!r}, "w") as file:
            file.write(f"{{os.getpid()}} {{os.getppid()}}")
        time.sleep(600)
    if seed == 5:
        os._exit(1)
    return spread(line)
"""
HELPER = "def spread(line): return {task.id: 1 + i for i, task in enumerate(line.tasks)}"


@pytest.fixture
def dask(tmp_path):
    """A scheduler's address, and two workers by process id, none in the user's folder."""
    home = tmp_path / "cluster"
    home.mkdir()
    with ExitStack() as stack:

        def start(program, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.{program}", *arguments]
            command += ["--host", "127.0.0.1", "--no-dashboard"]
            command += ["--dashboard-address", "127.0.0.1:0"]
            process = stack.enter_context(subprocess.Popen(command, cwd=home))
            stack.callback(process.kill)
            return process

        note = home / "scheduler.json"
        start("dask_scheduler", "--port", "0", "--scheduler-file", note)
        wait_for(lambda: note.exists() and note.read_text().endswith("}"))
        address = json.loads(note.read_text())["address"]
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", home]
        workers = [start("dask_worker", address, *options) for _ in range(2)]
        yield address, {worker.pid: worker for worker in workers}


@pytest.mark.filterwarnings("ignore:the scheduler has no workers")
@pytest.mark.slow
def test_a_cluster_needs_no_shared_disk_and_outlives_a_worker(dask, tmp_path, monkeypatch):
    address, workers = dask
    mine, marker, killed = tmp_path / "mine", tmp_path / "stalled", []
    mine.mkdir()
    files = [mine / "cluster_rule.py", mine / "cluster_helper.py", chain_file(mine / "a.alb")]
    files[0].write_text(HEURISTIC.format(marker=str(marker)))
    files[1].write_text(HELPER)
    monkeypatch.chdir(mine)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def meddle(now):
        for file in files:
            file.unlink(missing_ok=True)
        if now.done >= 3 and not killed:
            wait_for(lambda: marker.exists() and marker.read_text())
            run, worker = map(int, marker.read_text().split())
            workers[worker].kill()
            killed.append(run)

    options = {"seeds": 8, "time_limit": 600, "scheduler": address, "progress": meddle}
    runs = bench("a.alb", "cluster_rule:rule", out="runs.csv", **options)

    assert runs.status.tolist() == ["feasible"] * 5 + ["crashed"] + ["feasible"] * 2
    assert sorted(row.seed for row in read_rows("runs.csv")) == list(range(8))
    assert sorted(worker.poll() is None for worker in workers.values()) == [False, True]
    wait_for(lambda: not is_running(killed[0]), 30)


def test_a_missing_extra_is_named(monkeypatch, tmp_path):
    monkeypatch.setattr(cluster, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"needs the package distributed.*\[cluster\]"):
        bench(chain_file(tmp_path / "a.alb"), "rpw", scheduler="unused")
