import dataclasses
import json
import shutil
import time
from pathlib import Path

import pytest
from campaigns import chain, chain_file
from command_line import run

import linebalance as lb
from linebalance.balancing import methods as balancing
from linebalance.benchmarks import bench, compare, summarize
from linebalance.benchmarks.campaign import runner
from linebalance.benchmarks.campaign.job import perform
from linebalance.benchmarks.campaign.store import read_rows
from linebalance.sequencing import methods as sequencing

RELEASED = Path(__file__).parents[2] / "released"


def grouped(line, size=1, label="x"):
    return {task.id: place // size + 1 for place, task in enumerate(line.tasks)}


def restless(line, offer, ending="hang"):
    offer(grouped(line))
    offer([[task.id for task in line.tasks]], bound=1)
    offer([["t0", "t1"], ["t2"], ["t3"]])
    time.sleep(60 if ending == "hang" else ending)


@pytest.fixture
def here(monkeypatch):
    """Runs take place in this process, which saves starting others."""

    class Deaf:
        def send(self, message):
            pass

    monkeypatch.setattr("linebalance.benchmarks.campaign.job.announce_with", lambda _: None)
    monkeypatch.setattr(runner, "run_locally", lambda jobs, _: (perform(Deaf(), j) for j in jobs))


@pytest.mark.slow
def test_a_run_that_is_killed_or_crashes_keeps_its_best_offer():
    runs = bench([chain()], restless, grid={"ending": ["crash", "hang"]}, time_limit=1, grace=0.5)
    assert runs.status.tolist() == ["crashed", "feasible"]
    assert runs[["objective", "bound", "claimed_bound"]].values.tolist() == [[3, 2, 1]] * 2
    assert [point[1] for point in json.loads(runs.trace[1]) if point[1]] == [4, 3]
    assert runs.seconds_to_best[1] < 1 < runs.seconds[1]
    (late,) = summarize(runs).overruns
    assert late.startswith("restless ending=hang on problem 1")


def test_a_grid_runs_each_setting_of_the_methods_that_have_it_and_can_grow(here, tmp_path):
    methods = {"mine": grouped, "plain": lambda line: grouped(line)}
    asked = {"out": tmp_path / "runs.csv", "time_limit": {"mine": 3, "*": 7}}
    first = bench([chain()], methods, grid={"size": [1]}, **asked)
    runs = bench([chain()], methods, grid={"mine.size": ["1", 2]}, **asked)
    assert runs[["method", "parameters", "time_limit", "objective"]].values.tolist() == [
        ["mine", '{"size": 1}', 3, 4],
        ["mine", '{"size": 2}', 3, 2],
        ["plain", "", 7, 4],
    ]
    assert runs.seconds[0] == first.seconds[0] and len(read_rows(asked["out"])) == 3
    summary = summarize(asked["out"], control="mine")
    assert set(summary.tests.method) == {"mine size=1", "mine size=2"}
    with pytest.raises(lb.InputError, match="had parameters"):
        bench([chain()], methods, grid={"size": [1]}, parameters={"label": "y"}, **asked)
    with pytest.raises(lb.InputError, match="time limit 3, and these have 4"):
        bench([chain()], methods, grid={"size": [1]}, **asked | {"time_limit": {"mine": 4}})


def test_each_of_our_tunable_methods_names_its_parameters():
    for method in (*balancing.METHODS.values(), *sequencing.METHODS.values()):
        assert bool(method.parameter_names()) == method.tunable, method.name


@pytest.mark.parametrize("given", [{"size": 2}, {"mine.size": "2"}, {"mine": {"size": 2}}])
def test_bench_and_compare_take_the_same_parameters(here, given):
    assert bench([chain()], {"mine": grouped}, parameters=given).objective.tolist() == [2]
    assert compare(chain(), {"mine": grouped}, parameters=given).best.tolist() == [2]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"grid": {"sise": [1]}}, "unknown parameter 'sise'; choose from size, label"),
        ({"grid": {"size": []}}, "no values for size"),
        ({"grid": {"size": [1]}, "parameters": {"size": 1}}, "give it once"),
        ({"parameters": {"size": "big"}}, "size must be a number"),
        ({"time_limit": {"yours": 1}}, "time limit for yours"),
        ({"time_limit": {"grouped": -1}}, "0 or more"),
    ],
)
def test_bad_tuning_is_refused_before_any_run(keys, message):
    with pytest.raises(lb.InputError, match=message):
        bench([chain()], grouped, **keys)


@pytest.mark.parametrize("release", ["1", "2"])
def test_a_released_campaign_resumes(release, here, tmp_path):
    out = Path(shutil.copy(RELEASED / release / "campaign.csv", tmp_path))
    before, suite = out.read_bytes(), RELEASED / release / "suite.csv"
    assert len(bench(suite, ["auto", "pso"], out=out, time_limit=5)) == len(read_rows(out))
    assert out.read_bytes() == before
    bench(suite, lambda problem: None, out=out, time_limit=5)
    assert out.read_bytes().startswith(before) and read_rows(out)[-1].format == int(release)


def test_a_released_campaign_on_a_tables_line_resumes_though_it_now_has_attributes(here, tmp_path):
    out = tmp_path / "runs.csv"
    out.write_text((RELEASED / "2" / "campaign.csv").read_text().partition("\n")[0] + "\n")
    now = chain().replace(
        tasks=[dataclasses.replace(task, attributes={"risk": 2}) for task in chain().tasks]
    )
    bench([chain()], grouped, out=out)
    assert len(bench([now], grouped, out=out, seeds=2)) == len(read_rows(out)) == 2
    assert len(bench([now], grouped, out=out, seeds=2)) == 2
    with pytest.raises(lb.InputError, match="has changed"):
        bench([now], grouped, out=out, minimize="max:risk")


def test_a_finished_campaign_gets_certificates_about_its_own_files(here, tmp_path):
    (tmp_path / "far").mkdir()
    file, out, proofs = (
        chain_file(tmp_path / "far" / "a.alb"),
        tmp_path / "runs.csv",
        tmp_path / "p",
    )
    bench({"a.alb": file, "made": chain(6)}, grouped, parameters={"size": 2}, out=out)
    file = file.rename(tmp_path / "a.alb")
    assert "certificates for 2 of 2 problems" in run("bench", out, "--certificates", proofs).err
    proof = proofs / "a.json"
    assert run("verify", proof, "--problem", file).code == 0
    for flags, cause in [(["--cycle-time", 11], "cycle_time is 10"), (["--layout", "u"], "layout")]:
        outcome = run("verify", proof, "--problem", file, *flags)
        assert outcome.code == 1 and cause in outcome.out
    file.write_text(file.read_text().replace("3,4\n", ""))
    assert "task 4 has predecessors" in run("verify", proof, "--problem", file).out
    assert "for 1 of 2 problems" in run("bench", out, "--certificates", proofs).err
