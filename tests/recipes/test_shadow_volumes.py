"""Shadows, against a ray from each visible point to the light."""

import numpy as np
import pytest

import stencillab as sl
from recipes import rays
from recipes.rays import CAMERA, PARALLEL, ball, block, hoop, moved
from stencillab import recipes

GROUND = moved(sl.quad(7, 7), sl.translate(0, -0.9, 0) @ sl.rotate(-90, (1, 0, 0)))
SUN, LAMP = {"direction": (-0.7, 1.0, 0.25)}, {"position": (-1.5, 3.0, 0.5)}
NOTHING, LIT, SHADOWED = 0, 1, 2


def shadows(casters, light, camera, method):
    lighting = sl.Phong(**light, ambient=0.2, two_sided=True)
    scene = recipes.shadow_volumes(
        casters,
        method=method,
        ground=GROUND,
        lighting=lighting,
        color="white",
        camera=camera,
        **rays.SIZE,
    )
    result = scene.render()
    is_surface, is_marked = result.depth < 1, result.stencil != 0
    assert (result.color[is_surface & is_marked, :3] == 51).all()  # ambient light alone
    assert np.median(result.color[is_surface & ~is_marked, :3]) > 120
    return np.where(is_surface, LIT + is_marked, NOTHING)


def by_rays(casters, light):
    def truth(sight):
        seen, distance = sight.nearest(*casters, GROUND)
        points = sight.at(distance - 1e-4)  # on the side of the surface that is seen
        if "position" in light:
            is_blocked = rays.Rays(points, light["position"] - points).cast(*casters).first < 1
        else:
            is_blocked = rays.Rays(points, 0 * points + light["direction"]).nearest(*casters)[0] > 0
        return np.where(seen, LIT + is_blocked, NOTHING)

    return truth


@pytest.mark.parametrize("method", ["depth-pass", "depth-fail"])
@pytest.mark.parametrize(
    ("light", "camera"),
    [(SUN, CAMERA), (LAMP, CAMERA), (LAMP, PARALLEL)],
    ids=["sun", "lamp", "parallel"],
)
def test_the_stencil_marks_what_the_light_cannot_reach(method, light, camera):
    casters = [hoop(), block((0.6, 0.6, 0.6), (-0.9, 0.9, 0.2), turn=30)]
    seen = shadows(casters, light, camera, method)
    rays.assert_matches(seen, by_rays(casters, light), camera, values=[NOTHING, LIT, SHADOWED])


@pytest.mark.parametrize("method", ["depth-pass", "depth-fail"])
def test_an_open_mesh_casts_a_shadow_from_either_side(method):
    whole = ball()
    bowl = whole.replace(indices=whole.indices[whole.positions[whole.indices, 1].max(axis=1) < 0.1])
    casters = [moved(bowl, sl.translate(0, 0.6, 0))]
    seen = shadows(casters, SUN, CAMERA, method)
    rays.assert_matches(seen, by_rays(casters, SUN), values=[NOTHING, LIT, SHADOWED])


def test_only_depth_fail_is_right_with_the_eye_in_shadow():
    light, eye = {"direction": (0.05, 1.0, 0.02)}, (0, 1.5, 4)
    casters = [block((2, 0.2, 6), (0, 4, 3.5)), ball(0.5, (1.5, 0, 0))]
    assert rays.Rays(np.array([eye]), np.array([light["direction"]])).nearest(*casters)[0] == 1
    camera = rays.view(eye, fov=50)
    right = shadows(casters, light, camera, "depth-fail")
    # A side that passes the eye reaches the guard band, so its float32 depth is coarser.
    values = [NOTHING, LIT, SHADOWED]
    rays.assert_matches(right, by_rays(casters, light), camera, values=values, slack=0.25)

    wrong = recipes.shadow_volumes(
        casters,
        method="depth-pass",
        ground=GROUND,
        lighting=sl.Phong(**light),
        camera=camera,
        **rays.SIZE,
    )
    # Every count is one short, so what should be lit reads -1.
    assert (wrong.render().stencil[right == LIT] == 255).all()
