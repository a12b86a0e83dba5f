"""Two hands at a station: the methods, the bounds and the checker against enumeration."""

import pytest
from two_hands import hands_case, optimum, outcomes

from linebalance import Line, Task, balance
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.checker import completed, measure, violations
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.hands.bounds import relaxation
from linebalance.core.balancing.plan import Plan
from linebalance.search.hands.sweep import HandsRanking, HandsSweep


def assert_proves(result, best):
    assert not any("contradicts" in note for note in result.notes)
    assert result.status == ("infeasible" if best is None else "optimal")
    assert best is None or result.objective == best[0]


@pytest.mark.parametrize(("method", "count"), [("search", 60), ("milp", 16), ("auto", 8)])
def test_the_exact_methods_equal_enumeration(method, count):
    for seed in range(count):
        line = hands_case(seed, 5)
        result = balance(line, method=method, warm_start=seed % 3 == 0, threads=1)
        assert_proves(result, optimum(line))


@pytest.mark.parametrize(("method", "count"), [("search", 40), ("milp", 12)])
def test_the_fewest_operators_come_first_or_second(method, count):
    for seed in range(0, count, 2):
        line = hands_case(seed, 5)
        names = ["cycle_time" if line.stations else "stations", "operators"]
        for first, second in (names, names[::-1]):
            result = balance(line, method=method, minimize=first, then=second, threads=1)
            assert_proves(result, best := optimum(line, first, second))
            assert best is None or (result.second_objective, result.second_proven) == (
                best[1],
                True,
            )


def test_a_whole_sweep_from_either_end_finds_a_plan_just_where_there_is_one():
    """No bound refutes the optimum, and no dominance rule loses its last plan."""
    for seed in range(100, 160):
        line = hands_case(seed, 5)
        if (best := optimum(line)) is None:
            continue
        problem = build_problem(line, choose_goal(line))
        value = best[0] // problem.objective_unit
        for tried in {value, max(value - 1, not problem.minimises_cycle)}:
            limits = relaxation(problem, *problem.limits(tried))
            assert tried < value or limits.windows() is not None, seed
            for backward in (False, True) if limits.possible else ():
                sweep = HandsSweep(limits, backward, 2000, HandsRanking())
                list(sweep.steps(10**6))
                assert not sweep.dropped and (sweep.plan is not None) == (tried == value), seed
                assert sweep.plan is None or problem.judge(sweep.plan).objective == value


@pytest.mark.parametrize("method", ["lcr", "kw", "rpw", "comsoal", "ga-sa", "pso"])
def test_a_heuristic_stays_above_the_optimum_and_its_bound_below(method):
    for seed in (0, 1, 2, 3, 5, 6):
        line = hands_case(seed, 5)
        result, best = balance(line, method=method, time_limit=0.03), optimum(line)
        may_have_no_plan = line.volume_limit or line.cobots
        assert result.objective is not None or may_have_no_plan
        assert best is None or result.bound <= best[0]
        assert result.objective is None or best[0] <= result.objective


def test_a_plan_of_stations_alone_gets_the_best_schedule():
    for seed in range(0, 120, 4):
        for line in (hands_case(seed, 5), hands_case(seed + 1, 5)):
            line = line.replace(stations=1, cycle_time=None)
            goal = choose_goal(line)
            plan = completed(line, Plan({task.id: 1 for task in line.tasks}), goal)
            assert violations(line, plan, goal) == []
            shortest = min(each["cycle_time"] for each in outcomes(line))
            assert measure(line, plan, goal).cycle_time == shortest
            only_starts = Plan(plan.assignment, starts=plan.starts)
            assert violations(line, only_starts, goal) == []


def test_a_chain_leaves_the_other_hand_idle_in_the_bound():
    chain = [Task(n, 5, [n - 1] * bool(n)) for n in range(8)]
    result = balance(Line(chain, layout="two-sided"), cycle_time=10, method="rpw")
    assert (result.bound, result.status) == (4, "optimal")
