"""Each model may have its own precedence diagram. They are merged."""

from fractions import Fraction

from table_files import hints, refusal, saved, workbook

from linebalance import read_line

HEADER = ["Task", "Name", "Time (s)", "Predecessors", "Station"]
SMALL = [HEADER, ["a", "Cut", 4, "", "ST10"], ["c", "Box", 6, "a", "ST30"]]
LARGE = [HEADER, ["a", "Cut", 8, "", "ST10"], ["b", "Sew", 12, "a", "ST20"], ["c", "", 6, "b", ""]]
DEMANDS = "Small=3,Large=1"


def test_a_sheet_for_each_model(tmp_path):
    path = workbook(tmp_path, {"Model Small": SMALL, "large": LARGE})
    line = read_line(path, models=DEMANDS)
    assert line.mean_times == {"a": 5, "b": 3, "c": 6}
    assert {t.id: t.predecessors for t in line.tasks} == {"a": (), "b": ("a",), "c": ("a", "b")}
    assert (line.current_plan, line.warnings) == ({"a": 1, "b": 2, "c": 3}, ())
    assert read_line(path, **hints(refusal(read_line, path))[1]).mean_times["b"] == 6
    assert "Huge" in refusal(read_line, path, models=f"{DEMANDS},Huge=1")


def test_sheets_that_disagree(tmp_path):
    def read(*rows, header=HEADER, **more):
        sheets = {"Small": [header, *rows], "Large": LARGE, **more}
        return read_line(workbook(tmp_path, sheets), models=DEMANDS)

    message = refusal(read, ["c", "", 6], ["a", "", 4, "c"])
    assert "model Small has task c before a" in message
    assert "model Large has task" in message
    assert "current station of task a" in refusal(read, ["a", "", 4, "", "ST20"])
    assert "differently" in read(["a", "Glue", 4]).warnings[0]
    assert "no precedence" in read(["a", "", 4], ["c", "", 6]).warnings[0]
    assert "Spare" in read(["a", "", 4], Spare=SMALL).warnings[0]
    minutes = read(["a", 0.5], header=["Task", "Time (min)"])
    assert (minutes.unit, minutes.tasks[0].time["Small"]) == ("s", Fraction(30))
    shared = read(["d", "", 1], Precedence=[["From", "To"], ["c", "d"]])
    assert shared.tasks[0].predecessors == ("c",)


def test_one_table_with_a_diagram_for_each_model(tmp_path):
    times = [["Task", "Time Small", "Time Large"], ["a", 1, 2], ["b", 3, 4], ["c", 5, 6]]

    def read(*large):
        sheets = {
            "Tasks": times,
            "Small": [["From", "To"], "ab"],
            "Large": [["From", "To"], *large],
        }
        rows = {name: [list(row) for row in sheet] for name, sheet in sheets.items()}
        return read_line(workbook(tmp_path, rows), models=DEMANDS)

    assert [task.predecessors for task in read("bc").tasks] == [(), ("a",), ("b",)]
    assert "model Large has task b before" in refusal(read, "bc", "ca")
    columns = "Task,Small,Large,Pred Small,Pred Large\na,1,2,,b\nb,3,4,a,\n"
    assert "model Large" in refusal(read_line, saved(tmp_path, columns), models=DEMANDS)
