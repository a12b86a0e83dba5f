import subprocess
import sys
from fractions import Fraction

import pytest
from table_files import BODY, CSV, TIMES_ONLY, is_the_line, refusal, saved, shape

from linebalance import read_line

SEMICOLONS = "1;5;\n2;7,5;\n3;4;1\n4;9;1,2,3\n5;2,25;2,4\n"


def with_lists(fourth, fifth, none=""):
    return (
        f'task,time,predecessors\n1,5,{none}\n2,7.5,{none}\n3,4,1\n4,9,"{fourth}"\n5,2.25,"{fifth}"'
    )


def times(folder, header, *cells, **options):
    rows = "".join(f"{number};{cell}\n" for number, cell in enumerate(cells, 1))
    line = read_line(saved(folder, f"task;{header}\n{rows}"), **options)
    return shape(line)[0], line.unit


@pytest.mark.parametrize(
    ("header", "encoding", "unit"),
    [
        ("Nr.;Bearbeitungszeit [s];Direkte Vorgänger", "cp1252", "s"),
        ("Tâche;Durée (en minutes);Antériorités", "cp1252", "min"),
        ("Tarea;Tiempo en segundos;Precedencia", "cp850", "s"),
        ("Operação;Duração (min);Predecessoras", "mac_roman", "min"),
        ("Czynność;Czas [s];Poprzedniki", "cp1250", "s"),
        ("İŞ ELEMANI;SÜRE (sn);ÖNCÜL", "cp1254", "s"),
        ("№ операции;Время, с;Предшествующие операции", "cp1251", "s"),
        ("工序号;标准工时（秒）;紧前工序", "gbk", "s"),
        ("作業;作業時間;緊前作業", "big5", ""),
        ("要素作業;時間(分);先行作業", "cp932", "min"),
        ("작업;시간(초);선행작업", "cp949", "s"),
        ("งาน;เวลา (วินาที);งานก่อนหน้า", "cp874", "s"),
        ("Công đoạn;Thời gian (giây);Công việc trước", "utf-8-sig", "s"),
        ("Elemen Kerja;Waktu (detik);Pendahulu", "utf-16-le", "s"),
        ("TASK_ID;taskTimeSec;Tasks that must precede", "utf-16-be", "s"),
        ("TASKID;AVERAGETIME;IMMEDIATEPREDECESSORS", "utf-8", ""),
        ("Op #;SMV;Depends on", "utf-32", "min"),
    ],
)
def test_headers_in_many_languages_and_encodings(tmp_path, header, encoding, unit):
    line = read_line(saved(tmp_path, f"{header}\n{SEMICOLONS}", encoding=encoding))
    assert is_the_line(line)
    assert line.unit == unit
    assert header.split(";")[2] in line.reading


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Tür prüfen", "cp1252"),
        ("Montaż części", "cp1250"),
        ("Kapağı yerleştir", "cp1254"),
        ("Установить крышку корпуса", "cp1251"),
        ("安装电机和外壳", "gbk"),
    ],
)
def test_a_code_page_that_only_the_names_show_is_called_a_guess(tmp_path, name, encoding):
    path = saved(tmp_path, f"task,name,time\n1,{name},5\n2,{name},6\n", encoding=encoding)
    assert "--encoding" in read_line(path).reading
    assert read_line(path).tasks[0].name == name
    assert read_line(path, encoding=encoding).tasks[0].name == name
    assert "line 2" in refusal(read_line, path, encoding="utf-8")


