"""What a wrong answer is told."""

import numpy as np
import pytest

import stencillab as sl
from stencillab.course import check
from support.shown import Shown

ALL, LEFT = sl.rect(0, 0, 8, 8, z=0.5), np.tile(np.arange(8) < 4, (8, 1))
WHITE, RED = [255, 255, 255], [255, 0, 0]


def scene_of(*masks, samples=1, stored=0, **content):
    scene = sl.Scene(8, 8, samples=samples)
    scene.clear(color="white", depth=1, stencil=stored)
    for state in masks:
        scene.draw(sl.join_meshes([ALL, ALL]), state.replace(color_mask=""), label="mask")
    scene.draw(ALL, sl.State(**content), color="red", label="content")
    return scene


def mask(**fields):
    return sl.State(stencil=sl.Stencil(**fields))


ONE = sl.Stencil(compare="equal", ref=1)
MARK = mask(pass_op="replace", ref=1)


def why(verdict):
    fault, cause, *_ = repr(verdict).splitlines()
    assert fault.startswith("Not yet.")
    assert cause.startswith("Why:")
    return cause


@pytest.mark.parametrize(
    ("scene", "words"),
    [
        (scene_of(stencil=ONE), "ref 1 == stored 0 is false. The stored value: step 0 cleared"),
        (
            scene_of(mask(pass_op="increment-clamp"), stencil=ONE),
            "step 1 'mask' ran increment-clamp 2 times, leaving 2",
        ),
        (scene_of(mask(pass_op="decrement-clamp"), stencil=ONE), "clamp 2 times, leaving 0"),
        (
            scene_of(mask(pass_op="replace", ref=1, write_mask=2), stencil=ONE),
            "under the write mask 0x02, leaving 0",
        ),
        (
            scene_of(mask(fail_op="replace", ref=1), stencil=ONE),
            "Step 1 'mask' wrote nothing: no test failed, so pass_op runs, and that is keep",
        ),
        (
            scene_of(MARK.replace(cull="front"), stencil=ONE),
            "wrote nothing: front faces are culled",
        ),
        (
            scene_of(stored=3, stencil=ONE.replace(read_mask=2)),
            "ref 0 == stored 2 is false, after the read mask 0x02",
        ),
        (
            scene_of(sl.State(depth_write=True), depth_compare="less"),
            "fails the depth test 'less', against the depth that step 1 'mask' wrote",
        ),
        (scene_of(cull="front"), "step 1 'content' is culled"),
        (scene_of(color_mask=""), "passes, but leaves the colour as it was"),
        (scene_of(MARK.replace(sample_mask=2), samples=2, stencil=ONE), "differ, and store 0, 1"),
    ],
)
def test_the_cause_is_named(scene, words):
    assert words in why(check(scene, color=np.full((8, 8, 3), RED, np.uint8)))


def test_a_draw_that_should_not_show_or_is_elsewhere():
    assert "paints it: ref 1 == stored 1 is true" in why(
        check(scene_of(MARK, stencil=ONE), shows=LEFT)
    )
    scene = scene_of()
    scene.draw(sl.rect(4, 0, 4, 8), color="blue")
    assert "does not cover it" in why(check(scene, shows=True))


def test_the_cause_and_the_hint_come_before_the_history():
    verdict = check(scene_of(stencil=ONE), shows=LEFT, hint="Look left.")
    for text in (repr(verdict), Shown(verdict).text):
        places = [text.index(each) for each in ("Not yet", "Why:", "Look left.", "ends with")]
        assert places == sorted(places)


@pytest.mark.parametrize("content", [{}, {"stencil": ONE}, {"color_mask": ""}])
def test_the_wanted_picture_has_the_students_own_colours(content):
    wanted = Shown(check(scene_of(**content), shows=LEFT)).images["wanted colour"]
    assert [wanted[0, 0].tolist(), wanted[0, -1].tolist()] == [RED, WHITE]


def test_a_draw_that_can_never_show_is_wanted_in_some_colour():
    wanted = Shown(check(scene_of(cull="both"), shows=LEFT)).images["wanted colour"]
    assert wanted[0, 0].tolist() != WHITE == wanted[0, -1].tolist()
