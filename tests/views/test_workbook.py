import zipfile

import pandas as pd
import pytest
import showcase
import shown_lines as lines

import linebalance as lb


def sheets_of(result, path):
    result.workbook(path)
    return pd.read_excel(path, sheet_name=None, engine="calamine", keep_default_na=False)


@pytest.mark.parametrize("make", lines.ALL)
def test_a_workbook_reads_back_as_the_whole_plan(make, tmp_path):
    given = make()
    given.workbook(tmp_path / "plan.xlsx")
    again = lb.check(given.line, tmp_path / "plan.xlsx", method=given.best.method, time_limit=0)
    assert again.valid and again.plan.plan == given.plan.plan


def test_a_sequences_workbook_reads_back(tmp_path):
    given = showcase.sequenced()
    assert list(sheets_of(given, tmp_path / "plan.xlsx")) == ["Plan", "Summary"]
    assert lb.check(given.mix, tmp_path / "plan.xlsx", time_limit=0).sequence == given.sequence


def test_a_planner_keeps_their_columns_and_station_names(tmp_path):
    sheets = sheets_of(lines.rebalanced(), tmp_path / "plan.xlsx")
    assert list(sheets) == ["Plan", "Stations", "Moves", "Summary"]
    assert sheets["Plan"].to_dict("list") == {
        "Op No.": ["a", "b", "c", "d"],
        "New station": [1, 1, 2, 2],
        "New station name": ["ST010", "ST010", "ST030", "ST030"],
        "Today's station": ["ST010", "ST020", "ST030", "ST030"],
        "Moves": ["no", "yes", "no", "no"],
        "Tool": ["=1+1", "", "jig", 7],
        "Leg (in your file)": ["left"] * 4,
    }
    assert sheets["Moves"].to_numpy().tolist() == [["b", "ST020", "ST010", 1]]
    assert ["Warning", "Row 9 was skipped."] in sheets["Summary"].to_numpy().tolist()


def test_the_loads_have_a_native_chart(tmp_path):
    stations = sheets_of(lines.shared(), tmp_path / "plan.xlsx")["Stations"]
    assert list(stations["Load (s)"]) == [18, 9]
    assert list(stations["Time available (s)"]) == [
        20,
        10,
    ]
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as book:
        assert "Stations!$C$2:$C$3" in book.read("xl/charts/chart1.xml").decode()


def test_a_workbook_needs_its_suffix(tmp_path):
    with pytest.raises(lb.InputError, match=r"ends in \.xlsx"):
        lines.u_line().workbook(tmp_path / "plan.csv")


def test_a_result_with_no_plan_leaves_an_old_workbook_alone(tmp_path):
    (path := tmp_path / "plan.xlsx").write_text("mine")
    with pytest.warns(UserWarning, match="there is no plan"):
        lb.balance(showcase.line(), stations=1, cycle_time=10, method="search").workbook(path)
    assert path.read_text() == "mine"