@pytest.mark.parametrize(
    "text",
    [
        CSV.replace("\n", "\r"),
        CSV.replace("\n", "\r\r\n"),
        CSV.replace("\n", "\n\n"),
        CSV.replace("\n", ",,\n"),
        f"sep=;\ntask;time;predecessors\n{SEMICOLONS}",
        f"Time study of tasks, plant 2\nOperation:,Pump,Cycle time:,60\n\n{CSV}",
        f"# exported by hand, twice\n{CSV}# end",
        f"{CSV}Total,27.75,\nTakt time,60,\nShifts,2,\n",
        f"{CSV},27.75,\n",
        f"{CSV}Kopā,27.75,\n",
        f"{CSV}\nNote: times are means\nPrepared by,Ann,\nApproved,Bo,Today\n",
        CSV.replace("3,4,1", "Final assembly,,\ntask,time,predecessors\n3,4,1"),
        CSV.replace("\n1,5", "\n,(s),\n1,5"),
        CSV.replace("\n1,5", "\n-,s,-\n1,5"),
        'task,time,pred\n1E+00,5,\n2E+00,7.5,\n3E+00,4,1\n4E+00,9,"1,2,3"\n5E+00,2.25,"2,4"',
        f"Uzd,time,predecessors\n{BODY}",
        f"task,time,pred,Cycle time\n{BODY}".replace("1,5,", "1,5,,60"),
        CSV.replace("5,2.25", "Final check,2.25"),
        'task,time,pred\nCut,5,\nSum,7.5,\nHem,4,Cut\nIron,9,"Cut,Sum,Hem"\nBox,2.25,"Sum,Iron"',
        CSV.replace("\n1,5", "\n,-,\n1,5"),
        CSV.replace('"', ""),
        f"id,time,predecessors\n{BODY}".replace("\n3,", "\n03,").replace(",1\n", ",1.0\n"),
        "task time predecessors\n1 5\n2   7.5 -\n3 4 1\n4 9 1 2 3\n5 2.25 2, 4\n",
        "|task|time|preds|\n|-|-|-|\n|1|5||\n|2|7.5||\n|3|4|1|\n|4|9|1 2 3|\n|5|2.25|2 4|\n",
        'task,1,2,3,4,5\ntime,5,7.5,4,9,2.25\npredecessors,,,1,"1,2,3","2,4"\n',
        "task,time,successors\n1,5,3 4\n2,7.5,4 5\n3,4,4\n4,9,5\n5,2.25,end\n",
        "task,time,pred 1,pred 2,pred 3\n1,5\n2,7.5\n3,4,1\n4,9,1,2,3\n5,2.25,2,4\n",
        "No,Task,Time,Pred\n1,A,5,\n2,B,7.5,\n3,C,4,a\n4,D,9,A B C\n5,E,2.25,B D\n",
        "No,Task,Time,Pred\n1,Cut,5,\n2,Sew,7.5,\n3,Hem,4,1\n4,Iron,9,1 2 3\n5,Pack,2.25,2 4\n",
        'Task,Time,Pred\nCut it,5,\n"Sew, hem",7.5,\nx-y,4,Cut it\nIron,9,"Cut it;Sew, hem;x-y"\n'
        'Pack,2.25,"Sew, hem\nIron"\n',
        "task,time,1,2,3,4,5\n1,5\n2,7.5\n3,4,x\n4,9,x,x,x\n5,2.25,,x,,x\n",
        f"{CSV}\nPage 1 of 2\n2024-05-01\n",
        "task,time,,from,to\n1,5,,1,3\n2,7.5,,1,4\n3,4,,2,4\n4,9,,3,4\n5,2.25,,2,5\n,,,4,5\n",
        '[{"task": 1, "time": 5}, {"task": 2, "time": 7.5}, {"task": 3, "time": 4, "pred": [1]},'
        '{"task": 4, "time": 9, "pred": [1, 2, 3]}, {"task": 5, "time": 2.25, "pred": "2,4"}]',
    ],
)
def test_layouts(tmp_path, text):
    assert is_the_line(read_line(saved(tmp_path, text, "line.txt")))


@pytest.mark.parametrize(
    ("fourth", "fifth", "none"),
    [
        ("1; 2; 3", "2 / 4", "-"),
        ("1, 2 and 3", "2 & 4", "None"),
        ("1, 2, and 3", "2+4", "n/a"),
        ("1、2、3", "２，４", "无"),
        ("['1', '2', '3']", "{2, 4}", "[]"),
        ("1-3", "2,4", "0"),
        ("1 – 3", "2 y 4", "—"),
        ("1..3", "2|4", "NaN"),
        ("1 to 2, 3", "2\n4", "keine"),
        ("1-2-3", "2-4", "0.0"),
    ],
)
def test_ways_to_list_predecessors(tmp_path, fourth, fifth, none):
    assert is_the_line(read_line(saved(tmp_path, with_lists(fourth, fifth, none))))


