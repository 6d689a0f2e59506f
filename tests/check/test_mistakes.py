"""Each mistake gives one finding, at the step to change, and the mend leaves the scene clean."""

import numpy as np
import pytest

import stencillab as sl
from check.kit import *  # noqa: F403
from stencillab._check.lab import Lab
from stencillab._check.run import mended_steps, suspects

INSIDE = draw(SCREEN, "equal", 1)
UP, DOWN = "increment-wrap", "decrement-wrap"
OBJECT = draw(BALL, "always", 1, "replace", **SOLID, **placed(x=-0.6))
OUTLINE = draw(BALL, "not-equal", 1, color="red", **placed(x=-0.6, size=[1.2] * 3))
TWICE = np.stack([sl.translate(0, 0, 0), sl.translate(9, 3, 0)])


def stripes(fragments):
    colors = np.ones((len(fragments), 4))
    colors[:, 3] = fragments.x % 4 < 2
    return colors


# code -> name -> (the step to blame, the steps)
MISTAKES = {
    "faces-mismatched": {
        "even-odd": (1, hidden(GLYPH, "always", 0, "invert", back=face()), SHADE),
        "even-odd, back only": (1, hidden(GLYPH, back=face(op="invert", w=1)), SHADE),
        "non-zero": (1, hidden(GLYPH, "always", 0, UP, back=face()), SHADE),
        "non-zero, same op": (1, hidden(GLYPH, "always", 0, UP), SHADE),
        "back write mask": (1, mask(GLYPH, 0, "invert", back=face(op="invert", w=0)), SHADE),
        "mirrored mask": (1, mask(joined(LEFT, flipped(RIGHT)), back=face()), INSIDE),
        "back reference": (1, mask(flipped(LEFT), back=face(op="replace")), INSIDE),
        "test": (2, mask(LEFT), draw(flipped(SCREEN), "equal", 1, back=face())),
        "test of a solid": (2, mask(LEFT), draw(BALL, "equal", 1, back=face(), **placed())),
        "shadow": (2, WALL, volume(-3, slot="pass", stencil_back=face()), SHADE),
        "shadow, same op": (2, WALL, volume(-7, stencil=face(zfail=UP)), SHADE),
    },
    "ops-swapped": {
        "no depth test": (1, hidden(DISC, "always", 1, zfail="replace"), INSIDE),
        "depth test": (1, hidden(DISC, "always", 1, zfail="replace", depth_compare="less"), INSIDE),
        "before a wall": (2, WALL, hidden(BALL, "always", 1, zfail="replace", depth_compare="less", **placed(z=-3)), INSIDE),
        "first argument": (1, hidden(DISC, "always", 7, fail="replace"), draw(SCREEN, "equal", 7)),
        "never": (1, hidden(DISC, "never", 1, "replace"), INSIDE),
        "outline": (1, draw(BALL, "always", 1, zfail="replace", cull="back", **SOLID, **placed(x=-0.6)), OUTLINE),
        "outline, no culling": (1, draw(BALL, "always", 1, zfail="replace", **SOLID, **placed(x=-0.6)), OUTLINE),
        "increment": (1, hidden(DISC, zfail="increment-clamp", depth_compare="less"), INSIDE),
        "fill": (1, hidden(GLYPH, zfail=UP, back=face(zfail=DOWN), depth_compare="less"), SHADE),
        "fill, no depth test": (1, hidden(GLYPH, zfail=UP, back=face(zfail=DOWN)), SHADE),
        "second mask": (2, mask(LEFT), hidden(RIGHT, "always", 1, zfail="replace"), INSIDE),
        "nested": (2, mask(LEFT), hidden(RIGHT, "equal", 1, zfail="increment-clamp"), draw(SCREEN, "equal", 2)),
        "unread": (1, hidden(DISC, "always", 1, zfail="replace")),
    },
    "mask-culled": {"clockwise": (1, mask(flipped(LEFT), cull="back"), INSIDE)},
    "mask-writes-nothing": {
        "keep": (1, mask(DISC, 1, "keep"), INSIDE),
        "keep, visible": (1, draw(BALL, "always", 1, **placed(x=-0.6)), OUTLINE),
        "reference 0": (1, mask(DISC, 0), INSIDE),
        "both references 0": (1, mask(DISC, 0), draw(SCREEN, "equal", 0)),
    },
    "draw-has-no-effect": {
        "colour left off": (2, mask(DISC), hidden(SCREEN, "equal", 1)),
        "never": (1, draw(DISC, "never", 0, r=0, w=0)),
    },
    "test-never-passes": {
        "other reference": (2, mask(DISC, 2), INSIDE),
        "invert": (2, mask(GLYPH, 1, "invert"), INSIDE),
        "no mask": (1, INSIDE),
        "all ones": (2, mask(DISC, 255, w=0x0F), draw(SCREEN, "equal", 255)),
        "read mask 0": (2, mask(DISC), draw(SCREEN, "not-equal", 0, r=0)),
    },
    "test-never-fails": {
        "other reference": (2, draw(BALL, "always", 2, "replace", **placed()), OUTLINE),
        "read mask 0": (2, mask(DISC), draw(SCREEN, "equal", 1, r=0)),
        
    },
    "clear-masked": {
        "frame": (3, mask(LEFT), INSIDE, clear(stencil_write_mask=0), mask(RIGHT), INSIDE),
        "last step": (3, mask(LEFT), INSIDE, clear(stencil_write_mask=0)),
        "first step": (0, clear(stencil_write_mask=0), mask(LEFT), INSIDE),
        "some bits": (3, mask(LEFT, 0x80), SHADE, clear(stencil_write_mask=0x0F), mask(RIGHT, 0x80), SHADE),
        "some bits, another user": (3, mask(LEFT, 0xF0), SHADE, sl.Clear(stencil=0, stencil_write_mask=0x0F), mask(RIGHT, 2), SHADE),
        "some bits, no new mask": (3, mask(LEFT, 0xFF), SHADE, clear(stencil_write_mask=0x0F), draw(SCREEN, "equal", 0)),
    },
    "clear-scissored": {
        "frame": (3, mask(LEFT), INSIDE, clear(scissor=(0, 0, 10, 10)), mask(RIGHT), INSIDE),
    },
    "write-masked": {
        "mask": (1, mask(DISC, w=0), INSIDE),
        "outline": (2, draw(SCREEN, "always", 1, "replace", w=0), draw(BALL, "always", 1, "replace", w=0, **placed(x=-0.6)), OUTLINE),
        "high counter": (1, mask(DISC, 0, UP, w=0xF0), SHADE),
        "clean-up": (3, mask(LEFT), INSIDE, mask(SCREEN, 0, "zero", w=0), mask(RIGHT), INSIDE),
        "clean-up of other bits": (3, mask(LEFT), INSIDE, mask(SCREEN, 0, w=0xF0), mask(RIGHT), INSIDE),
        "cover": (2, mask(LEFT, 0, "invert"), draw(SCREEN, "not-equal", 0, "zero", w=0), mask(RIGHT, 0, "invert"), SHADE),
        "cover, one bit": (2, mask(LEFT, 0, "invert"), draw(SCREEN, "not-equal", 0, "zero", w=1), mask(RIGHT, 0, "invert"), SHADE),
        "pop": (4, mask(LEFT), hidden(INNER, "equal", 1, UP), draw(SCREEN, "equal", 2), hidden(INNER, "equal", 2, DOWN, w=0), INSIDE),
    },
    "never-cleared": {
        "no clear": (1, None, mask(DISC), INSIDE),
        "colour only": (2, clear(stencil=None), mask(DISC), INSIDE),
        "counted": (1, None, mask(DISC, 0, "increment-clamp"), draw(DISC, "equal", 1)),
        "scissored": (2, clear(scissor=(0, 0, 9, 9)), mask(DISC), INSIDE),
        "some bits": (2, clear(stencil_write_mask=0x0F), mask(DISC), INSIDE),
        "no mask": (0, None, draw(DISC, "equal", 0)),
        "cleared after": (1, None, mask(DISC), INSIDE, clear()),
    },
    "mask-cleared": {"between": (2, mask(DISC), clear(), INSIDE)},
    "operands-reversed": {
        "greater": (2, mask(SCREEN, 2), draw(DISC, "greater", 1)),
        "cleared": (1, clear(stencil=2), draw(DISC, "greater", 1)),
        "array": (1, clear(stencil=np.tile([2, 3, 9], (48, 16))), draw(DISC, "greater", 1)),
        "within the mask": (2, mask(LEFT, 5), draw(INNER, "greater-equal", 3)),
        "around the mask": (2, mask(LEFT, 2), draw(SCREEN, "greater", 1)),
        "greater 0": (2, mask(DISC), draw(SCREEN, "greater", 0)),
        "less": (2, mask(DISC, 1), draw(SCREEN, "less", 2)),
        "less 1": (2, mask(DISC, 1), draw(SCREEN, "less", 1)),
        "less-equal": (1, clear(stencil=1), draw(SCREEN, "less-equal", 3)),
        "greater-equal": (2, mask(DISC), draw(SCREEN, "greater-equal", 1)),
        "less-equal 0": (2, mask(DISC), draw(SCREEN, "less-equal", 0)),
        "counted": (3, mask(LEFT, 0, UP), mask(LEFT, 0, UP), draw(INNER, "greater", 1)),
        "masked": (2, mask(LEFT, 0x23), draw(INNER, "greater", 1, r=0x0F)),
        "counted once": (2, mask(LEFT, 0, UP), draw(SCREEN, "greater-equal", 1)),
        "and writes": (2, mask(LEFT, 2), draw(INNER, "greater", 1, "zero")),
    },
    "stale-marks": {
        "outline, then mask": (3, OBJECT, OUTLINE, mask(RIGHT), INSIDE),
        "mask, then outline": (3, mask(LEFT), INSIDE, OBJECT, OUTLINE),
        "two masks": (3, mask(LEFT, 9), draw(SCREEN, "equal", 9), mask(RIGHT, 9), draw(SCREEN, "equal", 9)),
        "within the old": (3, mask(LEFT), INSIDE, mask(INNER), INSIDE),
        "other value": (3, mask(LEFT, 5), draw(SCREEN, "equal", 5), mask(RIGHT, 0, "invert"), SHADE),
        "one bit": (3, mask(LEFT, 4, w=4), draw(SCREEN, "equal", 4, r=4), mask(RIGHT, 4, w=4), draw(SCREEN, "equal", 4, r=4)),
        "counted on top": (3, mask(LEFT), INSIDE, mask(RIGHT, 0, "increment-clamp"), INSIDE),
        "frame": (4, mask(LEFT), INSIDE, clear(stencil=None), mask(RIGHT), INSIDE),
        "same frame again": (4, mask(LEFT, 0, UP), INSIDE, clear(stencil=None), mask(LEFT, 0, UP), INSIDE),
        "draw once": (3, draw(LEFT, "equal", 0, UP), clear(stencil=None), draw(RIGHT, "equal", 0, UP)),
        "second light": (4, WALL, volume(x=-1), SHADE, volume(x=1), SHADE),
        "a user between": (5, mask(LEFT), INSIDE, mask(INNER, 2), draw(SCREEN, "equal", 2), mask(RIGHT), INSIDE),
        "used late": (4, mask(LEFT), mask(INNER, 2), INSIDE, mask(RIGHT), INSIDE),
        "never read": (2, OBJECT, mask(RIGHT), INSIDE),
    },
    "bits-shared": {
        "replace": (2, mask(LEFT, 1, w=1), mask(RIGHT, 2), draw(SCREEN, "equal", 1, r=1), draw(SCREEN, "equal", 2, r=2)),
        "no write masks": (2, mask(LEFT, 1), mask(RIGHT, 2), draw(SCREEN, "equal", 1, r=1), draw(SCREEN, "equal", 2, r=2)),
        "invert": (2, mask(LEFT, 128, w=128), mask(RIGHT, 0, "invert"), draw(SCREEN, "equal", 1, r=1), draw(SCREEN, "equal", 128, r=128)),
        "read": (4, mask(LEFT, 1, w=1), draw(SCREEN, "equal", 1, r=1), mask(RIGHT, 2, w=2), draw(SCREEN, "equal", 2)),
    },
    "test-before-mask": {
        "content": (1, INSIDE, mask(DISC)),
        "two contents": (1, INSIDE, draw(LEFT, "equal", 1), mask(DISC)),
        "outline": (1, OUTLINE, OBJECT),
        "cover": (1, SHADE, mask(GLYPH, 0, "invert")),
        "inverse": (1, draw(SCREEN, "equal", 0), mask(DISC)),
        "second tile": (3, mask(LEFT), INSIDE, draw(SCREEN, "equal", 2), mask(RIGHT, 2)),
        "shadow": (2, WALL, SHADE, volume()),
        "portal": (1, draw(BALL, "less", 0, **placed()), mask(DISC, 255)),
        "each frame": (1, INSIDE, mask(DISC), clear(), INSIDE, mask(DISC)),
    },
    "mask-hides-content": {
        "mirror": (1, mask(DISC, **SOLID, **at_depth(0.2)), draw(SCREEN, "equal", 1, **SOLID, **at_depth(0.5))),
    },
    "volume-clipped": {
        "eye inside": (2, WALL, volume(-2, 4, slot="pass"), SHADE),
        "near plane": (2, WALL, volume(-3.2, 3, slot="pass"), SHADE),
        "far plane": (2, WALL, volume(-8, 4), SHADE),
        "two draws": (2, WALL, volume(-2, 4, slot="pass", cull="back"), volume(-2, 4, slot="pass", cull="front"), SHADE),
        "two draws, clamping": (2, WALL, volume(-2, 4, slot="pass", kind="clamp", cull="back"), volume(-2, 4, slot="pass", kind="clamp", cull="front"), SHADE),
        "parity": (2, WALL, volume(-2, 4, stencil=face(op="invert"), stencil_back=None), SHADE),
    },
    "volume-depth": {
        "too early": (1, volume(), WALL, SHADE),
        "writes depth": (2, WALL, volume(depth_write=True, slot="pass", z=-3), SHADE),
        "no depth test": (2, WALL, volume(depth_compare="always"), SHADE),
        "no depth test, depth-pass": (2, WALL, volume(slot="pass", depth_compare="always"), SHADE),
        "scene writes none": (1, WALL.replace(state=sl.State(depth_compare="less")), volume(), SHADE),
    },
    "overlap-miscounted": {
        "two draws": (1, mask(LEFT, 0, "increment-clamp"), mask(RIGHT, 0, "increment-clamp"), INSIDE),
        "one mesh": (1, mask(joined(LEFT, RIGHT), 0, UP), INSIDE),
        "instances": (1, mask(LEFT, 0, UP, transform=TWICE), INSIDE),
        "solid": (1, draw(BALL, "always", 0, "increment-clamp", **placed(x=-0.6)), OUTLINE),
        "downwards": (1, clear(stencil=255), mask(joined(LEFT, RIGHT), 0, DOWN), draw(SCREEN, "equal", 254)),
        "winding": (2, hidden(joined(LEFT, RIGHT), "always", 0, UP, back=face(op=DOWN)), INSIDE),
        "intersection": (1, mask(SCREEN, 0, UP), mask(joined(LEFT, RIGHT), 0, UP), draw(SCREEN, "equal", 2)),
    },
    "count-clamped": {
        "fill": (1, hidden(joined(flipped(INNER), LEFT), "always", 0, "increment-clamp", back=face(op="decrement-clamp")), SHADE),
        "clockwise fill": (1, hidden(flipped(LEFT), "always", 0, UP, back=face(op="decrement-clamp")), SHADE),
        "two draws": (2, WALL, volume(-7, kind="clamp", cull="back"), volume(-7, kind="clamp", cull="front"), SHADE),
        "taken first": (1, mask(INNER, 0, "decrement-clamp"), mask(LEFT, 0, "increment-clamp"), SHADE),
        "only down": (1, mask(LEFT, 0, "decrement-clamp"), SHADE),
        "at 255": (1, clear(stencil=255), hidden(GLYPH, "always", 0, "increment-clamp", back=face(op=DOWN)), draw(SCREEN, "not-equal", 255)),
    },
    "count-wrapped": {
        "256 layers": (1, mask(LEFT, 0, UP, transform=np.tile(np.eye(4), (256, 1, 1))), SHADE),
    },
    "transparent-writes": {
        "texture": (1, mask(SQUARE, **sprite()), INSIDE),
        "blended": (1, draw(SQUARE, "always", 1, "replace", blend="alpha", **sprite()), OUTLINE),
        "threshold 0": (1, mask(SQUARE, 0, UP, discard_below=0, **sprite()), INSIDE),
        "shader": (1, mask(DISC, shader=stripes), INSIDE),
        "unread": (1, mask(SQUARE, **sprite())),
        "inverse": (1, clear(stencil=1), mask(SQUARE, 0, "zero", **sprite()), INSIDE),
    },
    "ref-outside-mask": {
        "read": (2, mask(DISC, 0x10), draw(SCREEN, "equal", 0x10, r=0x0F)),
        "write": (1, mask(DISC, 0x10, w=0x0F), draw(SCREEN, "equal", 0x10)),
        "some bits written": (1, mask(DISC, 0x11, w=0x0F), draw(SCREEN, "equal", 0x11)),
        "some bits read": (2, mask(DISC, 1), draw(SCREEN, "equal", 0x81, r=0x0F)),
    },
}  # fmt: skip
CASES = [
    pytest.param(code, step, scene(*steps), id=f"{code}: {name}")
    for code, forms in MISTAKES.items()
    for name, (step, *steps) in forms.items()
]


@pytest.mark.parametrize(("code", "step", "broken"), CASES)
def test_one_finding_whose_mend_makes_the_scene_clean(code, step, broken):
    findings = broken.check()
    assert [(each.code, each.step) for each in findings] == [(code, step)]
    assert findings[0].pixels > 0
    assert any(event.outcome != "cleared" or "clear" in code for event in broken.explain(*findings[0].pixel))
    assert broken.check(ignore=code) == []
    mended = broken.with_steps(step for _, step in mended_steps(broken, suspects(Lab(broken))))
    assert mended.check() == []
