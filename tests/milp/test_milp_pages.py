import re

import pytest

PAGES = [
    "formulations",
    "milp-salbp1",
    "milp-salbp2",
    "milp-smoothing",
    "solvers",
    "your-constraints",
]


@pytest.mark.parametrize("page", PAGES)
def test_the_pages_examples_hold(examples, monkeypatch, tmp_path, page):
    monkeypatch.chdir(tmp_path)
    text = (examples.parent / "docs" / f"{page}.md").read_text(encoding="utf-8")
    code = "".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL))
    assert "assert" in code
    exec(code.replace('"examples/', f'"{examples.as_posix()}/'), {})
