import pytest
from table_files import BODY, CSV, TIMES, TIMES_ONLY, hints, is_the_line, refusal, saved, shape

from linebalance import read_line

HEAD = "task,time,predecessors\n"
LETTERS = "A,5,\nB,7.5,\nC,4,A\nD,9,A B C\nE,2.25,B D\n"
WORDS = "Cut,5,\nSew,7.5,\nHem,4,Cut\nIron,9,Cut Sew Hem\nBox,2.25,Sew Iron\n"
DESCRIBED = "no,name,time,pred\n1,Cut,5,\n2,Sew,7.5,\n3,Hem,4,1\n4,Iron,9,1 2 3\n5,Box,2.25,2 4\n"


def split(body, first, second, above):
    """Two sections, each with its row above or below it."""
    rows = body.splitlines(keepends=True)
    one, two = "".join(rows[:2]), "".join(rows[2:])
    return f"{first}\n{one}{second}\n{two}" if above else f"{one}{first}\n{two}{second}\n"


@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD}LIST,27.75,\n{BODY}",
        f"{HEAD}Pump,28,-\n{BODY}",
        f"{HEAD},27.75,\n{BODY}",
        f"{HEAD}ALL,27.75,\n{LETTERS}",
        f"{HEAD}{LETTERS}Work content,27.75,\nTakt,9,\n",
        f"{CSV}Kopā,27.75,\nShifts,2,\n",
        HEAD + split(BODY, "Front,12.5,", "Back,15.25,", above=True),
        HEAD + split(BODY, "Front,12.5,", "Back,15.25,", above=False) + "Line,27.75,\n",
        HEAD + split(BODY, ",12.5,", ",15.25,", above=False),
        f"{HEAD}LIST,27.75,\nFront,,\n{BODY}",
        f"{DESCRIBED}6,Total,27.75,\n",
        f"{CSV}6,,\n7,,\n8,,\n",
        f"{CSV}6,0,\n7,0,\n8,0,\nTotal,27.75,\n",
        f"{CSV},0,\n,#DIV/0!,\n,0.00,0\nTotal,27.75,\n",
        f"{DESCRIBED}6,,,\n",
        f"{DESCRIBED}6,(spare),,\n7,(spare),,\n8,(spare),,\n",
        f"{CSV}6,-,-\n7,-,-\n8,-,-\n",
        f"{DESCRIBED}6,,0,-\n7,,0,-\n",
        DESCRIBED.replace("3,Hem", "9,,,\n3,Hem"),
    ],
)
def test_totals_and_spare_rows_are_left_out(tmp_path, text):
    assert is_the_line(read_line(saved(tmp_path, text)))


def test_sure_totals_and_clean_tables_give_no_warning(tmp_path):
    for text in (CSV, DESCRIBED, f"{HEAD}LIST,27.75,\n{BODY}", f"{CSV}Total,27.75,\nTakt,9,\n"):
        assert read_line(saved(tmp_path, text)).warnings == ()


def test_sections_of_a_numbered_outline(tmp_path):
    text = "task,time\n1,12.5\n1.1,5\n1.2,7.5\n2,15.25\n2.1,4\n2.2,9\n2.3,2.25\n"
    assert shape(read_line(saved(tmp_path, text)))[0] == TIMES


def test_a_numbered_total_under_many_linked_tasks(tmp_path):
    rows = "".join(f"{k},{k},{k - 1}\n" for k in range(1, 8))
    line = read_line(saved(tmp_path, f"{HEAD}{rows}8,28,\n"))
    assert (len(line.tasks), len(line.warnings)) == (7, 1)


def test_a_total_of_every_model(tmp_path):
    text = "task,time A,time B\nLIST,6,15\n1,1,4\n2,2,5\n3,3,6\n"
    assert len(read_line(saved(tmp_path, text), models="A=1,B=1").tasks) == 3


@pytest.mark.parametrize(
    ("text", "added"),
    [
        (f"{HEAD}Whole shirt,27.75,\n{WORDS}", 1),
        (f"{HEAD}{WORDS}Whole shirt,27.75,\n", 1),
        (f"{HEAD}0,27.75,\n{BODY}", 1),
        (f"{CSV}99,27.75,\n", 1),
        (f"{HEAD}{LETTERS}ZZ,27.75,\n", 1),
        (HEAD + split(WORDS, "Front,12.5,", "Back,15.25,", above=False), 2),
        (HEAD + "Shirt,27.75,\n" + split(WORDS, "Front,12.5,", "Back,15.25,", above=True), 3),
    ],
)
def test_a_total_that_is_named_like_a_task_goes_with_a_warning(tmp_path, text, added):
    line = read_line(path := saved(tmp_path, text))
    assert is_the_line(line)
    (warning,) = line.warnings
    kept = read_line(path, **hints(warning)[0])
    assert (len(kept.tasks), kept.warnings) == (5 + added, ())


@pytest.mark.parametrize(
    ("text", "count", "mention"),
    [
        (f"{CSV}6,27.75,\n", 6, "line 7 is read as a task"),
        (f"{HEAD}Target,9,\n{BODY}", 6, "may be a total or a setting"),
        (f"{CSV}Total,31,\n", 5, "is 31, but the tasks that were read add up to 27.75"),
        (f"{TIMES_ONLY}6,\n7,\n", 5, "left out as spare"),
        (f"6,3,\n{CSV}", 5, "above the header"),
    ],
)
def test_rows_in_doubt_are_warned_of(tmp_path, text, count, mention):
    line = read_line(saved(tmp_path, text))
    assert len(line.tasks) == count
    assert mention in " ".join(line.warnings)


def test_a_task_stays_though_it_sounds_or_adds_up_like_a_total(tmp_path):
    assert len(read_line(saved(tmp_path, f"{CSV}6,27.75,5\n")).tasks) == 6
    assert len(read_line(saved(tmp_path, "task,time\n1,1\n2,2\n3,3\n4,6\n")).tasks) == 4
    text = "Réf,Étiquette,Temps,Antécédents\nG1,Check total length,5,\nG2,Fit,6,G1\nG3,Box,2,\n"
    assert len(read_line(saved(tmp_path, text)).tasks) == 3


@pytest.mark.parametrize(
    ("text", "mention"),
    [
        (f"{DESCRIBED}6,Pack,,\n7,,,\n", "time of task 6 is missing"),
        (f"{CSV}6,,5\n7,,\n8,,\n", "time of task 6 is missing"),
        (f"{CSV}#REF!,#REF!,\n", "#REF!"),
        (f"{TIMES_ONLY}\ntime,task\n8,6\n9,7\n", "another order"),
    ],
)
def test_a_spoilt_task_is_not_taken_for_a_spare_row(tmp_path, text, mention):
    assert mention in refusal(read_line, saved(tmp_path, text))
