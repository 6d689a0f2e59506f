"""Calls draw and clear with wild arguments. Usage: python tests/fuzz/fuzz_draw.py [SECONDS] [SEED]

A call may be refused with TypeError or ValueError, and must then change nothing. One that is
accepted must give the same bytes on every instruction set, and through a shader.
"""

import itertools
import sys
import time
import warnings
from pathlib import Path

import numpy as np

import stencillab as sl

sys.path.append(str(Path(__file__).parents[1]))
from support import random_scenes as scenes

EXTREMES = [0, -0.0, 1, -1, 0.5, 1e-44, 1e-30, 1e-12, 255, 16384, 1e9, -1e9, 1e30, -1e30, 3e38]
JUNK = [None, True, -1, 256, 2**31, 2**64, 10**400, np.nan, np.inf, 1j, "", "x", "\0", b"rgba"]
JUNK += [(), [[]], [1, [2]], {}, {1}, object(), sl.Stencil(), print, np.float16(3), np.uint64(7)]
JUNK += [np.zeros((0, 4, 4)), np.ones((4, 4), object), np.ones((2, 2, 2)), np.ma.zeros((4, 4))]
JUNK += [(0, 0, 2**30 - 1, 2**30 - 1), (-32768,) * 2 + (32768,) * 2, np.array(1), np.ones(3, ">f8")]


def numbers(rng, *shape):
    values = rng.normal(size=shape) * scenes.pick(rng, [0.02, 0.3, 1, 40])
    wild = rng.random(shape) < scenes.pick(rng, [0, 0, 0.05, 0.5])
    return np.where(wild, rng.choice(EXTREMES, shape), values)


def spoiled(rng, **arguments):
    if rng.random() < 0.15:
        arguments[scenes.pick(rng, arguments)] = scenes.pick(rng, JUNK + EXTREMES)
    return arguments


def maybe(rng, value, otherwise=None):
    return value if rng.random() < 0.3 else otherwise


def random_draw(rng, width, height):
    count = 6 * rng.integers(0, 25)
    mesh = spoiled(
        rng,
        positions=numbers(rng, count, rng.integers(2, 5)) + maybe(rng, 0.5, 0),
        indices=maybe(rng, rng.integers(count + 1, size=12)),
        space=maybe(rng, "pixel", "clip"),
        topology=maybe(rng, scenes.pick(rng, ["line-strip", "point-list"]), "triangle-list"),
        colors=maybe(rng, rng.random((count, 4))),
        normals=maybe(rng, numbers(rng, count, 3)),
        uvs=numbers(rng, count, 2),
    )
    state = spoiled(
        rng,
        viewport=maybe(rng, scenes.random_box(rng, width, height)),
        scissor=maybe(rng, scenes.random_box(rng, width, height)),
        blend=maybe(rng, scenes.random_blend(rng)),
        discard_above=maybe(rng, rng.random()),
        depth_bias=maybe(rng, 1000 * rng.normal(), 0),
        depth_bias_slope=maybe(rng, numbers(rng, 1)[0], 0),
        depth_clamp=maybe(rng, True, False),
        clip_planes=maybe(rng, numbers(rng, rng.integers(9), 4), ()),
        point_size=maybe(rng, rng.uniform(1, 1000), 1),
        line_width=maybe(rng, rng.uniform(1, 1000), 1),
    )
    return spoiled(
        rng,
        mesh=sl.Mesh(**mesh),
        state=scenes.random_state(rng, width, height).replace(**state),
        color=scenes.random_color(rng),
        transform=maybe(rng, np.eye(4) + numbers(rng, 4, 4)),
        model=maybe(rng, np.eye(4) + numbers(rng, 2, 4, 4)),
        texture=maybe(rng, scenes.random_texture(rng)),
        lighting=maybe(rng, scenes.random_light(rng)),
        label="draw",
    )


def attempt(seed):
    """Returns whether the draw was accepted."""
    rng = np.random.default_rng(seed)
    start = sl.Framebuffer(*rng.integers(1, scenes.pick(rng, [4, 70, 300]), 2))
    target = start.copy()
    try:
        start.clear(**spoiled(rng, color="navy", depth=0.7, stencil=3, scissor=None))
        target = start.copy()
        arguments = random_draw(rng, start.width, start.height)
        target.draw(**arguments)
    except (TypeError, ValueError):
        assert scenes.planes_bytes(target) == scenes.planes_bytes(start)
        return False
    for instruction_set in sl.configure().instruction_sets:
        sl.configure(instruction_set=instruction_set, threads=rng.integers(1, 4))
        again = start.copy()
        again.draw(**arguments, shader=maybe(rng, lambda batch: batch.color))
        assert scenes.planes_bytes(again) == scenes.planes_bytes(target), instruction_set
    return True


def main(seconds=600, first_seed=0):
    warnings.simplefilter("error")
    deadline, accepted, faults = time.monotonic() + seconds, 0, 0
    for seed in itertools.count(first_seed):
        try:
            accepted += attempt(seed)
        except Exception as error:
            faults += 1
            print(f"seed {seed}: {error!r}", flush=True)
        if time.monotonic() > deadline:
            break
    print(f"{seed + 1 - first_seed} calls, {accepted} accepted, {faults} faults")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
