import dataclasses
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from campaigns import chain_file, row
from command_line import run
from hypothesis import given, settings
from hypothesis import strategies as st
from sampling import scaled

from linebalance import InputError
from linebalance.benchmarks import bench, summarize
from linebalance.benchmarks.campaign.store import one_line, opened, read_rows

FORMAT_1 = Path(__file__).with_name("campaign_format_1.csv")


def write(path, *rows):
    with opened(path) as store:
        for each in rows:
            store.append(each)
    return path


@pytest.fixture
def saved(tmp_path):
    """A suite, and a campaign in format 1 that has run rpw on it."""
    chain_file(tmp_path / "chain.alb")
    (tmp_path / "suite.csv").write_text("file,cycle_time,stations,lower,upper\nchain.alb,10,,2,2\n")
    return tmp_path / "suite.csv", Path(shutil.copy(FORMAT_1, tmp_path / "runs.csv"))


def test_format_1_still_opens():
    balanced, sequenced, hung = read_rows(FORMAT_1)
    assert (balanced.cycle_time, balanced.objective, balanced.warm_start) == (10, 2, True)
    assert json.loads(balanced.plan) == {"1": 1, "2": 1, "3": 2, "4": 2}
    assert (sequenced.file, sequenced.seed, sequenced.objective) == ("=mix.toml", 3, 7.5)
    assert (hung.status, hung.stations, hung.objective) == ("hung", 2, None)
    assert summarize(FORMAT_1).methods.proven.tolist() == [1, 0, 0]


def test_format_1_still_resumes_and_is_still_written(saved, tmp_path):
    suite, out = saved
    assert bench(suite, "rpw", out=out, time_limit=10).seconds.tolist() == [0.0021]
    assert out.read_bytes() == FORMAT_1.read_bytes()
    (copy := tmp_path / "copy.csv").write_text(FORMAT_1.read_text().partition("\n")[0] + "\n")
    assert write(copy, *read_rows(out)).read_text() == FORMAT_1.read_text()
    bench(suite, "lcr", out=out, time_limit=10)
    assert [(row.method, row.format) for row in read_rows(out)[3:]] == [("lcr", 1)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"time_limit": 11}, "time limit 10, and these have 11"),
        ({"threads": 2}, "threads 1, and these have 2"),
        ({"warm_start": False}, "warm start on, and these have off"),
        ({"layout": "u"}, "format 1, which has no column keys"),
        ({"smooth": True}, "smooth off"),
        ({"memory_limit": 100}, "memory limit 2048"),
        ({"methods": {"ga": "pso"}}, 'ga had parameters {"population": 20}, and these have none'),
        ({"methods": {"mine:rule": lambda line: None}}, "code of mine:rule has changed"),
        ({"methods": {"rpw": "lcr"}}, "code of rpw has changed"),
    ],
)
def test_other_settings_are_refused(saved, change, message):
    suite, out = saved
    with pytest.raises(InputError, match=message):
        bench(suite, **{"methods": "rpw", "out": out, "time_limit": 10} | change)
    assert out.read_bytes() == FORMAT_1.read_bytes()


def test_a_changed_problem_is_refused(saved):
    suite, out = saved
    chain_file(suite.with_name("chain.alb"), size=5)
    with pytest.raises(InputError, match=r"chain\.alb has changed"):
        bench(suite, "rpw", out=out, time_limit=10)


def test_contradicting_a_saved_run_of_another_method_fails_the_command(saved):
    suite, out = saved
    better = dataclasses.replace(read_rows(out)[0], method="other", objective=1, bound=1)
    write(out, better)
    outcome = run("bench", suite, "--method", "rpw", "--out", out, "--time-limit", 10)
    assert outcome.code == 1 and "the plan of 1 by other" in outcome.err


def test_a_file_cut_at_any_byte_resumes_to_the_same_rows(tmp_path):
    rows = [row(seed=seed, message='naïve, "quoted"', plan='{"a":1}') for seed in range(2)]
    path = write(tmp_path / "runs.csv", *rows)
    whole = path.read_bytes()
    for size in range(len(whole) + 1):
        path.write_bytes(whole[:size])
        with opened(path) as store:
            assert len(store.rows) == max(0, whole[: size + 1].count(b"\n") - 1)
            for missing in rows[len(store.rows) :]:
                store.append(missing)
        assert path.read_bytes().rstrip() == whole.rstrip()


@settings(max_examples=scaled(30))
@given(st.text() | st.from_regex(r"[=+@'-].*", fullmatch=True), st.floats(0, 1e18))
def test_any_text_and_number_come_back_and_no_cell_is_a_formula(tmp_path_factory, text, number):
    path = tmp_path_factory.mktemp("campaign") / "runs.csv"
    (read,) = read_rows(write(path, row(file=text, objective=number)))
    assert (read.file, read.objective) == (one_line(text), number)
    assert not path.read_text("utf-8").split("\n")[1].lstrip('"').startswith(tuple("=+-@"))


def test_a_long_plan_reads_back_here_and_in_pandas(tmp_path):
    plan = json.dumps({f"task {i}": i for i in range(10_000)})
    path = write(tmp_path / "runs.csv", row(plan=plan))
    assert read_rows(path)[0].plan == pd.read_csv(path).plan[0] == plan


def test_two_campaigns_cannot_share_a_file(saved):
    suite, out = saved
    with opened(out), pytest.raises(InputError, match="another campaign is writing"):
        bench(suite, "rpw", out=out, time_limit=10)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: "task,time", "not a campaign file"),
        (lambda text: text.replace("0.0021", "fast"), "line 2: seconds cannot be 'fast'"),
        (lambda text: text.replace(",rpw,0,", ",rpw,"), "line 2: 34 cells"),
        (lambda text: text.replace(",1\n", ",3\n"), "format 3 needs a later release"),
        (lambda text: text.replace("plan,", "plan,more,"), "from a later release"),
    ],
)
def test_a_file_that_is_not_understood_is_left_alone(saved, damage, message):
    suite, out = saved
    out.write_text(text := damage(out.read_text()))
    with pytest.raises(InputError, match=message):
        bench(suite, "rpw", out=out, time_limit=10)
    assert out.read_text() == text
