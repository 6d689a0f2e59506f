"""Printing the trace of 200 draws at 4K, beside rendering them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from harness import Result, median_ratio, rounds_in_turn
from long_frames import SOLID, hidden, state

import stencillab as sl

WIDTH, HEIGHT, DRAWS = 3840, 2160, 200


def rectangles(width: int, height: int) -> sl.Scene:
    """Masks, each followed by a depth-tested draw that it clips."""
    scene, rng = sl.Scene(WIDTH, HEIGHT), np.random.default_rng(0)
    scene.clear()
    for ref in range(1, DRAWS // 2 + 1):
        x, y = rng.uniform(0, (WIDTH - width, HEIGHT - height))
        scene.draw(sl.rect(x, y, width * 0.75, height), hidden("always", ref, "replace"))
        inside = SOLID.replace(stencil=state("equal", ref).stencil)
        scene.draw(sl.rect(x, y, width, height, z=rng.random()), inside)
    return scene


def outlined_rings() -> sl.Scene:
    scene, ring = sl.Scene(WIDTH, HEIGHT), sl.torus(rings=100, sides=50)
    scene.clear()
    camera = sl.perspective(50, WIDTH / HEIGHT, 1, 60) @ sl.look_at((0, 10, 14))
    marks = SOLID.replace(stencil=state("always", 1, "replace").stencil)
    for spot in np.random.default_rng(0).uniform(-6, 6, (DRAWS // 2, 3)):
        place = camera @ sl.translate(*spot)
        scene.draw(ring, marks, transform=place)
        scene.draw(ring, state("not-equal", 1), transform=place @ sl.scale(1.1))
    return scene


def scenes() -> dict[str, sl.Scene]:
    return {
        "8x8 draws": rectangles(8, 8),
        "draws of most of the screen": rectangles(3600, 2000),
        "meshes of 10,000 triangles": outlined_rings(),
    }


def measure(name: str, scene: sl.Scene) -> Iterator[Result]:
    render, *prints = rounds_in_turn(
        scene.render,
        lambda: repr(scene.trace()),
        lambda: scene.trace()._repr_mimebundle_(),
        rounds=5,
    )
    for form, times in zip(("text", "HTML"), prints, strict=True):
        note = f"{1e3 * np.median(times):.0f} ms against {1e3 * np.median(render):.0f} ms"
        ratio = median_ratio(times, render)
        yield Result(f"trace as {form}, over a render: {name}", ratio, "x", at_most=3, note=note)


def run() -> Iterator[Result]:
    for name, scene in scenes().items():
        yield from measure(name, scene)
