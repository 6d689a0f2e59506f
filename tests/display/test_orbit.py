"""An orbit gives what the scene's author would have got by moving the camera."""

import numpy as np
import pytest

import stencillab as sl
from stencillab.display._orbit import find_orbit

BOX = sl.box()
CENTRE = np.array([3.0, -2.0, 5.0])
PLACE = sl.translate(*CENTRE)
LENSES = {
    "perspective": sl.perspective(40, 1.5, 0.5, 50),
    "infinite": sl.perspective(40, 1.5, 0.5, np.inf),
    "orthographic": sl.orthographic(-3, 3, -2, 2, 0.5, 50),
}


def camera(lens, azimuth, elevation, up="y"):
    a, e = np.radians([azimuth, elevation])
    x, y, z = np.sin(a) * np.cos(e), np.sin(e), np.cos(a) * np.cos(e)
    way, vertical = ((x, y, z), (0, 1, 0)) if up == "y" else ((z, x, y), (0, 0, 1))
    return LENSES[lens] @ sl.look_at(CENTRE + 8 * np.array(way), CENTRE, vertical)


def scene_from(view):
    scene = sl.Scene(48, 32)
    scene.clear()
    folded = view @ PLACE @ sl.rotate(30, (1, 2, 3)) @ sl.scale(0.2, 0.5, 0.1)
    scene.draw(BOX, transform=folded)
    scene.draw(BOX, transform=view, model=PLACE)
    scene.draw(BOX, transform=[view @ PLACE @ sl.scale(s) for s in (0.5, 0.6)])
    scene.draw(sl.quad())
    scene.draw(sl.quad(), transform=sl.scale(0.5))
    scene.draw(sl.rect(0, 0, 4, 4), transform=sl.translate(3, 3))
    return scene


@pytest.mark.parametrize("up", ["y", "z"])
@pytest.mark.parametrize("lens", LENSES)
def test_the_world_turns_as_one_and_overlays_stay_put(lens, up):
    scene = scene_from(camera(lens, 20, 25, up))
    turned = find_orbit(scene).turned(scene, 100, -40)
    expected = scene_from(camera(lens, 120, -15, up))
    for index in (1, 2, 3):
        np.testing.assert_allclose(
            turned.steps[index].transform, expected.steps[index].transform, atol=1e-3
        )
    assert turned.steps[4:] == scene.steps[4:]
    assert np.array_equal(turned.steps[2].model, scene.steps[2].model)


def test_flat_scenes_have_no_orbit():
    scene = sl.Scene(8, 8)
    assert find_orbit(scene) is None
    scene.draw(sl.circle(4, 4, 2), transform=sl.rotate(10))
    scene.draw(sl.quad(), transform=sl.orthographic(-2, 2, -2, 2, -1, 1))
    scene.draw(BOX, transform=np.zeros((4, 4)))
    scene.draw(BOX, transform=np.zeros((0, 4, 4)))
    scene.draw(sl.Mesh([]), transform=LENSES["perspective"])
    assert find_orbit(scene) is None
