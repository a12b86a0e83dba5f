from fractions import Fraction

import numpy as np
import pytest
from table_files import CSV, is_the_line, refusal, saved

from linebalance import Line, Mix, read_line
from linebalance.formats.documents.syntax import write_document
from linebalance.formats.problems import read_problem

EVERY_KEY = {
    "format": 1,
    "name": 'A "quoted"\nname \\ 线 \x7f 😀',
    "unit": "s",
    "cycle_time": 30.5,
    "stations": 4,
    "available_time": 1000,
    "models": {"A": 2, "B b": 3},
    "model_load": "each",
    "volume_limit": 0,
    "attribute_limits": {"power": 9},
    "together": [["a", "007"]],
    "apart": [["a", "c"]],
    "station_accepts": {"2": ["c"], "3": []},
    "tasks": [
        {"id": "a", "name": "Fit", "time": {"A": 0.1, "B b": 2}, "volume": {"A": 1}},
        {"id": "007", "time": 0, "predecessors": ["a"], "stations": [], "current_station": 1},
        {"id": "c", "time": 3, "volume": 2, "excluded_stations": [1], "attributes": {"power": 4}},
    ],
}
IN2 = "5\n5\n7.5\n4\n9\n2.25\n1,3\n1,4\n2,4\n3,4\n2,5\n4,5\n"
ALB = """<number of tasks>\n5\n<cycle time>\n12,5\n<order strength>\n0,5\n
<task times>\n1 5\n2:7,5\n3 4\n4 9\n5 2.25
<precedence relations>\n1,3\n1,4\n2,4\n3,4\n2,5\n4,5
<number of stations>\n3\n<linked tasks>\n1,3\n<incompatible tasks>\n2,5
<number of task attributes>\n2\n<task attribute values>\n1,1:4\n1,2:6\n3,2:1
<attribute bounds per station>\n1:10\n2:8\n<tasks excluded from station>\n4:1,2
<end>\n<anything> at all
"""


@pytest.mark.parametrize("name", ["line.toml", "line.json"])
def test_every_key_survives_a_round_trip(tmp_path, name):
    line = Line.from_dict(EVERY_KEY)
    assert line.to_dict() == EVERY_KEY
    write_document(line.to_dict(), tmp_path / name)
    assert read_line(tmp_path / name) == line
    assert read_line((tmp_path / name).rename(tmp_path / "no-suffix")) == line


def test_python_values_are_welcome():
    tasks = (
        {"id": np.int64(1), "time": Fraction(1, 3)},
        {"id": 2, "time": 1, "predecessors": (1,)},
    )
    line = Line.from_dict({"tasks": tasks, "station_accepts": {1: {1}}, "cycle_time": None})
    assert (line.tasks[0].time, line.tasks[1].predecessors) == (Fraction(1, 3), ("1",))


