"""The lesson that captures a page, in a real browser."""

import nbformat
import pytest

from course.kernel import assert_lesson_works, kernel
from course.lessons import PAGE_LESSON, exercise, run_cells


def test_the_page_is_captured_checked_fixed_and_captured_again(tmp_path):
    with kernel(tmp_path) as run:
        lesson = assert_lesson_works(PAGE_LESSON, run)
    shown = [cell.outputs[-1].data["text/plain"] for cell in lesson if cell.outputs]
    broken, finding, clipped, fixes, mended = shown
    assert "no stencil buffer" in broken
    assert "no-stencil-buffer" in finding
    assert "gl.disable(gl.STENCIL_TEST)" in fixes
    assert all("equals the driver's" in each for each in (clipped, mended))


@pytest.fixture(scope="module")
def names():
    """What the lesson defines, up to its last capture."""
    cells = nbformat.read(PAGE_LESSON, as_version=4).cells
    return run_cells([cell for cell in cells if "capture.scenes" not in cell.source], {})


def test_the_mended_page_shows_the_whole_badge_and_clips_the_banner(names):
    picture = names["captured"](names["context"], names["calls"]).targets[0].picture
    gold, white = [255, 204, 0, 255], [255, 255, 255, 255]
    assert (picture[20:48, 72:100] == gold).all()
    assert picture[88, 4].tolist() == white != picture[88, 64].tolist()


@pytest.mark.parametrize(
    ("left_out", "is_right"),
    [
        ("gl.clear(gl.COLOR_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);", True),  # a canvas clears itself
        ("gl.enable(gl.STENCIL_TEST);", False),
        ("gl.stencilFunc(gl.ALWAYS, 1, 0xFF);", False),  # the second frame still has EQUAL
    ],
)
def test_the_browser_judges_as_its_stand_in_does(names, left_out, is_right):
    own = exercise("15.1")
    calls = own.answer(own.solution)["calls"].replace(left_out, "")
    assert bool(eval(own.check, names | {"calls": calls})) == is_right
    assert bool(own.verdict({"calls": calls})) == is_right
