"""Each fixed feature on seeded scenes, beside a real driver. docs/shading.md has the tolerances."""

import itertools

import numpy as np
import pytest

import stencillab as sl
from support import llvmpipe
from support.random_scenes import (
    pick,
    random_blend,
    random_box,
    random_camera,
    random_color,
    random_light,
    random_model,
    random_state,
    random_texture,
    random_triangles,
)

WIDTH, HEIGHT = 256, 128
COUNT = sl.Stencil(pass_op="increment-wrap", depth_fail_op="invert")
SOLID = sl.State(stencil=COUNT, depth_compare="less", depth_write=True)
TORUS = sl.torus(rings=20, sides=10)
# Under a projection a corner can round to the next subpixel, and a pixel on an edge change hands.
EDGE_PIXELS = 0.001

seeded = pytest.mark.parametrize("seed", range(8))


def new_scene():
    scene = sl.Scene(WIDTH, HEIGHT)
    scene.clear(color=(0.2, 0.4, 0.6, 0.8), depth=1, stencil=0)
    return scene


def assert_agrees(scene, *, share=0.0, color=0, depth=1e-4, as_given=None):
    ours, theirs = scene.render(), llvmpipe.render(scene, as_given=as_given)
    assert theirs.stencil.any(), "the scene draws nothing"
    assert llvmpipe.differing(ours, theirs, color=color, depth=depth).mean() <= share


def solid_scene(rng, mesh=TORUS, state=SOLID, distance=3.5, **options):
    scene = new_scene()
    camera = random_camera(rng, WIDTH / HEIGHT, distance)
    scene.draw(mesh, state, transform=camera, **({"model": random_model(rng)} | options))
    return scene


def inner_triangles(rng, count, size):
    """llvmpipe clips at the screen's edge, which moves corners off the grid."""
    triangles = random_triangles(rng, WIDTH, HEIGHT, count, size)
    return np.clip(triangles, 0, (WIDTH, HEIGHT, 1)).reshape(-1, 3)


@seeded
def test_stencil_state_and_edge_rules_exactly(seed):
    rng = np.random.default_rng(seed)
    scene = new_scene()
    for size in (3, 10, 200) * 4:
        mesh = sl.Mesh(inner_triangles(rng, 60, size), space="pixel")
        scene.draw(mesh, random_state(rng, WIDTH, HEIGHT), color=random_color(rng))
        box = random_box(rng, WIDTH, HEIGHT)
        scene.clear(stencil=rng.integers(256), stencil_write_mask=rng.integers(256), scissor=box)
    assert_agrees(scene, depth=0)


@seeded
def test_solids_through_the_near_plane(seed):
    assert_agrees(solid_scene(np.random.default_rng(seed), distance=1.3), share=EDGE_PIXELS)


@seeded
def test_viewport(seed):
    rng = np.random.default_rng(seed)
    viewport = (*rng.integers(-20, 40, 2), *rng.integers(80, 200, 2))
    assert_agrees(solid_scene(rng, state=SOLID.replace(viewport=viewport)), share=EDGE_PIXELS)


@seeded
def test_vertex_colours_in_perspective(seed):
    rng = np.random.default_rng(seed)
    mesh = sl.box(2, 2, 2).replace(colors=rng.random((24, 4)))
    scene = solid_scene(rng, mesh, distance=2.2, color=random_color(rng))
    assert_agrees(scene, share=EDGE_PIXELS, color=1)


@pytest.mark.parametrize("seed", range(16))
def test_phong_lighting(seed):
    rng = np.random.default_rng(seed)
    state = SOLID.replace(cull=pick(rng, ["none", "front"]))
    scene = solid_scene(rng, state=state, color=random_color(rng), lighting=random_light(rng))
    assert_agrees(scene, share=EDGE_PIXELS, color=2)


def test_phong_lighting_under_a_parallel_projection():
    scene = new_scene()
    camera = sl.orthographic(-3, 3, -1.5, 1.5, 1, 9) @ sl.look_at((1, 3, 3))
    scene.draw(TORUS, SOLID, transform=camera, lighting=sl.Phong(direction=(0, 1, 1), specular=1))
    assert_agrees(scene, share=EDGE_PIXELS, color=2)


@seeded
@pytest.mark.parametrize("wrap", ["clamp", "repeat"])
@pytest.mark.parametrize("filter_", ["nearest", "bilinear"])
def test_textures(seed, wrap, filter_):
    rng = np.random.default_rng(seed)
    texture = sl.Texture(random_texture(rng).image, filter=filter_, wrap=wrap)
    mesh = sl.box(2, 2, 2)
    scene = solid_scene(rng, mesh.replace(uvs=mesh.uvs * 2.5 - 0.7), texture=texture)
    assert_agrees(scene, share=EDGE_PIXELS, color=0 if filter_ == "nearest" else 3)


