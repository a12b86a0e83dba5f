import pytest
from table_files import as_assignment

import linebalance as lb
from linebalance.formats.plans.any_plan import as_sequence

TIMES = "task,time\n1,4\n2,5\n3,6\n"


@pytest.fixture
def file(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write


@pytest.mark.parametrize("none", ["-1", "set()"])
def test_a_programs_empty_list_is_no_predecessor(file, none):
    line = lb.read_line(file("t.csv", f"task,time,predecessors\n0,4,{none}\n1,5,0\n"))
    assert [task.predecessors for task in line.tasks] == [(), ("0",)]


@pytest.mark.parametrize("arcs", ["1-3\n2-3\n", "1 - 3\n2 - 3\n"])
def test_a_dash_alone_on_a_line_of_arcs_joins_a_pair(file, arcs):
    line = lb.read_line(file("t.csv", TIMES), precedence=file("arcs.txt", arcs))
    assert [task.predecessors for task in line.tasks] == [(), (), ("1", "2")]


@pytest.mark.parametrize("tasks", ["Vorgänge", "Operaciones", "Jobs"])
def test_a_plan_may_list_tasks_under_a_plural(file, tasks):
    plan = file("plan.csv", f"Station;{tasks}\n1;1, 2\n2;3\n")
    assert as_assignment(plan, lb.read_line(file("t.csv", TIMES))) == {"1": 1, "2": 1, "3": 2}


def test_a_plan_may_be_pairs_of_task_and_station(file):
    line, plan = lb.read_line(file("t.csv", TIMES)), {"1": 1, "2": 1, "3": 2}
    assert as_assignment(plan.items(), line) == as_assignment([[1, 2], [3]], line) == plan


def test_a_result_of_the_other_kind_is_called_so():
    with pytest.raises(lb.InputError, match="holds no sequence, only the assignment"):
        as_sequence({"status": "optimal", "assignment": {"1": 1}})
