import pytest
from brute_force import brute_force, random_case
from sampling import scaled

import linebalance as lb
from linebalance.balancing import conflict
from linebalance.balancing.methods import METHODS
from linebalance.balancing.requirements import relaxed, requirements
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run


def infeasible_cases(count):
    drawn = (random_case(seed, tasks=(2, 6)) for seed in range(10_000))
    found = (case for case in drawn if brute_force(case[0], **case[1]) is None)
    return [next(found) for _ in range(count)]


def explained(line, goal, method="auto", **options):
    problem = build_problem(line, choose_goal(line, **goal))
    run = Run(problem.judge, Options(**options))
    sentences = conflict.find_conflict(line, problem.goal, run, METHODS[method])
    by_sentence = {each.sentence: each for each in requirements(line, problem.goal)}
    return problem, run, {by_sentence[sentence] for sentence in sentences}


def has_plan(problem, kept):
    line, goal = relaxed(problem.line, problem.goal, kept)
    return brute_force(line, goal.cycle_time, goal.stations) is not None


@pytest.mark.parametrize(("method", "count"), [("auto", 80), ("milp", 15)])
def test_conflicts_are_true_and_minimal(method, count):
    for line, goal in infeasible_cases(scaled(count)):
        problem, run, kept = explained(line, goal, method)
        assert not has_plan(problem, kept)
        assert all(has_plan(problem, kept - {one}) for one in kept)
        assert run.record.notes == []


def test_a_conflict_reads_as_the_users_own_rules(examples):
    data = lb.read_line(examples / "zoning.toml").to_dict()
    next(task for task in data["tasks"] if task["id"] == "16")["stations"] = [2]
    result = lb.balance(lb.Line.from_dict(data), stations=20)
    assert result.status == "infeasible"
    assert result.conflict == (
        "task 8 must precede task 16",
        "task 8 must be at station 3 or 4",
        "task 16 must be at station 2",
    )


def test_volume_clashes_with_the_station_count(examples):
    assert lb.balance(lb.read_line(examples / "dashboard.toml"), stations=3).conflict == (
        "the parts volume must be at most 450 at each station",
        "the line has 3 stations",
    )


def test_no_time_gives_every_constraint_and_says_so(examples):
    line = lb.read_line(examples / "instrument.toml")
    problem, run, kept = explained(line, {"cycle_time": 50, "stations": 5}, time_limit=0)
    assert kept == set(requirements(line, problem.goal))
    assert "no time to find a minimal set" in run.record.notes[0]


def test_ctrl_c_keeps_a_true_conflict(monkeypatch):
    check, calls = conflict._Judge.feasible, []

    def interrupted(*arguments):
        calls.append(None)
        if len(calls) == 2:
            raise KeyboardInterrupt
        return check(*arguments)

    monkeypatch.setattr(conflict._Judge, "feasible", interrupted)
    line = lb.Line((lb.Task("a", 2), lb.Task("b", 2, ("a",))), volume_limit=1)
    problem, run, kept = explained(line, {"cycle_time": 3, "stations": 1})
    assert run.record.interrupted
    assert len(kept) == 3 and not has_plan(problem, kept)
