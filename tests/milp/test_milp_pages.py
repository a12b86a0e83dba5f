import re

import pytest


@pytest.mark.parametrize("page", ["milp-salbp1", "milp-salbp2", "milp-smoothing", "solvers"])
def test_the_pages_examples_hold(examples, monkeypatch, page):
    monkeypatch.chdir(examples.parent)
    text = (examples.parent / "docs" / f"{page}.md").read_text(encoding="utf-8")
    [example] = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    assert "assert" in example
    exec(example, {})
