"""Type-checks the manual's Python as its reader's editor would, and some misspelt calls.

Each page becomes one script, in which every line keeps the number that it has on the page.
"""

import doctest
import sys
import tempfile
from pathlib import Path

from mypy import api

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests" / "support"))

from snippets import blocks  # noqa: E402

# mypy reports an "ignore" that it does not need, so each of these must be an error.
MISSPELT = """
import linebalance as lb
from linebalance.benchmarks import bench, compare, curve

line = lb.Line(tasks=[lb.Task("a", 4), lb.Task("b", 2.5, ["a"])], cycle_time=10)
lb.Task("a", 4, predecesors=["b"])  # type: ignore[call-arg]
lb.Line([], cycle_tme=10)  # type: ignore[call-arg]
lb.balance(line, max_operator=2)  # type: ignore[call-arg]
lb.check(line, [1, 1], layot="u")  # type: ignore[call-arg]
lb.sequence(lb.read_mix("day.toml"), time_limt=1)  # type: ignore[call-arg]
compare(line, minimise="cost")  # type: ignore[call-arg]
curve(line, betwen=("stations", "cost"))  # type: ignore[call-arg]
bench("scholl-1", layot="u")  # type: ignore[call-arg]
"""


def script_of(page: str) -> str:
    lines = [""] * len(page.splitlines())
    for block in blocks(page):
        if block.language != "python":
            continue
        parts = [(0, block.code)]
        if block.code.startswith(">>>"):
            examples = doctest.DocTestParser().get_examples(block.code)
            parts = [(example.lineno, example.source) for example in examples]
        for offset, code in parts:
            for place, line in enumerate(code.splitlines(), block.line + offset):
                lines[place] = line
    return "\n".join(lines)


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "misspelt.py").write_text(MISSPELT, "utf-8")
        for page in (ROOT / "README.md", *ROOT.glob("docs/**/*.md")):
            name = "_".join(page.relative_to(ROOT).with_suffix("").parts).replace("-", "_")
            Path(folder, f"{name}.py").write_text(script_of(page.read_text("utf-8")), "utf-8")
        # A reader's script has no annotations, uses a name again, and knows that it got a plan.
        relaxed = ["--allow-untyped-defs", "--allow-redefinition", "--no-strict-optional"]
        relaxed += ["--disable-error-code=no-redef", "--disable-error-code=var-annotated"]
        flags = [*relaxed, "--warn-unused-ignores", "--follow-imports=silent"]
        report, errors, code = api.run([*flags, *map(str, Path(folder).glob("*.py"))])
    print(report, errors, sep="", end="")
    return code


if __name__ == "__main__":
    sys.exit(main())
