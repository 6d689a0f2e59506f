"""All 4,096 choices of comparison and ops on 256x256 scenes, against a loop of renders."""

from __future__ import annotations

import functools
import itertools
import pickle
from collections.abc import Iterator

from harness import Result, seconds, seconds_once

import stencillab as sl

SIZE = 256
AXES = {"compare": sl.Compare, "fail_op": sl.Op, "depth_fail_op": sl.Op, "pass_op": sl.Op}
MARKS = sl.State(stencil=sl.Stencil(pass_op="replace", ref=1), color_mask="")
INSIDE = sl.State(stencil=sl.Stencil(compare="equal", ref=1))


def flat_scene() -> sl.Scene:
    scene = sl.Scene(SIZE, SIZE)
    scene.clear(color="white", depth=1.0, stencil=0)
    scene.draw(sl.circle(100, 128, 80), MARKS)
    wall = sl.State(depth_compare="less", depth_write=True)
    scene.draw(sl.rect(0, 0, SIZE, 110, z=0.25), wall, color="silver")
    swept = INSIDE.replace(depth_compare="less")
    scene.draw(sl.circle(156, 128, 80, z=0.5), swept, color="tomato", label="swept")
    scene.draw(sl.rect(0, 64, SIZE, 128), INSIDE, color="teal")
    return scene


def lit_scene() -> sl.Scene:
    camera = sl.perspective(45, 1, 1, 10) @ sl.look_at((0, 2, 3.5))
    solid = INSIDE.replace(depth_compare="less", depth_write=True)
    scene = sl.Scene(SIZE, SIZE)
    scene.clear(color="white", depth=1.0, stencil=0)
    scene.draw(sl.sphere(0.9), solid.replace(stencil=MARKS.stencil), transform=camera)
    scene.draw(sl.torus(), solid, transform=camera, lighting=sl.Phong(), label="swept")
    scene.draw(sl.quad(), INSIDE.replace(blend="alpha"), color=(0, 0.5, 1, 0.5))
    return scene


def variants(scene: sl.Scene) -> list[sl.Scene]:
    steps = list(scene.steps)
    index = [step.label for step in steps].index("swept")
    draw, scenes = steps[index], []
    for values in itertools.product(*AXES.values()):
        stencil = draw.state.stencil.replace(**dict(zip(AXES, values, strict=True)))
        steps[index] = draw.replace(state=draw.state.replace(stencil=stencil))
        scenes.append(scene.with_steps(steps))
    return scenes


def render_each(scenes: list[sl.Scene]) -> None:
    for scene in scenes:
        scene.render()


def run() -> Iterator[Result]:
    for name, scene in (("flat", flat_scene()), ("lit and blended", lit_scene())):
        sweep = functools.partial(sl.sweep, scene, "swept", **AXES)
        # The loop is given its scenes ready made, and neither keeps nor compares its results.
        loop, swept = seconds_once(functools.partial(render_each, variants(scene))), seconds(sweep)
        note = f"{1e3 * swept:.1f} ms against {1e3 * loop:.0f} ms"
        yield Result(f"sweep, {name}: speed-up", loop / swept, "x", at_least=20, note=note)

        distinct = len(sweep().groups)
        whole = distinct * SIZE * SIZE * 9 / 1e6
        note = f"{distinct} distinct results, which as framebuffers take {whole:.0f} MB"
        held = len(pickle.dumps(sweep())) / 1e6
        yield Result(f"sweep, {name}: memory held", held, "MB", at_most=whole, note=note)
