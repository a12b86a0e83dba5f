import pytest
from brute_force import KINDS
from hypothesis import given, settings
from hypothesis import strategies as st
from large_times import large_case
from line_types import typed_case
from sampling import scaled
from second_oracle import THENS, best_two, second_case, with_today

import linebalance as lb
from linebalance.balancing import auto
from linebalance.core.balancing.plan import Plan
from linebalance.minimising import routes
from linebalance.search.summed import sweeps

seeds = st.integers(0, 2**32)


def line_of(times, today=None, chained=False, **keys):
    names = "abcdefgh"
    tasks = (
        lb.Task(names[i], time, (names[i - 1],) * (chained and i > 0), current_station=home)
        for i, (time, home) in enumerate(zip(times, today or [None] * len(times), strict=True))
    )
    return lb.Line(tuple(tasks), **keys)


def assert_equals_brute_force(line, goal, methods=("search", "milp")):
    best = best_two(line, **goal)
    for method in methods:
        result = lb.balance(line, method=method, threads=1, **goal)
        assert not any("contradicts" in note for note in result.notes)
        if best is None:
            assert (result.status, result.second_objective) == ("infeasible", None)
            continue
        assert (result.status, result.figures.objective) == ("optimal", best[0])
        assert (result.second, result.second_proven) == (line.then, True)
        assert float(result.second_objective) == float(result.second_bound) == float(best[1])


@pytest.fixture
def no_conflicts(monkeypatch):
    monkeypatch.setattr("linebalance.balancing.conflict.find_conflict", lambda *_: [])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("then", THENS)
def test_search_milp_and_brute_force_agree_under_each_constraint(then, kind, no_conflicts):
    for seed in range(4):
        assert_equals_brute_force(*second_case(seed, then, seed % 2, kinds=(kind,), tasks=(4, 6)))


@pytest.mark.usefixtures("no_conflicts")
def test_all_methods_agree_under_several_constraints():
    @settings(max_examples=scaled(30))
    @given(seeds)
    def agree(seed):
        assert_equals_brute_force(*second_case(seed), methods=("auto", "search", "milp"))

    agree()


def test_times_of_many_digits_are_exact(no_conflicts):
    for seed in range(12):
        assert_equals_brute_force(*second_case(seed, make=large_case))


def test_a_station_may_close_or_open_anywhere():
    closing = lb.balance(line_of([5, 5, 7, 5], [1, 2, 3, 3], True), cycle_time=12, then="moves")
    assert (closing.objective, closing.second_objective, closing.matched[1]) == (2, 1, 3)
    opening = lb.balance(line_of([6, 6, 4, 4], [1, 1, 2, 2], True), cycle_time=8, then="moves")
    assert (opening.objective, opening.second_objective, opening.matched[2]) == (3, 1, 2)


@pytest.mark.parametrize("method", ["search", "milp"])
def test_numbered_stations_keep_their_numbers_however_far_down_the_line(method):
    line = line_of([3, 3], [1, 9], station_accepts={1: ("a", "b")})
    result = lb.balance(line, cycle_time=6, max_moves=0, method=method)
    assert (result.status, result.assignment) == ("optimal", {"a": 1, "b": 9})


def test_the_overload_is_over_the_given_cycle_time_or_the_optimum():
    times = [{"A": 8, "B": 0}, {"A": 6, "B": 2}, {"A": 0, "B": 8}, {"A": 1, "B": 7}]
    line = line_of(times, models={"A": 1, "B": 1}, then="overload")
    assert lb.balance(line, cycle_time=8.5).second_objective == (9 - 8.5) / 2  # b and d, for B
    assert lb.balance(line, stations=2).second_objective == (9 - 8) / 2


def test_smooth_is_then_smooth(examples):
    line = lb.read_line(examples / "instrument.toml")
    for keys in ({"smooth": True}, {"then": "smooth"}):
        saved = lb.balance(line, stations=5, **keys).to_dict()
        assert saved["second_objective"] == saved["second_bound"] == 11644.56
        assert saved["second"] == "smooth" and saved["second_proven"] and saved["smoothing_proven"]
        assert saved["smoothing_bound"] == saved["smoothness_index"]


def test_auto_returns_todays_plan_if_it_is_optimal():
    line = line_of([5, 4, 1, 1, 1], [1, 1, 1, 2, 2])
    result = lb.balance(line, cycle_time=10)
    assert (result.assignment, result.moves, result.second) == (line.current_plan, [], None)
    assert lb.balance(line, cycle_time=10, smooth=True).loads == [6, 6]


