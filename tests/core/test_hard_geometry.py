"""Degenerate, huge, tiny and behind-the-eye triangles, and watertightness."""

import numpy as np
import pytest

import stencillab as sl
from support.random_scenes import (
    pick,
    planes_bytes,
    random_camera,
    random_light,
    random_model,
    random_texture,
)

COUNT = sl.State(stencil=sl.Stencil(pass_op="increment-wrap"))
SIGNED = COUNT.replace(stencil_back=sl.Stencil(pass_op="decrement-wrap"))
EXTREMES = [0, 0, 1, -1, 0.5, -0.5, 1e-30, -1e-30, 1e-44, 1e6, -1e6, 1e30, -1e30, 3e38, -3e38]
SIZES = [1, 1, 2, 3, 17, 63, 64, 65, 131]

pytestmark = pytest.mark.usefixtures("instruction_set")


def counts(mesh, state, width=61, height=47, **options):
    target = sl.Framebuffer(width, height)
    target.draw(mesh, state, **options)
    return target.stencil


@pytest.mark.parametrize("reach", [5, 1e3, 1e6, 1e15, 1e30, 3e38])
@pytest.mark.parametrize("space", ["clip", "pixel"])
def test_a_huge_quad_covers_each_pixel_once(reach, space):
    reach = max(reach, 100) if space == "pixel" else reach
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * reach
    assert (counts(sl.Mesh(corners, [0, 1, 2, 0, 2, 3], space=space), COUNT) == 1).all()


@pytest.mark.parametrize("w", [1e-30, 1e-13, 1e13, 1e30])
def test_scaling_all_four_coordinates_changes_nothing(w):
    corners = np.array([(-0.75, -0.5, 0.5, 1), (0.5, -0.25, 0.5, 1), (0, 0.75, 0.5, 1)])
    factor = 2.0 ** round(np.log2(w))
    assert (counts(sl.Mesh(corners * factor), COUNT) == counts(sl.Mesh(corners), COUNT)).all()


@pytest.mark.parametrize(
    "corners",
    [
        [(0, 0, 0, 1)] * 3,
        [(-1, -1, 0, 1), (0, 0, 0, 1), (1, 1, 0, 1)],
        [(0, 0, 0, 1), (1e-30, 0, 0, 1), (0, 1e-30, 0, 1)],
        [(1, 0, 0, 0), (0, 1, 0, 0), (-1, -1, 0, 0)],
        [(0, 0, 0, 0), (1, 0, 0, 1), (0, 1, 0, 1)],
        [(-1, -1, -0.5, -1), (1, -1, -0.5, -1), (0, 1, -0.5, -1)],
    ],
    ids=["point", "line", "tiny", "at infinity", "through the eye", "behind the eye"],
)
@pytest.mark.parametrize("depth_clamp", [False, True])
def test_a_triangle_with_no_area_in_view_draws_nothing(corners, depth_clamp):
    assert not counts(sl.Mesh(corners), COUNT.replace(depth_clamp=depth_clamp)).any()


def test_corners_with_w_0_reach_to_infinity():
    quadrant = counts(sl.Mesh([(0, 0, 0, 1), (1, 0, 0, 0), (0, 1, 0, 0)]), COUNT, 8, 6)
    assert (quadrant == np.kron([[0, 1], [0, 0]], np.ones((3, 4)))).all()


@pytest.mark.parametrize("seed", range(12))
def test_a_closed_mesh_cancels_where_the_screen_or_the_guard_band_cuts_it(seed):
    rng = np.random.default_rng(seed)
    mesh = pick(rng, [sl.torus(rings=9, sides=5), sl.sphere(segments=90), sl.box()])
    drawn = 0
    for zoom in (0.3, 1, 4, 60, 3000, 1e6, 1e12, 1e30):
        size = pick(rng, SIZES), pick(rng, SIZES)
        transform = sl.scale(zoom, zoom) @ random_camera(rng, 1, 6) @ random_model(rng)
        assert not counts(mesh, SIGNED, *size, transform=transform).any()
        drawn += counts(mesh, COUNT, *size, transform=transform).any()
    assert drawn


@pytest.mark.parametrize("seed", range(8))
def test_from_inside_a_closed_mesh_each_pixel_sees_one_back_face(seed):
    rng = np.random.default_rng(seed)
    camera = random_camera(rng, 1, 0.2)
    state = SIGNED.replace(depth_clamp=True)
    for mesh in (sl.box(), sl.sphere(segments=7), sl.sphere(40)):
        assert (counts(mesh, state, transform=camera) == 255).all()


@pytest.mark.parametrize("cell", [0.7, 3, 11, 30])
def test_a_jittered_grid_covers_each_pixel_once(cell):
    cells = int(70 / cell) + 3
    grid = np.indices((cells + 1, cells + 1)).reshape(2, -1).T - 1.0
    points = (grid + np.random.default_rng(0).uniform(-0.2, 0.2, grid.shape)) * cell
    first = (np.arange(cells)[:, None] * (cells + 1) + np.arange(cells)).reshape(-1, 1)
    indices = first + np.array([0, 1, cells + 2, 0, cells + 2, cells + 1])
    assert (counts(sl.Mesh(points, indices.ravel(), space="pixel"), COUNT) == 1).all()


@pytest.mark.parametrize("seed", range(20))
def test_extreme_numbers_stay_in_the_scissor_and_match_the_baseline(seed):
    rng = np.random.default_rng(seed)
    width, height = pick(rng, SIZES) + 2, pick(rng, SIZES) + 2
    scene = sl.Scene(width, height)
    for topology in ("triangle-list", "triangle-list", "line-list", "point-list"):
        mesh = sl.Mesh(
            rng.choice(EXTREMES, (120, 4)),
            topology=topology,
            uvs=rng.choice(EXTREMES, (120, 2)),
            normals=rng.choice(EXTREMES, (120, 3)),
        )
        state = COUNT.replace(
            depth_write=True, depth_clamp=rng.random() < 0.5, scissor=(1, 1, width - 2, height - 2)
        )
        scene.draw(
            mesh,
            state,
            transform=pick(rng, [None, None, rng.choice(EXTREMES, (4, 4))]),
            texture=pick(rng, [None, random_texture(rng)]),
            lighting=pick(rng, [None, random_light(rng)]),
        )
    result = scene.render()
    assert ((result.depth >= 0) & (result.depth <= 1)).all()
    assert result.stencil.sum() == result.stencil[1:-1, 1:-1].sum()
    sl.configure(instruction_set="baseline")
    assert planes_bytes(scene.render()) == planes_bytes(result)


@pytest.mark.parametrize("box", [(-50, -50, 20, 20), (61, 0, 9, 9), (3, 3, 0, 9), (0, 30000, 9, 9)])
@pytest.mark.parametrize("name", ["scissor", "viewport"])
def test_a_box_outside_the_buffer_leaves_nothing(name, box):
    assert not counts(sl.quad(), COUNT.replace(**{name: box})).any()


@pytest.mark.parametrize("name", ["scissor", "viewport"])
def test_a_box_round_the_buffer_leaves_everything(name):
    assert (counts(sl.quad(), COUNT.replace(**{name: (-30000, -30000, 32768, 32768)})) == 1).all()