@pytest.mark.parametrize(
    ("name", "text", "mentions"),
    [
        ("a.toml", '[[tasks]]\nid = "a"\ntime = 1\n\n[[tasks]]\nid = "b"', ["line 5", "missing"]),
        ("a.toml", 'name = "{["\ntasks = [ # {\n{id=1, time=1},\n{id=2, time=-1}]', ["line 4"]),
        ("a.json", '{"models": {},\n"tasks": [\n{"id": 1, "time": {}}]}', ["line 3", "missing"]),
        ("a.toml", "[[tasks]]\nid = 1\ntimes = 1", ["line 1", "'times'", "mean 'time'"]),
        ("a.toml", "\ncycletime = 3\ntasks = []", ["line 2", "mean 'cycle_time'"]),
        ("a.toml", '[[tasks]]\nid = 1\ntime = 1\npredecessors = "ab"', ["predecessors", "a list"]),
        ("a.toml", "[[tasks]]\nid = 1.10\ntime = 1", ["quotes"]),
        ("a.toml", "[[tasks]]\nid = 1\ntime = true", ["not a number"]),
        ("a.toml", "[[tasks]]\nid = 1\ntime = 1\ncycle_time = 5", ["above the first"]),
        ("a.toml", "format = 2\nrobots = 3", ["format 2", "newer"]),
        ("a.toml", 'name = "a"\ntasks = [', ["not valid TOML"]),
        ("a.toml", 'name = "a"', ["'tasks' is missing"]),
        ("a.json", '{"tasks": [],\n"tasks": []}', ["twice"]),
        ("a.json", '{"tasks":\n[,]}', ["line 2", "not valid JSON"]),
        ("a.json", '{"tasks": [{"id": "\\ud800", "time": 1}]}', ["Unicode"]),
        ("a.json", '{"tasks": ' + "[" * 10**5, ["nested"]),
        ("a.in2", IN2.replace("5\n5\n", "6\n5\n"), ["line 7", "time of task 6"]),
        ("a.in2", IN2.replace("5\n5\n", "4\n5\n"), ["line 6", "expected an arc"]),
        ("a.in2", IN2.replace("3,4", "oops"), ["line 10", "oops"]),
        ("a.in2", IN2 + "5,6", ["line 13", "unknown task 6"]),
        ("a.in2", "20000\n1\n", ["10,000"]),
        ("a.alb", ALB.replace("<linked tasks>", "<setup times>"), ["<setup times>", "line 23"]),
        ("a.alb", ALB.replace("3 4\n", ""), ["is 5", "has 4"]),
        ("a.alb", ALB.replace("4,5", "4,6"), ["line 20", "unknown task 6"]),
    ],
)
def test_bad_files_are_refused_with_place_and_cause(tmp_path, name, text, mentions):
    message = refusal(read_line, saved(tmp_path, text, name))
    assert all(part in message for part in [name, *mentions]), message


@pytest.mark.parametrize("name", ["a.IN2", "a.txt"])
@pytest.mark.parametrize("ending", [b"", b"-1,-1\r\n1,2 f\x81r Lutz\x1a", b"\nBowman (1960)"])
def test_in2(tmp_path, name, ending):
    assert is_the_line(read_line(saved(tmp_path, IN2.encode() + ending, name)))


@pytest.mark.parametrize(("name", "encoding"), [("a.alb", "utf-8-sig"), ("a.txt", "utf-16")])
def test_every_alb_tag(tmp_path, name, encoding):
    line = read_line(saved(tmp_path, ALB, name, encoding))
    assert is_the_line(line)
    assert (line.cycle_time, line.stations) == (12.5, 3)
    assert (line.together, line.apart) == ((("1", "3"),), (("2", "5"),))
    assert line.attribute_limits == {"1": 10, "2": 8}
    assert [task.attributes for task in line.tasks[:3]] == [{"1": 4, "2": 6}, {}, {"2": 1}]
    assert line.tasks[3].excluded_stations == (1, 2)


def test_an_alb_file_without_its_end_says_so(tmp_path):
    assert "cut short" in read_line(saved(tmp_path, ALB.partition("3,4")[0], "a.alb")).reading


def test_table_options_are_not_ignored_on_other_files(tmp_path):
    assert "--workers" in refusal(read_line, saved(tmp_path, IN2, "a.in2"), workers="all")


def test_a_problem_is_a_line_or_a_mix_by_its_content(tmp_path):
    mix = 'launch_interval = 5\nstation_lengths = [6]\nmodels = [{id="A", demand=1, times=[5]}]'
    assert isinstance(read_problem(saved(tmp_path, mix, "a.toml"), precedence=None), Mix)
    assert "sequencing" in refusal(read_line, tmp_path / "a.toml")
    assert is_the_line(read_problem(saved(tmp_path, CSV), boundaries=None))
    assert "--boundaries" in refusal(read_problem, tmp_path / "line.csv", boundaries="open")
    assert isinstance(read_problem(saved(tmp_path, "Model,Qty,Task,Time\nA,1,a,5\n")), Line)
    table = saved(tmp_path, "Model,Demand,Station 1,Station 2\nA,1,5,4\nB,2,3,6\n")
    assert isinstance(read_problem(table, launch_interval=5, station_lengths=[6, 6]), Mix)