@seeded
@pytest.mark.parametrize("threshold", ["discard_below", "discard_above"])
def test_alpha_discard(seed, threshold):
    rng = np.random.default_rng(seed)
    mesh = TORUS.replace(colors=rng.random((len(TORUS.positions), 4)))
    scene = solid_scene(rng, mesh, SOLID.replace(**{threshold: rng.uniform(0.3, 0.7)}))
    assert_agrees(scene, share=EDGE_PIXELS, color=1)


def test_every_blend_factor_and_operation():
    rng = np.random.default_rng(0)
    scene = new_scene()
    blends = [random_blend(rng) for _ in range(24)] + ["alpha", "premultiplied"]
    blends += ["additive", "multiply"]
    blends += [sl.Blend(src_factor=name, constant=random_color(rng)) for name in llvmpipe.FACTOR]
    cells = itertools.product(range(0, WIDTH, 16), range(0, HEIGHT, 16))
    for blend, (x, y) in zip(blends, cells, strict=False):
        scene.clear(color=random_color(rng), scissor=(x, y, 16, 16))
        mesh = sl.rect(x, y, 16, 16).replace(colors=rng.random((4, 4)))
        scene.draw(mesh, sl.State(stencil=COUNT, blend=blend))
    assert_agrees(scene, color=2)


@seeded
@pytest.mark.parametrize(("constant", "slope"), [(20000, 0), (-20000, 0), (0, 2), (5000, -1.5)])
def test_depth_bias(seed, constant, slope):
    state = sl.State(stencil=COUNT, depth_write=True, depth_bias=constant, depth_bias_slope=slope)
    rng = np.random.default_rng(seed)
    corners = inner_triangles(rng, 12, 90)
    corners[:, 2] = rng.uniform(0.2, 0.8, len(corners))
    scene = new_scene()
    scene.draw(sl.Mesh(corners, space="pixel"), state)
    assert_agrees(scene)


@seeded
def test_depth_clamp(seed):
    rng = np.random.default_rng(seed)
    scene = new_scene()
    camera = sl.perspective(50, 2, 3.2, 3.8) @ sl.look_at((0, 2, 3))
    state = sl.State(stencil=COUNT, depth_write=True, depth_clamp=True)
    scene.draw(TORUS, state, transform=camera, model=random_model(rng))
    assert_agrees(scene, share=EDGE_PIXELS, depth=1e-3)


@seeded
def test_clip_planes(seed):
    rng = np.random.default_rng(seed)
    planes = np.hstack([rng.normal(size=(seed + 1, 3)), np.full((seed + 1, 1), 1.5)])
    assert_agrees(solid_scene(rng, state=SOLID.replace(clip_planes=planes)), share=EDGE_PIXELS)


@seeded
def test_instancing(seed):
    rng = np.random.default_rng(seed)
    models = np.array([random_model(rng) @ sl.scale(0.4) for _ in range(5)])
    scene = solid_scene(rng, model=models, lighting=random_light(rng))
    scene.draw(sl.box(), SOLID, transform=random_camera(rng, 2) @ models)
    assert_agrees(scene, share=EDGE_PIXELS, color=2)


TWO_FACED = sl.State(stencil=COUNT, stencil_back=sl.Stencil(pass_op="decrement-wrap"))


@seeded
@pytest.mark.parametrize("topology", ["triangle-strip", "triangle-fan"])
def test_strips_and_fans_exactly(seed, topology):
    rng = np.random.default_rng(seed)
    indices = rng.permutation(15)
    mesh = sl.Mesh(inner_triangles(rng, 5, 80), indices, space="pixel", topology=topology)
    scene = new_scene()
    scene.draw(mesh, TWO_FACED)
    assert_agrees(scene, as_given={mesh: (topology, indices)})


def off_tie_points(rng, count):
    return (2 * rng.integers(8 * 128, (248 * 128, 120 * 128), (count, 2)) + 1) / 256


@pytest.mark.parametrize("size", [1, 2, 3, 6])
def test_points_exactly(size):
    points = off_tie_points(np.random.default_rng(size), 200)
    scene = new_scene()
    mesh = sl.Mesh(points, space="pixel", topology="point-list")
    scene.draw(mesh, TWO_FACED.replace(point_size=size, cull="front"))
    assert_agrees(scene)


@seeded
@pytest.mark.parametrize("width", [1, 3])
@pytest.mark.parametrize("topology", ["line-list", "line-strip"])
def test_lines_to_within_their_ends(seed, width, topology):
    """OpenGL lets a driver's line be off by a fragment; here, one for each line on average."""
    mesh = sl.Mesh(
        off_tie_points(np.random.default_rng(seed), 20), space="pixel", topology=topology
    )
    scene = new_scene()
    scene.draw(mesh, TWO_FACED.replace(line_width=width, cull="both"))
    allowed = len(mesh.indices) * width / (WIDTH * HEIGHT)
    assert_agrees(scene, share=allowed, as_given={mesh: (topology, np.arange(20))})
