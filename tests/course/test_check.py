"""The judge of the exercises."""

import pickle

import numpy as np
import pytest

import stencillab as sl
from stencillab.course import Case, check, covered
from support.shown import Shown

COLUMNS = np.tile(np.arange(8), (8, 1))


def paint(color="red", color_mask="rgba", **stencil):
    scene = sl.Scene(8, 8)
    scene.clear(color="white", stencil=COLUMNS)
    state = sl.State(stencil=sl.Stencil(**stencil), color_mask=color_mask)
    scene.draw(sl.rect(0, 0, 8, 8), state, color=color)
    return scene


def test_every_right_answer_passes_and_no_other():
    right = {
        (str(compare), ref)
        for compare in sl.Compare
        for ref in range(9)
        if check(paint(compare=compare, ref=ref), shows=COLUMNS >= 5)
    }
    assert right == {("less", 4), ("less-equal", 5)}


def test_a_draw_that_writes_no_colour_does_not_show():
    assert not check(paint(color_mask="", compare="less", ref=4), shows=COLUMNS >= 5)


def test_the_history_is_of_a_pixel_inside_the_wrong_patch():
    verdict = check(paint(compare="less", ref=1), shows=COLUMNS >= 5)  # columns 2 to 4 are wrong
    assert verdict.history.x == 3
    assert "24 of 64" in repr(verdict)
    assert "should not show, but it does" in repr(verdict)


def test_slack_forgives_only_the_edge():
    assert check(paint(compare="less", ref=3), shows=COLUMNS >= 5, slack=1)
    assert not check(paint(compare="less", ref=2), shows=COLUMNS >= 5, slack=1)


def test_colour_has_a_tolerance():
    assert check(paint(color="#fd0000"), color=paint().render().color)
    verdict = check(paint(color="#fc0000"), color=paint().render().color[..., :3])
    assert "should be #ff0000ff, but it is #fc0000ff" in repr(verdict)


def test_every_aim_must_be_met():
    scene = paint(compare="equal", ref=7, pass_op="zero")
    assert check(scene, shows=COLUMNS == 7, stencil="?123456.\n" * 8)
    verdict = check(scene, shows=COLUMNS == 7, stencil=COLUMNS)
    assert "should be 7, but it is 0" in repr(verdict)


def test_a_wrong_verdict_shows_pictures_and_its_hint_as_text():
    verdict = check(paint(), shows=COLUMNS >= 4, hint="<script>look</script>")
    shown = Shown(pickle.loads(pickle.dumps(verdict)))
    assert "<script>look</script>" in shown.text
    assert "script" not in shown.tags
    assert "look" not in Shown(check(paint(), stencil=COLUMNS, hint="look")).text


def test_every_case_must_be_right_and_the_first_wrong_one_is_named():
    def cases(**stencil):
        yield Case("from 5 up", paint(**stencil), shows=COLUMNS >= 5)
        yield Case("<i>unchanged</i>", paint(**stencil), stencil=COLUMNS, hint="its own hint")

    assert repr(check(cases(compare="less", ref=4))).startswith("Right. All 2 scenes")
    first = repr(check(cases(compare="less", pass_op="zero"), hint="the common hint"))
    assert "from 5 up" in first
    assert "the common hint" in first
    second = Shown(check(cases(compare="less", ref=4, pass_op="zero"), hint="the common hint"))
    assert "Right on 1 scene, but not on the next: <i>unchanged</i>" in second.text
    assert "its own hint" in second.text
    assert "i" not in second.tags


@pytest.mark.parametrize(
    ("cases", "aims", "error", "words"),
    [
        ([], {}, ValueError, "no cases"),
        ([paint()], {}, TypeError, "must be a Case"),
        ([Case("a", paint(), stencil=0)], {"stencil": 0}, TypeError, "to each Case"),
    ],
)
def test_wrong_lists_of_cases_are_refused(cases, aims, error, words):
    with pytest.raises(error, match=words):
        check(cases, **aims)


def test_slack_reaches_as_far_in_every_direction():
    scene = sl.Scene(9, 9)
    scene.draw(sl.rect(2, 2, 5, 5))
    dot = covered(sl.rect(4, 4, 1, 1), 9, 9)
    assert check(scene, shows=dot, slack=2)
    assert "Wrong pixels: 16 of 72" in repr(check(scene, shows=dot, slack=1))


def test_covered():
    wanted = np.zeros((3, 5), bool)
    wanted[1:3, 2:4] = True
    actual = covered(sl.rect(1, 1, 2, 2), 5, 3, transform=sl.translate(1, 0))
    np.testing.assert_array_equal(actual, wanted)


@pytest.mark.parametrize(
    ("aims", "error", "words"),
    [
        ({}, TypeError, "nothing to judge"),
        ({"shows": np.ones((4, 8), bool)}, ValueError, "8 rows of 8 pixels"),
        ({"color": np.zeros((8, 4, 3))}, ValueError, "8 rows of 8 pixels"),
        ({"stencil": "????????\n" * 8}, ValueError, "no pixel to judge"),
        ({"shows": COLUMNS % 2 == 0, "slack": 1}, ValueError, "no pixel to judge"),
    ],
)
def test_an_exercise_that_cannot_be_judged_is_refused(aims, error, words):
    with pytest.raises(error, match=words):
        check(paint(), **aims)


def test_a_framebuffer_has_no_history_and_is_refused():
    with pytest.raises(TypeError, match="Scene"):
        check(paint().render(), stencil=0)
