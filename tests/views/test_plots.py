import subprocess
import sys
import warnings
from itertools import combinations

import matplotlib as mpl
import pandas as pd
import pytest
import showcase
import shown_lines as lines
from matplotlib.text import Text

import linebalance as lb
from linebalance import benchmarks, plots
from linebalance.benchmarks.analysis.plots import draw
from linebalance.core.balancing.graph import Graph
from linebalance.plots import arrangement, canvas, fonts

CHINESE = "安装转向柱"


def texts(figure):
    return [text.get_text() for text in figure.findobj(Text) if text.get_text()]


def extents(collection, axis):
    corners = [path.vertices[:, axis] for path in collection.get_paths()]
    return [(float(values.min()), float(values.max())) for values in corners]


@pytest.mark.parametrize(
    ("subject", "kind"),
    [
        *(("balanced", kind) for kind in plots.KINDS["balance"]),
        *(("sequenced", kind) for kind in ("movement", "parts", "pareto")),
        ("compared", None),
        ("curve", None),
    ],
)
def test_every_plot_is_drawn_with_names_as_they_are(subject, kind):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        figure = plots.plot(getattr(showcase, subject)(), kind)
        picture = canvas.as_svg(figure).decode()
    assert "<b>" not in picture
    if kind not in ("progress", "convergence"):
        assert r"&lt;b&gt;$\x$&lt;/b&gt;&amp;" in picture


def test_loads_are_stacked_under_the_cycle_time():
    loads, models, volume = showcase.balanced().plot().axes
    assert extents(loads.collections[1], 1) == [(0, 4), (4, 9), (0, 7)]
    assert [bar.get_height() for bar in models.patches] == [11, 7, 7, 7]
    assert texts(models.get_legend()) == [showcase.NAME, "_B"]
    assert extents(volume.collections[0], 1) == [(0, 4), (0, 0)]
    assert [axes.lines[0].get_ydata()[0] for axes in (loads, models, volume)] == [10, 10, 5]


def test_an_invalid_plan_is_drawn_and_called_so():
    plan = lb.check(showcase.line(), {"a": 2, showcase.NAME: 1, "c": 1}, method="rpw").plan
    assert "This plan is not valid" in texts(plan.plot())
    assert len(plan.plot("precedence").axes[0].texts) == 3


def test_overloads_are_marked_past_their_border():
    marks = extents(showcase.sequenced().plot("movement").axes[1].collections[1], 0)
    assert [mark for mark in marks if mark[0] < mark[1]] == [(10, 13)]


def test_300_tasks_are_all_named_and_none_covers_another():
    line = benchmarks.generate_line(tasks=300)
    figure = lb.balance(line, method="rpw").plot("precedence")
    figure.draw_without_rendering()
    names = [text for axes in figure.axes for text in axes.texts]
    assert sorted(text.get_text().split()[0] for text in names) == sorted(t.id for t in line.tasks)
    assert min(text.get_fontsize() for text in names) >= 7
    boxes = [text.get_window_extent() for text in names]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_an_arc_goes_round_the_tasks_that_it_passes():
    points, arcs = arrangement.lay_out(Graph.reduced([[], [], [1], [0, 2]]), 4)
    (passing,) = [course[1] for course in arcs if len(course) == 3]
    assert passing[0] == points[2][0] and abs(passing[1] - points[2][1]) > 0.5


def test_files_are_png_svg_or_pdf_and_repeatable(tmp_path):
    for name in ("a.PNG", "a.svg", "b.svg", "a.pdf", "b.pdf"):
        figure = showcase.balanced().plot("precedence", tmp_path / name)
    assert (tmp_path / "a.PNG").read_bytes()[1:4] == figure._repr_png_()[1:4] == b"PNG"
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()
    pdf = (tmp_path / "a.pdf").read_bytes()
    assert pdf.startswith(b"%PDF") and pdf == (tmp_path / "b.pdf").read_bytes()
    assert b"/Type3" not in pdf
    with pytest.raises(lb.InputError, match=r"\.png, \.svg or \.pdf"):
        canvas.save(figure, tmp_path / "a.gif")


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(lb.InputError, match="choose from loads"):
        showcase.balanced().plot("movement")
    with pytest.raises(lb.InputError, match="no convergence trace"):
        lb.balance(showcase.line(), method="rpw").plot("convergence")
    with pytest.raises(lb.InputError, match="cannot show a DataFrame"):
        plots.plot(showcase.balanced().to_frame())


