"""Mistakes in counting. Code -> name -> (the step to blame, *the steps)."""

import numpy as np

import stencillab as sl
from check.kit import (
    BALL,
    DECR,
    DOWN,
    GLYPH,
    INCR,
    INNER,
    INSIDE,
    LEFT,
    OUTLINE,
    RIGHT,
    SCREEN,
    SHADE,
    TWICE,
    UNCAPPED,
    UP,
    WALL,
    at_depth,
    clear,
    draw,
    face,
    flipped,
    hidden,
    joined,
    mask,
    placed,
    sheets,
    volume,
)

MISTAKES = {
    "volume-clipped": {
        "eye inside": (2, WALL, volume(-2, 4, slot="pass"), SHADE),
        "near plane": (2, WALL, volume(-3.2, 3, slot="pass"), SHADE),
        "far plane": (2, WALL, volume(-8, 4), SHADE),
        "two draws": (
            2,
            WALL,
            volume(-2, 4, slot="pass", cull="back"),
            volume(-2, 4, slot="pass", cull="front"),
            SHADE,
        ),
        "two draws, clamping": (
            2,
            WALL,
            volume(-2, 4, slot="pass", kind="clamp", cull="back"),
            volume(-2, 4, slot="pass", kind="clamp", cull="front"),
            SHADE,
        ),
        "two sheets": (
            1,
            clear(depth=0.5),
            hidden(sheets(-0.2, 0.8), "always", 0, UP, back=face(op=DOWN), depth_compare="less"),
            SHADE,
        ),
        "a draw for each sheet": (
            1,
            clear(depth=0.5),
            mask(LEFT, 0, UP, depth_compare="less", **at_depth(-0.2)),
            mask(LEFT, 0, DOWN, depth_compare="less", **at_depth(0.8)),
            SHADE,
        ),
        "no caps": (2, WALL, volume(-2, 4, slot="pass").replace(mesh=UNCAPPED), SHADE),
        "parity": (2, WALL, volume(-2, 4, stencil=face(op="invert"), stencil_back=None), SHADE),
    },
    "volume-depth": {
        "too early": (1, volume(), WALL, SHADE),
        "writes depth": (2, WALL, volume(depth_write=True, slot="pass", z=-3), SHADE),
        "no depth test": (2, WALL, volume(depth_compare="always"), SHADE),
        "no depth test, depth-pass": (2, WALL, volume(slot="pass", depth_compare="always"), SHADE),
        "scene writes none": (
            1,
            WALL.replace(state=sl.State(depth_compare="less")),
            volume(),
            SHADE,
        ),
    },
    "overlap-miscounted": {
        "two draws": (1, mask(LEFT, 0, INCR), mask(RIGHT, 0, INCR), INSIDE),
        "one mesh": (1, mask(joined(LEFT, RIGHT), 0, UP), INSIDE),
        "instances": (1, mask(LEFT, 0, UP, transform=TWICE), INSIDE),
        "solid": (1, draw(BALL, "always", 0, INCR, **placed(x=-0.6)), OUTLINE),
        "downwards": (
            1,
            clear(stencil=255),
            mask(joined(LEFT, RIGHT), 0, DOWN),
            draw(SCREEN, "equal", 254),
        ),
        "winding": (2, hidden(joined(LEFT, RIGHT), "always", 0, UP, back=face(op=DOWN)), INSIDE),
        "intersection": (
            1,
            mask(SCREEN, 0, UP),
            mask(joined(LEFT, RIGHT), 0, UP),
            draw(SCREEN, "equal", 2),
        ),
    },
    "count-clamped": {
        "fill": (
            1,
            hidden(joined(flipped(INNER), LEFT), "always", 0, INCR, back=face(op=DECR)),
            SHADE,
        ),
        "clockwise fill": (1, hidden(flipped(LEFT), "always", 0, UP, back=face(op=DECR)), SHADE),
        "two draws": (
            2,
            WALL,
            volume(-7, kind="clamp", cull="back"),
            volume(-7, kind="clamp", cull="front"),
            SHADE,
        ),
        "taken first": (1, mask(INNER, 0, DECR), mask(LEFT, 0, INCR), SHADE),
        "only down": (1, mask(LEFT, 0, DECR), SHADE),
        "at 255": (
            1,
            clear(stencil=255),
            hidden(GLYPH, "always", 0, INCR, back=face(op=DOWN)),
            draw(SCREEN, "not-equal", 255),
        ),
    },
    "count-wrapped": {
        "256 layers": (1, mask(LEFT, 0, UP, transform=np.tile(np.eye(4), (256, 1, 1))), SHADE),
    },
}
