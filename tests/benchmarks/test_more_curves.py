import pytest
from command_line import run
from line_types import brute_force_typed, typed_case
from second_oracle import best_two, second_case

import linebalance as lb
from linebalance.benchmarks import curve


def test_the_curve_of_moves_equals_brute_force():
    for seed in range(8):
        line, _ = second_case(seed, "moves", limited=False, tasks=(4, 5))
        table = curve(line, 3, moves=True)
        for row in table.itertuples():
            best = best_two(line.replace(max_moves=row.moves), stations=3)
            assert row.status == ("optimal" if best else "infeasible")
            if best:
                assert row.cycle_time == float(best[0])
                assert row.moved == len(table.attrs["moved_tasks"][str(row.moves)]) <= row.moves
        if free := best_two(line, stations=3):
            assert table["cycle_time"].iloc[-1] == table.attrs["least_cycle_time"] == float(free[0])
        if fewer := table["moves"][0]:
            assert best_two(line.replace(max_moves=int(fewer) - 1), stations=3) is None


def test_the_curve_of_a_line_type_equals_brute_force():
    for seed in range(6):
        line, _ = typed_case(seed, tasks=(3, 5))
        along = "operators" if line.max_operators > 1 else "stations"
        table = curve(line, **{along: range(1, 5)})
        for count, cycle_time, status in table[[along, "cycle_time", "status"]].values:
            best = brute_force_typed(line, **{along: count})
            assert status == ("infeasible" if best is None else "optimal")
            assert best is None or cycle_time == float(best.objective)


def test_shared_stations_sweep_the_operators():
    line = lb.Line((lb.Task("a", 6), lb.Task("b", 3, ("a",))), max_operators=2)
    table = curve(line)
    assert table["operators"].tolist() == [2, 3, 4]
    assert table["cycle_time"].tolist() == [4.5, 3, 3]
    assert table["efficiency"].tolist() == [1, 1, 0.75]
    assert table.attrs["plans"]["3"]["operators"] == [2, 1]
    with pytest.raises(lb.InputError, match="give the operators in all"):
        curve(line, [2, 3])


def test_workers_and_setups_have_curves():
    tasks = (lb.Task(name, worker_times={"ann": a, "bo": 4}) for name, a in (("a", 1), ("b", 2)))
    staffed = curve(lb.Line(tuple(tasks), workers=("ann", "bo")), [1, 2])
    assert staffed["cycle_time"].tolist() == [3, 3]
    assert len(staffed.attrs["plans"]["2"]["workers"]) == 2
    line = lb.Line((lb.Task("a", 2), lb.Task("b", 3, ("a",))), setups=(("a", "b", 4),))
    assert curve(line, [1, 2, 3])["cycle_time"].tolist() == [9, 3, 3]


def test_the_command_shows_and_draws_the_moves(tmp_path):
    table, plot = tmp_path / "line.csv", tmp_path / "moves.svg"
    table.write_text("Task,Time,Station\na,4,1\nb,4,1\nc,4,1\nd,1,2\ne,1,3\n")
    shown = run("curve", table, "--moves", "--json", "--plot", plot)
    rows = shown.json
    assert [(row["moves"], row["cycle_time"]) for row in rows] == [(0, 12), (1, 8), (2, 5)]
    assert "Tasks that may move" in plot.read_text()
    assert "Moves  Cycle time" in run("curve", table, "--moves", "--max-moves", 1).out


@pytest.mark.parametrize(
    ("today", "keys", "arguments", "message"),
    [
        (None, {}, {}, "curve --moves needs today's stations"),
        (1, {}, {"stations": [2, 3]}, "one number of stations"),
        (1, {}, {"operators": [2]}, "operators or moves, not both"),
        (1, {}, {"method": "textbook"}, "cannot honour max_moves"),
    ],
)
def test_a_bad_curve_of_moves_is_refused(today, keys, arguments, message):
    line = lb.Line((lb.Task("a", 1, current_station=today),), **keys)
    with pytest.raises(lb.InputError, match=message):
        curve(line, moves=True, **arguments)
