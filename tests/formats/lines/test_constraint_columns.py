import numpy as np
import pandas as pd
import pytest
from table_files import ARCS, HEADER, ROWS, is_the_line, refusal, saved

from linebalance import Line, read_line

MODEL_ROWS = "1,5,6,\n2,-,4,1\n"


def test_volume_and_stations(tmp_path):
    text = (
        'task,time,Volume (l),Allowed stations,Excluded stations\n1,5,2.5,"1, 3-5",\n2,6,,any,2\n'
    )
    first, second = read_line(saved(tmp_path, text)).tasks
    assert (first.volume, first.stations, first.excluded_stations) == (2.5, (1, 3, 4, 5), ())
    assert (second.volume, second.stations, second.excluded_stations) == (0, None, (2,))


@pytest.mark.parametrize("cell", ["1.2", "left", "5-3"])
def test_a_bad_list_of_stations(tmp_path, cell):
    assert "line 2" in refusal(read_line, saved(tmp_path, f"task,time,stations\n1,5,{cell}\n"))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1", "1", "3"], [1, 1, 3]),
        (["WS-2", "WS 1", "ws10"], [2, 1, 10]),
        (["A", "C", "B"], [1, 3, 2]),
        (["20", "10", "100"], [2, 1, 3]),
        (["Press", "Press", "Pack"], [1, 1, 2]),
        (["1", "", "2"], [1, None, 2]),
    ],
)
def test_todays_stations(tmp_path, cells, expected):
    rows = "".join(f"{number},5,{cell}\n" for number, cell in enumerate(cells, 1))
    line = read_line(saved(tmp_path, f"task,time,Current station\n{rows}"))
    assert [task.current_station for task in line.tasks] == expected
    assert all(task.stations is None for task in line.tasks)


def test_a_list_under_station_may_be_the_allowed_ones(tmp_path):
    path = saved(tmp_path, "task,time,station\n1,5,1 2\n")
    assert "stations=station" in refusal(read_line, path)
    assert read_line(path, columns="stations=station").tasks[0].stations == (1, 2)


@pytest.mark.parametrize(
    "header",
    ["time_A,time_B", "A,B", "Time (A),Time (B)", "Model A (s),Model B (s)", "timeA,timeB"],
)
def test_a_time_per_model_needs_demands(tmp_path, header):
    text = f"task,{header},predecessors\n{MODEL_ROWS}"
    assert "--models" in refusal(read_line, saved(tmp_path, text))
    for line in (
        read_line(saved(tmp_path, text), models="A=3,B=2"),
        read_line(saved(tmp_path, text), models={"B": "2", "A": 3}),
        read_line(saved(tmp_path, f"{text}Demand,3,2,\n")),
        read_line(saved(tmp_path, f"Demand,3,2\n{text}")),
    ):
        assert line.models == {"A": 3, "B": 2}
        assert [task.time for task in line.tasks] == [{"A": 5, "B": 6}, {"B": 4}]


def test_models_that_sound_like_units_or_roles(tmp_path):
    path = saved(tmp_path, f"task,Time S,Time H,predecessors\n{MODEL_ROWS}")
    line = read_line(path, models="S=1,H=1")
    assert (line.tasks[0].time, line.unit) == ({"S": 5, "H": 6}, "")
    path = saved(tmp_path, f"task,T,N,predecessors\n{MODEL_ROWS}")
    assert read_line(path, models="T=1,N=1").tasks[0].time == {"T": 5, "N": 6}


def test_every_model_needs_its_column_and_every_column_its_model(tmp_path):
    path = saved(tmp_path, "task,time A,time B,time C\n1,5,6,7\n2,1,2,3\n")
    assert "model D" in refusal(read_line, path, models="A=1,B=1,C=1,D=1")
    assert "time C" in refusal(read_line, path, models="A=1,B=1")
    assert read_line(path, models="A=1,B=1,C=0").mean_times["1"] == 5.5
    columns = "time.X=time A,time.Y=time B,time.Z=time C"
    assert read_line(path, models="X=1,Y=1,Z=1", columns=columns).tasks[0].time["Z"] == 7


def test_a_volume_per_model_under_a_two_row_header(tmp_path):
    text = "Task,Time (s),,Volume,\n,A,B,A,B\n1,5,6,10,20\n2,1,2,,5\nDemand,3,2,,\n"
    line = read_line(saved(tmp_path, text))
    assert [task.volume for task in line.tasks] == [{"A": 10, "B": 20}, {"B": 5}]
    assert line.unit == "s"


def test_frames():
    frame = pd.DataFrame(ROWS, columns=HEADER)
    lists = frame.assign(predecessors=[None, [], np.array([1]), (1, 2, 3), {"2", "4"}])
    assert is_the_line(Line.from_frame(frame))
    assert is_the_line(Line.from_frame(lists.astype({"time": "float32", "task": float})))
    assert is_the_line(Line.from_frame(frame.set_index("task")))
    assert is_the_line(Line.from_frame(frame.set_index("task").rename_axis(None)))
    assert is_the_line(Line.from_frame(frame.assign(time=pd.to_timedelta(frame.time, unit="s"))))
    assert is_the_line(Line.from_frame(frame[["task", "time"]], precedence=sorted(ARCS)))
    arcs = pd.DataFrame(sorted(ARCS), columns=["from", "to"])
    assert is_the_line(Line.from_frame(frame[["task", "time"]], precedence=arcs))
    assert is_the_line(Line.from_frame(pd.DataFrame([["Title", None, None], HEADER, *ROWS])))


def test_a_frame_takes_the_keys_of_a_problem_file():
    frame = pd.DataFrame(ROWS, columns=HEADER)
    line = Line.from_frame(frame, stations=3, apart=[[1, 2]], unit="min")
    assert (line.stations, line.apart, line.unit) == (3, (("1", "2"),), "min")
    assert "cycle_time" in refusal(Line.from_frame, frame, cycletime=3)
    assert "row 1" in refusal(Line.from_frame, frame.assign(time=[1, np.nan, 1, 1, 1]))
    assert "DataFrame" in refusal(Line.from_frame, ROWS)
