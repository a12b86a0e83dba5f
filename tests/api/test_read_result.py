import json
from pathlib import Path

import pytest

import linebalance as lb

RELEASED = Path(__file__).parent.parent / "released"
SECOND = sorted(path.name.removesuffix("-plan.json") for path in RELEASED.glob("2/*-plan.json"))
LINE = lb.Line(
    [
        lb.Task("a", 4, attributes={"risk": 3}, wage=2),
        lb.Task("b", 3, ("a",), attributes={"risk": 1}, wage=1),
        lb.Task("c", 5, ("a",), attributes={"risk": 2}, wage=3),
        lb.Task("d", 2, ("b", "c"), wage=1),
    ],
    unit="s",
    cycle_time=7,
)


def one_each(line):
    return [[task.id] for task in line.tasks]


def save(result, folder, **changes):
    (path := folder / "result.json").write_text(json.dumps(result.to_dict() | changes))
    return path


def comes_back(result, folder, problem=None):
    read = lb.read_result(save(result, folder), problem)
    assert type(read) is type(result)
    assert read.to_dict() == result.to_dict()
    assert read.to_frame().equals(result.to_frame())
    return read


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"rate": "190/h"},
        {"stations": 4, "cycle_time": 9},
        {"layout": "u"},
        {"minimize": "max:risk", "stations": 4},
        {"minimize": "cost", "station_cost": 5},
        {"stations": 1, "cycle_time": 7},
    ],
)
def test_a_balance_comes_back(keys, tmp_path):
    result = lb.balance(LINE, method=one_each, **keys)
    read = comes_back(result, tmp_path)
    assert (read.line, read.goal, read.figures) == (result.line, result.goal, result.figures)


def test_a_sequence_and_a_check_come_back(tmp_path):
    mix = lb.read_mix(RELEASED / "2" / "refrigerator.toml")
    order = lb.sequence(mix, method=lambda mix: list("ABCAACBACAADD"))
    assert comes_back(order, tmp_path).mix == mix
    assert comes_back(lb.check(LINE, one_each(LINE), method=one_each), tmp_path).best.line == LINE
    assert not comes_back(lb.check(LINE, [["d", "a"], ["b", "c"]]), tmp_path).valid
    assert not comes_back(lb.check(LINE, {"a": 1, "x": 2}), tmp_path).valid
    assert not comes_back(lb.check(mix, ["A"]), tmp_path).valid


@pytest.mark.parametrize("name", SECOND)
def test_a_released_result_of_each_line_type_comes_back(name, tmp_path):
    path = RELEASED / "2" / f"{name}-plan.json"
    then, alone = json.loads(path.read_text()), lb.read_result(path)
    assert alone.to_dict() == then and alone.loads == then["loads"]
    read = lb.read_result(path, path.with_name(f"{name}.toml"))
    assert {key: read.to_dict()[key] for key in then} == then
    comes_back(read, tmp_path)


@pytest.mark.parametrize("name", ["zoning", "refrigerator"])
def test_a_result_that_names_no_problem_keeps_no_proof_for_one(name):
    path = RELEASED / "1" / f"{name}-plan.json"
    alone, read = lb.read_result(path), lb.read_result(path, path.with_name(f"{name}.toml"))
    assert (alone.status, read.status, read.bound) == ("optimal", "feasible", None)
    assert read.objective == alone.objective


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"status": "optimal"}, "says optimal"),
        ({"status": "optimal", "objective": 2, "bound": 2}, "objective as 2, but .* is 4"),
        ({"assignment": {"a": 4, "b": 3, "c": 2, "d": 1}}, "plan is invalid"),
        ({"problem_hash": "0"}, "changed after it was saved"),
        ({"seconds": "soon"}, "damaged"),
        ({"format": 99}, "format"),
    ],
)
def test_an_edited_result_is_refused(changes, message, tmp_path):
    with pytest.raises(lb.InputError, match=f"result.json.*{message}"):
        lb.read_result(save(lb.balance(LINE, method=one_each), tmp_path, **changes))


def test_a_result_is_not_taken_for_another_problem(tmp_path):
    path = save(lb.balance(LINE, method=one_each), tmp_path)
    with pytest.raises(lb.InputError, match="another problem"):
        lb.read_result(path, LINE.replace(layout="u"))


def test_a_tables_other_numbers_are_in_its_hash_only_if_they_are_asked_about(tmp_path):
    def result(text, **keys):
        (path := tmp_path / "tasks.csv").write_text(f"Task,Time,Predecessors{text}")
        return lb.balance(lb.read_line(path), stations=2, method=one_each, **keys)

    risks = [f",Risk,Wage,Side\na,4,,{risk},2,L\nb,3,a,7,2,R\n" for risk in (5, 6)]
    assert result(risks[0]).problem_hash == result("\na,4,\nb,3,a\n").problem_hash
    assert len({result(text, minimize="max:risk").problem_hash for text in risks}) == 2
    assert comes_back(result(risks[0]), tmp_path).line.tasks[0].attributes == {"risk": 5}


def test_a_line_gives_its_successors_order_strength_and_table():
    assert LINE.successors == {"a": ("b", "c"), "b": ("d",), "c": ("d",), "d": ()}
    assert LINE.order_strength == 5 / 6
    assert lb.Line([lb.Task("a", 1)]).order_strength == 0
    assert lb.Line.from_frame(LINE.to_frame(), unit="s", cycle_time=7) == LINE
