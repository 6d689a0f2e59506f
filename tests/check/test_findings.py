import pickle
from pathlib import Path

import numpy as np
import pytest

import stencillab as sl
from check.kit import DISC, INSIDE, LEFT, RIGHT, clear, draw, mask, scene
from stencillab._check import CODES
from stencillab._check.geometry import Bounds
from stencillab.recipes._demos import DEMOS
from support.pipeline_scenes import random_scene

LEAK = scene(mask(LEFT), INSIDE, mask(RIGHT, label="second"), INSIDE)


def test_evidence_is_the_pixels_that_are_wrong():
    (finding,) = LEAK.check()
    assert finding.pixels == 24 * 24 - 8 * 16  # LEFT, less what RIGHT covers
    x, y = finding.pixel
    assert (4 <= x < 28, 8 <= y < 32, x >= 20 and y >= 16) == (True, True, False)
    assert finding.label == "second"
    assert "step 1 wrote" in finding.message
    assert str(finding).startswith("stale-marks at step 3 'second'\n")
    assert f"explain({x}, {y})" in str(finding)
    assert pickle.loads(pickle.dumps(finding)) == finding


def test_no_stencil_buffer_is_one_finding_that_counts_what_shows_wrongly():
    (finding,) = scene(mask(LEFT), INSIDE, INSIDE, stencil=False).check()
    assert (finding.code, finding.pixels) == ("no-stencil-buffer", 48 * 48 - 24 * 24)
    assert scene(draw(DISC), stencil=False).check() == []


def test_separate_mistakes_come_in_order_and_are_silenced_one_by_one():
    both = scene(*LEAK.steps, clear(), mask(DISC, w=0), INSIDE)
    assert [each.code for each in both.check()] == ["stale-marks", "write-masked"]
    assert [each.code for each in both.check(ignore="stale-marks")] == ["write-masked"]
    assert both.check(ignore=iter(["stale-marks", "write-masked"])) == []


def test_a_mistake_in_every_frame_is_one_finding():
    (finding,) = scene(*LEAK.steps * 3).check()
    assert finding.message.endswith("The same goes for steps 8 and 13.")


def test_bad_ignore():
    with pytest.raises(ValueError, match="Did you mean 'stale-marks'"):
        LEAK.check(ignore=["stale_mark"])
    with pytest.raises(TypeError, match="a code or a list of codes"):
        LEAK.check(ignore=None)


@pytest.mark.parametrize("name", DEMOS)
@pytest.mark.parametrize("samples", [1, 4])
def test_recipes_are_clean(name, samples):
    assert DEMOS[name](None, 96, 72, samples).check() == []
    assert DEMOS[name](sl.box(), 64, 64, samples).check() == []


def test_the_tests_have_every_code():
    here = Path(__file__).parent
    tests = "".join(path.read_text() for path in [*here.rglob("*.py"), *here.glob("../gl/*.py")])
    assert [code for code in CODES if f'"{code}"' not in tests] == []


@pytest.mark.parametrize("seed", range(40))
def test_any_scene_can_be_checked(seed):
    chaos = random_scene(seed)
    for finding in chaos.check():
        assert finding.code in CODES
        assert finding.label == chaos.steps[finding.step].label
        assert (finding.pixel is None) == (finding.pixels == 0)
        assert len(chaos.explain(*finding.pixel or (0, 0))) > 0 or finding.pixel is None


@pytest.mark.parametrize("seed", range(20))
def test_bounds_hold_all_that_a_draw_touches(seed):
    chaos = random_scene(seed)
    bounds = Bounds(chaos.width, chaos.height).of(chaos.steps)
    for each, (left, top, right, bottom) in zip(chaos.trace(), bounds, strict=True):
        assert np.count_nonzero(each.outcome[top:bottom, left:right]) == np.count_nonzero(
            each.outcome
        )


@pytest.mark.parametrize(
    "steps",
    [
        [mask(LEFT, 0), draw(DISC, "equal", 0)],  # a new reference for the mask alone inverts it
        [mask(LEFT), draw(DISC, "less", 2)],  # read backwards, the test would always pass
        [mask(LEFT, w=0), draw(DISC, "equal", 2)],  # the mask would write 1
    ],
)
def test_advice_leaves_the_mask_and_its_test_agreeing(steps):
    fixed = scene(*steps).check()[0].fixed
    np.testing.assert_array_equal(
        fixed.render().color, scene(mask(LEFT), draw(DISC, "equal", 1)).render().color
    )


def test_one_findings_fix_is_made_wherever_the_mistake_is():
    (finding,) = scene(*LEAK.steps * 3).check()
    assert finding.edits == (sl.Edit("add-clear", (3, 8, 13), {"stencil": 0}),)
    assert finding.mend.startswith("Clear the stencil to 0 before each of steps 3, 8 and 13")
