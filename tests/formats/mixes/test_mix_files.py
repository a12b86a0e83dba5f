import json

import pandas as pd
import pytest

import linebalance as lb

LINE = {"launch_interval": 50, "station_lengths": [60, 55]}
MODELS = [
    {"id": "A", "demand": 4, "times": [58, 4.5], "parts": {"P1": 1, "P2": 0}},
    {"id": "B", "demand": 2, "times": [45, 0], "parts": {"P1": 2, "P2": 3}},
]
MIX = lb.Mix.from_dict({**LINE, "models": MODELS})


def essence(mix):
    return [(m.id, m.demand, m.times, list(m.parts.values())) for m in mix.models]


def read(tmp_path, text, encoding="utf-8", **options):
    path = tmp_path / "mix.csv"
    path.write_text(text, encoding=encoding)
    return lb.read_mix(path, **(LINE | options))


def test_toml_json_and_dict_agree(examples, tmp_path):
    mix = lb.read_mix(examples / "refrigerator.toml")
    (tmp_path / "mix.json").write_text(json.dumps(mix.to_dict()))
    assert lb.read_mix(tmp_path / "mix.json") == lb.Mix.from_dict(mix.to_dict()) == mix
    assert (mix.part_set, mix.repeats) == ({"A": 6, "B": 2, "C": 3, "D": 2}, 20)
    changed = lb.read_mix(tmp_path / "mix.json", station_lengths=70, weights={"utility": 2})
    assert changed.station_lengths == (70,) * 6
    assert changed.weights == {"utility": 2, "smoothing": 0.5}


def test_a_model_without_demand_is_left_out():
    idle = {"id": "C", "demand": 0, "times": [1, 1], "parts": {"P9": 1}}
    assert lb.Mix.from_dict({**LINE, "models": [*MODELS, idle]}) == MIX


@pytest.mark.parametrize(
    ("keys", "model", "message"),
    [
        ({}, {"times": [1]}, "model B has 1 times, but station_lengths has 2"),
        ({}, {"times": [1, -2]}, "time of model B at station 2 is negative"),
        ({}, {"times": [1, "soon"]}, "model B at station 2: 'soon' is not a number"),
        ({}, {"times": 5}, "times of model B must be a list"),
        ({}, {"demand": -1}, "demand of model B is negative"),
        ({}, {"demand": 1.5}, "demand of model B must be a whole number"),
        ({}, {"demand": True}, "demand of model B"),
        ({}, {"demand": 10_001}, "10,005 units, over the limit of 10,000"),
        ({}, {"parts": {"P1": float("nan")}}, "part P1 by model B"),
        ({}, {"id": "A"}, "model A is given twice"),
        ({}, {"tims": [1]}, "model B: unknown key 'tims'; did you mean 'times'"),
        ({"conveyor_speed": 0}, {}, "conveyor_speed must be above 0"),
        ({"launch_interval": None}, {}, "launch_interval"),
        ({"station_lengths": [60, 0]}, {}, "length of station 2 must be above 0"),
        ({"weights": {"utility": 0, "smoothing": 0}}, {}, "both weights are 0"),
        ({"weights": {"speed": 1}}, {}, "unknown weight 'speed'"),
        ({"models": []}, {}, "there are no models"),
        ({"format": 2}, {}, "format 2"),
    ],
)
def test_bad_input_names_the_model_or_station(keys, model, message):
    with pytest.raises(lb.InputError, match=message):
        lb.Mix.from_dict({**LINE, "models": [MODELS[0], MODELS[1] | model], **keys})


def test_a_message_names_the_file_and_the_line(examples, tmp_path):
    path = tmp_path / "bad.toml"
    path.write_text((examples / "refrigerator.toml").read_text().replace("= 120", "= -120"))
    with pytest.raises(lb.InputError, match=r"bad.toml, line 12: the demand of model A"):
        lb.read_mix(path)


@pytest.mark.parametrize(
    "text",
    [
        "model,demand,S1,S2,P1,P2\nA,4,58,4.5,1,0\nB,2,45,0,2,3\n",
        "id,demand,time_1,time_2,part_x,part_y\nA,4,58,4.5,1,\nB,2,45,-,2,3\n",
        "Week 12\n\nModell;Bedarf;Station 2 (s);Station 1 (s);Teil a;Teil b;Notiz\n"
        "A;4;4,5;58;1;0;neu\nB;2;0;45;2;3;\nSumme;6;;;;;\n",
        "产品,需求量,工位1,工位2,零件1,零件2\nA,4,58,4.5,1,0\nB,2,45,0,2,3\n",
        "Product,Name,Qty,Weld,Paint,Part 1,Part 2\nA,Big,4,58,4.5,1,0\nB,Small,2,45,0,2,3\n",
        "model,demand,1,2,Total time,P1,P2\nA,4,58,4.5,62.5,1,0\nB,2,45,0,45,2,3\n",
        "model,demand,times,parts\nA,4,58 4.5,P1=1; P2=0\nB,2,45 0,P1=2; P2=3\n",
        "model,A,B\ndemand,4,2\nS1,58,45\nS2,4.5,0\nP1,1,2\nP2,0,3\n",
    ],
)
def test_tables_as_people_save_them(tmp_path, text):
    mix = read(tmp_path, text)
    assert essence(mix) == essence(MIX)
    assert "models: 2, stations: 2, parts: 2" in mix.reading


def test_frames_and_workbooks(tmp_path):
    assert lb.Mix.from_frame(pd.DataFrame(MODELS), **LINE) == MIX
    rows = [[m["id"], m["demand"], *m["times"], *m["parts"].values()] for m in MODELS]
    frame = pd.DataFrame(rows, columns=["Model", "Demand", "Station 1", "Station 2", "P1", "P2"])
    frame.to_excel(tmp_path / "mix.xlsx", index=False)
    assert lb.Mix.from_frame(frame, **LINE) == lb.read_mix(tmp_path / "mix.xlsx", **LINE) == MIX


def test_a_row_may_give_the_station_lengths(tmp_path):
    text = "model,demand,S1,S2,P1,P2\nA,4,58,4.5,1,0\nB,2,45,0,2,3\nLength,,60,55,,\n"
    assert read(tmp_path, text, station_lengths=None) == MIX


def test_columns_settle_what_headers_do_not(tmp_path):
    text = "Kind,Orders,Weld,Paint,Door,Fan\nA,4,58,4.5,1,0\nB,2,45,0,2,3\n"
    with pytest.raises(lb.InputError, match="--columns"):
        read(tmp_path, text, columns="model=Kind,demand=Orders")
    mix = read(tmp_path, text, columns="model=Kind,demand=Orders,times=C..D,parts=Door,Fan")
    assert essence(mix) == essence(MIX)


@pytest.mark.parametrize(
    ("row", "options", "message"),
    [
        ("B,2,45,", {}, "line 3: the time of model B at station 2 is missing"),
        ("B,2.5,45,1", {}, "line 3: the demand of model B must be a whole number"),
        ("B,2,45,x", {}, "line 3: a time of model B"),
        (",2,45,1", {}, "line 3: a model has no id"),
        ("B,2,45,1", {"launch_interval": None}, "--launch-interval"),
        ("B,2,45,1", {"station_lengths": None}, "--station-lengths"),
        ("B,2,45,1", {"columns": "times=S1..S9"}, "no column 'S9'"),
    ],
)
def test_bad_tables_name_the_line_or_the_option(tmp_path, row, options, message):
    with pytest.raises(lb.InputError, match=message):
        read(tmp_path, f"model,demand,S1,S2\nA,4,58,4\n{row}\n", **options)
