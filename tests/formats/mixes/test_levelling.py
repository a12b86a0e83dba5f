"""Mixes that have parts and no station times, and rules on options."""

import pytest
from table_files import hints, refusal, saved

from linebalance import Mix, check, read_mix

PARTS = "Model,Demand,Part bolt,Part clip\nA,1,2,0\nB,1,0,2\n"


def test_parts_alone_are_levelled(tmp_path):
    mix = read_mix(saved(tmp_path, PARTS), weights={"utility": 0, "smoothing": 1})
    # After one unit, each part is 1 off its even rate. After both, none is.
    assert check(mix, ["A", "B"]).objective == 2
    models = [{"id": m.id, "demand": 1, "parts": m.parts} for m in mix.models]
    assert Mix.from_dict({"models": models, "weights": mix.weights}) == mix
    assert Mix.from_dict(mix.to_dict()) == mix
    path = saved(tmp_path, PARTS)
    assert "no station times" in refusal(read_mix, path, weights={"smoothing": 0})
    assert "no station times" in refusal(read_mix, path, launch_interval=5)


def test_numbers_under_unknown_headers_may_be_parts(tmp_path):
    path = saved(tmp_path, "Model,Demand,Bolt,Clip\nA,1,2,0\nB,1,0,2\n")
    assert read_mix(path, **hints(refusal(read_mix, path))[1]).part_totals == {"Bolt": 2, "Clip": 2}


@pytest.mark.parametrize(
    "table",
    [
        f"{PARTS}Max,,2/5,1/3\n",
        f"{PARTS}Maximum,,1:2,1:3\n",
        f"{PARTS},,Max 2/5,\n",
        f"{PARTS}At most,,2,1\nOut of,,5,3\n",
        "Model,Demand,Roof,Radio\nSpacing,,2 in 5,1 in 3\nA,1,1,0\nB,1,0,1\n",
        "Model,Demand,Roof (2/5),Radio (max 1/3)\nA,1,1,0\nB,1,0,1\n",
    ],
)
def test_option_ratios_are_warned_about(tmp_path, table):
    mix = read_mix(saved(tmp_path, table))
    assert (len(mix.models), len(mix.part_totals)) == (2, 2)
    assert "not kept" in mix.warnings[0]
