import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from campaigns import chain, chain_file, is_running, wait_for
from command_line import run

import linebalance as lb
from linebalance.benchmarks import bench, generate_mix, summarize
from linebalance.benchmarks.campaign.cases import load_cases
from linebalance.benchmarks.campaign.store import read_rows

pytestmark = pytest.mark.slow
linux = pytest.mark.skipif(sys.platform != "linux", reason="looks at /proc")


def test_a_campaign_grows_without_repeating_a_run(tmp_path):
    folder, out = tmp_path, tmp_path / "runs.csv"
    chain_file(folder / "a.alb")
    first = bench(folder, "rpw", out=out)
    chain_file(folder / "b.alb", size=6)
    summarize(first).methods.to_csv(folder / "methods.csv", index=False)
    seen = []
    runs = bench(folder, ["rpw", "lcr"], seeds=[0, 7], out=out, jobs=2, progress=seen.append)

    assert [now.done for now in seen] == list(range(1, 9))
    assert runs.iloc[:1].equals(first)
    assert runs.objective.tolist() == [2] * 4 + [3] * 4
    assert len({row.key for row in read_rows(out)}) == len(read_rows(out)) == 8
    assert json.loads(runs.plan[0]) == {"1": 1, "2": 1, "3": 2, "4": 2}
    assert runs.versions.str.contains(f"linebalance {lb.__version__}").all()
    assert runs.hardware.str.contains("cores").all() and (runs.threads == 1).all()
    assert sys.platform != "linux" or (runs.peak_mb > 10).all()


def test_whatever_a_heuristic_does_becomes_a_row():
    def moody(line, seed):
        print("noise")
        if seed == 0:
            raise ZeroDivisionError("oops")
        if seed == 1:
            os._exit(3)
        while seed == 2:
            pass
        if seed == 3:
            sys.exit()
        return {task.id: 1 if seed == 4 else 1 + i for i, task in enumerate(line.tasks)}

    runs = bench(chain(), moody, seeds=6, time_limit=0.1, grace=2)
    assert runs.status.tolist() == ["crashed", "crashed", "hung", "crashed", "invalid", "feasible"]
    assert "ZeroDivisionError: oops" in runs.message[0]
    assert "code 3" in runs.message[1] and "station 1" in runs.message[4]
    assert (runs.objective[5], runs.bound[5]) == (4, 2)


def test_lines_and_mixes_get_their_own_methods_and_parameters():
    mix = generate_mix(units=6, models=3, stations=2)
    methods, parameters = ["comsoal", "ga", "goal-chasing"], {"ga.generations": "3"}
    runs = bench([chain(), mix], methods, parameters=parameters, stations=1, time_limit=30)
    assert runs.problem.tolist() == ["salbp-2", "sequencing", "sequencing"]
    assert runs.parameters.tolist() == ["", '{"generations": 3}', ""]
    direct = lb.sequence(mix, method="ga", parameters={"generations": 3})
    assert runs.objective.tolist()[:2] == [20, direct.objective]
    assert json.loads(runs.plan[1]) == list(direct.sequence)


