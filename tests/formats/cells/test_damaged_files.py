"""Whatever happens to a file, it is read or refused clearly, and untouched rows stay whole."""

import csv
import io
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sampling import scaled
from table_files import CSV, HEADER, ROWS, as_assignment, saved, shape, workbook

from linebalance import InputError, read_line
from linebalance.formats.plans.any_plan import as_sequence
from linebalance.formats.problems import read_problem

SAMPLES = {
    "a.csv": CSV,
    "b.csv": "Plan\nNr;Name;Zeit A;Zeit B;Vorgänger;Station;Volumen;Stations\n"
    "1;Tür;1:30;5 s;-;1;2,5;1-2\n2;x;0:20;;1;2;;\nBedarf;;3;2;;;;\n",
    "c.toml": 'models = { A = 1 }\napart = [["a", "b"]]\n[[tasks]]\nid = "a"\ntime = { A = 2 }\n'
    '[[tasks]]\nid = "b"\ntime = 1.5\nstations = [1]\npredecessors = ["a"]\n',
    "d.json": '{"stations": 2, "tasks": [{"id": 1, "time": 2}, {"id": "b", "time": 1e1}]}',
    "e.alb": "<number of tasks>\n2\n<task times>\n1 5\n2 6\n<precedence relations>\n1,2\n<end>",
    "f.in2": "3\n5\n6\n7\n1,2\n2,3\n-1,-1\n",
    "g.txt": "task station\n1 1\n2 1\n3 2\n",
    "h.csv": "position,model\n1,A\n2,B\n",
}
PIECES = [*"\"',;\t\n\r :.-=[]{}<>#\0²٣é", "0", "9" * 30, "1e999", "nan", "Total", "task", "time"]
EDITS = st.lists(
    st.tuples(
        st.integers(0, 10_000),
        st.integers(0, 6),
        st.sampled_from([piece.encode() for piece in PIECES]) | st.binary(max_size=3),
    ),
    min_size=1,
    max_size=4,
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged")


def damaged(content, edits):
    for start, length, piece in edits:
        start %= len(content) + 1
        content = content[:start] + piece + content[start + length :]
    return content


def read_or_refused(read, path):
    try:
        return read(path)
    except InputError as error:
        assert str(error).startswith(str(path))
        return None


@settings(max_examples=scaled(150))
@given(st.sampled_from(sorted(SAMPLES)), EDITS)
def test_damaged_text_is_read_or_refused(folder, name, edits):
    line = read_line(saved(folder, CSV))
    path = saved(folder, damaged(SAMPLES[name].encode(), edits), name)
    problem = read_or_refused(read_problem, path)
    assert problem is None or problem.reading
    read_or_refused(lambda plan: as_assignment(plan, line), path)
    read_or_refused(as_sequence, path)


@settings(max_examples=scaled(15))
@given(st.sampled_from(["w.xlsx", "w.xls", "w.ods"]), EDITS)
def test_damaged_workbooks_are_read_or_refused(folder, name, edits):
    content = workbook(folder, {"T": [HEADER, *ROWS]}, name).read_bytes()
    content = damaged(content, [(start, len(piece), piece) for start, _, piece in edits])
    line = read_or_refused(read_line, saved(folder, content, name))
    assert line is None or line.reading


@settings(max_examples=scaled(200))
@given(st.integers(0, 4), st.integers(0, 2), st.lists(st.sampled_from(PIECES), max_size=3))
def test_a_damaged_cell_costs_no_other_row_or_arc(folder, row, column, pieces):
    rows = [list(each) for each in ROWS]
    rows[row][column] = "".join(pieces)
    buffer = io.StringIO()
    csv.writer(buffer).writerows([HEADER, *rows])
    line = read_or_refused(read_line, saved(folder, buffer.getvalue()))
    if line is None:
        return
    tasks = {task.id: task for task in line.tasks}
    assert len(tasks) == len(ROWS) or f"line {row + 2}" in line.reading
    for name, time, before in ROWS[:row] + ROWS[row + 1 :]:
        assert tasks[str(name)].time == time
        assert len(tasks[str(name)].predecessors) == len(str(before).replace(",", " ").split())


@st.composite
def tables(draw):
    """A random line as text, in a random style, with its times and arcs."""
    count = draw(st.integers(1, 8))
    name = draw(
        st.sampled_from([str, "OP{:02}".format, "Fit part {}".format, " ABCDEFGH".__getitem__])
    )
    times = draw(st.lists(st.integers(1, 9999), min_size=count, max_size=count))
    arcs = {(i, j) for j in range(1, count + 1) for i in range(1, j) if draw(st.booleans())}
    joint, none = draw(st.sampled_from([",", "; ", "/", "、"])), draw(st.sampled_from(["", "-"]))
    point, order = draw(st.sampled_from(".,")), draw(st.permutations(range(4)))
    rows = [["Task", "Time (s)", "Predecessors", "Remarks"]]
    for j, time in enumerate(times, 1):
        before = joint.join(name(i) for i in range(1, j) if (i, j) in arcs) or none
        rows.append([name(j), str(time / 100).replace(".", point), before, "check; twice, daily"])
    rows += [["Total", str(sum(times) / 100), "", ""]] * draw(st.booleans())
    rows = [[row[index] for index in order] for row in rows]
    for _ in range(draw(st.integers(0, 2))):
        rows.insert(draw(st.integers(0, len(rows))), [])
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=draw(st.sampled_from(",;\t|")))
    writer.writerows([["Time study"]] * draw(st.booleans()) + rows)
    return buffer.getvalue(), ([Fraction(time, 100) for time in times], arcs)


@settings(max_examples=scaled(100))
@given(tables(), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
def test_any_style_of_table_gives_the_same_line(folder, table, encoding):
    text, expected = table
    assert shape(read_line(saved(folder, text, encoding=encoding))) == expected