def test_a_users_settings_are_left_alone():
    with mpl.rc_context({"text.usetex": True, "font.size": 30}):
        before = dict(mpl.rcParams)
        assert showcase.balanced().plot("precedence")._repr_png_()
        assert dict(mpl.rcParams) == before


def test_pyplot_is_never_imported():
    modules = ", ".join(f"linebalance.plots.{name}" for name in ("loads", "precedence", "conveyor"))
    script = f"import sys, {modules}; sys.exit('matplotlib.pyplot' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_chinese_names_get_a_font():
    families, lacking = fonts.families_for(set(CHINESE))
    if lacking:
        pytest.skip("needs a Chinese font")
    figure = lb.balance(showcase.line(CHINESE), method="rpw").plot("precedence")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        figure.draw_without_rendering()
    chinese = [text for text in figure.findobj(Text) if CHINESE in text.get_text()]
    assert chinese and all(families[0] in text.get_fontfamily() for text in chinese)


def test_without_a_font_there_is_one_hint(tmp_path, monkeypatch):
    monkeypatch.setattr(fonts, "_installed", lambda: iter(["DejaVu Serif"]))
    with pytest.warns(UserWarning) as hints:
        lb.balance(showcase.line(CHINESE), method="rpw").plot(path=tmp_path / "a.png")
    assert [str(hint.message) for hint in hints] == [fonts.HINT]


def test_long_names_are_cut_by_their_width():
    assert canvas.label(CHINESE, 7) == "安装转…"
    assert canvas.wrapped("Fit the base to the bracket", 12, 2) == ["Fit the base", "to the…"]
    assert canvas.wrapped("Fit counterweight", 9, 3) == ["Fit…"]
    assert canvas.wrapped("Fit left-hand door", 6, 4) == ["Fit", "left-", "hand", "door"]
    assert canvas.wrapped(CHINESE, 6, 2) == ["安装转", "向柱"]


@pytest.mark.parametrize("slowest", [3, 4e3, 2e5, 1e9])
def test_the_profiles_ticks_stay_apart(slowest):
    runs = {"method": ["a", "b" * 30], "ratio": [1, slowest], "proven_gap": [0, 0.0187]}
    figure = draw("profile", pd.DataFrame(runs), None)
    figure.draw_without_rendering()
    boxes = [
        tick.get_window_extent().padded(4)
        for axes in figure.axes
        for tick in axes.get_xticklabels()
        if tick.get_position()[0] <= axes.get_xlim()[1]
    ]
    assert len(boxes) > 4 and not any(one.overlaps(other) for one, other in combinations(boxes, 2))


@pytest.mark.parametrize(
    ("make", "kind", "shown"),
    [
        (lines.u_line, None, {"in: front leg", "out: back leg", "front leg", "back leg"}),
        (lines.shared, None, {"1\n2 operators", "2 × press", "1 × saw", "Machines: 3 in all"}),
        (lines.uncertain, None, {"97.72%", ">99.99%", "safety margin"}),
        (lines.staffed, None, {"1\nbo", "2\nann"}),
        (lines.with_setups, "layout", {"a (+2)", "b (+1)", "setup"}),
        (lines.rebalanced, None, {"2\nST030", "task that moves"}),
    ],
)
def test_each_line_type_shows_what_it_adds(make, kind, shown):
    assert shown <= set(texts(make().plot(kind)))


def test_today_is_drawn_against_its_own_cycle_time():
    line = lines.chain([5, 5, 7, 5], {"current_station": [1, 2, 2, 3]}, cycle_time=10)
    today, new = lines.checked(line, [1, 1, 2, 3]).plot().axes
    assert {top for _, top in extents(today.collections[0], 1)} == {12}
    assert {top for _, top in extents(new.collections[0], 1)} == {10}
