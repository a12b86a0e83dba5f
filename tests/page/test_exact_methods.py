import pytest


@pytest.mark.parametrize(
    ("kind", "said"),
    [("tree", "So the optimum is a cycle time of 54 s."), ("relaxation", "Its bound on the cycle")],
)
@pytest.mark.slow
def test_the_page_shows_how_an_exact_method_works(visitor, kind, said):
    request = {"question": visitor.example("instrument.toml"), "kind": kind}
    shown = visitor.call("exact_method", request)
    assert said in shown["text"] and shown["image"].startswith("data:image/svg+xml")


def test_the_page_names_what_the_tree_cannot_show(visitor):
    request = {"question": visitor.example("workers.toml"), "kind": "tree"}
    assert "cannot show workers" in visitor.post("exact_method", request).json()["error"]
