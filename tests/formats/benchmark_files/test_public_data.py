import csv
import shlex

import pytest
from table_files import refusal

from linebalance import balance, read_line
from linebalance.formats.suites import read_suite


def test_every_expected_answer_and_error(shared):
    folder = shared / "inputs"
    with open(folder / "expected.csv", newline="") as file:
        cases = list(csv.DictReader(file))
    assert cases
    for case in cases:
        words = shlex.split(case["arguments"])
        flags = dict(zip(words[::2], words[1::2], strict=True))
        path = folder / case["file"]
        arcs = folder / flags["--precedence"] if "--precedence" in flags else None
        if case["error_mentions"]:
            cause = refusal(read_line, path, precedence=arcs).removeprefix(str(path))
            assert case["error_mentions"] in cause
        else:
            line = read_line(path, precedence=arcs)
            assert line.reading.endswith("12 tasks, 16 arcs"), case["file"]
            result = balance(line, stations=int(flags["--stations"]))
            assert result.objective == float(case["objective"]), case["file"]


@pytest.mark.slow
def test_every_benchmark_file_and_suite_opens(shared):
    data = shared / "data"
    files = {row.path for row in read_suite(data)}
    assert all(read_line(path).tasks for path in files)
    for suite in data.glob("*.csv"):
        assert all(row.path in files and row.lower <= row.upper for row in read_suite(suite))
