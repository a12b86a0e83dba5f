"""The layout that docs/development.md describes."""

import ast
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "src" / "linebalance"
AT_THE_TOP = ("benchmarks", "examples", "heuristics", "milp")
ROWS = [
    "cli",
    "homework",
    "page",
    "benchmarks",
    "views",
    "api",
    "milp heuristics search proofs formats",
    "core",
]
ROW = {layer: row for row, layers in enumerate(ROWS) for layer in layers.split()}
MOST_MODULES = 20

# The only calls upward. Each does nothing but hand its arguments on.
FORWARDING = {
    "core/balancing/line.py": {
        *("from_dict", "from_frame", "to_dict", "to_frame"),
        *("__post_init__", "constraints", "line_types"),
    },
    "core/sequencing/mix.py": {"from_dict", "from_frame", "from_balance", "to_dict"},
    "presentation.py": {"plot", "report", "workbook", "_repr_html_"},
    "checking/result.py": {"verdict"},
}
# `linebalance.milp` lends its name to these, and imports them only when they are asked for.
LENT = {"milp/__init__.py": {"linebalance.modelling.solve"}}


def layer(path):
    folder = path.split("/")[0]
    if folder in ("plots", "report"):
        return "views"
    return folder if folder in ROW else "api"


def module_name(path):
    parts = [part for part in Path(path).with_suffix("").parts if part != "__init__"]
    return ".".join(["linebalance", *parts])


FILES = sorted(
    {path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py")}
    | {
        path.relative_to(ROOT).as_posix()
        for top in AT_THE_TOP
        for path in (ROOT / top).rglob("*.py")
    }
)
FILE_OF = {module_name(path): path for path in FILES}


def imported(node, forwarding):
    """Our modules that a piece of code imports, lazily and for annotations too."""
    if isinstance(node, ast.FunctionDef) and node.name in forwarding:
        assert len(node.body) <= 3, f"{node.name} does more than forward"
        return
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        inner = (f"{node.module}.{alias.name}" for alias in node.names)
        yield from (name if name in FILE_OF else node.module for name in inner)
    for child in ast.iter_child_nodes(node):
        yield from imported(child, forwarding)


@pytest.fixture(scope="module")
def imports():
    return [
        (path, FILE_OF[name])
        for path in FILES
        for name in imported(ast.parse((PACKAGE / path).read_bytes()), FORWARDING.get(path, ()))
        if name in FILE_OF and name not in LENT.get(path, ())
    ]


def test_a_folder_imports_only_from_rows_below_its_own(imports):
    def allowed(user, used):
        user, used = layer(user), layer(used)
        return user == used or ROW[user] < ROW[used]

    assert [pair for pair in imports if not allowed(*pair)] == []


def test_there_is_no_import_circle(imports):
    groups = nx.strongly_connected_components(nx.DiGraph(imports))
    assert [group for group in groups if len(group) > 1] == []


def test_no_folder_is_crowded():
    counts = Counter(Path(path).parent for path in FILES)
    assert {folder: count for folder, count in counts.items() if count > MOST_MODULES} == {}


@pytest.mark.parametrize("folder", AT_THE_TOP)
def test_the_package_leads_to_each_folder_at_the_top(folder):
    assert (PACKAGE / folder).resolve() == (ROOT / folder).resolve()
