"""What explaining, tracing and checking cost, beside rendering the same scene."""

from __future__ import annotations

from collections.abc import Iterator

from harness import Result, seconds

import stencillab as sl

MARK = sl.Stencil(pass_op="replace", ref=1)


def outlined_torus(width: int, height: int) -> sl.Scene:
    """Two draws of 50,000 triangles each."""
    mesh = sl.torus(rings=250, sides=100)
    camera = sl.fit_camera(mesh, aspect=width / height)
    scene = sl.Scene(width, height)
    scene.clear()
    solid = sl.State(stencil=MARK, depth_compare="less", depth_write=True, cull="back")
    scene.draw(mesh, solid, transform=camera)
    around = sl.State(stencil=sl.Stencil(compare="not-equal", ref=1), cull="back")
    scene.draw(mesh, around, color="gold", transform=camera @ sl.scale(1.05))
    return scene


def tiles(count: int) -> sl.Scene:
    scene = sl.Scene(1920, 1080)
    scene.clear()
    for tile in range(count):
        x, y, ref = tile % 40 * 48, tile // 40 * 43, tile % 255 + 1
        scene.draw(sl.rect(x, y, 48, 43), sl.State(stencil=MARK.replace(ref=ref), color_mask=""))
        inside = sl.State(stencil=sl.Stencil(compare="equal", ref=ref))
        scene.draw(sl.rect(x - 8, y - 8, 64, 59), inside)
    return scene


def run() -> Iterator[Result]:
    scene = outlined_torus(1920, 1080)
    target = scene.render()
    rows, columns = target.stencil.nonzero()
    x, y = columns[len(rows) // 3], rows[len(rows) // 3]
    render, explain = seconds(lambda: scene.render(target)), seconds(lambda: scene.explain(x, y))
    yield Result(
        "explain one pixel of 100,000 triangles at 1080p, over rendering them",
        explain / render,
        "x",
        at_most=1,
        note=f"{explain * 1e3:.2f} ms against {render * 1e3:.2f} ms",
    )
    yield Result("check that scene", seconds(scene.check, repeats=3) * 1e3, "ms")
    yield Result("check 2,000 draws at 1080p", seconds(tiles(1000).check, repeats=3) * 1e3, "ms")

    small = outlined_torus(512, 512)

    def look_at_last_step() -> object:
        step = small.trace()[-1]
        return step.after, step.outcome

    yield Result("one step's buffers and outcomes, 512x512", seconds(look_at_last_step) * 1e3, "ms")
