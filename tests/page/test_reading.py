"""Getting in: the table as it was read, and mending a refusal."""

import pytest

from linebalance.core.balancing.rules.table import LINE_KEYS
from linebalance.page import form

STUDY = "Time study,,\nTask,Time,Predecessors\na,3,\nb,{b},a\nc,5,{c}\nTotal,12,\n"


def times(described):
    return {task["id"]: task["time"] for task in described["tasks"]}


def test_the_grid_has_each_columns_role_and_the_skipped_rows(visitor):
    question = visitor.question("line.csv", STUDY.format(b=4, c="b"))
    reading = visitor.call("question", question)["reading"]
    assert [each["role"] for each in reading["columns"]] == ["task", "time", "predecessors"]
    assert [row["kind"] for row in reading["rows"]] == ["skipped", *["read"] * 3, "skipped"]


def test_a_refused_table_is_shown_and_mended_cell_by_cell(visitor):
    question = visitor.question("line.csv", STUDY.format(b="four", c="z"))
    for place, column, text in [("line 4", 1, "4"), ("line 5", 2, "a, b")]:
        described = visitor.call("question", question)
        assert f"{place}:" in described["refusal"] and described["start"] is None
        (row,) = (row for row in described["reading"]["rows"] if row["place"] == place)
        edit = {"row": row["key"], "column": column, "text": text}
        question["source"].setdefault("edits", []).append(edit)
    described = visitor.call("question", question)
    assert times(described) == {"a": "3", "b": "4", "c": "5"}
    assert described["tasks"][2]["predecessors"] == ["a", "b"]


def test_a_table_that_is_not_found_is_mended_by_its_roles(visitor):
    question = visitor.question("line.csv", "Foo,Bar\na,3\nb,4\n")
    refused = visitor.call("question", question)
    assert refused["refusal"] and len(refused["reading"]["columns"]) == 2
    question["source"]["columns"] = {"task": "1", "time": "2", "unit": "s", "decimal": ""}
    assert times(visitor.call("question", question)) == {"a": "3 s", "b": "4 s"}


def test_a_row_can_be_left_out_and_precedence_come_from_an_upload(visitor):
    arcs = visitor.upload("arcs.csv", "from,to\nb,a\n").json()["file"]
    options = {"precedence": f"upload:{arcs}"}
    question = visitor.question("l.csv", "Task,Time\na,3\nb,4\nc,?\n", options=options)
    question["source"]["left_out"] = [
        visitor.call("question", question)["reading"]["rows"][2]["key"]
    ]
    tasks = visitor.call("question", question)["tasks"]
    assert {task["id"]: task["predecessors"] for task in tasks} == {"a": ["b"], "b": []}


def test_a_problem_files_times_and_predecessors_can_be_edited(visitor):
    edits = [{"row": "1", "column": 2, "text": "13.5"}, {"row": "2", "column": 3, "text": "1"}]
    first, second, *_ = visitor.call("question", visitor.example("instrument.toml", edits=edits))[
        "tasks"
    ]
    assert (first["time"], second["predecessors"]) == ("13.5 s", ["1"])
    circle = visitor.example("instrument.toml", edits=[{"row": "1", "column": 3, "text": "12"}])
    refused = visitor.call("question", circle)
    assert refused["refusal"] and refused["reading"]["rows"][0]["cells"][3] == "12"


def test_a_table_of_models_is_mended_in_the_form(visitor):
    question = visitor.question("day.csv", "Model,Demand,S1,S2\nA,2,5,6\nB,1,7,4\n")
    refused = visitor.call("question", question)
    assert "--launch-interval" in refused["refusal"] and refused["form"]["goal"]
    question["keys"] = {"launch_interval": "6", "station_lengths": "7"}
    assert visitor.call("question", question)["start"] == {"sequence": ["A", "A", "B"]}


def test_the_form_has_every_key_that_has_a_flag(visitor):
    groups = visitor.call("question", visitor.example("instrument.toml"))["form"].values()
    fields = {field["name"] for group in groups for field in group}
    assert {key.name for key in LINE_KEYS if key.help} <= fields


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("together", [["a", "b"], ["c", "d e"]]),
        ("attribute_limits", {"risk": "5", "heat": "2.5"}),
        ("station_accepts", {"1": ["a", "b"], "2": []}),
        ("stations", 4),
    ],
)
def test_a_keys_text_reads_back(name, value):
    assert form.from_text(form.LINE_FIELDS[name], form.as_text(value)) == value


@pytest.mark.parametrize(
    ("keys", "asked", "refusal"),
    [
        ({"cycle_time": "1:10", "stations": ""}, "fewest stations for a cycle time of 70 s", ""),
        ({"rate": "60/h"}, "at most 60 s", ""),
        ({"stations": ""}, "", ""),
        ({"stations": "many"}, "", "many"),
        ({"cycle_time": "10", "stations": ""}, "", "longer than the cycle time"),
        ({"minimize": "moves"}, "", "--minimize moves"),
        ({"attribute_limits": "risk"}, "", "name=5"),
    ],
)
def test_the_forms_keys_replace_the_files_and_a_refused_line_is_still_drawn(
    visitor, keys, asked, refusal
):
    question = visitor.example("instrument.toml", keys)
    described = visitor.call("question", question)
    assert asked in described["asked"] and bool(asked) == bool(described["asked"])
    assert refusal in described["refusal"] and bool(refusal) == bool(described["refusal"])
    if not asked:
        plan = {"stations": [[task["id"] for task in described["tasks"]]]}
        board = visitor.call("board", {"question": question, "plan": plan})
        assert board["stations"][0]["load"] == "240" and board["status"] in ("unknown", "invalid")
