"""The text and the pictures of a failure."""

import re

import numpy as np
import pytest
from PIL import Image

import stencillab as sl
from stencillab.testing import assert_color, assert_stencil

COUNT = sl.State(stencil=sl.Stencil(pass_op="increment-wrap"))


def failure(assertion, *arguments, **options):
    with pytest.raises(AssertionError) as caught:
        assertion(*arguments, **options)
    return str(caught.value)


def picture(text, name):
    return np.asarray(Image.open(re.search(rf"^{name}: +(.*)$", text, re.MULTILINE)[1]))


def test_the_map_and_the_history():
    scene = sl.Scene(4, 2)
    scene.draw(sl.rect(0, 1, 2, 1), COUNT, label="left")
    scene.draw(sl.rect(1, 1, 2, 1), COUNT, label="right")
    text = failure(assert_stencil, scene, "...?\n111.")
    assert text.splitlines()[:5] == [
        "stencil differs at 1 of 7 pixels; first at (1, 1), which is 2, not 1",
        "",
        "    y  actual     expected   wrong",
        "    0  ....       ...?       ....",
        "    1  121.       111.       .X..",
    ]
    assert str(scene.explain(1, 1)) in text


def test_values_without_a_digit_get_a_key():
    text = failure(assert_stencil, [[200, 17]], "xx", legend={"x": 17})
    assert re.search(r"0  Gx +xx +X\.\n +G is 200\n +x is 17", text)
    frame = sl.Framebuffer(1, 1)
    assert "G is #ff6347ff (tomato)" in failure(assert_color, frame, "tomato")


def test_a_large_failure_stays_compact():
    scene = sl.Scene(640, 360)
    scene.clear(stencil=np.random.default_rng(1).integers(0, 256, (360, 640)))
    scene.draw(sl.quad(), COUNT, transform=[sl.scale(4)] * 300)
    lines = failure(assert_stencil, scene, 0).splitlines()
    assert len(lines) < 90
    assert max(map(len, lines[2:19])) <= 76
    assert any("more lines" in line for line in lines)


def test_the_overview_shows_far_differences():
    plane = np.zeros((100, 100), int)
    plane[5, 0] = plane[95, 99] = 1
    text = failure(assert_stencil, plane, 0)
    assert "each 5x10 block" in text
    assert f"    0  X{'.' * 19}\n" in text
    assert f"   90  {'.' * 19}X\n" in text


def test_the_pictures():
    frame = sl.Framebuffer(2, 1)
    frame.clear(color="red")
    text = failure(assert_color, frame, "rb", legend={"r": "red", "b": "blue"})
    halves = {
        name: picture(text, name)[64, [64, 192]].tolist()
        for name in ("actual", "expected", "difference")
    }
    assert halves == {
        "actual": [[255, 0, 0], [255, 0, 0]],
        "expected": [[255, 0, 0], [0, 0, 255]],
        "difference": [[85, 85, 85], [255, 0, 255]],
    }


def test_each_failure_keeps_its_own_pictures(pictures):
    assert_stencil([[1]], 1)
    assert not pictures.exists()
    first, second = failure(assert_stencil, [[1]], 0), failure(assert_stencil, [[2]], 0)
    assert (picture(first, "actual") != picture(second, "actual")).any()


def test_a_folder_that_cannot_be_made_does_not_hide_the_failure(pictures):
    pictures.write_text("a file")
    assert "could not be saved" in failure(assert_stencil, [[1]], 0)
