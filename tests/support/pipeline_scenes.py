"""Seeded scenes that use every part of the pipeline."""

import numpy as np

import stencillab as sl

WIDTH, HEIGHT = 21, 17


def _checkers(fragments):
    return fragments.color[:, ::-1], (fragments.x + fragments.y) % 3 == 0


def _pick(rng, *options):
    return options[rng.integers(len(options))]


def _face(rng):
    ops = {name: _pick(rng, "keep", _pick(rng, *sl.Op)) for name in ("fail_op", "depth_fail_op")}
    return sl.Stencil(
        compare=_pick(rng, "always", _pick(rng, *sl.Compare)),
        ref=_pick(rng, 0, 1, 2, 255),
        pass_op=_pick(rng, *sl.Op),
        read_mask=_pick(rng, 255, 255, 1, 0xF0),
        write_mask=_pick(rng, 255, 255, 0, 0x0F),
        **ops,
    )


def _box(rng):
    return _pick(rng, None, None, None, (*rng.integers(-3, 9, 2), *rng.integers(0, 20, 2)))


def _draw(rng, scene):
    mesh = sl.Mesh(
        rng.uniform([-1.3, -1.3, -0.2], [1.3, 1.3, 1.2], (12, 3)) * _pick(rng, 1, 1, 0.3),
        topology=_pick(rng, *["triangle-list"] * 4, "line-strip", "point-list"),
        colors=_pick(rng, None, rng.random((12, 4))),
    )
    state = sl.State(
        stencil=_face(rng),
        stencil_back=_pick(rng, None, None, _face(rng)),
        depth_compare=_pick(rng, "always", "less", _pick(rng, *sl.Compare)),
        depth_write=_pick(rng, False, True),
        cull=_pick(rng, "none", "none", "none", "front", "back", "both"),
        front_face=_pick(rng, "ccw", "cw"),
        color_mask=_pick(rng, "rgba", "rb", ""),
        scissor=_box(rng),
        viewport=_box(rng),
        blend=_pick(rng, None, "alpha"),
        discard_below=_pick(rng, None, None, 0.5),
        depth_clamp=_pick(rng, False, False, True),
        clip_planes=_pick(rng, (), (), (), [(1, 0.5, 0, 0.2)]),
        point_size=5,
        line_width=3,
    )
    solid = sl.perspective(70, 1, 0.5, 4) @ sl.translate(*rng.uniform([-1, -1, -4], [1, 1, 0]))
    pair = np.stack([sl.scale(0.5), sl.translate(0.3, 0.2, 0)])
    mesh, transform = _pick(
        rng, (mesh, None), (mesh, pair), (sl.box(), solid), (sl.rect(2, 3, 12, 9), None)
    )
    shader = _pick(rng, None, None, None, _checkers)
    scene.draw(mesh, state, color=rng.random(4), transform=transform, shader=shader)


def random_scene(seed):
    rng = np.random.default_rng(seed)
    scene = sl.Scene(WIDTH, HEIGHT, stencil=seed % 10 != 9)
    if seed % 4:
        scene.clear()
    for _ in range(8):
        if rng.random() < 0.85:
            _draw(rng, scene)
            continue
        scene.clear(
            _pick(rng, None, "teal", rng.random((HEIGHT, WIDTH, 4))),
            _pick(rng, None, 0.5, rng.random((HEIGHT, WIDTH))),
            _pick(rng, None, 0, 2, rng.integers(4, size=(HEIGHT, WIDTH))),
            stencil_write_mask=_pick(rng, 255, 255, 1, 0),
            color_mask=_pick(rng, "rgba", "g"),
            scissor=_box(rng),
        )
    return scene
