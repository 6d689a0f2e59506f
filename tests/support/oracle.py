"""A whole rasterizer on one screen, in exact integers, written from the rules alone."""

import operator

import numpy as np

COMPARE = {
    "never": lambda a, b: np.zeros(np.broadcast(a, b).shape, bool),
    "less": operator.lt,
    "equal": operator.eq,
    "less-equal": operator.le,
    "greater": operator.gt,
    "not-equal": operator.ne,
    "greater-equal": operator.ge,
    "always": lambda a, b: np.ones(np.broadcast(a, b).shape, bool),
}
OP = {
    "keep": lambda old, ref: old,
    "zero": lambda old, ref: 0 * old,
    "replace": lambda old, ref: 0 * old + ref,
    "invert": lambda old, ref: 255 - old,
    "increment-clamp": lambda old, ref: np.minimum(old + 1, 255),
    "decrement-clamp": lambda old, ref: np.maximum(old - 1, 0),
    "increment-wrap": lambda old, ref: (old + 1) % 256,
    "decrement-wrap": lambda old, ref: (old - 1) % 256,
}

# Vulkan's table of standard sample locations, from a pixel's top left corner.
SAMPLE_POSITIONS = {
    1: [(0.5, 0.5)],
    2: [(0.75, 0.75), (0.25, 0.25)],
    4: [(0.375, 0.125), (0.875, 0.375), (0.125, 0.625), (0.625, 0.875)],
    8: [
        *[(0.5625, 0.3125), (0.4375, 0.6875), (0.8125, 0.5625), (0.3125, 0.1875)],
        *[(0.1875, 0.8125), (0.0625, 0.4375), (0.6875, 0.9375), (0.9375, 0.0625)],
    ],
}


def stencil_rule(face, stored, depth_pass):
    """Whether the stencil test passes, and the value left."""
    old = np.asarray(stored, np.int64)
    passes = COMPARE[face.compare](face.ref & face.read_mask, old & face.read_mask)
    failed, hidden, passed = (
        OP[op](old, face.ref) for op in (face.fail_op, face.depth_fail_op, face.pass_op)
    )
    new = np.where(passes, np.where(depth_pass, passed, hidden), failed)
    return passes, (old & ~face.write_mask) | (new & face.write_mask)


def coverage(corners, width, height, tie_rule="top-left", subpixel_bits=8, at=(0.5, 0.5)):
    """The pixels of a triangle given in pixel coordinates, and whether it is counter-clockwise.

    Each pixel is sampled `at` this place in it.
    """
    grid = 2**subpixel_bits
    a, b, c = np.rint(np.asarray(corners, float)[:, :2] * grid).astype(np.int64)
    area = (b - a)[0] * (c - a)[1] - (b - a)[1] * (c - a)[0]
    y, x = np.indices((height, width), np.int64) * grid
    x, y = x + int(at[0] * grid), y + int(at[1] * grid)
    inside = np.full((height, width), area != 0)
    for start, end in [(a, b), (b, c), (c, a)] if area > 0 else [(a, c), (c, b), (b, a)]:
        dx, dy = end - start
        side = dx * (y - start[1]) - dy * (x - start[0])
        wins_ties = dy < 0 or (dy == 0 and (dx > 0) == (tie_rule == "top-left"))
        inside &= side >= 0 if wins_ties else side > 0
    return inside, area < 0


def draw(target, triangles, state, color):
    """Draws pixel-space triangles, each of one depth, over a framebuffer's arrays."""
    count = target.samples
    planes = [
        each if count > 1 else each[None] for each in (target.stencil, target.depth, target.color)
    ]
    for sample, (x, y) in enumerate(SAMPLE_POSITIONS[count]):
        at = (x, y if state.tie_rule == "top-left" else 1 - y) if state.multisample else (0.5, 0.5)
        has_alpha = not state.alpha_to_coverage or color[3] / 255 > sample / count
        if state.sample_mask >> sample & 1 and has_alpha:
            _draw_sample(*(plane[sample] for plane in planes), at, triangles, state, color)


def _draw_sample(stencil, depth, colors, at, triangles, state, color):
    y, x = np.indices(stencil.shape)
    left, top, width, height = state.scissor or (0, 0, *stencil.shape[::-1])
    in_scissor = (x >= left) & (x < left + width) & (y >= top) & (y < top + height)
    channels = np.array([channel in state.color_mask for channel in "rgba"])
    for corners in triangles:
        inside, is_ccw = coverage(
            corners, *stencil.shape[::-1], state.tie_rule, state.subpixel_bits, at
        )
        is_front = is_ccw == (state.front_face == "ccw")
        if state.cull in ("both", "front" if is_front else "back"):
            continue
        inside &= in_scissor
        depth_pass = COMPARE[state.depth_compare](np.float32(corners[0][2]), depth)
        passes, left_behind = stencil_rule(state.faces[not is_front], stencil, depth_pass)
        np.copyto(stencil, left_behind, "unsafe", where=inside)
        passed = inside & passes & depth_pass
        np.copyto(depth, corners[0][2], where=passed & state.depth_write)
        np.copyto(colors, color, "unsafe", where=passed[..., None] & channels)
