"""Two hands at a station, as a user meets them."""

from fractions import Fraction

import pyomo.core as pyo
import pytest

import linebalance as lb
from linebalance import InputError, Line, Task
from linebalance.benchmarks import curve, generate_line
from linebalance.formats.writing import write_result

SIDED = Line(
    [
        Task("a", 4, side="L"),
        Task("b", 3, ["a"], side="R"),
        Task("c", 2),
        Task("d", 1, side="both"),
    ],
    layout="two-sided",
    cycle_time=8,
)
TOGETHER = dict.fromkeys("abcd", 1)


@pytest.fixture(params=["two-sided", "cobots"])
def line(request, examples):
    return lb.read_line(examples / f"{request.param}.toml")


def written(folder, name, text):
    (folder / name).write_text(text, "utf-8")
    return folder / name


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_plan_reads_back_whole(line, suffix, tmp_path):
    result = lb.balance(line, method="rpw")
    write_result(result, path := tmp_path / f"plan.{suffix}")
    if suffix == "xlsx":
        result.workbook(path)
    checked = lb.check(line, path, method="rpw")
    assert checked.valid and checked.plan.plan == result.plan
    assert not any("gives no" in note for note in checked.notes)
    assert Line.from_dict(line.to_dict()) == line


def test_starts_in_sevenths_survive_a_file(tmp_path):
    times = [Task(n, Fraction(n + 1, 77), [n - 1] * bool(n)) for n in range(4)]
    line = Line(times, layout="two-sided", cycle_time=Fraction(10, 77))
    write_result(lb.balance(line, method="rpw"), tmp_path / "plan.csv")
    assert lb.check(line, tmp_path / "plan.csv", method="rpw").valid


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [
        (
            {"starts": {"b": 3}},
            "task b starts at 3 at station 1, before its predecessor a ends at 4",
        ),
        ({"starts": {"d": 6}}, "the right side of station 1 does tasks b and d at once"),
        ({"starts": {"d": 8}}, "station 1 has a schedule of 9, over the cycle time 8"),
        ({"sides": {"d": "left"}}, "task d has the side left, but must have both"),
    ],
)
def test_the_checker_names_what_a_schedule_breaks(changes, sentence):
    plan = {
        "assignment": TOGETHER,
        "sides": {"a": "left", "b": "right", "c": "right", "d": "both"} | changes.get("sides", {}),
        "starts": {"a": 0, "b": 4, "c": 0, "d": 7} | changes.get("starts", {}),
    }
    assert lb.check(SIDED, plan).violations == [sentence]


def test_the_cobots_are_counted():
    line = Line([Task(name, 9, cobot_time=4) for name in "ab"], cobots=1, cycle_time=5)
    plan = {"assignment": {"a": 1, "b": 2}, "modes": dict.fromkeys("ab", "cobot")}
    assert lb.check(line, plan).violations == ["the plan needs 2 cobots, but the line has 1"]
    assert lb.balance(line).conflict == ("the line has 1 cobot", "the cycle time must be at most 5")


def test_a_conflict_names_the_sides():
    line = Line([Task(name, 5, side="left") for name in "ab"], layout="two-sided")
    conflict = lb.balance(line, stations=1, cycle_time=6).conflict
    assert conflict[:2] == tuple(f"task {name} must be done on the left side" for name in "ab")


def test_a_users_heuristic_need_give_only_stations():
    result = lb.balance(SIDED, method=lambda line: TOGETHER)
    assert (result.status, result.operators, result.sides["b"]) == ("optimal", [2], "right")
    assert result.starts["b"] >= result.starts["a"] + 4


def test_the_largest_total_of_an_attribute_comes_by_trials():
    tasks = [Task(n, 5, attributes={"risk": risk}) for n, risk in enumerate((4, 3, 2, 1))]
    line = Line(tasks, layout="two-sided", minimize="max:risk")
    result = lb.balance(line, stations=2, cycle_time=5)
    assert (result.status, result.objective) == ("optimal", 5)


@pytest.mark.parametrize(
    "keys",
    [
        *({"then": name} for name in ("smooth", "idle", "cost")),
        {"max_operators": 2},
        {"max_moves": 1},
        {"models": {"A": 1}},
        {"method": "hoffmann"},
        {"method": "textbook"},
        {"formulation": "step"},
    ],
)
def test_what_does_not_combine_is_refused_by_name(line, keys):
    with pytest.raises(InputError, match=r"two-sided|cobots"):
        lb.balance(line, **keys)


def test_no_certificate_is_written(line, tmp_path):
    with pytest.raises(InputError, match=r"two-sided|cobots"):
        lb.balance(line, method="rpw").certificate(tmp_path / "proof.json")


