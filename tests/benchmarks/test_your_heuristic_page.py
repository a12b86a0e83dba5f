import re
import shlex
import subprocess
import sys
from pathlib import Path

PAGE = (Path(__file__).parents[2] / "docs" / "your-heuristic.md").read_text("utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


def test_the_page_runs_as_written_and_gives_its_table(tmp_path):
    def python(*arguments):
        done = subprocess.run([sys.executable, *arguments], cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.decode()

    heuristic, script = blocks("python")
    (tmp_path / "my_rule.py").write_text(heuristic)
    for command in blocks("sh"):
        python("-P", "-m", "linebalance.cli", *shlex.split(command)[1:])

    def rows(text):
        lines = text.replace(".00%", "%").splitlines()
        return [line for line in lines if line.startswith("| generated")]

    shown, saved = rows(PAGE), rows((tmp_path / "tables" / "gaps.md").read_text())
    assert shown and all(line.startswith(start) for start, line in zip(shown, saved, strict=False))

    (tmp_path / "study.py").write_text(script)
    assert re.search(r"^mine & 8 & 8 & .*^exact & 8 & 8 & 8 ", python("study.py"), re.S | re.M)
