import pytest
from command_line import run

import linebalance as lb
from linebalance.benchmarks import added_constraint, compare
from linebalance.plots import plot
from linebalance.report import html_summary


def test_each_formulation_has_its_size_lp_bound_nodes_and_time(examples):
    line = lb.read_line(examples / "instrument.toml")
    table = compare(line, cycle_time=70, formulations=True, warm_start=False)
    rows = table.set_index("formulation")
    assert len(rows) == 8 and set(rows.status) == {"optimal"} and set(rows.objective) == {4}
    assert rows.lp_bound.between(240 / 70, 4).all() and rows.lp_bound["step"] == 4
    assert rows.rows["patterson-albracht"] != rows.rows["ritt-costa"]
    assert rows["columns"]["step"] < rows["columns"]["ritt-costa"]
    assert rows.nodes.notna().all() and (rows.seconds > 0).all()
    assert plot(table).axes and "LP bound" in html_summary(table)


@pytest.mark.parametrize(
    ("how", "message"),
    [
        ({"formulations": ["stp"]}, "unknown formulation 'stp'"),
        ({"formulations": True, "methods": ["rpw"]}, "not both"),
        ({"formulations": True, "layout": "u"}, "cannot honour layout"),
    ],
)
def test_what_cannot_be_compared_is_refused(examples, how, message):
    with pytest.raises(lb.InputError, match=message):
        compare(lb.read_line(examples / "instrument.toml"), **how)


def test_the_command_compares_named_formulations(examples):
    file = examples / "instrument.toml"
    done = run("compare", file, "--formulation", "step,ritt-costa+no-windows", "--json")
    rows = done.json
    assert [(row["formulation"], row["objective"]) for row in rows] == [
        ("step", 54),
        ("ritt-costa+no-windows", 54),
    ]


def test_the_added_constraint_benchmark_counts_plans_and_proofs(examples, tmp_path, capsys):
    suite = tmp_path / "suite.csv"
    rows = (f"{examples / 'instrument.toml'},{cycle}\n" for cycle in (60, 70, 80))
    suite.write_text("file,cycle_time\n" + "".join(rows))
    added_constraint.main(suite, every=2)
    assert "2 problems: 2 plans, 2 proven" in capsys.readouterr().out
