"""Every way of drawing gives identical bytes."""

import numpy as np
import pytest

import stencillab as sl
from support.random_scenes import (
    pick,
    planes_bytes,
    random_box,
    random_scene,
    random_state,
    random_triangles,
)


def through_python(scene):
    """A shader that changes nothing sends each fragment down the plain path."""
    return scene.with_steps(
        step.replace(shader=lambda batch: batch.color) if isinstance(step, sl.Draw) else step
        for step in scene.steps
    )


@pytest.mark.parametrize("seed", range(25))
def test_for_every_instruction_set_and_thread_count(seed):
    scene = random_scene(np.random.default_rng(seed), 420)
    results = set()
    for instruction_set in sl.configure().instruction_sets:
        for threads in (1, 2, 7):
            sl.configure(threads=threads, instruction_set=instruction_set)
            results.add(planes_bytes(scene.render()))
    assert len(results) == 1


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("seed", range(100, 120))
def test_for_the_kernels_and_for_fragments_merged_one_by_one(seed):
    scene = random_scene(np.random.default_rng(seed))
    assert planes_bytes(scene.render()) == planes_bytes(through_python(scene).render())


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("topology", ["triangle-fan", "triangle-strip"])
@pytest.mark.parametrize("seed", range(4))
def test_for_long_clipped_paths_that_count_windings(seed, topology):
    rng = np.random.default_rng(seed)
    winding = sl.State(
        stencil=sl.Stencil(pass_op="increment-wrap"),
        stencil_back=sl.Stencil(pass_op="decrement-wrap"),
        color_mask="",
        clip_planes=[(1, 0.3, 0, 0.6)] * (seed % 2),
    )
    walk = np.cumsum(rng.normal(0, 0.04, (900, 3)), axis=0) + np.array([0, 0, 0.5])
    walk[rng.integers(900, size=5), :2] *= 1e4
    scene = sl.Scene(200, 170, samples=1 if seed < 2 else 4)
    scene.draw(sl.Mesh(walk, topology=topology), winding)
    drawn = scene.render()
    assert drawn.stencil.any()
    assert planes_bytes(drawn) == planes_bytes(through_python(scene).render())


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("seed", range(10))
def test_for_layers_whose_depth_test_is_decided_by_the_block(seed):
    """Depth is level in wide patches, changes between draws, and holds a few odd values."""
    rng = np.random.default_rng(seed)
    start, scene = sl.Framebuffer(330, 270), sl.Scene(330, 270)
    start.depth[:] = np.kron(rng.choice([0.25, 0.5, 1], (2, 3)), np.ones((135, 110)))
    start.depth[rng.integers(270, size=4), rng.integers(330, size=4)] = np.nan, -1, -0.0, np.inf
    for _ in range(12):
        corners = random_triangles(rng, 330, 270, 6, 150)
        corners[..., 2] += rng.choice([0, 0.02, 0.2]) * rng.uniform(-1, 1, (6, 3))
        state = random_state(rng, 330, 270).replace(
            depth_compare=pick(rng, ["less", "less-equal"]), depth_write=rng.random() < 0.2
        )
        scene.draw(sl.Mesh(corners.reshape(-1, 3), space="pixel"), state, color=rng.random(4))
        if rng.random() < 0.2:
            scene.clear(depth=rng.random(), scissor=random_box(rng, 330, 270))
    expected = through_python(scene).render(into=start.copy())
    assert planes_bytes(scene.render(into=start)) == planes_bytes(expected)


def test_for_a_scene_and_for_its_steps_one_at_a_time():
    scene = random_scene(np.random.default_rng(7))
    target = sl.Framebuffer(scene.width, scene.height, stencil=scene.has_stencil)
    for step in scene.steps:
        scene.with_steps([step]).render(into=target)
    assert planes_bytes(target) == planes_bytes(scene.render())


@pytest.mark.parametrize("form", [np.float32, np.float64, np.asfortranarray, np.ndarray.tolist])
@pytest.mark.parametrize("color", ["tomato", (0.1, 0.5, 1), (1, 0, 0.3, 0.5), [0.2, 0.4, 0.6]])
def test_for_an_immediate_draw_and_a_recorded_one(form, color):
    mesh = sl.torus()
    state = sl.State(depth_compare="less", depth_write=True)
    target, scene = sl.Framebuffer(90, 70), sl.Scene(90, 70)
    for each in (target, scene):
        each.draw(mesh, state, color=color, transform=form(sl.fit_camera(mesh)))
    assert target.color.any()
    assert planes_bytes(target) == planes_bytes(scene.render())


def test_a_scene_too_large_for_one_wave_keeps_its_order():
    """Increment and invert do not commute, so any step lost, repeated or moved would show."""
    layers, cells = 151, 40
    corners = [(x, y) for x in range(cells) for y in range(cells)]
    grid = [sl.translate(8 * x, 8 * y) for x, y in corners]
    tile, scene, expected = sl.rect(0, 0, 8, 8), sl.Scene(8 * cells, 8 * cells), 0
    for layer in range(2 * layers):
        op = "increment-wrap" if layer % 3 else "invert"
        scene.draw(tile, sl.State(stencil=sl.Stencil(pass_op=op)), transform=grid)
        expected = (expected + 1) % 256 if layer % 3 else 255 - expected
    assert (scene.render().stencil == expected).all()
