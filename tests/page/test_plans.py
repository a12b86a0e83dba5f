"""Judging plans, solving, and getting out."""

import json
import pickle
import shlex
from urllib.parse import unquote

import pytest

import linebalance as lb
from linebalance.cli.app import main
from linebalance.page.solving import unshared

TABLE = "Task,Time (s),Predecessors,Station\na,3,,ST1\nb,4,a,ST1\nc,5,a,ST1\nd,2,b,ST2\n"


def small(visitor, pins=None, **keys):
    return visitor.question("line.csv", TABLE, keys or {"cycle_time": "7"}, pins)


def test_violations_say_where_they_are(visitor):
    board = visitor.board(small(visitor), {"stations": [["b", "c"], ["a"]]})
    found = [(each["arc"], each["stations"]) for each in board["violations"]]
    assert found == [(["a", "b"], []), (["a", "c"], []), (None, [1])]
    assert (board["status"], board["unplaced"]) == ("invalid", ["d"])


def test_a_plan_is_proven_best_only_where_it_meets_its_own_questions_bound(visitor):
    two, three = {"stations": [["a", "b"], ["c", "d"]]}, {"stations": [["a"], ["b"], ["c", "d"]]}
    assert visitor.board(small(visitor), two)["status"] == "optimal"
    worse = visitor.board(small(visitor), three)
    assert worse["status"] == "feasible" and "33.33%" in worse["verdict"][0]
    found = visitor.solved(small(visitor))
    assert visitor.board(small(visitor), found)["status"] == "optimal"
    outdated = visitor.board(small(visitor, cycle_time="14"), found)
    assert outdated["status"] == "feasible" and "earlier question" in outdated["remarks"][0]


def test_the_checker_says_where_a_task_may_go(visitor):
    stations = [["a"], ["c"], ["b"], ["d"], []]
    joined = {k: [*tasks, "b"] for k, tasks in enumerate(stations, 1) if k != 3}
    request = {"question": small(visitor), "plan": {"stations": stations}, "joined": joined}
    found = visitor.call("places", request | {"task": "b"})
    assert found == {"1": "fits", "2": "full", "4": "fits", "5": "breaks"}


def test_a_conflict_names_its_tasks(visitor):
    question = small(visitor, {"b": 1, "c": 1})
    board = visitor.board(question, visitor.solved(question))
    assert board["status"] == "infeasible"
    assert {"b", "c"} <= {task for each in board["conflict"] for task in each["tasks"]}


def test_a_pin_on_a_line_with_no_plan_for_today_restricts_the_task(visitor):
    plan = visitor.solved(visitor.example("instrument.toml", pins={"1": 2}))
    assert "1" in plan["stations"][1]


@pytest.mark.parametrize(
    "name",
    [
        "u-line",
        "shared-stations",
        "machines",
        "uncertain",
        "workers",
        "setups",
        "two-sided",
        "cobots",
        "dashboard",
    ],
)
def test_every_line_type_is_solved_and_its_plan_can_be_taken_over(visitor, examples, name):
    question = visitor.example(f"{name}.toml")
    plan = visitor.solved(question, method="rpw")
    expected = lb.balance(lb.read_line(examples / f"{name}.toml"), method="rpw")
    for given in (plan, plan | {"solve": ""}):
        board = visitor.call("board", {"question": question, "plan": given})
        assert [float(each["load"]) for each in board["stations"]] == pytest.approx(
            expected.loads, abs=0.01
        )
        assert board["violations"] == [] and board["status"] in ("optimal", "feasible")
    for stations in (plan["stations"], plan["stations"][:1], [[]]):
        board = visitor.call("board", {"question": question, "plan": {"stations": stations}})
        assert board["violations"] == []


def test_stop_keeps_the_best_plan_so_far(visitor):
    # Only an exact method can prove this line's best plan, so this one would go on.
    question = visitor.example("machines.toml", {"cycle_time": "69"})
    settings = {"method": "comsoal", "time_limit": 600}
    solve = visitor.call("solve", {"question": question, "settings": settings})["id"]
    live = visitor.wait(solve, until=lambda progress: progress["solve"]["plan"].get("stations"))
    assert live["running"]
    visitor.call("stop")
    stopped = visitor.wait(solve)
    assert (
        stopped["state"].startswith("Stopped") and stopped["trace"][-1][1] <= live["trace"][-1][1]
    )
    board = visitor.call("board", {"question": question, "plan": stopped["plan"]})
    assert board["status"] == "feasible" and board["unplaced"] == []


