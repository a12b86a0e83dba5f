"""Small problems and rows for the tests of campaigns."""

import time
from pathlib import Path

from linebalance import Line, Task
from linebalance.benchmarks.campaign.rows import Row

SETTINGS = {
    "time_limit": 10.0,
    "threads": 1,
    "solver": "highs",
    "warm_start": True,
    "smooth": False,
    "memory_limit": 2048.0,
}


def chain(size=4):
    """Tasks of 5 in a row at a cycle time of 10: two to a station at best."""
    tasks = (Task(f"t{i}", 5, (f"t{i - 1}",) if i else ()) for i in range(size))
    return Line(tuple(tasks), cycle_time=10)


def chain_file(path, size=4):
    times = "".join(f"{i} 5\n" for i in range(1, size + 1))
    arcs = "".join(f"{i},{i + 1}\n" for i in range(1, size))
    head = f"<number of tasks>\n{size}\n<cycle time>\n10\n"
    path.write_text(f"{head}<task times>\n{times}<precedence relations>\n{arcs}<end>\n")
    return path


def row(method="a", file="p", seed=0, **columns):
    return Row(file=file, method=method, seed=seed, **SETTINGS | columns)


def wait_for(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


def is_running(pid):
    """On Linux, whether a process exists and is no zombie."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False
