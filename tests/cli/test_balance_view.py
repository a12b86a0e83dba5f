import pytest
import shown_lines as lines

import linebalance as lb
from linebalance.cli import balance_view, check_view


def shown(capsys, show, *arguments):
    show(*arguments)
    return [" ".join(row.split()) for row in capsys.readouterr().out.splitlines()]


@pytest.fixture(autouse=True)
def _narrow(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lines.u_line, "a │·· 1 ··│ d"),
        (lines.shared, "3 machines: 2 x press, 1 x saw"),
        (lines.uncertain, "30 10 10 97.72% a, b"),
        (lines.staffed, "1 bo"),
        (lines.with_setups, "10 0 3 a (+2), b (+1)"),
        (lines.rebalanced, "Warning: Row 9 was skipped."),
    ],
)
def test_each_line_type_shows_what_it_adds(capsys, make, said):
    assert any(said in row for row in shown(capsys, check_view.show, make()))


@pytest.mark.parametrize(
    ("method", "table"),
    [("rpw", ["20 a", "14 b", "9 c", "4 d"]), ("kw", ["1 a", "2 b", "3 c", "4 d"])],
)
def test_explain_shows_what_the_rule_sorts_by_and_why_the_bound_holds(capsys, method, table):
    result = lb.balance(lines.chain([6, 5, 5, 4]), cycle_time=11, method=method, explain=True)
    rows = shown(capsys, balance_view.show, result, True)
    assert rows[rows.index(table[0]) :][:4] == table
    assert any(row.startswith("The tasks total 20 in time") for row in rows)


def test_moves_say_whose_station_numbers_they_use(capsys):
    line = lines.chain([5, 5, 2, 2], {"current_station": [1, 2, 3, 3]}, cycle_time=9)
    rows = shown(capsys, balance_view.show, lines.checked(line, [1, 2, 2, 2]).plan)
    assert "1 task to move, by today's numbers: b (2 to 3)." in rows


def test_todays_own_plan_is_not_compared_with_itself(capsys):
    line = lines.chain([5, 5, 2, 2], {"current_station": [1, 2, 2, 2]}, cycle_time=9)
    rows = shown(capsys, balance_view.show, lines.checked(line, [1, 2, 2, 2]).plan)
    assert "This is today's plan: 0 tasks to move." in rows and "Today New plan" not in rows
