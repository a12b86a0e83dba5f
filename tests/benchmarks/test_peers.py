import json
import sys

import pytest
from brute_force import brute_force, random_case
from campaigns import chain
from line_types import brute_force_typed, typed_case
from sampling import scaled
from staffed_lines import brute_force_staffed, staffed_case
from two_hands import hands_case, optimum

from linebalance import InputError, Line, Task, balance
from linebalance.benchmarks import bench, peers

pytestmark = pytest.mark.slow

pytest.importorskip("didppy")


def cases(count, **options):
    for seed in range(count):
        line, goal = random_case(seed, kinds=("average", "none"), **options)
        yield line.replace(**goal), brute_force(line, **goal)


@pytest.mark.parametrize(
    ("peer", "warm_start"),
    [("didppy", False), ("cp-sat", False), pytest.param("cp-sat", True, marks=pytest.mark.slow)],
)
def test_a_peer_equals_brute_force(peer, warm_start):
    lines, optima = zip(*cases(scaled(90), tasks=(1, 8)), strict=True)
    runs = bench(lines, peer, warm_start=warm_start)
    for run, best in zip(runs.itertuples(), optima, strict=True):
        assert run.status == ("infeasible" if best is None else "optimal"), run
        assert best is None or run.objective == pytest.approx(float(best.objective)), run
        assert run.proved_by == peer and "contradicts" not in run.message, run
    assert set(runs.problem) == {"salbp-1", "salbp-2"} and "infeasible" in set(runs.status)


@pytest.mark.parametrize("warm_start", [False, True])
def test_didppy_equals_brute_force_on_u_lines_and_uncertain_times(warm_start):
    for seed in range(scaled(20 if warm_start else 60)):
        line, goal = typed_case(seed, ("u", "uncertain"), ("average", "none"), (1, 5))
        best = brute_force_typed(line, **goal)
        result = balance(line, method=peers.PEERS["didppy"], warm_start=warm_start, **goal)
        assert result.status == ("infeasible" if best is None else "optimal"), seed
        assert best is None or result.figures.objective == best.objective, seed
        assert result.proved_by == "didppy" and not result.notes, seed


@pytest.mark.parametrize(("peer", "kind"), [("didppy", "setups"), ("cp-sat", "workers")])
def test_a_peer_equals_brute_force_on_staffed_lines(peer, kind):
    asked = [staffed_case(seed, kind, rules=()) for seed in range(scaled(80))]
    runs = bench([line.replace(**goal) for line, goal in asked], peer)
    for run, (line, goal) in zip(runs.itertuples(), asked, strict=True):
        best = brute_force_staffed(line, **goal)
        assert run.status == ("infeasible" if best is None else "optimal"), run
        assert best is None or run.objective == pytest.approx(float(best)), run
        assert run.proved_by == peer and "contradicts" not in run.message, run
    assert set(runs.problem) == {"salbp-1", "salbp-2"}


def test_didppy_solves_a_long_line_with_its_compact_model():
    from linebalance.benchmarks.peers.didp_models import _MOST_PRECONDITIONS

    size = 2 * _MOST_PRECONDITIONS
    result = balance(chain(size), method=peers.PEERS["didppy"], threads=1)
    assert (result.status, result.objective) == ("optimal", size // 2)


def test_a_peer_refuses_by_name_and_keeps_apart_from_highs():
    def with_highs(line):
        import highspy  # noqa: F401

        assert "ortools" not in sys.modules
        return [[task.id] for task in line.tasks]

    huge = Line((Task("a", 10**15), Task("b", 1)), stations=2)
    lines = [chain(), chain().replace(apart=[("t0", "t1")]), huge]
    lines += [chain().replace(max_operators=2), chain().replace(then="smooth")]
    runs = bench(lines, [with_highs, "cp-sat", "didppy"], warm_start=False)
    assert json.loads(runs.plan[0]) and runs.status[1:3].tolist() == ["optimal"] * 2
    causes = ("cannot honour apart", "times this large", "max_operators", "second objective")
    for number, cause in enumerate(causes, 1):
        refused = runs[3 * number + 1 : 3 * number + 3]
        assert (refused.status == "refused").all() and refused.message.str.contains(cause).all()


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr(peers, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"cp-sat needs the package ortools.*\[peers\]"):
        bench(chain(), "cp-sat")


@pytest.mark.parametrize("warm_start", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_cp_sat_equals_brute_force_with_two_hands(warm_start):
    lines = [hands_case(seed, 5) for seed in range(8 if warm_start else 24) if seed % 4 < 2]
    runs = bench(lines, "cp-sat", warm_start=warm_start, time_limit=3)
    for run, line in zip(runs.itertuples(), lines, strict=True):
        assert (run.status, run.objective) == ("optimal", *optimum(line)), run
