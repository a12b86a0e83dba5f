import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from linebalance.core.runtime import jobs

JOBS = ("child_jobs",)
SUPPORT = Path(__file__).parents[2] / "support"
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def assert_gone(pids):
    def running(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    patience = time.monotonic() + 60
    while any(map(running, pids)) and time.monotonic() < patience:
        time.sleep(0.01)
    assert pids and not any(map(running, pids))


def script(folder, body):
    """An unguarded script, beside files named like modules that the child needs."""
    for name in ("heuristics", "child_jobs"):
        (folder / f"{name}.py").write_text("raise SystemExit('the wrong module')")
    head = f"import sys; sys.path.append({str(SUPPORT)!r})\n"
    head += "from linebalance.core.runtime import jobs\n"
    (folder / "main.py").write_text(head + body)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "main.py"], cwd=folder, **pipes)


def test_messages_stream_and_the_child_is_reused(capfd):
    jobs.start_ahead(JOBS)
    seen = []
    pid = jobs.call(JOBS, "child_jobs:count", 3, receive=seen.append)
    assert seen == [0, 1, 2]
    assert jobs.call(JOBS, "child_jobs:count", 0) == pid != os.getpid()
    assert capfd.readouterr() == ("", "")


def test_large_messages_and_several_threads():
    values = [bytes([n]) * 3_000_000 for n in range(3)]
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda v: jobs.call(JOBS, "child_jobs:echo", v), values)) == values


def test_errors_and_crashes_reach_the_caller():
    with pytest.raises(ValueError, match="no good"):
        jobs.call(JOBS, "child_jobs:fail")
    with pytest.raises(jobs.Crashed, match="code 3"):
        jobs.call(JOBS, "child_jobs:die")
    with pytest.raises(ModuleNotFoundError):
        jobs.call(("no_such_module",), "child_jobs:echo", 1)
    assert jobs.call(JOBS, "child_jobs:echo", 1) == 1


def test_a_job_that_heeds_its_cancellation_keeps_the_child(monkeypatch):
    monkeypatch.setattr("linebalance.core.runtime.process._GRACE", 60)
    seen = []
    job = "child_jobs:until_cancelled"
    assert jobs.call(JOBS, job, receive=seen.append, stop=lambda: bool(seen)) == "cancelled"
    assert [jobs.call(JOBS, "child_jobs:count", 0)] == seen


@posix
def test_a_job_that_overruns_is_killed_with_its_children():
    pids = []
    with pytest.raises(jobs.Stopped):
        jobs.call(JOBS, "child_jobs:hang", receive=pids.extend, stop=lambda: bool(pids))
    assert_gone(pids)


@posix
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_no_process_outlives_its_parent(tmp_path, ending):
    body = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "jobs.call((), 'child_jobs:hang', receive=lambda pids: print(*pids, flush=True))"
    )
    with script(tmp_path, body) as parent:
        pids = list(map(int, parent.stdout.readline().split()))
        assert os.getpgid(pids[0]) != os.getpgid(parent.pid)  # out of the terminal's reach
        parent.send_signal(getattr(signal, ending))
    assert_gone(pids)


@posix
def test_an_idle_child_ends_at_exit_and_a_fork_gets_its_own(tmp_path):
    body = (
        "import os\n"
        "def show(): print(jobs.call((), 'child_jobs:count', 0), flush=True)\n"
        "show()\n"
        "if os.fork() == 0: show(); sys.exit()\n"
        "os.wait(); show()"
    )
    out, _ = script(tmp_path, body).communicate()
    first, forked, again = map(int, out.split())
    assert first == again != forked
    assert_gone([first, forked])


@posix
def test_on_windows_too_a_killed_job_takes_its_solver_along(monkeypatch):
    pids, child = [], jobs.Child(JOBS)
    monkeypatch.setattr("linebalance.core.runtime.process.sys", SimpleNamespace(platform="win32"))
    with pytest.raises(jobs.Stopped):
        child.call("child_jobs:hang", receive=pids.extend, stop=lambda: bool(pids))
    assert_gone(pids)
