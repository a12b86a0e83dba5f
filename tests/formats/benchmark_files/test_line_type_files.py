import pytest
from table_files import refusal, saved

from linebalance import read_line

TASKS = "<number of tasks>\n2\n<cycle time>\n9\n<precedence relations>\n1,2\n"
SETUPS = f"{TASKS}<task times>\n1 4\n2 5\n<setup times forward>\n1,2:3\n"
UNCERTAIN = f"{TASKS}<z_alpha>\n1.5\n<task times>\n1 4 0.25\n2 5 0\n<end>\n"
WORKERS = "2\r\n4 Inf\r\n5 6\r\n1 2\r\n-1 -1\r\n"


def test_setups(tmp_path):
    line = read_line(
        saved(tmp_path, f"{SETUPS}<setup times backward>\n2,1:1\n2,2:2\n<end>", "a.alb")
    )
    assert line.setups == (("1", "2", 3),)
    assert line.backward_setups == (("2", "1", 1), ("2", "2", 2))


def test_uncertain_times(tmp_path):
    line = read_line(saved(tmp_path, UNCERTAIN, "a.txt"))
    assert (line.safety_factor, [task.variance for task in line.tasks]) == (1.5, [0.25, 0])


@pytest.mark.parametrize("name", ["17", "a.txt", "a.dat"])
def test_workers(tmp_path, name):
    first, second = read_line(saved(tmp_path, WORKERS, name)).tasks
    assert (first.worker_times, second.worker_times) == ({"1": 4}, {"1": 5, "2": 6})
    assert second.predecessors == ("1",)


@pytest.mark.parametrize(
    ("text", "mention"),
    [
        (f"{SETUPS}1,3:1\n", "line 12: the unknown task 3"),
        (UNCERTAIN.replace("2 5 0", "2 5"), "task 2 has no variance"),
        (WORKERS.replace("4 Inf", "Inf Inf"), "line 2: no worker can do task 1"),
        (WORKERS.replace("5 6", "5"), "task 2 has 1 time for 2 workers"),
        ("4\n1 12\n2 24\n3 42\n4 6\n1 2\n", "counts the tasks"),
    ],
)
def test_bad_files(tmp_path, text, mention):
    assert mention in refusal(read_line, saved(tmp_path, text, "a.txt"))
