"""Portals and mirrors, against rays that go through them or bounce off them."""

import numpy as np
import pytest

import stencillab as sl
from recipes import rays
from recipes.rays import BLUE, CAMERA, GREEN, PARALLEL, PLAIN, RED, WHITE, ball, block, moved
from stencillab import recipes


def tinted(mesh, color):
    return mesh.replace(colors=np.tile(color, (len(mesh.positions), 1)).astype(float))


def test_the_other_world_shows_only_through_the_opening():
    model, ground = rays.hoop(), tinted(block((9, 0.1, 3), at=(0, -0.7, -0.4)), (0, 1, 0))
    opening = moved(sl.quad(1.8, 1.8), sl.translate(0.7, 0.8, 1.8))
    frame = tinted(block((0.2, 2.2, 0.2), at=(-0.2, 0.8, 1.8)), (1, 1, 1))
    parts = {"opening": opening, "frame": frame, "ground": ground}
    scene = recipes.portal(model, **parts, color=RED, sky_color=BLUE, camera=CAMERA, **PLAIN)

    def truth(sight):
        beyond = np.array([4, 1, 2])[sight.nearest(model, ground)[0]]
        return np.where(sight.nearest(frame)[0], 7, beyond * sight.nearest(opening)[0])

    rays.assert_matches(rays.painted(scene), truth, values=[0, 1, 2, 4, 7])
    stencil = scene.render().stencil
    rays.assert_matches(stencil, lambda sight: 255 * sight.nearest(opening)[0], values=[0, 255])


def test_the_default_portal_shows_the_whole_model():
    scene = recipes.portal(ball(), color=RED, frame=[], ground=[], sky_color=BLUE, **PLAIN)
    model = next(step for step in scene.steps if step.label == "model")
    is_model = rays.painted(scene) == 1
    rays.assert_matches(
        is_model,
        lambda sight: sight.nearest(ball())[0],
        model.transform.astype(float),
        values=[0, 1],
    )


@pytest.mark.parametrize("camera", [CAMERA, PARALLEL], ids=["perspective", "parallel"])
@pytest.mark.parametrize("turn", [-12, 168], ids=["front", "back"])
def test_the_mirror_shows_what_a_bounced_ray_hits(camera, turn):
    place = sl.translate(0, 0, -0.6) @ sl.rotate(turn, (0, 1, 0))
    glass, normal = moved(sl.quad(3, 2.4), place), place[:3, 2]
    # The bar runs through the glass, and the block stands wholly behind it.
    meshes = [ball(0.5, (-0.5, -0.3, 0.4)), block((0.3, 0.3, 2.4), (0.8, -0.5, -0.4))]
    meshes.append(block((1, 1, 0.5), (1.2, 0.3, -1.4)))
    scene = recipes.mirror(
        meshes, glass=glass, glass_color="#0000", color=[RED, GREEN, BLUE], camera=camera, **PLAIN
    )

    def truth(sight):
        seen, distance = sight.nearest(*meshes, glass)
        turned = sight.directions - 2 * np.outer(sight.directions @ normal, normal)
        bounced = rays.Rays(sight.at(distance), turned).nearest(*meshes)[0]
        assert (bounced[seen == 4] > 0).sum() > 50
        return np.array([0, 1, 2, 4])[np.where(seen == 4, bounced, seen)]

    rays.assert_matches(rays.painted(scene), truth, camera, values=[0, 1, 2, 4])


@pytest.mark.parametrize("light", [{"direction": (1, 2, -1)}, {"position": (2, 3, 0.5)}])
def test_a_reflection_is_lit_as_the_object_is_from_the_reflected_eye(light):
    lighting, model = sl.Phong(**light, two_sided=True), sl.sphere(0.8, segments=16)
    camera = rays.view((0, 0.5, 2), (0, 0, 6))  # with its back to the model
    glass = moved(sl.quad(9, 9), sl.translate(0, 0, 3))
    scene = recipes.mirror(
        model,
        glass=glass,
        glass_color="#0000",
        color=WHITE,
        camera=camera,
        **PLAIN | {"lighting": lighting},
    )
    direct = sl.Framebuffer(rays.WIDTH, rays.HEIGHT)
    solid = sl.State(depth_compare="less", depth_write=True)
    direct.draw(model, solid, transform=rays.view((0, 0.5, 4)), lighting=lighting)
    expected = direct.color[:, ::-1, :3].astype(int)
    assert np.ptp(expected[expected > 0]) > 100
    assert (abs(scene.render().color[..., :3] - expected) > 2).mean() < 0.002
