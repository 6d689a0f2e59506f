"""Seeded states, geometry and whole scenes."""

import numpy as np

import stencillab as sl
from support.llvmpipe import EQUATION, FACTOR


def pick(rng, options):
    options = list(options)
    return options[rng.integers(len(options))]


def random_stencil(rng):
    def byte(*common):
        return pick(rng, [*common, int(rng.integers(256))])

    ops = {name: pick(rng, [*sl.Op, *["keep"] * 5]) for name in ("fail_op", "depth_fail_op")}
    return sl.Stencil(
        compare=pick(rng, [*sl.Compare, *["always"] * 4]),
        ref=byte(0, 1, 255),
        pass_op=pick(rng, sl.Op),
        read_mask=byte(255),
        write_mask=byte(255, 255, 0),
        **ops,
    )


def random_box(rng, width, height):
    """It may stick out of the buffer, or miss it."""
    corner = rng.integers(-width // 3, width), rng.integers(-height // 3, height)
    return (*corner, rng.integers(width + 9), rng.integers(height + 9))


def random_state(rng, width, height):
    return sl.State(
        stencil=random_stencil(rng),
        stencil_back=pick(rng, [None, random_stencil(rng)]),
        depth_compare=pick(rng, [*sl.Compare, *["always", "less", "less-equal"] * 3]),
        depth_write=pick(rng, [False, True]),
        cull=pick(rng, [*["none"] * 6, "front", "front", "back", "back", "both"]),
        front_face=pick(rng, ["ccw", "cw"]),
        color_mask=pick(rng, ["rgba", "rgba", "", "rb", "ga"]),
        scissor=pick(rng, [None, None, random_box(rng, width, height)]),
    )


def random_sampling(rng):
    return {
        "multisample": rng.random() < 0.85,
        "sample_mask": pick(rng, [255, 255, 255, rng.integers(256)]),
        "alpha_to_coverage": rng.random() < 0.15,
    }


def random_blend(rng):
    fields = {"src_factor": FACTOR, "dst_factor": FACTOR, "operation": [*EQUATION, "add", "add"]}
    return sl.Blend(
        constant=random_color(rng),
        **{name: pick(rng, options) for name, options in fields.items()},
        **{f"alpha_{name}": pick(rng, [None, *options]) for name, options in fields.items()},
    )


def random_color(rng):
    return tuple(rng.integers(256, size=4) / 255)


def random_triangles(rng, width, height, count, size):
    """(count, 3, 3) in pixels, each level in depth, with corners on a grid that makes many ties."""
    steps = pick(rng, [1, 2, 256])
    centres = rng.uniform(0, (width, height), (count, 1, 2))
    corners = np.rint((centres + rng.uniform(-size, size, (count, 3, 2))) * steps) / steps
    depths = np.broadcast_to(rng.integers(1, 16, (count, 1, 1)) / 16, (count, 3, 1))
    return np.concatenate([corners, depths], axis=2)


def random_camera(rng, aspect, distance=3.5):
    eye = rng.normal(size=3)
    view = sl.look_at(eye * distance / np.linalg.norm(eye), rng.uniform(-0.5, 0.5, 3))
    return sl.perspective(60, aspect, 0.5, 20) @ view


def random_model(rng):
    turn = sl.rotate(rng.uniform(0, 360), rng.normal(size=3))
    return sl.translate(*rng.uniform(-1, 1, 3)) @ turn @ sl.scale(*rng.uniform(0.5, 1.3, 3))


def random_light(rng):
    way = rng.normal(size=3)
    return sl.Phong(
        **pick(rng, [{"direction": way}, {"position": 6 * way / np.linalg.norm(way)}]),
        ambient=rng.uniform(0, 0.4, 3),
        diffuse=rng.uniform(0.3, 1),
        specular=rng.uniform(0, 1, 3),
        shininess=pick(rng, [1, 8, 33, 2.5, 60.7]),
        two_sided=pick(rng, [False, True]),
    )


def random_texture(rng):
    image = rng.integers(256, size=(*rng.integers(1, 12, 2), 4), dtype=np.uint8)
    return sl.Texture(
        image, filter=pick(rng, ["nearest", "bilinear"]), wrap=pick(rng, ["clamp", "repeat"])
    )


def random_scene(rng, largest=200, samples=1):
    """Every feature of the pipeline, mixed."""
    width, height = (int(side) for side in rng.integers(1, largest, 2))
    scene = sl.Scene(width, height, stencil=rng.random() < 0.9, samples=samples)
    scene.clear(color=random_color(rng), depth=1, stencil=rng.integers(256, size=(height, width)))
    camera = random_camera(rng, width / height, rng.uniform(0.8, 4))

    def sometimes(make, chance=0.25, otherwise=None):
        return make(rng) if rng.random() < chance else otherwise

    for _ in range(8):
        mesh = sl.torus(rings=pick(rng, [5, 24, 90]), sides=pick(rng, [4, 12, 40]))
        mesh = mesh.replace(
            topology=sometimes(
                lambda r: pick(r, ["line-strip", "point-list"]), 0.15, mesh.topology
            ),
            indices=mesh.indices.ravel(),
            colors=pick(rng, [None, None, None, rng.random((len(mesh.positions), 4))]),
            normals=pick(rng, [None, mesh.normals]),
            uvs=mesh.uvs * 3 - 1,
        )
        state = random_state(rng, width, height).replace(
            viewport=sometimes(lambda r: random_box(r, width, height), 0.1),
            blend=sometimes(random_blend),
            discard_below=sometimes(lambda r: r.uniform(0, 0.5), 0.1),
            discard_above=sometimes(lambda r: r.uniform(0.5, 1), 0.1),
            depth_bias=pick(rng, [0, 0, 0, 0, -900]),
            depth_bias_slope=pick(rng, [0, 0, 0, 0, 1.5]),
            depth_clamp=rng.random() < 0.2,
            clip_planes=sometimes(lambda r: r.normal(size=(2, 4)), 0.15, ()),
            point_size=rng.uniform(1, 4),
            line_width=rng.uniform(1, 3),
            depth_range=sometimes(lambda r: r.random(2), 0.2, (0, 1)),
            tie_rule=sometimes(lambda _: "bottom-left", 0.15, "top-left"),
            subpixel_bits=sometimes(lambda _: 4, 0.15, 8),
        )
        if samples > 1:
            state = state.replace(**random_sampling(rng))
        scene.draw(
            mesh,
            state,
            color=random_color(rng),
            transform=camera,
            model=[random_model(rng) for _ in range(rng.integers(1, 3))],
            texture=sometimes(random_texture),
            lighting=sometimes(random_light),
        )
        if rng.random() < 0.15:
            box = random_box(rng, width, height)
            scene.clear(depth=0.99, stencil=7, stencil_write_mask=rng.integers(256), scissor=box)
    return scene


def planes_bytes(framebuffer):
    return framebuffer.stencil.tobytes(), framebuffer.color.tobytes(), framebuffer.depth.tobytes()
