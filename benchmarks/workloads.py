"""The frames that are timed. Each begins with a clear of all three planes."""

from __future__ import annotations

import numpy as np

import stencillab as sl

FULL_HD = (1920, 1080)
PROJECTION = sl.perspective(60, 16 / 9, 0.5, 20)
SOLID = sl.State(depth_compare="less", depth_write=True)


def cleared(size: tuple[int, int] = FULL_HD) -> sl.Scene:
    scene = sl.Scene(*size)
    scene.clear()
    return scene


def marking(ref: int) -> sl.State:
    return sl.State(stencil=sl.Stencil(pass_op="replace", ref=ref), color_mask="")


def where(compare: str, ref: int) -> sl.State:
    return sl.State(stencil=sl.Stencil(compare=compare, ref=ref))


def placed(offset: object, tilt: float, size: float = 1.0) -> np.ndarray:
    """Stands a torus up to face the camera, then tilts it by some radians."""
    turn = sl.rotate(90 + np.degrees(tilt), (1, 0, 0))
    return sl.translate(*np.asarray(offset)) @ turn @ sl.scale(size)


def bare_torus(rings: int, sides: int) -> sl.Mesh:
    return sl.torus(rings=rings, sides=sides).replace(normals=None, uvs=None)


def clip(rng: np.random.Generator, size: tuple[int, int] = FULL_HD) -> sl.Scene:
    scene, screen = cleared(size), sl.quad(z=0.5)
    for layer in range(1, 33):
        scene.draw(sl.Mesh(rng.uniform(-1, 1, (12, 2))), marking(layer))
        scene.draw(screen, where("equal", layer), color=rng.random(3))
    return scene


def path(rng: np.random.Generator) -> sl.Scene:
    angle = np.linspace(0, 2 * np.pi, 2001)
    radius = 0.55 + 0.4 * np.sin(rng.integers(22, 28) * angle)
    rim = radius[:, None] * np.stack([np.cos(7 * angle), np.sin(7 * angle)], axis=1)
    winding = sl.State(
        stencil=sl.Stencil(pass_op="increment-wrap"),
        stencil_back=sl.Stencil(pass_op="decrement-wrap"),
        color_mask="",
    )
    scene = cleared()
    scene.draw(sl.Mesh(rim, topology="triangle-fan"), winding)
    scene.draw(sl.quad(z=0.5), where("not-equal", 0), color=rng.random(3))
    return scene


def volumes(rng: np.random.Generator) -> sl.Scene:
    depth_fail = sl.State(
        stencil=sl.Stencil(depth_fail_op="decrement-wrap"),
        stencil_back=sl.Stencil(depth_fail_op="increment-wrap"),
        depth_compare="less",
        color_mask="",
    )
    scene, shell = cleared(), bare_torus(8, 4)
    scene.draw(bare_torus(64, 32), SOLID, transform=PROJECTION @ placed((0, 0, -2.6), 0.6))
    for _ in range(100):
        model = placed(rng.uniform((-1, -0.5, -3.5), (1, 0.5, -2.5)), rng.uniform(0, 3), 0.7)
        scene.draw(shell, depth_fail, transform=PROJECTION @ model)
    scene.draw(sl.quad(z=0.5), where("not-equal", 0), color=rng.random(3))
    return scene


def outline(rings: int, sides: int) -> sl.Scene:
    scene, mesh = cleared(), bare_torus(rings, sides)
    body = SOLID.replace(stencil=marking(1).stencil, cull="back")
    scene.draw(mesh, body, transform=PROJECTION @ placed((0, 0, -3), 0.9))
    rim = where("not-equal", 1).replace(cull="back")
    scene.draw(mesh, rim, color="orange", transform=PROJECTION @ placed((0, 0, -3), 0.9, 1.05))
    return scene


def small_draws(rng: np.random.Generator, tiles: int = 1000) -> sl.Scene:
    scene = cleared((512, 512))
    for tile in range(tiles):
        x, y = rng.integers(0, 480, 2)
        scene.draw(sl.rect(x, y, 16, 16), marking(tile % 255 + 1))
        scene.draw(sl.rect(x, y, 32, 32), where("equal", tile % 255 + 1), color=rng.random(3))
    return scene


def phong(rng: np.random.Generator) -> sl.Scene:
    scene, mesh = cleared(), sl.torus()
    lit = {"transform": PROJECTION, "lighting": sl.Phong(position=(3, 4, 1), specular=0.6)}
    for _ in range(6):
        model = placed(rng.uniform((-2, -1, -4), (2, 1, -2.8)), rng.uniform(0, 3), 0.8)
        scene.draw(mesh, SOLID.replace(cull="back"), color=rng.random(3), model=model, **lit)
    scene.draw(sl.quad(16, 9, z=-6), SOLID, color="slategray", **lit)
    return scene


def dense_phong(_: np.random.Generator) -> sl.Scene:
    scene, light = cleared(), sl.Phong(position=(3, 4, 1), specular=0.6)
    lit = {"transform": PROJECTION, "model": placed((0, 0, -3), 0.9), "lighting": light}
    scene.draw(sl.torus(rings=1000, sides=500), SOLID.replace(cull="back"), color="teal", **lit)
    return scene


def textured(rng: np.random.Generator) -> sl.Scene:
    coarse = rng.integers(256, size=(64, 64, 4), dtype=np.uint8)
    texture = sl.Texture(coarse.repeat(8, axis=0).repeat(8, axis=1), wrap="repeat")
    scene, sheet = cleared(), sl.quad(6, 4)
    for _ in range(4):
        turn = sl.rotate(rng.uniform(10, 30), rng.normal(size=3))
        transform = PROJECTION @ sl.translate(0, 0, -3.2) @ turn
        scene.draw(sheet, sl.State(blend="alpha"), transform=transform, texture=texture)
    return scene


FLAT = {
    "clip": clip,
    "path": path,
    "volumes": volumes,
    "outline-100k": lambda _: outline(320, 160),
    "outline-1m": lambda _: outline(1000, 500),
    "small-draws": small_draws,
}
SHADED = {"phong": phong, "textured and blended": textured, "phong-1m": dense_phong}