def test_a_dash_that_nothing_explains_needs_the_option(tmp_path):
    path = saved(tmp_path, with_lists("1-3", "4"))
    assert "dash=range" in refusal(read_line, path)
    assert read_line(path, columns="dash=range").tasks[3].predecessors == ("1", "2", "3")
    assert read_line(path, columns="dash=list").tasks[3].predecessors == ("1", "3")


def test_a_task_called_0_or_none_is_a_task(tmp_path):
    line = read_line(saved(tmp_path, "task,time,pred\n0,1,\nStart,2,0\n2,3,start\n"))
    assert shape(line)[1] == {(1, 2), (2, 3)}


@pytest.mark.parametrize(
    ("header", "cells", "expected", "unit"),
    [
        ("time", ["12 s", "7,5s", "3 sec."], [12, 7.5, 3], "s"),
        ("time", ["0.5 min", "20 s", "1m30s", "1'15\""], [30, 20, 90, 75], "s"),
        ("time", ["1:30", "0:01:05.5", "1分30秒", "PT2M"], [90, 65.5, 90, 120], "s"),
        ("time (min)", ["1:30", "15 s", "2"], [1.5, 0.25, 2], "min"),
        ("time (h)", ["1:30"], [1.5], "h"),
        ("time (mm:ss)", ["01:30"], [90], "s"),
        ("time", ["1.250", "0.5"], [1.25, 0.5], ""),
        ("time", ["1.250", "0,5", "1.000,5", "2 000"], [1250, 0.5, 1000.5, 2000], ""),
        ("time", ["1,250", "0,125"], [1.25, 0.125], ""),
        ("time", ["3.4000000000000004", "1e2"], [Fraction("3.4"), 100], ""),
    ],
)
def test_ways_to_write_times(tmp_path, header, cells, expected, unit):
    assert times(tmp_path, header, *cells) == (expected, unit)


def test_ambiguous_numbers_name_the_option_that_settles_them(tmp_path):
    assert "decimal=comma" in refusal(times, tmp_path, "time", "1,250", "12")
    assert times(tmp_path, "time", "1,250", columns="decimal=comma")[0] == [1.25]
    assert times(tmp_path, "time", "1,250", columns="decimal=point")[0] == [1250]
    assert "unit=" in refusal(times, tmp_path, "time", "12", "1 min")
    assert times(tmp_path, "time", "12", "1 min", columns="unit=s") == ([12, 60], "s")


def test_a_column_of_units(tmp_path):
    assert times(tmp_path, "time;unit", "30;s", "2;min") == ([30, 120], "s")


