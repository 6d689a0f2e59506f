"""Four samples a pixel, which is the one count that llvmpipe has."""

import numpy as np
import pytest

import stencillab as sl
from support import llvmpipe
from support import random_scenes as make

COUNT = sl.State(stencil=sl.Stencil(pass_op="increment-wrap"))


@pytest.mark.parametrize("seed", range(30))
def test_every_sample_equals_llvmpipe(seed):
    rng = np.random.default_rng(seed)
    width, height = 64, 32  # powers of two, so that corners reach the driver unrounded
    scene = sl.Scene(width, height, samples=4)
    scene.clear("black", 1, rng.integers(256))
    for _ in range(6):
        triangles = make.random_triangles(rng, width, height, 30, make.pick(rng, [1, 4, 30]))
        state = make.random_state(rng, width, height).replace(**make.random_sampling(rng))
        # Against the specification, Mesa 22.3 lets samples out of a scissor box, and with
        # multisampling off it writes the stencil of sample 0 alone. The oracle covers those two.
        state = state.replace(scissor=None, multisample=True)
        # It clips at the screen's edge, which moves corners off the grid.
        mesh = sl.Mesh(triangles.clip(0, (width, height, 1)).reshape(-1, 3), space="pixel")
        scene.draw(mesh, state, color=make.random_color(rng))
    assert not llvmpipe.differing(scene.render(), llvmpipe.render(scene)).any()


@pytest.mark.parametrize("seed", range(6))
def test_lit_and_textured_solids_match_llvmpipe(seed):
    rng = np.random.default_rng(seed)
    scene, camera = sl.Scene(160, 120, samples=4), make.random_camera(rng, 4 / 3)
    scene.clear()
    solid = COUNT.replace(depth_compare="less", depth_write=True, cull="back")
    for how in ({"lighting": make.random_light(rng)}, {"texture": make.random_texture(rng)}):
        scene.draw(sl.torus(), solid, transform=camera, model=make.random_model(rng), **how)
    ours, theirs = scene.render(), llvmpipe.render(scene)
    assert (theirs.stencil != theirs.stencil[0]).any(axis=0).sum() > 100
    assert (ours.stencil != theirs.stencil).mean() < 0.0005
    assert llvmpipe.differing(ours, theirs, color=4).mean() < 0.003


@pytest.mark.parametrize("topology", ["line-list", "point-list"])
def test_lines_and_points_match_llvmpipe(topology):
    corners = np.random.default_rng(0).uniform(-0.9, 0.9, (24, 2))
    scene = sl.Scene(128, 128, samples=4)
    scene.clear()
    scene.draw(sl.Mesh(corners, topology=topology), COUNT.replace(line_width=3, point_size=4.5))
    ours, theirs = scene.render().stencil, llvmpipe.render(scene).stencil
    assert (ours != theirs).sum() < 0.01 * np.count_nonzero(theirs)
