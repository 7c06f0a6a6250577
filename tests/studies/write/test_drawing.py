"""Helper processes draw the same pictures, and are never needed or left behind."""

import subprocess
import sys
from concurrent.futures import wait

import matplotlib
import numpy as np
import psutil
import pytest

from mcda.style import legend_below, new_figure
from studies.core.blocks import Chapter, FigureBlock
from studies.write import drawing, libraries, pictures


@pytest.fixture(autouse=True)
def one_helper(monkeypatch):
    monkeypatch.setattr(drawing, "MOST_HELPERS", 1)
    monkeypatch.setenv("NUMBA_NUM_THREADS", "2")


def plain():
    figure, axes = new_figure(size=(3, 2))
    axes.plot([1, 3, 2], label="Þjórsá")
    legend_below(figure, axes)
    return figure


def with_a_local_function():
    figure = plain()
    figure.axes[0].yaxis.set_major_formatter(lambda value, _: f"{value:g} m")
    return figure


def too_crowded():
    figure = plain()
    figure.axes[0].set_ylabel("line\n" * 40)
    return figure


def drawn_with_help(opened, make):
    """The picture, once the helper has had its turn."""
    opened.add(FigureBlock("one", make), "Label")
    wait([sent for *_, sent in opened._added.values() if sent])
    return opened.pictures()["one"]


def test_the_picture_is_the_same_whoever_draws_it(monkeypatch):
    drawn_here = []
    monkeypatch.setattr(drawing, "draw", lambda *given: drawn_here.append(1) or pictures.draw(*given))
    with drawing.drawing() as opened:
        with matplotlib.rc_context({"savefig.facecolor": "yellow"}):
            assert drawn_with_help(opened, plain) == pictures.draw(plain(), "Label")
        expected = pictures.draw(plain(), "Label")
        assert drawn_with_help(opened, plain) == expected
        assert not drawn_here
        assert drawn_with_help(opened, with_a_local_function) == pictures.draw(
            with_a_local_function(), "Label"
        )
        with pytest.warns(UserWarning, match="collapsed"):
            drawn_with_help(opened, too_crowded)
        opened._helpers[0].kill()
        assert drawn_with_help(opened, plain) == expected
        assert len(drawn_here) == 3


def test_no_helper_outlives_an_interrupted_run():
    before = set(psutil.Process().children())
    with pytest.raises(KeyboardInterrupt), drawing.drawing(), drawing.drawing():  # noqa: PT012
        (helper,) = set(psutil.Process().children()) - before
        raise KeyboardInterrupt
    assert not helper.is_running()


def test_no_helper_outlives_a_killed_script_without_a_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(
        "from studies.write.drawing import drawing\nwith drawing():\n    print(flush=True)\n    input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with psutil.Popen([sys.executable, tmp_path / "script.py"], **pipes) as script:
        script.stdout.readline()
        helpers = script.children(recursive=True)
        script.kill()
    assert helpers
    for _ in range(600):
        if all(has_ended(helper) for helper in helpers):
            return
    pytest.fail("A helper is still running.")


def has_ended(process):
    try:
        return not psutil.wait_procs([process], 0.1)[1] or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("program", ["", "qgis-bin.exe", "no such folder/python"])
def test_figures_are_drawn_where_no_python_can_be_started(monkeypatch, program):
    monkeypatch.setattr(sys, "executable", program)
    with drawing.drawing() as opened:
        assert not opened._helpers
        assert drawn_with_help(opened, plain).png.startswith(b"\x89PNG")


def test_a_figure_drawn_ahead_is_made_once_unless_its_label_changes():
    made = []
    block = FigureBlock("one", lambda: made.append(1) or plain())
    label = pictures.data_label(["Assumed prices."])
    with drawing.drawing() as opened:
        drawing.drawn_ahead([Chapter("Early", [block])], ["Assumed prices."])
        opened.add(block, label)
        assert (opened.pictures(), len(made)) == ({"one": pictures.draw(plain(), label)}, 1)
        drawing.drawn_ahead([Chapter("Early", [block])], [])
        opened.add(block, label)
        with pytest.raises(RuntimeError, match="Two figures"):
            opened.add(FigureBlock("one", plain), label)
        assert opened.pictures() == {"one": pictures.draw(plain(), label)}


def test_loading_libraries_leaves_python_as_it_was_even_if_one_is_missing(monkeypatch):
    monkeypatch.setattr(libraries, "_LIBRARIES", ("no_such_library", "xlsxwriter"))
    before = sys.getswitchinterval()
    with libraries.loading_report_libraries():
        assert sys.getswitchinterval() < before
    assert sys.getswitchinterval() == pytest.approx(before, rel=1e-3)
    assert "xlsxwriter" in sys.modules


def with_ticks_of_every_kind():
    figure, axes = new_figure(2, 2, size=(6, 4))
    axes[0, 0].semilogy([1, 2, 3], [1, 1e3, 1e6])
    axes[0, 1].plot(np.arange("2001", "2004", dtype="datetime64[M]"), 1e7 + np.arange(36))
    axes[0, 1].twinx().set_ylabel("A second scale")
    axes[1, 0].barh(["A name long enough to narrow the axes", "B"], [3e5, 1])
    dots = axes[1, 1].scatter([0, 10], [0, 1], c=[0, 1])
    axes[1, 1].set(xlabel="East", ylabel="North")
    axes[1, 1].set_aspect("equal", adjustable="datalim")
    figure.colorbar(dots, label="Score")
    return figure


def test_remembered_ticks_change_no_picture(monkeypatch):
    remembered = pictures.draw(with_ticks_of_every_kind(), "Label")
    monkeypatch.setattr(pictures, "remember_ticks", lambda figure: None)
    assert remembered == pictures.draw(with_ticks_of_every_kind(), "Label")
