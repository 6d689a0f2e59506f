"""Shapes, solids and matrices against plain geometry."""

import numpy as np
import pytest

import stencillab as sl

COUNT_FRONT = sl.State(stencil=sl.Stencil(pass_op="increment-wrap"), cull="back")


def covered(mesh, size=64, **options):
    target = sl.Framebuffer(size, size)
    target.draw(mesh, COUNT_FRONT, **options)
    return target.stencil


def project(matrix, point):
    *clip, w = matrix @ (*point, 1)
    return np.array(clip) / w


def test_rect_covers_its_pixels_and_moves_in_pixels():
    expected = np.zeros((64, 64))
    expected[7:12, 13:33] = 1
    assert (covered(sl.rect(3, 5, 20, 5), transform=sl.translate(10, 2)) == expected).all()


@pytest.mark.parametrize("radius", [0, 0.8, 5, 29.3, 80])
def test_circle_covers_the_centres_within_its_radius(radius):
    distance = np.hypot(*(np.indices((64, 64)) + 0.5 - np.reshape((40, 31.25), (2, 1, 1))))
    is_clear = np.abs(distance - radius) > 0.015
    assert (covered(sl.circle(31.25, 40, radius)) == (distance < radius))[is_clear].all()


def inside_by_crossings(points):
    y, x = np.indices((64, 64)) + 0.5
    inside = np.zeros((64, 64), bool)
    for (x0, y0), (x1, y1) in zip(points, np.roll(points, -1, axis=0), strict=True):
        if y0 != y1:
            inside ^= ((y0 <= y) != (y1 <= y)) & ((x - x0 - (y - y0) * (x1 - x0) / (y1 - y0)) < 0)
    return inside


@pytest.mark.parametrize("seed", range(20))
def test_a_concave_polygon_is_covered_once_either_way_round(seed):
    rng = np.random.default_rng(seed)
    angles = (np.arange(40) + rng.random(40)) / 40 * 2 * np.pi
    points = 32 + rng.uniform(6, 31, (40, 1)) * np.stack([np.cos(angles), np.sin(angles)], axis=1)
    points = np.rint(points * 256) / 256
    assert (covered(sl.polygon(points[:: (-1) ** seed])) == inside_by_crossings(points)).all()


@pytest.mark.parametrize(
    "points",
    [
        [(0, 0), (3, 0), (6, 0), (6, 0), (6, 6), (4, 6), (4, 2), (2, 2), (2, 6), (0, 6), (0, 0)],
        [(0, 0), (6, 0), (6, 6), (0, 6), (0, 0), (2, 2), (2, 4), (4, 4), (4, 2), (2, 2)],
        [(0, 0), (2, 0), (2, 2), (4, 2), (4, 4), (2, 4), (2, 2), (0, 2)],
    ],
    ids=["repeated and collinear points", "a hole behind a bridge", "squares that touch"],
)
def test_awkward_polygons(points):
    points = np.array(points) * 9
    assert (covered(sl.polygon(points)) == inside_by_crossings(points)).all()


@pytest.mark.parametrize(
    ("mesh", "volume"),
    [
        (sl.box(1, 2, 3), 6),
        (sl.sphere(2, segments=200), 4 / 3 * np.pi * 2**3),
        (sl.torus(2, 0.5, rings=200, sides=100), 2 * np.pi**2 * 2 * 0.5**2),
    ],
)
def test_solids_are_closed_and_face_outwards(mesh, volume):
    a, b, c = mesh.positions[mesh.indices].astype(float).swapaxes(0, 1)
    assert np.sum(np.cross(a, b) * c) / 6 == pytest.approx(volume, rel=2e-3)
    assert (np.sum(np.cross(b - a, c - a) * mesh.normals[mesh.indices[:, 0]], axis=1) > 0).all()
    welded = np.unique(mesh.positions, axis=0, return_inverse=True)[1].ravel()[mesh.indices]
    edges = set(zip(welded.ravel(), np.roll(welded, 1, axis=1).ravel(), strict=True))
    assert len(edges) == welded.size
    assert edges == {(end, start) for start, end in edges}


