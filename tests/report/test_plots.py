from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from matplotlib.figure import Figure

from jitpm_milp import InputError, plot_front, plot_gantt
from tests.report.samples import AWKWARD, carrying_shop, dated_result, ladder, scenario, shop_result


def texts(path):
    return {node.text for node in ElementTree.parse(path).iter() if node.tag.endswith("text")}


@pytest.mark.parametrize(("ending", "start"), [("png", b"\x89PNG"), ("PDF", b"%PDF")])
def test_pictures_are_saved_by_their_ending_and_leave_no_setting(tmp_path, ending, start):
    before = dict(dict.items(matplotlib.rcParams))
    plot_gantt(dated_result(), tmp_path / f"g.{ending}")
    assert (tmp_path / f"g.{ending}").read_bytes().startswith(start)
    assert dict(dict.items(matplotlib.rcParams)) == before


def test_proven_points_are_filled_and_the_others_hollow():
    lines = plot_front(dated_result()).axes[0].lines
    marks = {line.get_mfc(): list(line.get_xdata()) for line in lines if line.get_marker() == "o"}
    assert marks == {"white": [3.4, 10.2], "#1f5fa8": [18.2]}
    assert [list(line.get_ydata()) for line in lines if line.get_ls() == "--"] == [[20, 1.8, 1.8]]


def test_bars_stand_where_the_jobs_run():
    axes = plot_gantt(dated_result(), point=2).axes[0]
    bars = [path.get_extents() for c in axes.collections if c.zorder == 2 for path in c.get_paths()]
    found = sorted((round(bar.y0 + bar.height / 2), bar.x0, bar.x1) for bar in bars if bar.height)
    assert found == [(1, 0, 0.1), (2, 0.1, 1.2), (3, 8, 10.2)]


def test_ids_and_labels_stay_text(tmp_path):
    result = ladder(AWKWARD, 3)
    plot_gantt(result, tmp_path / "g.svg")
    plot_front({"_$\\x$": result, "<b>": result}, tmp_path / "f.svg")
    assert {*AWKWARD[:4], "\\x1b[31m"} <= texts(tmp_path / "g.svg")
    assert {"_$\\x$: not proven", "<b>: not proven"} <= texts(tmp_path / "f.svg")


def test_a_wrong_ending_or_point_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.png, \.svg or \.pdf"):
        plot_front(dated_result(), tmp_path / "f.bmp")
    with pytest.raises(InputError, match="from 1 to 3"):
        plot_gantt(dated_result(), point=4)


def test_the_chart_shows_each_rule_where_it_is():
    figure = plot_gantt(shop_result(), point=2)
    assert [text.get_text() for text in figure.legends[0].texts][4:] == [
        "set-up", "pause", "fixed start", "release date", "deadline", "time off", "maintenance",
    ]  # fmt: skip
    drawn = [
        [tuple(path.get_extents().intervalx) for path in collection.get_paths()]
        for collection in figure.axes[0].collections
    ]
    assert drawn[0][:2] == [(8, 24), (32, 72)] and drawn[1] == [(28, 29)]
    assert [(6, 8), (24, 26)] in drawn and drawn[-2:] == [[(0, 1), (4, 6)], [(8, 24)]]
    assert [list(line.get_xdata()) for line in figure.axes[0].lines[-2:]] == [[5, 30], [27]]


def test_a_newly_installed_font_supplies_the_letters_that_are_missing(tmp_path, monkeypatch):
    letter, notices = "\U0010fffd", []  # for private use, so that no real font has it
    plot_gantt(ladder([letter], 1), tmp_path / "g.pdf", notify=notices.append)
    assert "no installed font has" in notices.pop()

    font, pen = FontBuilder(1000), TTGlyphPen(None)
    pen.moveTo((0, 0)), pen.lineTo((0, 700)), pen.lineTo((700, 0)), pen.closePath()
    glyphs = dict.fromkeys([".notdef", "wedge"], pen.glyph())
    font.setupGlyphOrder(list(glyphs)), font.setupCharacterMap({ord(letter): "wedge"})
    font.setupGlyf(glyphs), font.setupHorizontalMetrics(dict.fromkeys(glyphs, (800, 0)))
    font.setupNameTable({"familyName": "Wedges", "styleName": "Regular", "psName": "Wedges"})
    font.setupHorizontalHeader(ascent=800, descent=-200), font.setupOS2(), font.setupPost()
    font.save(path := str(tmp_path / "wedges.ttf"))
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [path])
    monkeypatch.setattr(font_manager.fontManager, "ttflist", [*font_manager.fontManager.ttflist])
    plot_gantt(ladder([letter], 1), tmp_path / "g.pdf", notify=notices.append)
    assert not notices and b"Wedges" in (tmp_path / "g.pdf").read_bytes()


def test_fronts_with_other_starts_and_units_are_placed_by_date():
    axes = plot_front([scenario(1, "hours"), scenario(0, "minutes")], point=1).axes[0]
    ends = [list(line.get_xdata()) for line in axes.lines if line.get_ls() == "None"]
    assert ends == [[26, 50, 74, 98], [2, 26, 50, 74, 98], [26]]
    labels = {label.get_text(): label.get_position()[0] for label in axes.get_xticklabels()}
    assert labels["Wed\n24 Mar"] == pytest.approx(42)


def test_the_chart_names_the_family_that_carries_over_and_marks_a_fixed_start():
    figure = plot_gantt(carrying_shop())
    axes = figure.axes[0]
    assert [(text.get_text(), text.xy) for text in axes.texts] == [
        ("from black", (0, 1)),
        ("from white", (24, 2)),
    ]
    assert "carry over through breaks" in axes.get_title("left")
    keys = [text.get_text() for text in figure.legends[0].texts]
    assert keys[4:] == ["set-up", "fixed start", "time off", "maintenance"]
    assert axes.lines[-1].get_xydata().tolist() == [[28, 2]]


def test_plain_pairs_are_drawn_on_the_users_axes_beside_what_is_there(tmp_path):
    figure = Figure()
    axes = figure.subplots()
    axes.plot([1], [1], label="theirs")
    axes.set_xlabel("Cmax")
    assert plot_front({"mine": [(5, 2), (3, 4), (6, 9)]}, ax=axes) is figure
    plot_front(np.array([[4.0, 4.0]]), tmp_path / "both.png", ax=axes)
    _, steps, marks, _, second = axes.lines
    assert steps.get_xydata().tolist() == [[3, 4], [5, 2]]
    assert marks.get_xydata().tolist() == [[5, 2], [3, 4], [6, 9]]
    assert marks.get_markeredgecolor() != second.get_markeredgecolor()
    assert [text.get_text() for text in axes.get_legend().texts] == ["theirs", "mine", "front 2"]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Cmax", "Cost")
    assert (tmp_path / "both.png").read_bytes().startswith(b"\x89PNG")


def test_a_list_of_pairs_is_one_front_and_a_list_of_such_lists_is_several():
    assert len(plot_front([(1, 4), (2, 3)]).axes[0].lines) == 2
    assert len(plot_front([[(1, 4), (2, 3)], [(2, 5), (3, 4)]]).axes[0].lines) == 4


@pytest.mark.parametrize("given", [[(1, 2, 3)], [(1, float("nan"))], [("a", "b")], 5, [1, 2]])
def test_anything_but_pairs_is_refused(given):
    with pytest.raises(InputError, match=r"finite \(makespan, cost\) pairs"):
        plot_front(given)
