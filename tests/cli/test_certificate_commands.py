"""`--certificate` and `--explain` on `balance` and `check`, and `verify`."""

import ast
import json
import subprocess
import sys

import pytest
from command_line import run

from linebalance.proofs import verifier, writer

QUICK = ("--method", "rpw")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    tasks = [{"id": name, "time": time} for name, time in zip("abcd", (6, 6, 6, 1), strict=True)]
    (tmp_path / "line.json").write_text(json.dumps({"cycle_time": 10, "tasks": tasks}))
    (tmp_path / "plan.csv").write_text("task,station\na,1\nb,2\nc,3\nd,4\n")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def verified(name="proof.json"):
    code, sentences = verifier.verify(name)
    assert code == 0, sentences
    return " ".join(sentences)


def test_balance_saves_a_certificate_beside_its_json():
    done = run("balance", "line.json", *QUICK, "--json", "--certificate", "proof.json")
    assert (done.code, done.json["objective"]) == (0, 3)
    assert "Saved proof.json. The tasks weigh 3" in done.err
    assert "it is optimal" in verified()


def test_infeasibility_is_certified_and_keeps_its_exit_code():
    goal = ("--stations", 2, "--cycle-time", 10)
    assert run("balance", "line.json", *QUICK, *goal, "--certificate", "proof.json").code == 1
    assert "there is no plan" in verified()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--max-operators", 2), "no certificate covers max_operators"),
        (("--safety-factor", 1), "no certificate covers"),
        (("--out", "proof.json"), "need a file each"),
        (("--proof-time", -1), "0 or more seconds"),
    ],
)
@pytest.mark.parametrize("command", [("balance", "line.json"), ("check", "line.json", "plan.csv")])
def test_a_refusal_comes_before_the_solve(command, flags, cause, folder):
    done = run(*command, *flags, "--certificate", "proof.json")
    assert done.code == 2 and cause in done.err
    assert "station" not in done.out and not (folder / "proof.json").exists()


def test_a_second_objective_and_a_sequence_are_refused_by_name(examples):
    asked = ("--certificate", "proof.json")
    assert "covers a second objective" in run("balance", "line.json", "--smooth", *asked).err
    mix = examples / "refrigerator.toml"
    assert "covers sequencing" in run("check", mix, "plan.csv", *asked).err


def test_ctrl_c_during_the_proof_keeps_the_result_and_a_quick_proof(folder, monkeypatch):
    best_proof = writer.best_proof

    def interrupted(problem, bound, seconds):
        if seconds:
            assert (folder / "plan.json").exists()
            raise KeyboardInterrupt
        return best_proof(problem, bound - 1, seconds)

    monkeypatch.setattr(writer, "best_proof", interrupted)
    done = run("balance", "line.json", *QUICK, "--out", "plan.json", "--certificate", "proof.json")
    assert done.code == 0 and "short of the bound of 3" in done.err and "Ctrl-C" in done.err
    assert "no plan's is below 2" in verified()


def test_check_certifies_the_gap_and_reports_its_verdict(folder):
    files = ("--certificate", "proof.json", "--report", "page.html")
    assert run("check", "line.json", "plan.csv", *QUICK, *files).code == 0
    assert "the plan's value is 4, and no plan's is below 3" in verified()
    assert "A better plan" in (folder / "page.html").read_text(encoding="utf-8")


def test_an_invalid_plan_gets_its_verdict_and_no_certificate(folder):
    done = run("check", "line.json", "plan.csv", "--stations", 3, "--certificate", "proof.json")
    assert done.code == 1 and "an invalid plan has no certificate" in done.err
    assert not (folder / "proof.json").exists()


def test_explain_gives_the_argument_in_json():
    said = run("balance", "line.json", *QUICK, "--explain", "--json").json["explanation"]
    assert said.startswith("The tasks weigh 3, and no station holds more than 1, so 3 stations")


def test_explain_and_the_report_give_the_argument_for_an_exact_method(folder):
    said = "The tasks weigh 3, and no station holds more than 1, so 3 stations are needed."
    assert said in run("balance", "line.json", "--explain", "--report", "page.html").out
    assert said in (folder / "page.html").read_text(encoding="utf-8")


@pytest.fixture
def three(folder):
    """A true certificate, a false one and a file that is none, with their exit codes."""
    (folder / "proofs").mkdir()
    run("balance", "line.json", *QUICK, "--certificate", "proofs/0.json")
    true = (folder / "proofs/0.json").read_text()
    (folder / "proofs/1.json").write_text(true.replace('"cycle_time": 10', '"cycle_time": 12'))
    (folder / "proofs/2.json").write_text(true[:-20])
    return {f"proofs/{code}.json": code for code in range(3)}


def test_the_saved_verifier_stands_alone_and_agrees_with_the_command(three, folder):
    assert run("verify", "--script", "verify.py").code == 0
    for name, code in three.items():
        ours = run("verify", name)
        alone = [sys.executable, "-I", "-S", "verify.py", name]
        theirs = subprocess.run(alone, capture_output=True, text=True, check=False)
        assert ours.code == theirs.returncode == code
        assert theirs.stdout in ours.out + ours.err and not theirs.stderr
    source = (folder / "verify.py").read_text()
    nodes = list(ast.walk(ast.parse(source)))
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {node.names[0].name for node in nodes if isinstance(node, ast.Import)}
    assert {name.split(".")[0] for name in imported} <= sys.stdlib_module_names
    assert not any(isinstance(getattr(node, "value", None), float) for node in nodes)
    assert len(source.splitlines()) <= 500


def test_a_folder_is_verified_to_its_end(three):
    done = run("verify", "proofs")
    assert done.code == 2 and "[3/3]" in done.out and "1 of 3 certificates verified" in done.out
    assert [each["exit_code"] for each in run("verify", "proofs", "--json").json] == [0, 1, 2]


def test_a_campaign_saves_a_certificate_for_each_problem_and_resumes(folder):
    (folder / "suite.csv").write_text("file,cycle_time,stations\nline.json,10,\nline.json,,3\n")
    campaign = ("bench", "suite.csv", *QUICK, "--out", "runs.csv", "--certificates", "proofs")
    assert "certificates for 2 of 2 problems" in run(*campaign).err
    kept, lost = folder / "proofs/line-c10.json", folder / "proofs/line-m3.json"
    written = kept.stat().st_mtime_ns
    lost.unlink()
    assert run(*campaign).code == 0 and kept.stat().st_mtime_ns == written
    assert "2 of 2 certificates verified" in run("verify", "proofs").out
    assert "no certificate covers a second objective" in run(*campaign, "--smooth").err
