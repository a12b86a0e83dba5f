import nbformat
import pytest
from nbclient import NotebookClient

# What each notebook's prose relies on its cells to show.
EXPECTED = {
    "1-rules-and-optima.ipynb": ["valid, and proven best", "61.2"],
    "2-formulations.ipynb": ["[26.0, 26.0, 27.4, 31.0]", "it breaks drying", "('optimal', 31)"],
    "3-sequencing.ipynb": ["the optimum is 107.1538", "DACABACABACAD", "2428.1", "2325.0"],
    "4-your-variant.ipynb": ["optimal optimal True", "ga-sa"],
}


def test_every_notebook_is_listed_and_stored_without_output(examples):
    assert {path.name for path in examples.glob("*.ipynb")} == EXPECTED.keys()
    for name in EXPECTED:
        assert not any(cell.get("outputs") for cell in nbformat.read(examples / name, 4).cells)


@pytest.mark.parametrize("name", EXPECTED)
@pytest.mark.slow
def test_a_notebook_runs_anywhere_and_draws(examples, name, tmp_path):
    notebook = nbformat.read(examples / name, 4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = "\n".join(o.get("text") or o["data"]["text/plain"] for o in outputs)
    assert [text for text in EXPECTED[name] if text not in shown] == [], shown
    assert any("image/png" in output.get("data", {}) for output in outputs)