@pytest.mark.parametrize("mirror", [1, -1])
def test_a_transformed_box_keeps_its_normals_square_to_its_outward_faces(mirror):
    matrix = sl.translate(1, 2, 3) @ sl.scale(mirror, 2, 5) @ sl.rotate(40, (1, 2, 3))
    mesh = sl.box().transformed(matrix)
    expected = [project(matrix, point) for point in sl.box().positions]
    assert mesh.positions == pytest.approx(np.array(expected), abs=1e-5)
    a, b, c = mesh.positions[mesh.indices].swapaxes(0, 1)
    faces = np.cross(b - a, c - a)
    assert np.sum(faces * c) / 6 == pytest.approx(10, rel=1e-4)
    faces /= np.linalg.norm(faces, axis=1, keepdims=True)
    assert mesh.normals[mesh.indices[:, 0]] == pytest.approx(faces, abs=1e-5)


def test_matrices_move_known_points():
    for matrix, point, expected in [
        (sl.translate(1, 2, 3) @ sl.scale(2), (1, 1, 1), (3, 4, 5)),
        (sl.scale(2, 3), (1, 1, 1), (2, 3, 1)),
        (sl.rotate(90), (1, 0, 0), (0, 1, 0)),
        (sl.rotate(120, (2, 2, 2)), (0, 1, 0), (0, 0, 1)),
        (sl.look_at((5, 0, 0)), (0, 1, -2), (2, 1, -5)),
        (sl.perspective(90, 2, 1, 10), (2, 1, -1), (1, 1, 0)),
        (sl.perspective(90, 2, 1, 10), (0, -10, -10), (0, -1, 1)),
        (sl.perspective(90, 1, 1, np.inf), (0, 0, -4), (0, 0, 0.75)),
        (sl.orthographic(0, 4, 2, 8, 1, 5), (4, 2, -1), (1, -1, 0)),
        (sl.orthographic(0, 4, 2, 8, 1, 5), (1, 8, -5), (-0.5, 1, 1)),
    ]:
        assert project(matrix, point) == pytest.approx(expected)


@pytest.mark.parametrize(("aspect", "elevation"), [(1, 25), (0.3, 90), (3, -60)])
@pytest.mark.parametrize("size", [1e-4, 1, 1e5])
def test_fit_camera_shows_all_of_a_mesh_and_fills_the_view(aspect, elevation, size):
    ball = sl.sphere(size)
    mesh = ball.replace(positions=ball.positions + 7 * size)
    camera = sl.fit_camera(mesh, aspect, elevation=elevation)
    seen = np.array([project(camera, point) for point in mesh.positions])
    assert 0.8 < np.abs(seen[:, :2]).max() < 1
    assert 0 < seen[:, 2].min() < seen[:, 2].max() < 1


def test_joined_meshes_draw_what_their_parts_draw():
    ball = sl.sphere(0.4).transformed(sl.translate(-0.4, 0, 0.5))
    faceted = sl.torus(0.3, 0.1, rings=6, sides=4).replace(normals=None, uvs=None)
    faceted = faceted.transformed(sl.translate(0.4, 0, 0.5) @ sl.rotate(50, (1, 0, 0)))
    flat = sl.Mesh([(-1, -1), (1, -1), (0, -0.5)], colors=np.eye(3))
    far = sl.Mesh([(0, 1, 1, 2), (2, 1, 1, 2), (1, 2, 1, 2)])
    state, look = COUNT_FRONT.replace(depth_compare="less", depth_write=True), sl.Phong()
    apart, together = sl.Framebuffer(64, 64), sl.Framebuffer(64, 64)
    for part in (ball, faceted, flat, far):
        apart.draw(part, state, lighting=look)
    together.draw(sl.join_meshes(iter((ball, faceted, flat, far))), state, lighting=look)
    assert apart.stencil.sum() > 500
    assert (together.stencil == apart.stencil).all()
    assert (together.depth == apart.depth).all()
    assert np.abs(together.color.astype(int) - apart.color).max() <= 1


@pytest.mark.parametrize(
    ("meshes", "cause"),
    [
        ([], "no meshes"),
        (sl.box(), "as one list"),
        ([sl.box(), "ball"], "Mesh"),
        ([sl.box(), sl.rect(0, 0, 1, 1)], "clip and pixel"),
        ([sl.box(), sl.Mesh([(0, 0)], topology="point-list")], "point-list and triangle-list"),
    ],
)
def test_meshes_that_cannot_be_joined(meshes, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        sl.join_meshes(meshes)


def test_a_step_is_found_by_label_or_position():
    scene = sl.Scene(4, 4)
    scene.clear(label="start")
    scene.draw(sl.rect(0, 0, 1, 1), label="mask")
    assert scene.step("mask") is scene.step(-1) is scene.steps[1]
    with pytest.raises(ValueError, match="'mask'"):
        scene.step("masc")
