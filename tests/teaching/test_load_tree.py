from dataclasses import replace
from fractions import Fraction
from math import ceil

import pytest
from brute_force import brute_force, random_case
from command_line import run
from sampling import scaled

import linebalance as lb
from linebalance.benchmarks import generate_line
from linebalance.core.balancing.checker import violations
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.plan import Plan
from linebalance.teaching import search
from linebalance.teaching.load_tree import load_tree
from linebalance.views.exact_methods import load_trees
from linebalance.views.trees import Branch, top_of

SHOWN = ("average", "volume", "attributes", "apart")


def ends(node, above=()):
    """Each node that ends, with the stations down to it."""
    if node.ending:
        yield node.ending, above
    for child in node.children:
        yield from ends(child, (*above, child.tasks))


def without(line, done):
    tasks = [
        replace(task, predecessors=[name for name in task.predecessors if name not in done])
        for task in line.tasks
        if task.id not in done
    ]
    groups = [[name for name in group if name not in done] for group in line.apart]
    return line.replace(tasks=tasks, apart=[group for group in groups if len(group) > 1])


def followers(line, name):
    direct = {task.id for task in line.tasks if name in task.predecessors}
    return direct.union(*(followers(line, other) for other in direct))


def check_reasons(line, tree):
    times, cycle, earlier = line.mean_times, tree.cycle_time, []
    for ending, stations in ends(tree.root):
        done = {name for tasks in stations for name in tasks}
        rest, left = [times[name] for name in times.keys() - done], tree.stations - len(stations)
        if ending.cause == "plan":
            plan = Plan({name: k for k, tasks in enumerate(stations, 1) for name in tasks})
            assert violations(line, plan, Goal(cycle, tree.stations)) == []
        elif ending.cause == "dominated":
            worse, better = ending.tasks
            swapped = {*stations[-1], better} - {worse}
            needs = next(task.predecessors for task in line.tasks if task.id == better)
            assert worse in stations[-1] and better not in done and set(needs) <= done - {worse}
            assert times[better] >= times[worse] and sum(map(times.get, swapped)) <= cycle
            assert followers(line, worse) <= followers(line, better)
        else:
            assert rest and (not left or brute_force(without(line, done), cycle, left) is None)
        if ending.cause == "total" and ending.measure == "work":
            assert (ending.total, ending.needed) == (sum(rest), ceil(sum(rest) / cycle))
        if ending.cause in ("halves", "thirds"):
            share = 2 if ending.cause == "halves" else 3
            assert all(name not in done and share * times[name] >= cycle for name in ending.tasks)
            alone = lb.Line([lb.Task(name, times[name]) for name in ending.tasks])
            assert brute_force(alone, cycle).objective >= ending.needed > ending.left == left
        if ending.cause == "seen":
            assert any(tasks == done and count <= len(stations) for tasks, count in earlier)
        earlier += [({*sum(stations[:k], ())}, k) for k in range(len(stations) + 1)]
        yield ending.cause


def test_every_reason_holds_and_the_conclusion_is_the_optimum():
    causes = set()
    for seed in range(scaled(150)):
        kinds = SHOWN if seed % 3 == 0 else ()
        line, goal = random_case(seed, kinds, tasks=(2, 8))
        best = brute_force(line, **goal)
        shown = search.shown_search(lb.balance(line, method="fft", **goal))
        assert (shown.settled, shown.optimum) == (True, best and best.objective), seed
        for tree in shown.trees:
            causes.update(check_reasons(line, tree))
    assert causes >= {"plan", "total", "halves", "thirds", "dominated", "too large", "no station"}


def test_a_set_of_tasks_is_searched_once():
    causes = set()
    for seed in range(12):
        line = generate_line(tasks=9, seed=seed, times="middle", cycle_time=20, order_strength=0.4)
        fewer = int(brute_force(line, 20).objective) - 1
        tree = load_tree(line, fewer, Fraction(20), 10_000)
        assert tree.possible is False
        causes.update(check_reasons(line, tree))
    assert "seen" in causes


def test_a_u_lines_tree_agrees_with_the_solver():
    for seed in range(25):
        line, goal = random_case(seed, (), tasks=(4, 8), goals=("cycle_time", "stations"))
        line = line.replace(layout="u")
        shown = search.shown_search(lb.balance(line, method="fft", **goal))
        assert shown.optimum == lb.balance(line, method="search", **goal).figures.objective


@pytest.mark.parametrize(
    ("example", "keys", "named"),
    [
        ("zoning", {}, "station_accepts, task stations"),
        ("workers", {}, "workers"),
        ("instrument", {"stations": 5, "minimize": "smooth", "time_limit": 0.1}, "minimize smooth"),
    ],
)
def test_what_the_tree_cannot_show_is_refused_by_name(examples, example, keys, named):
    line = lb.read_line(examples / f"{example}.toml")
    result = lb.balance(line, **(keys or {"method": "rpw"}))
    with pytest.raises(lb.InputError, match=f"cannot show .*{named}"):
        result.plot("tree")


def test_a_search_that_is_stopped_concludes_nothing(examples, monkeypatch):
    monkeypatch.setattr(search, "_MOST_STEPS", 3)
    line = lb.read_line(examples / "instrument.toml")
    view = load_trees(lb.balance(line, cycle_time=60, method="rpw"))
    assert not view.settled and "stopped" in view.conclusion
    assert [root.figure for root in view.roots] == ["Not settled"]


def test_a_large_tree_shows_its_top_and_counts_the_rest():
    def bushy(depth):
        return Branch("a", children=[bushy(depth - 1) for _ in range(10 * bool(depth))])

    def accounted_for(branch):
        if branch.tone == "hidden":
            return int(branch.reason.split()[0].replace(",", ""))
        return 1 + sum(map(accounted_for, branch.children))

    whole = bushy(3)
    whole.children[-1].children[-1].children[-1].tone = "plan"
    top = top_of(whole)
    assert top.size < 80 and top.has_plan and accounted_for(top) == whole.size == 1111


def test_explain_and_the_report_show_the_tree(examples, tmp_path):
    asked = ("balance", examples / "instrument.toml", "--cycle-time", 60, "--method", "search")
    out = run(*asked, "--explain", "--report", tmp_path / "tree.html").out
    assert "the remaining 186 s of work need 4 stations, with 3 left" in out
    assert "So the optimum is 5 stations." in out and "No short argument" not in out
    assert "The tree of station loads" in (tmp_path / "tree.html").read_text("utf-8")
    roots = run(*asked, "--explain", "--json").json["tree"]["roots"]
    assert [root["figure"] for root in roots] == ["No", "Yes"]
