import pytest
from shown_lines import chain
from table_files import as_assignment, refusal, saved

from linebalance import check, read_line
from linebalance.core.balancing.plan import Plan
from linebalance.formats.plans.any_plan import as_plan
from linebalance.formats.writing import write_result
from linebalance.report import write_workbook

STATIONS = {"a": 1, "b": 1, "c": 2, "d": 2}
U_LINE = chain([6, 5, 5, 4], layout="u")
SHARED = chain([6, 5, 5, 4], max_operators=3)
STAFFED = chain([1, 2, 3, {"ann": 1}], workers=["ann", "bo"])
SETUPS = chain([1, 2, 3, 4], setups=[["a", "b", 2]])
PLAIN = chain([1, 2, 3, 4])
OWN = {"Réf": {n: n for n in "abcd"}, "Worker": dict.fromkeys("abcd", "cy"), "Order": {"a": 7}}


@pytest.mark.parametrize("own", [{}, OWN])
@pytest.mark.parametrize(
    ("line", "parts"),
    [
        (U_LINE, {"legs": {"a": "front", "b": "front", "c": "back", "d": "back"}}),
        (SHARED, {"operators": (3, 2)}),
        (STAFFED, {"workers": ("bo", "ann")}),
        (SETUPS, {"order": (("b", "a"), ("d", "c"))}),
        (chain([1, 2, 3, 4], {"current_station": [1, 2, 3, 3]}), {}),
    ],
)
def test_every_saved_form_reads_back_whole(tmp_path, line, parts, own):
    # The plan breaks the cycle time, so checking it needs no solve.
    line = line.replace(own_columns=own)
    result = check(line, {"assignment": STATIONS, **parts}, cycle_time=1).plan
    assert result.plan == Plan(STATIONS, **parts)
    for suffix in ("json", "csv", "xlsx"):
        write_result(result, tmp_path / f"plan.{suffix}")
    write_workbook(result, tmp_path / "book.xlsx")
    for form in (*tmp_path.iterdir(), result, result.to_dict(), result.to_frame(), result.plan):
        assert as_plan(form, result.line) == result.plan, form


def test_parts_that_are_not_the_ones_that_the_checker_would_choose(tmp_path):
    text = "Task,Station,Leg,Operators,Worker,Order\na,1,F,2,ANN,2\nb,1,Back,,,1\nc,3,exit,1,bo,1\n"
    path, at = saved(tmp_path, text), {"a": 1, "b": 1, "c": 3}
    staffed = STAFFED.replace(workers=["ann", "bo", "cy"])
    legs = {"a": "front", "b": "back", "c": "back"}
    assert as_plan(path, U_LINE) == Plan(at, legs=legs)
    assert as_plan(path, SHARED) == Plan(at, operators=(2, 1, 1))
    assert as_plan(path, staffed) == Plan(at, workers=("ann", "cy", "bo"))
    assert as_plan(path, SETUPS).order == (("b", "a"), (), ("c",))
    assert as_plan(path, PLAIN) == Plan(at)


def test_lists_give_the_order_and_names_the_workers(tmp_path):
    line, order = SETUPS, [["b", "a"], ["c", "d"]]
    table = saved(tmp_path, "station,tasks\n1,b a\n2,c d\n")
    for plan in (order, {"order": order}, dict(enumerate(order, 1)), table):
        assert as_plan(plan, line) == Plan(STATIONS, order=(("b", "a"), ("c", "d")))
    assert as_plan([set(tasks) for tasks in order], line) == Plan(STATIONS)
    for plan in (
        {"bo": ["a", "b"], "ann": ["c", "d"]},
        {"assignment": order, "workers": ["bo", "ann"]},
        {"assignment": STATIONS, "workers": {2: "ann", 1: "bo"}},
    ):
        assert as_plan(plan, STAFFED) == Plan(STATIONS, workers=("bo", "ann"))


def test_bad_parts(tmp_path):
    two = saved(tmp_path, "task,station,worker\na,1,ann\nb,1,bo\n")
    message = refusal(as_plan, two, STAFFED)
    assert "line 3: the plan gives station 1 both ann and bo" in message
    line = SHARED
    assert "whole number" in refusal(as_plan, {"assignment": STATIONS, "operators": [1.5]}, line)
    assert "must be a list" in refusal(as_plan, {"assignment": STATIONS, "operators": 3}, line)


@pytest.mark.parametrize(
    "names",
    [
        ["ST010", "ST020", "ST030"],
        ["ST005", "ST010", "ST015"],
        ["10", "20", "100"],
        ["0", "1", "2"],
        ["OP10", "OP10A", "OP20"],
        ["Press", "Weld", "Pack"],
        ["WS 1", "WS 2", "WS 3"],
    ],
)
def test_station_names_read_the_same_in_a_line_and_in_a_plan(tmp_path, names):
    rows = "".join(f"{task},5,{names[k]}\n" for task, k in zip("abcd", (0, 1, 1, 2), strict=True))
    path = saved(tmp_path, f"task,time,station\n{rows}")
    line = read_line(path)
    assert line.station_names == dict(enumerate(names, 1))
    assert as_assignment(path, line) == line.current_plan == {"a": 1, "b": 2, "c": 2, "d": 3}
    assert as_assignment({"a": 1, "b": 2}, line) == {"a": 1, "b": 2}


def test_a_plan_may_close_or_open_a_named_station(tmp_path):
    line = read_line(saved(tmp_path, "task,time,station\na,1,ST010\nb,1,ST020\nc,1,ST030\n"))
    closed = {"a": "ST010", "b": "st030", "c": "ST030"}
    assert as_assignment(closed, line) == {"a": 1, "b": 2, "c": 2}
    assert as_assignment(closed | {"b": "ST015"}, line) == {"a": 1, "b": 2, "c": 3}
    pinned = line.replace(station_accepts={3: ["b", "c"]})
    assert as_assignment(closed, pinned) == {"a": 1, "b": 3, "c": 3}
    assert "'Paint'" in refusal(as_assignment, closed | {"b": "Paint"}, line)


def test_new_stations_beside_todays_are_the_plan(tmp_path):
    line = PLAIN
    text = "Task,Station,Proposed station\na,1,1\nb,2,1\nc,3,2\nd,3,2\n"
    assert as_assignment(saved(tmp_path, text), line) == STATIONS
    unclear = saved(tmp_path, text.replace("Proposed station", "Workstation"))
    assert '"New station"' in refusal(as_assignment, unclear, line)