@pytest.mark.parametrize(
    ("text", "mentions"),
    [
        (f"{CSV}6,,\n", ["line 7", "time of task 6 is missing"]),
        (f"{CSV}\n6,,\n", ["line 8", "time of task 6 is missing"]),
        (f"{CSV}Pack,,5\n", ["line 7", "Pack"]),
        (f"{CSV},3,5\n", ["line 7", "no id"]),
        (f"{CSV}6,-3,\n", ["line 7", "negative"]),
        (f"{CSV}6,soon,\n", ["line 7", "task 6", "soon"]),
        (f"{CSV}6,10-12,\n", ["line 7", "10-12"]),
        (f"{CSV}6,1,2.4\n", ["line 7", "2.4", "spreadsheet"]),
        (f"{CSV}6,1,#REF!\n", ["line 7", "#REF!"]),
        (f"{CSV}6,1,2 9\n", ["line 7", "unknown predecessor 9"]),
        (f"{CSV}5,1,\n", ["line 7", "repeated", "line 6"]),
        (f"{CSV}\nPacking,3,\n", ["line 8", "Packing", "apart"]),
        (f"{CSV}Shifts,2,\n", ["line 7", "Shifts", "apart"]),
        ("task,time\nCut,5\nSew,6\n\nFrom,To\nCut,Hem\n", ["line 6", "Hem"]),
        ("No,Operation,Time,Vorher\n1,Cut,5,\n2,Sew,6,1\n", ["Vorher", "--columns"]),
        ("task,time,Ennen\nA,5,ei\nB,6,ei\nC,4,A\n", ["Ennen", "--columns"]),
        ("task,time,Ennen\n1,5,\n2,6,\n3,4,nro 2\n", ["Ennen", "--columns"]),
        ("task,Machine time,Manual time\n1,5,2\n2,6,2\n", ["Manual time", "--columns"]),
        (CSV.replace("1,5,", "1,5,5"), ["loop", "line 2"]),
        (CSV.replace("3,4,1", '3,4,"1'), ["line 4", "quote"]),
        ('task,time,notes\n1,5,"\n2,6,"\n3,7,\n', ["line 2", "quote"]),
        ("task,time,predecessors\n1,5,\n2,7,5,\n3,4,1\n", ["line 3", "quotes"]),
        ("task,time\n1,5\n2,7,5\n", ["line 3", "quotes"]),
        ("task time pred succ\n1 5 2\n2 5 - -\n", ["line 2", "missing"]),
        ("task,time\n", ["no tasks"]),
        ("\n\n", ["empty"]),
        ("task,predecessors\n1,\n2,1\n", ["no time column", "--columns"]),
        ("\x01\x02\x03 binary", ["not text"]),
    ],
)
def test_bad_tables_are_refused_with_place_and_cause(tmp_path, text, mentions):
    message = refusal(read_line, saved(tmp_path, text))
    assert all(part in message for part in ["line.csv", *mentions]), message


def test_two_time_columns_need_a_choice(tmp_path):
    path = saved(tmp_path, "task,Observed time,Standard time,Cumulative time\n1,4,5,5\n2,5,6,11\n")
    assert '--columns "time=Standard time"' in refusal(read_line, path)
    for columns in ("time=standard TIME", {"time": "Standard time"}, "time=C", {"time": 3}):
        assert shape(read_line(path, columns=columns))[0] == [5, 6]
    assert "Basic" in refusal(read_line, path, columns="time=Basic")
    assert "roles" in refusal(read_line, path, columns="tim=Basic")


def test_unknown_or_absent_headers_can_be_named(tmp_path):
    path = saved(tmp_path, f'Title\nUzd,"Laiks, s",Pirms\n{BODY}')
    assert "--columns" in refusal(read_line, path)
    assert is_the_line(read_line(path, columns="task=Uzd,time=Laiks, s,predecessors=Pirms"))
    assert is_the_line(read_line(path, columns="task=A,time=B,predecessors=C"))
    assert is_the_line(read_line(saved(tmp_path, BODY), columns="task=1,time=2,predecessors=3"))


def test_an_unknown_column_of_tasks_is_not_dropped(tmp_path):
    path = saved(tmp_path, f"task,time,Pirms\n{BODY}")
    assert '--columns "predecessors=Pirms"' in refusal(read_line, path)
    assert is_the_line(read_line(path, columns="predecessors=Pirms"))
    assert shape(read_line(path, columns="predecessors=none"))[1] == set()


def test_two_columns_that_could_both_be_the_ids_need_a_choice(tmp_path):
    path = saved(tmp_path, "No,Task,Time,Pred\n1,2,5,\n2,1,6,\n3,3,7,1\n")
    assert "could each be the task" in refusal(read_line, path)
    assert shape(read_line(path, columns="task=Task"))[1] == {(2, 3)}


@pytest.mark.parametrize(
    "arcs",
    [
        "1,3\n1,4\n2,4\n3,4\n2,5\n4,5\n-1,-1\n",
        "1 3\n1 4\n2 4\n3 4\n2 5\n4 5\n",
        "# arcs\n1 -> 3\n1->4\n2 → 4\n3 -> 4\n2 -> 5\n4 -> 5\n",
        "To;From\n3;1\n4;1\n4;2\n4;3\n5;2\n5;4\n",
        "No,Predecessor,Successor\n1,1,3\n2,1,4\n3,2,4\n4,3,4\n5,2,5\n6,4,5\n",
        "task,predecessors\n1,\n3,1\n4,1 2 3\n5,2,4\n",
        "task,after\n3,1\n4,1 2 3\n5,2 4\n",
        "task,successor\n1,3\n1,4\n2,4\n3,4\n2,5\n4,5\n",
        ",1,2,3,4,5\n1,0,0,1,1,0\n2,0,0,0,1,1\n3,,,,x,\n4,0,0,0,0,1\n5,0,0,0,0,0\n",
    ],
)
def test_arcs_in_a_file_of_their_own(tmp_path, arcs):
    line = read_line(saved(tmp_path, TIMES_ONLY), precedence=saved(tmp_path, arcs, "arcs.txt"))
    assert is_the_line(line)
    assert "arcs.txt" in line.reading