def test_a_task_that_fits_in_no_way_is_named():
    tasks = [Task("a", 9, joint_time=5), Task("b", 9, cobot_time=7)]
    with pytest.raises(InputError, match=r"longer than the cycle time 6: task b takes 7$"):
        lb.balance(Line(tasks, cobots=1), cycle_time=6)
    capped = lb.balance(Line(tasks, cobots=1), stations=2, cycle_time=6)
    assert capped.notes == ("Task b cannot be done within the cycle time in any way.",)
    with pytest.raises(InputError, match="task a can only be done with a cobot"):
        lb.balance(Line([Task("a", cobot_time=3)]), cycle_time=6)


def test_a_table_gives_sides(tmp_path):
    rows = "Task,Time,Side\na,1,LH\nb,1,r\nc,1,E\nd,1,\ne,1,Both\nf,1,L/R\n"
    line = lb.read_line(written(tmp_path, "sides.csv", rows))
    assert [task.side for task in line.tasks] == [
        "left",
        "right",
        "either",
        "either",
        "both",
        "either",
    ]
    assert "--layout two-sided" in lb.balance(line, cycle_time=9, method="rpw").warnings[-1]
    odd = lb.read_line(written(tmp_path, "odd.csv", rows + "g,1,top\n"))
    with pytest.raises(
        InputError, match=r"odd.csv, (row|line) 8: task g has the unknown side 'top'"
    ):
        lb.balance(odd, cycle_time=9, layout="two-sided")


def test_a_table_gives_a_cobots_times(tmp_path):
    rows = "Task,Worker time (s),Cobot time (min),Joint time (s)\na,30,1,\nb,,0.5,-\nc,20,,12\n"
    line = lb.read_line(written(tmp_path, "cobots.csv", rows))
    times = [(task.time, task.cobot_time, task.joint_time) for task in line.tasks]
    assert times == [(30, 60, None), (None, 30, None), (20, None, 12)]
    alone = lb.read_line(written(tmp_path, "robots.csv", "Task,Robot time\na,3\nb,4\n"))
    assert [task.time for task in alone.tasks] == [3, 4]


def test_both_benchmark_formats_are_read(tmp_path):
    sided = "<number of tasks>\n2\n<mated-station number>\n3\n<task times>\n1 2\n2 3\n"
    line = lb.read_line(written(tmp_path, "a.txt", sided + "<task directions>\n1 L\n2 E\n<end>"))
    assert (line.layout, line.stations, line.tasks[0].side) == ("two-sided", 3, "left")
    helped = (
        "<number of tasks>\n2\n<number of stations>\n2\n<type of the robots>\n1\n<upper bound>\n9\n"
        "<number of robots>\n1\n<task times>\n1 4 99999 3\n2 5 8 10000\n<end>"
    )
    line = lb.read_line(written(tmp_path, "b.txt", helped))
    assert (line.cobots, [task.cobot_times for task in line.tasks]) == (1, [[3], [8]])
    with pytest.raises(InputError, match="2 types of robot"):
        lb.read_line(
            written(tmp_path, "c.txt", helped.replace("robots>\n1\n<up", "robots>\n2\n<up"))
        )


@pytest.mark.parametrize("keys", [{"layout": "two-sided"}, {"cobots": 2}])
def test_a_generated_line_has_a_plan(keys):
    line = generate_line(tasks=14, restrictions=0.3, volumes=True, pins=0.2, **keys)
    assert any(task.side != "either" or task.cobot_times for task in line.tasks)
    assert lb.balance(line, threads=1).status == "optimal"


def test_the_model_takes_a_users_row():
    model = lb.milp.line_model(SIDED, max_stations=3)
    model.add_component("late", pyo.Constraint(expr=model.x["c", 2] == 1))
    result = lb.milp.solve_model(model)
    assert (result.status, result.objective, result.sides["a"]) == ("optimal", 2, "left")


def test_the_timeline_has_two_rows_for_each_station_and_shows_the_waits():
    figure = lb.balance(SIDED).plot()
    assert [row.get_text() for row in figure.axes[0].get_yticklabels(minor=True)] == [
        "Left",
        "Right",
    ]
    assert "wait" in [text.get_text() for text in figure.legends[0].get_texts()]


def test_a_front_has_no_note_on_a_cycle_time_that_it_only_tried():
    line = Line([Task("a", 5), Task("b", 3), Task("c", 3)], layout="two-sided", stations=3)
    table = curve(line, between=("stations", "cycle_time"), threads=1)
    assert (list(table["cycle_time"]), table.attrs["notes"]) == ([6, 5], [])
