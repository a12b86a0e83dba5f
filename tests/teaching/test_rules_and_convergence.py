import pytest
from matplotlib.text import Text

import linebalance as lb
from linebalance.benchmarks import compare, generate_line
from linebalance.plots import plot
from linebalance.views.balance_summary import ranking

# b has two followers, though only one directly, and c has one.
LINE = lb.Line(
    [
        lb.Task("a", 4),
        lb.Task("c", 2),
        lb.Task("b", 3),
        lb.Task("d", 5, ["b"]),
        lb.Task("e", 1, ["c", "d"]),
    ]
)


@pytest.mark.parametrize(
    ("rule", "chosen", "keys", "said"),
    [
        ("mft", "bcdae", [2, 1, 1, 0, 0], "the most others"),
        ("fft", "acbde", [0, 0, 1, 1, 2], "the fewest others"),
        ("stt", "cbade", [1, 2, 3, 4, 5], "the shortest task"),
    ],
)
def test_a_rule_takes_the_tasks_in_its_order(rule, chosen, keys, said):
    result = lb.balance(LINE, cycle_time=15, method=rule, explain=True)
    assert "".join(step["chosen"] or "" for step in result.steps) == chosen
    sentence, _, rows = ranking(result)
    assert said in sentence and [key for key, _ in rows] == keys


def test_compare_draws_each_methods_convergence_under_its_question():
    line = generate_line(tasks=20, seed=1, cycle_time=50)
    parameters = {"ga-sa": {"generations": 5, "cooling": 0.5}, "pso": {"iterations": 5}}
    table = compare(line, ["rpw", "ga-sa", "pso"], seeds=1, parameters=parameters)
    figure = plot(table, "convergence")
    best, _, population, temperature = figure.axes
    assert [each.get_label() for each in best.lines[:2]] == ["ga-sa, seed 0", "pso, seed 0"]
    mean, least = (each.get_ydata() for each in population.lines[:2])
    assert (mean > least).any() and (mean >= least - 1e-9).all()
    assert list(temperature.lines[0].get_ydata()) == [1, 1, 0.5, 0.25, 0.125, 0.0625]
    texts = " ".join(text.get_text() for text in figure.findobj(Text))
    assert "the fewest stations for a cycle time of 50" in texts
