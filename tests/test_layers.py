import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
ROW = {"cli": 0, "benchmarks": 1, "api": 2, "milp": 3, "heuristics": 3, "search": 3, "core": 4}


def imported_folders(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            package = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                top, folder, *_ = f"{package}{alias.name}.".split(".")
                if top == "linebalance":
                    yield folder if folder in ROW else "api"


@pytest.mark.parametrize("folder", ROW)
def test_a_folder_imports_only_from_rows_below_its_own(folder):
    upward = [
        (str(path.relative_to(ROOT)), other)
        for path in (ROOT / folder).rglob("*.py")
        for other in imported_folders(path)
        if other != folder and ROW[other] <= ROW[folder]
    ]
    assert upward == []