def test_contradicting_the_reference_fails_the_command(tmp_path):
    chain_file(tmp_path / "a.alb")
    suite, out = tmp_path / "suite.csv", tmp_path / "runs.csv"
    suite.write_text("file,cycle_time,stations,lower,upper\na.alb,,,3,3\na.alb,,2,10,10\n")
    outcome = run("bench", suite, "--method", "rpw", "--out", out)
    assert outcome.code == 1 and "below the reference's lower bound 3" in outcome.out
    assert [bool(row.flag) for row in read_rows(out)] == [True, False]
    assert run("bench", suite, "--method", "rpw", "--out", out).code == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--method nope", "unknown method 'nope'"),
        ("--method nowhere:f", "nowhere"),
        ("--method rpw --param a=1", "none of the methods takes the parameter a"),
        ("--by colour", "cannot group by"),
        ("--jobs 0", "jobs must be"),
        ("--seeds 0", "--seeds must be"),
        ("--time-limit -1", "time limit"),
        ("--cycle-time 4", "longer than the cycle time"),
        ("--out runs.xlsx", "saved as .csv"),
        ("--summary table.tex", "takes a folder"),
        ("--summary . --out gaps.csv", "would overwrite"),
    ],
)
def test_bad_input_is_refused_before_any_run(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    outcome = run("bench", chain_file(tmp_path / "a.alb"), *arguments.split())
    assert (outcome.code, outcome.out) == (2, "") and message in outcome.err
    assert os.listdir() == ["a.alb"]


def test_a_misspelt_parameter_leaves_no_row(tmp_path):
    with pytest.raises(lb.InputError, match="pso: unknown parameter 'partcles'"):
        bench(chain(), "pso", parameters={"partcles": 5}, out=tmp_path / "runs.csv")
    assert not (tmp_path / "runs.csv").exists()


def test_a_table_is_a_suite_only_with_a_column_of_files(tmp_path):
    table = tmp_path / "tasks.csv"
    table.write_text("task,time,predecessors\na,5,\nb,5,a\n")
    (single,) = load_cases(table, {"cycle_time": 10})
    (listed,) = load_cases(
        pd.DataFrame({"file": [str(table)], "stations": [2]}), {"cycle_time": 10}
    )
    assert (single.key[:3], listed.key[:3]) == (("tasks.csv", 10, None), (str(table), None, 2))


def test_two_lambdas_need_names():
    with pytest.raises(lb.InputError, match="two methods are called <lambda>"):
        bench(chain(), [lambda line: 1, lambda line: 2])


UNGUARDED_SCRIPT = """
import os, sys, time
from pathlib import Path
from linebalance.cli.app import main
from linebalance.core.runtime.jobs import Child

def mine(line, seed):
    if str(seed) == os.environ["STALL"]:
        solver = Child()
        solver.wait_until_ready()
        Path("draft").write_text(f"{os.getpid()} {solver.pid}")
        os.rename("draft", "stalled")
        time.sleep(600)
    return {task.id: 1 + i for i, task in enumerate(line.tasks)}

sys.exit(main("bench a.alb --method __main__:mine --seeds 6 --out runs.csv".split()))
"""


@linux
def test_a_campaign_resumes_after_kill_9_and_ctrl_c_and_leaves_no_process(tmp_path):
    chain_file(tmp_path / "a.alb")
    (tmp_path / "script.py").write_text(UNGUARDED_SCRIPT)
    out, stalled = tmp_path / "runs.csv", Path(tmp_path / "stalled")

    def start(stall):
        return subprocess.Popen(
            [sys.executable, "script.py"],
            cwd=tmp_path,
            env=os.environ | {"STALL": str(stall)},
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    def stop(stall, how):
        with start(stall) as campaign:
            try:
                wait_for(lambda: stalled.exists() or campaign.poll() is not None)
                wait_for(lambda: len(read_rows(out)) == stall)
            finally:
                campaign.send_signal(how)
            _, errors = campaign.communicate(timeout=120)
        wait_for(lambda: not any(map(is_running, stalled.read_text().split())), 30)
        stalled.unlink()
        assert [row.seed for row in read_rows(out)] == list(range(stall))
        return campaign.returncode, errors

    assert stop(2, signal.SIGKILL)[0] == -signal.SIGKILL
    with out.open("a") as file:
        file.write("a.alb,,,__main__:mine,2,feas")
    code, errors = stop(4, signal.SIGINT)
    assert code == 130 and "already holds 2 of the 6" in errors and "Traceback" not in errors
    with start(None) as campaign:
        campaign.communicate(timeout=240)
    assert campaign.returncode == 0
    assert [(row.seed, row.objective) for row in read_rows(out)] == [(s, 4) for s in range(6)]