def test_auto_prefers_few_moves_to_even_loads():
    result = lb.balance(line_of([5, 4, 1, 1, 1], [1, 1, 1, 2, 2]), cycle_time=9)
    assert (result.status, result.objective, len(result.moves)) == ("optimal", 2, 1)


def test_auto_stays_near_today_on_the_line_types():
    for seed in range(6):
        line, goal = typed_case(seed, kinds=(), tasks=(4, 6))
        best = lb.balance(line, threads=1, **goal)
        if best.assignment is not None:
            assert lb.balance(with_today(line, best.assignment), threads=1, **goal).moves == []
    line = line_of([5, 4, 1, 1, 1], [1, 1, 1, 2, 2], layout="u")
    assert len(lb.balance(line, cycle_time=9).moves) == 1


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_the_conflict_names_max_moves(method):
    result = lb.balance(line_of([5, 5, 5], [1, 1, 1]), cycle_time=5, max_moves=1, method=method)
    assert result.conflict == (
        "at most 1 task may move (max_moves)",
        "the cycle time must be at most 5",
    )


def test_no_plan_with_too_many_moves_is_taken():
    line, spread = line_of([5, 5, 5], [1, 1, 1], max_moves=1), {"a": 1, "b": 2, "c": 3}
    with pytest.raises(lb.InputError, match="max_moves is 1"):
        lb.balance(line, stations=3, start=spread)
    own = lb.balance(line, stations=3, method=lambda line: spread)
    assert own.assignment is None and "max_moves is 1" in own.notes[0]
    seen = []
    assert lb.balance(line, stations=3, progress=seen.append).objective == 10
    assert min(point.objective or 10 for point in seen) == 10


@pytest.mark.parametrize(
    ("today", "keys", "message"),
    [
        (None, {"then": "moves"}, "--then moves needs today's stations"),
        (None, {"max_moves": 2}, "--max-moves needs today's stations"),
        (None, {"then": "overload"}, "--then overload needs models"),
        ([1, 2], {"max_moves": 1, "method": "rpw"}, "method rpw cannot honour max_moves"),
    ],
)
def test_what_is_missing_is_named(today, keys, message):
    with pytest.raises(lb.InputError, match=message):
        lb.balance(line_of([1, 2], today), stations=2, **keys)


def test_a_first_objective_that_stays_open_leaves_time_for_the_second(monkeypatch):
    def never_closes(problem, run):
        run.offer(problem.placement(Plan({"a": 1, "b": 2, "c": 3, "d": 3})), "stub")
        shares.append(run.remaining / run.options.time_limit)

    shares, line = [], line_of([4, 4, 4, 4], [1, 2, 2, 3], apart=(("a", "c"),))
    monkeypatch.setattr(auto, "search_alone", never_closes)
    result = lb.balance(line, cycle_time=8, then="moves", method="search")
    assert shares[0] <= 0.8
    assert (result.status, result.second_objective, result.second_bound) == ("feasible", 0, 0)
    assert not result.second_proven and "first objective is not" in result.notes[0]


def test_ctrl_c_keeps_the_best_second_objective_and_its_bound(examples, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(sweeps, "Beam", interrupt)
    result = lb.balance(lb.read_line(examples / "instrument.toml"), stations=5, smooth=True)
    assert (result.status, result.interrupted, result.second_proven) == ("optimal", True, False)
    assert result.second_bound == 5 * 48**2 < result.second_objective
    assert result.smoothing_bound < result.smoothness_index


@pytest.mark.parametrize("method", ["auto", "search", "milp"])
def test_a_summed_method_gets_no_plan_beyond_its_stations(method, monkeypatch):
    def checked(choice, run, method):
        lengths.append((int(run.plan.station.max()) + 1, choice.stations))
        run_summed(choice, run, method)

    lengths, run_summed = [], routes.run_summed
    monkeypatch.setattr(routes, "run_summed", checked)
    line, start = line_of([4, 3, 2], [1, 9, 9]), {"a": 1, "b": 1, "c": 20}
    for keys in ({"stations": 9}, {"cycle_time": 9, "start": start}):
        result = lb.balance(line, minimize="smooth", method=method, **keys)
        assert (result.status, result.objective) == ("optimal", 16 + 9 + 4)
    assert lengths == [(2, 3), (2, 3)]
