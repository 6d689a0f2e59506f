"""Outlines, against distances from the object's own pixels."""

import numpy as np
import pytest

import stencillab as sl
from recipes import rays
from recipes.rays import CAMERA, GREEN, PLAIN, RED
from stencillab import recipes

COLORS = {"color": RED, "outline_color": GREEN}


def distances_to(covered):
    pixels = np.indices(covered.shape).reshape(2, -1).T
    gaps = pixels[:, None] - np.argwhere(covered)
    return np.sqrt((gaps**2).sum(axis=2).min(axis=1)).reshape(covered.shape)


def inside_out(mesh):
    return mesh.replace(indices=mesh.indices[:, ::-1])


@pytest.mark.parametrize(
    ("mesh", "enlarge"),
    [
        (rays.hoop(tilt=55), "normals"),
        (inside_out(rays.hoop(tilt=55)), "normals"),
        (rays.block((2.5, 0.4, 1)), "normals"),
        (rays.moved(sl.quad(), sl.rotate(20, (0, 1, 0))), "normals"),
        (rays.ball(), "scale"),
    ],
    ids=["ring", "inside-out", "plank", "sheet", "scaled-ball"],
)
def test_the_outline_is_a_band_of_the_given_thickness(mesh, enlarge):
    scene = recipes.outline(mesh, thickness=3, enlarge=enlarge, camera=CAMERA, **COLORS, **PLAIN)
    seen, stencil = rays.painted(scene), scene.render().stencil
    rays.assert_matches(stencil, lambda sight: sight.nearest(mesh)[0], values=[0, 1])
    assert np.array_equal(seen == 1, stencil == 1)
    distance = distances_to(stencil == 1)
    assert (seen[(distance > 0) & (distance <= 2)] == 2).all()
    assert (seen[distance > 3 * 1.8 + 1] == 0).all()  # a box's corner reaches out by root 3


def test_a_pixel_shape_grows_by_whole_pixels():
    scene = recipes.outline(sl.rect(10, 12, 30, 20), thickness=4, **COLORS, **PLAIN)
    expected = np.zeros((rays.HEIGHT, rays.WIDTH), int)
    expected[8:36, 6:44] = 2
    expected[12:32, 10:40] = 1
    assert np.array_equal(rays.painted(scene), expected)


def test_several_meshes_share_one_outline():
    meshes = [rays.ball(0.8, (-0.4, 0, 1)), rays.ball(0.8, (0.3, 0, -1))]
    scene = recipes.outline(meshes, thickness=3, camera=CAMERA, **COLORS, **PLAIN)
    rays.assert_matches(
        rays.painted(scene) == 1, lambda sight: sight.nearest(*meshes)[0] > 0, values=[False, True]
    )
