import dataclasses
import pickle

import pytest

import linebalance as lb
from linebalance import benchmarks, milp, plots
from linebalance.core import keywords
from linebalance.core.balancing.keys import PIN, RATE, VARIANT
from linebalance.core.balancing.rules.table import LINE_KEYS

KEYS = {key.name for key in (*LINE_KEYS, RATE, PIN, VARIANT)}
LINE = lb.Line([lb.Task("a", 4)], cycle_time=10)


@pytest.mark.parametrize(
    "function", [lb.balance, lb.check, benchmarks.compare, benchmarks.curve, benchmarks.bench]
)
def test_the_hints_list_the_keys_of_the_table(function):
    assert keywords.keywords_of(function) >= KEYS


def test_the_hints_list_nothing_else():
    for hints in (keywords.CurveKeywords, keywords.BenchKeywords):
        assert hints.__annotations__.keys() - KEYS <= {"whole_plan", "boundaries"}


@pytest.mark.parametrize(
    ("cls", "hints", "named"),
    [(lb.Line, keywords.LineKeywords, 1), (lb.Task, keywords.TaskKeywords, 4)],
)
def test_a_constructors_hints_list_its_fields(cls, hints, named):
    assert {field.name for field in dataclasses.fields(cls)[named:]} == set(hints.__annotations__)


@pytest.mark.parametrize(
    ("function", "wrong", "meant"),
    [
        (lb.balance, "minimise", "minimize"),
        (lb.check, "timelimit", "time_limit"),
        (lb.sequence, "paretto", "pareto"),
        (lb.Task, "predecesors", "predecessors"),
        (LINE.replace, "cycletime", "cycle_time"),
        (benchmarks.compare, "seed", "seeds"),
        (benchmarks.curve, "station", "stations"),
        (benchmarks.generate_line, "task", "tasks"),
        (milp.solve_model, "time_limt", "time_limit"),
        (plots.plot, "knd", "kind"),
    ],
)
def test_a_misspelt_keyword_gets_a_suggestion(function, wrong, meant):
    with pytest.raises(lb.InputError, match=f"no keyword {wrong}; did you mean {meant}") as error:
        function(**{wrong: 1})
    assert isinstance(error.value, TypeError)


def test_a_public_function_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(lb.balance)) is lb.balance