def test_a_result_is_sent_whole_while_another_thread_caches_in_its_line(examples):
    line = lb.read_line(examples / "instrument.toml")
    result = lb.balance(line, method="rpw")

    class Meddler:
        def __reduce__(self):
            vars(result.line)["cached meanwhile"] = True
            return int, ()

    vars(result.line)["first"], vars(result.line)["last"] = Meddler(), None
    assert pickle.loads(pickle.dumps(unshared(result))).line == line


def test_moves_count_from_today_or_from_another_plan(visitor):
    request = {"question": small(visitor), "plan": {"stations": [["a", "b"], ["c", "d"]]}}
    assert visitor.call("moves", request)["rows"] == [["c", "ST1", "ST2"]]
    before = {"stations": [["a"], ["b", "c", "d"]]}
    assert visitor.call("moves", request | {"before": before})["rows"] == [["b", "2", "1"]]


def test_a_lines_models_are_sequenced_on_its_plan(visitor):
    question = visitor.example("dashboard.toml")
    plan = visitor.solved(question, method="rpw")
    mix = visitor.call("mix_of", {"question": question, "plan": plan})
    assert set(visitor.call("question", {"source": mix})["start"]["sequence"]) == {"A", "B"}


def save(visitor, request, kind, folder):
    response = visitor.post("download", request | {"kind": kind})
    assert response.status_code == 200, response.text
    (path := folder / unquote(response.headers["x-name"])).write_bytes(response.content)
    return path


@pytest.mark.parametrize(
    ("keys", "pins"),
    [
        ({"rate": "450/h", "stations": "3", "minimize": "moves"}, {"b": 2}),
        ({"cycle_time": "7", "apart": "a, b"}, {}),
    ],
)
def test_the_command_gives_the_same_result(visitor, tmp_path, monkeypatch, capsys, keys, pins):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "line.csv").write_text(TABLE)
    question = small(visitor, pins, **keys)
    plan = visitor.solved(question)
    save(visitor, {"question": question, "plan": plan}, "problem", tmp_path)
    save(visitor, {"question": question, "plan": plan}, "workbook", tmp_path)
    for given, verb in [(plan, "balance"), (plan | {"solve": ""}, "check")]:
        command = visitor.call("offers", {"question": question, "plan": given})["command"]
        words = shlex.split(command)[1:]
        assert words[:2] == [verb, "line-problem.toml" if "apart" in keys else "line.csv"]
        assert main([*words, "--json"]) == 0
        result = json.loads(capsys.readouterr().out)
        at = {task: k for k, tasks in enumerate(plan["stations"], 1) for task in tasks}
        assert (result["status"], result["assignment"]) == ("optimal", at)


def test_your_own_plan_is_handed_out_with_its_proof(visitor, tmp_path):
    request = {"question": small(visitor), "plan": {"stations": [["a", "b"], ["c", "d"]]}}
    visitor.board(**request)
    assert main(["verify", str(save(visitor, request, "certificate", tmp_path))]) == 0
    assert "valid, and proven best" in save(visitor, request, "report", tmp_path).read_text()
    handout = save(visitor, request, "handout", tmp_path).read_text()
    assert handout.count('class="sheet"') == 2 and "c goes from here to ST2" in handout
    file = visitor.upload("plan.xlsx", save(visitor, request, "workbook", tmp_path).read_bytes())
    loaded = visitor.call("read_plan", {"question": request["question"], **file.json()})
    assert loaded["stations"] == request["plan"]["stations"]


def test_a_plan_that_breaks_a_rule_gets_no_handout_or_certificate(visitor):
    request = {"question": small(visitor), "plan": {"stations": [["a", "b", "c", "d"]]}}
    refused = [
        each["kind"] for each in visitor.call("offers", request)["offers"] if each["refusal"]
    ]
    assert refused == ["handout", "certificate"]
    assert "breaks a rule" in visitor.post("download", request | {"kind": "handout"}).text


def test_the_commands_write_a_handout_of_a_valid_plan_only(tmp_path, capsys):
    (line := tmp_path / "line.csv").write_text(TABLE.replace("d,", "<d>,"))
    flags = ["--cycle-time", "7", "--handout", str(handout := tmp_path / "handout.html")]
    assert main(["check", str(line), str(line), *flags]) == 1
    assert "no valid plan" in capsys.readouterr().err and not handout.exists()
    assert main(["balance", str(line), *flags]) == 0
    assert "&lt;d&gt;" in handout.read_text() and "<d>" not in handout.read_text()
