import pytest
from rich.cells import cell_len
from rich.text import Text

from linebalance.cli import output

HEADERS = ["problem", "method", *(f"mean gap {k}" for k in range(8)), "note"]
ROWS = [
    ["scholl/WEE-MAG.IN2 (cycle time 47)", "my_heuristics:solve", *[12345.62] * 8, "装配 " * 20],
    ["b", "auto", *[0.5] * 8, "counterweight " * 5],
]


@pytest.mark.parametrize("width", [60, 80, 100, 250])
def test_a_table_fits_the_screen_and_splits_no_word(capsys, monkeypatch, width):
    monkeypatch.setenv("COLUMNS", str(width))
    output.print_table(HEADERS, ROWS, right=HEADERS[2:-1])
    out = capsys.readouterr().out
    assert max(map(cell_len, out.splitlines())) <= width
    words = {word for row in (HEADERS, *ROWS) for cell in row for word in str(cell).split()}
    assert {word for word in out.split() if word.strip("─")} == words
    assert out.count("12345.62") == 8
    assert out.count("scholl/WEE-MAG.IN2") == out.count("problem")


def test_a_sentence_breaks_between_words_only_on_a_screen(capsys, monkeypatch):
    sentence = "The counterweight takes 12345.5 s. " * 8
    monkeypatch.delenv("COLUMNS", raising=False)
    output.console().say(Text(sentence))
    assert capsys.readouterr().out == f"{sentence}\n"
    monkeypatch.setenv("COLUMNS", "50")
    output.console().say(Text(sentence))
    out = capsys.readouterr().out
    assert out.split() == sentence.split() and max(map(len, out.splitlines())) <= 50