@pytest.mark.parametrize("arcs", ["1,3\n1,9\n", "1,3\n2,\n", "1,3\n1,2,4\n", "1,3\nx,y\n"])
def test_a_bad_arc_names_its_line(tmp_path, arcs):
    arcs = saved(tmp_path, arcs, "arcs.txt")
    assert "arcs.txt, line 2" in refusal(read_line, saved(tmp_path, TIMES_ONLY), precedence=arcs)


@pytest.mark.parametrize("arcs", ["A,I\nI,J\n", "I,J\nA,I\n", "a,i\ni,j\n", "i,j\nA,I\nI,J\n"])
def test_an_arc_is_not_taken_for_a_header(tmp_path, arcs):
    tasks = saved(tmp_path, "task,time\nA,1\nI,2\nJ,3\n")
    line = read_line(tasks, precedence=saved(tmp_path, arcs, "arcs.txt"))
    assert shape(line)[1] == {(1, 2), (2, 3)}


def test_pairs_whose_direction_is_unclear(tmp_path):
    arcs = saved(tmp_path, "task,Pirms\n3,1\n", "arcs.txt")
    assert "from and to" in refusal(read_line, saved(tmp_path, TIMES_ONLY), precedence=arcs)


def test_the_reading_accounts_for_everything_left_out(tmp_path):
    text = "Pump line\nNr;Text;Zeit (s);Vorgänger\n1;a;1,5;\n2;b;2;1\nSumme;;3,5;\n"
    assert read_line(saved(tmp_path, text)).reading == (
        'semicolon-separated; task = "Nr", time = "Zeit (s)", predecessors = "Vorgänger"; '
        'not used: "Text"; skipped as titles, totals or notes: line 1 and line 5; '
        "decimal commas; times in s; 2 tasks, 1 arc"
    )
    assert "no precedence found" in read_line(saved(tmp_path, TIMES_ONLY)).reading


@pytest.mark.slow
def test_size_limits(tmp_path):
    def table(count):
        return saved(tmp_path, "task,time\n" + "".join(f"{i},1\n" for i in range(count)))

    assert "10,000" in refusal(read_line, table(10_001))
    assert "10,000" in refusal(read_line, table(101_000))
    huge = saved(tmp_path, "[[tasks]]\nid = 1\ntime = 1\n" * 40_000, "a.toml")
    assert "10,000" in refusal(read_line, huge)
    assert "10,000" in refusal(
        read_line, saved(tmp_path, "<task times>\n" + "1 1\n" * 20_000, "a.alb")
    )
    with open(tmp_path / "big.csv", "wb") as file:
        file.truncate(51_000_000)
    assert "50 MB" in refusal(read_line, tmp_path / "big.csv")


def test_what_is_no_file(tmp_path):
    assert "no such file" in refusal(read_line, tmp_path / "absent.csv")
    assert "folder" in refusal(read_line, tmp_path)
    assert "path" in refusal(read_line, 3)


def test_reading_text_imports_nothing_heavy(tmp_path):
    paths = [saved(tmp_path, CSV), saved(tmp_path, "[[tasks]]\nid = 1\ntime = 2", "line.toml")]
    script = (
        "import sys, linebalance; [linebalance.read_line(path) for path in sys.argv[1:]];"
        "print(sorted({'pandas', 'numpy', 'charset_normalizer'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", script, *paths], capture_output=True, text=True)
    assert done.stdout.strip() == "[]", done.stderr
