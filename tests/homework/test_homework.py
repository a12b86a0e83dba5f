import csv
import json
import re

import openpyxl
import pytest
from brute_force import brute_force
from command_line import run

import linebalance as lb
from linebalance.homework import exercises, mark, set_homework
from linebalance.homework.roster import file_stem, students_of

NAMES = ["Ann Lee", "Bo", "=1+1", "007", "Müller, Jörg", "../up", "</script><b>", "Cy", "Di Jr."]


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}


def problem(folder, name):
    return lb.read_line(folder / "problems" / f"{file_stem(name)}.toml")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    place = tmp_path_factory.mktemp("homework")
    (place / "class.txt").write_text("\n".join(NAMES), "utf-8")
    asked = ("--students", place / "class.txt", "--tasks", 8, "--beat", "lcr,rpw,mft", "--seed", 3)
    assert run("homework", *asked, "--out", place / "set").code == 0
    return place / "set"


def test_the_lines_differ_and_the_rules_miss_one_optimum(folder):
    rows = list(csv.DictReader((folder / "key.csv").read_text("utf-8-sig").splitlines()))
    assert list(rows[0]) == ["student", "optimum", "lcr", "rpw", "mft"]
    assert [row["student"] for row in rows] == [n if n != "=1+1" else "'=1+1" for n in NAMES]
    lines = [problem(folder, name) for name in NAMES]
    assert len({repr(line.tasks) for line in lines}) == len(NAMES)
    assert len({sum(line.mean_times.values()) for line in lines}) == 1
    for line, row in zip(lines, rows, strict=True):
        assert brute_force(line, line.cycle_time).objective == int(row["optimum"]) == 3
        for rule in ("lcr", "rpw", "mft"):
            assert lb.balance(line, method=rule).stations == int(row[rule]) > 3
    key = (folder / "key.html").read_text("utf-8")
    assert key.count("so 3 stations are needed") == key.count("An optimal plan<") == len(NAMES)
    assert "<b>" not in key


def test_equal_seeds_give_equal_files_and_a_latecomer_changes_no_sheet(folder, tmp_path):
    asked = {"tasks": 8, "beat": ["lcr", "rpw", "mft"]}
    set_homework(NAMES, tmp_path / "same", seed=3, **asked)
    assert contents(tmp_path / "same") == contents(folder)
    set_homework(NAMES[:2], tmp_path / "fewer", seed=3, **asked)
    assert contents(tmp_path / "fewer" / "sheets").items() < contents(folder / "sheets").items()
    set_homework(NAMES[:1], tmp_path / "other", seed=4, **asked)
    assert problem(tmp_path / "other", NAMES[0]).tasks != problem(folder, NAMES[0]).tasks


def test_a_sheet_holds_only_the_problem(folder):
    for name in NAMES:
        sheet = (folder / "sheets" / f"{file_stem(name)}.html").read_text("utf-8")
        data = json.loads(re.search(r'id="problem">(.*?)</script>', sheet)[1])
        assert data.keys() == {"student", "file", "cycle", "unit", "tasks", "layout"}
        assert data["student"] == name and "<b>" not in sheet and "://" not in sheet
        times = {task["id"]: task["time"] for task in data["tasks"]}
        as_drawn = [node["id"] for node in sorted(data["layout"]["nodes"], key=lambda n: n["at"])]
        for order in (list(times), as_drawn):
            loads = [0]
            for task in order:
                if loads[-1] + times[task] > data["cycle"]:
                    loads.append(0)
                loads[-1] += times[task]
            assert len(loads) > 3


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (("--order-strength", 1), "too few problems.*a lower --order-strength"),
        (("--tasks", 2), "too few problems.*more --tasks"),
        (("--beat", "auto"), "'auto' is no priority rule"),
        (("--students", 0), "from 1 to 1,000 students"),
    ],
)
def test_impossible_options_say_what_to_change(tmp_path, monkeypatch, flags, said):
    monkeypatch.setattr(exercises, "_FIRST_DRAWS", 30)
    outcome = run("homework", "--students", 3, *flags, "--out", tmp_path / "set")
    assert outcome.code == 2 and re.search(said, outcome.err)
    assert not (tmp_path / "set").exists()


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Ann\n007\n", ["Ann", "007"]),
        ("Ann Lee\nBo Wu\n", ["Ann Lee", "Bo Wu"]),
        ("Name\nAnn Lee\nBo Wu\n", ["Ann Lee", "Bo Wu"]),
        ('ID,Name\n1,"Lee, Ann"\n2,Bo\n', ["Lee, Ann", "Bo"]),
        ("Surname;First name\nLee;Ann\n", ["Ann Lee"]),
    ],
)
def test_a_class_list_is_read(tmp_path, text, names):
    (tmp_path / "class.csv").write_text(text)
    assert students_of(tmp_path / "class.csv") == names


def test_two_students_cannot_share_a_file():
    with pytest.raises(lb.InputError, match="Ann and ann are alike"):
        students_of(["Ann", "ann"])


def test_every_hand_in_gets_a_row(folder, tmp_path):
    def solved(name, method="auto"):
        return lb.balance(problem(folder, name), method=method)

    (handins := tmp_path / "handins").mkdir()
    solved("Ann Lee").to_frame().to_csv(handins / "ann_lee (1).csv", index=False)
    solved("Bo", "rpw").workbook(handins / "Bo.xlsx")
    (handins / "=1+1.json").write_text(json.dumps(dict.fromkeys("12345678", 1)))
    (handins / "007.xlsx").write_bytes(b"PK\x03\x04 cut short")
    (handins / "Müller, Jörg.json").write_text("")
    (handins / "Di Jr..html").write_text("<html>")
    signed = {"student": "Cy", "assignment": solved("Cy").assignment}
    (handins / "homework.json").write_text(json.dumps(signed))
    (handins / ".DS_Store").write_text("litter")

    assert run("mark", folder, handins, "--out", handins / "marks.xlsx").code == 0
    header, *rows = openpyxl.load_workbook(handins / "marks.xlsx").active.iter_rows()
    assert [c.value for c in header] == [
        "student",
        "valid",
        "objective",
        "optimum",
        "gap",
        "remarks",
    ]
    assert [(row[0].value, row[0].data_type) for row in rows] == [
        (name, "s") for name in (*NAMES, "homework")
    ]
    marks = mark(folder, handins, handins / "marks.xlsx").set_index("student")
    assert marks.loc["Ann Lee"].tolist() == [True, 3, 3, 0, "Optimal."]
    assert marks.loc["Bo"].tolist()[:4] == [True, 4, 3, 0.25]
    assert marks["valid"].sum() == 2 and len(marks) == len(NAMES) + 1
    reasons = {
        "=1+1": "Invalid: station 1 has load",
        "007": "Unreadable: 007.xlsx",
        "Müller, Jörg": "the file is empty",
        "../up": "Missing",
        "Cy": "Is it homework.json?",
        "Di Jr.": "holds no plan",
        "homework": "If it is from Cy, rename it Cy.json",
    }
    assert [name for name, said in reasons.items() if said not in marks["remarks"][name]] == []
