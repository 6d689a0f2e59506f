"""Frames of many small draws, as games, user interfaces and vector renderers make them.

Each function takes about how many draws to make. All are 512x512, so more draws overlap more.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator

import numpy as np
from workloads import cleared

import stencillab as sl

SIZE = 512
SQUARE = SIZE, SIZE
SCREEN = sl.rect(0, 0, SIZE, SIZE)
BOX = sl.box()
CAMERA = sl.perspective(50, 1, 1, 60) @ sl.look_at((0, 14, 22))
SOLID = sl.State(depth_compare="less", depth_write=True, cull="back")
UP, DOWN = "increment-wrap", "decrement-wrap"


def state(compare: str = "always", ref: int = 0, op: str = "keep") -> sl.State:
    return sl.State(stencil=sl.Stencil(compare=compare, ref=ref, pass_op=op))


def hidden(compare: str = "always", ref: int = 0, op: str = "keep") -> sl.State:
    return state(compare, ref, op).replace(color_mask="")


def corners(count: int) -> list[list[float]]:
    return np.random.default_rng(0).uniform(0, SIZE - 72, (count, 2)).tolist()


def places(count: int) -> list[np.ndarray]:
    spots = np.random.default_rng(0).uniform((-9, 0, -9), (9, 2, 9), (count, 3))
    return [CAMERA @ sl.translate(*spot) @ sl.rotate(40 * spot[0], (0, 1, 0)) for spot in spots]


def outlined(draws: int, *, solid: bool, clears: bool, ref_each: bool) -> sl.Scene:
    """Rectangles or boxes, each marked as it is drawn, and outlined before the next."""
    scene, count = cleared(SQUARE), draws // 2
    refs = range(1, 256) if ref_each else [1]
    states = [(state("always", ref, "replace"), state("not-equal", ref)) for ref in refs]
    if solid:
        states = [(SOLID.replace(stencil=marks.stencil), around) for marks, around in states]
    spots = places(count) if solid else corners(count)
    for spot, (marks, around) in zip(spots, itertools.cycle(states)):
        if clears:
            scene.clear(stencil=0)
        if solid:
            scene.draw(BOX, marks, transform=spot)
            scene.draw(BOX, around, color="gold", transform=spot @ sl.scale(1.15))
        else:
            scene.draw(sl.rect(spot[0] + 4, spot[1] + 4, 50, 50), marks)
            scene.draw(sl.rect(*spot, 58, 58), around, color="gold")
    return scene


def nested_clips(draws: int) -> sl.Scene:
    """Panels with three levels of clips, which are counted up and down."""
    scene = cleared(SQUARE)
    pushes = [hidden("equal", level, "increment-clamp") for level in range(3)]
    pops = [hidden("equal", level + 1, "decrement-clamp") for level in range(3)]
    insides = [state("equal", level + 1) for level in range(3)]
    for x, y in corners(draws // 9):
        clips = [sl.rect(x + 8 * level, y + 8 * level, 50, 50) for level in range(3)]
        for clip, push, inside in zip(clips, pushes, insides, strict=True):
            scene.draw(clip, push)
            scene.draw(sl.rect(x, y + 10, 70, 30), inside)
        for clip, pop in zip(clips[::-1], pops[::-1], strict=True):
            scene.draw(clip, pop)
    return scene


def shadow_volumes(draws: int, *, per_light: int) -> sl.Scene:
    """Depth-fail volumes over a floor, with a clear and a lit pass for each light."""
    scene = cleared(SQUARE)
    scene.draw(BOX, SOLID, transform=CAMERA @ sl.scale(24, 0.2, 24))
    counts = sl.State(
        stencil=sl.Stencil(depth_fail_op=DOWN),
        stencil_back=sl.Stencil(depth_fail_op=UP),
        depth_compare="less",
        color_mask="",
    )
    spots, lit = places(draws * per_light // (per_light + 1)), state("equal", 0)
    for first in range(0, len(spots), per_light):
        scene.clear(stencil=0)
        for spot in spots[first : first + per_light]:
            scene.draw(BOX, counts, transform=spot @ sl.scale(1, 5, 1))
        scene.draw(SCREEN, lit)
    return scene


def paths(draws: int) -> sl.Scene:
    """Non-zero fills: a fan that counts, and then a cover that zeroes."""
    scene, rng = cleared(SQUARE), np.random.default_rng(1)
    winds = hidden(op=UP).replace(stencil_back=sl.Stencil(pass_op=DOWN))
    cover = state("not-equal", 0, "zero")
    for corner in corners(draws // 2):
        points = corner + rng.uniform(0, 60, (7, 2))
        scene.draw(sl.Mesh(points, space="pixel", topology="triangle-fan"), winds)
        scene.draw(sl.rect(*corner, 61, 61), cover)
    return scene


def depth_layers(draws: int) -> sl.Scene:
    """A mask, and then depth-tested rectangles at random depths inside it."""
    scene = cleared(SQUARE)
    scene.draw(sl.circle(SIZE / 2, SIZE / 2, SIZE / 2), hidden("always", 1, "replace"))
    inside = state("equal", 1).replace(depth_compare="less", depth_write=True)
    for corner, z in zip(corners(draws), np.random.default_rng(1).random(draws), strict=True):
        scene.draw(sl.rect(*corner, 24, 24, z=z), inside)
    return scene


def outlines() -> Iterator[tuple[str, Callable[[int], sl.Scene]]]:
    for solid, clears, ref_each in itertools.product((False, True), repeat=3):
        options = {"solid": solid, "clears": clears, "ref_each": ref_each}
        words = (
            "outlined boxes" if solid else "outlined rectangles",
            "cleared between" if clears else "never cleared",
            "a reference each" if ref_each else "one reference",
        )
        yield ", ".join(words), lambda draws, options=options: outlined(draws, **options)
