"""Several samples a pixel: the rules, the planes, and resolving them."""

import pickle

import numpy as np
import pytest
from PIL import Image

import stencillab as sl
from support import oracle
from support import random_scenes as make

COUNT = sl.State(stencil=sl.Stencil(pass_op="increment-wrap"))


@pytest.mark.parametrize("samples", [2, 4, 8])
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.usefixtures("instruction_set")
def test_random_draws_follow_the_rules(samples, seed):
    rng = np.random.default_rng([samples, seed])
    width, height = rng.integers(1, 70, 2)
    ours, expected = (sl.Framebuffer(width, height, samples=samples) for _ in range(2))
    ours.stencil = expected.stencil = rng.integers(256, size=(samples, height, width))
    for _ in range(6):
        triangles = make.random_triangles(rng, width, height, 20, make.pick(rng, [1, 4, 40]))
        # Sixteenths put edges right through samples.
        triangles[..., :2] = np.rint(triangles[..., :2] * 16) / 16
        state = make.random_state(rng, width, height).replace(
            **make.random_sampling(rng), tie_rule=make.pick(rng, ["top-left", "bottom-left"])
        )
        color = rng.integers(256, size=4)
        ours.draw(sl.Mesh(triangles.reshape(-1, 3), space="pixel"), state, color=color / 255)
        oracle.draw(expected, triangles, state, color)
        assert make.planes_bytes(ours) == make.planes_bytes(expected)


@pytest.mark.parametrize("samples", [2, 4, 8])
@pytest.mark.usefixtures("instruction_set")
def test_a_shader_that_changes_nothing_gives_the_same_bytes(samples):
    for seed in range(4):
        scene = make.random_scene(np.random.default_rng(seed), 90, samples)
        shaded = scene.with_steps(
            step.replace(shader=lambda f: f.color) if isinstance(step, sl.Draw) else step
            for step in scene.steps
        )
        assert make.planes_bytes(scene.render()) == make.planes_bytes(shaded.render())


def test_a_pixel_is_shaded_once_at_its_centre():
    seen = []

    def shader(fragments):
        seen.extend(zip(fragments.x, fragments.y, fragments.depth.round(4), strict=True))
        return np.random.default_rng(0).random((len(fragments), 4)), fragments.x == 1

    buffer = sl.Framebuffer(4, 1, samples=4)
    ramp = sl.Mesh([(0, -9, 0), (0, 9, 0), (3.4, 0, 0.34)], space="pixel")
    buffer.draw(ramp, COUNT.replace(depth_write=True), shader=shader)
    # Only sample 2 of the last pixel is covered. Its centre is not, and is shaded all the same.
    assert seen == [(x, 0, np.float32(x / 10 + 0.05)) for x in range(4)]
    assert buffer.stencil[:, 0, :3].tolist() == [[1, 0, 1]] * 4
    assert (buffer.color[:, 0, 0] == buffer.color[0, 0, 0]).all()
    np.testing.assert_allclose(buffer.depth[:, 0, 0], [0.0375, 0.0875, 0.0125, 0.0625], atol=1e-6)


def test_planes_are_live_views_with_an_axis_of_samples():
    buffer = sl.Framebuffer(3, 2, samples=4)
    assert (buffer.stencil.shape, buffer.depth.shape) == ((4, 2, 3), (4, 2, 3))
    assert (buffer.color.shape, buffer.samples) == ((4, 2, 3, 4), 4)
    buffer.stencil[2] = 7
    buffer.draw(sl.rect(0, 0, 3, 2), sl.State(stencil=sl.Stencil(compare="equal", ref=7)))
    assert buffer.color[:, 0, 0, 0].tolist() == [0, 0, 255, 0]
    for copied in (buffer.copy(), pickle.loads(pickle.dumps(buffer))):
        assert make.planes_bytes(copied) == make.planes_bytes(buffer)
    assert repr(buffer) == "<Framebuffer 3x2, 4 samples>"


@pytest.mark.parametrize("samples", [1, 2, 4, 8])
def test_resolving_gives_the_mean_colour_and_sample_0(samples, tmp_path):
    rng = np.random.default_rng(samples)
    buffer = sl.Framebuffer(70, 33, samples=samples)
    buffer.color[...] = colors = rng.integers(256, size=(samples, 33, 70, 4))
    buffer.stencil[...] = stencil = rng.integers(256, size=(samples, 33, 70))
    buffer.depth[...] = depth = rng.random((samples, 33, 70), np.float32)
    resolved = buffer.resolve()
    assert resolved.samples == 1
    assert np.array_equal(resolved.color, np.floor(colors.mean(axis=0) + 0.5))
    assert np.array_equal(resolved.stencil, stencil[0])
    assert np.array_equal(resolved.depth, depth[0])
    buffer.save_png(tmp_path / "picture.png")
    assert np.array_equal(Image.open(tmp_path / "picture.png"), resolved.color)


def test_a_clear_takes_one_array_for_all_samples_or_one_for_each():
    buffer = sl.Framebuffer(2, 1, samples=2)
    buffer.clear(stencil=[[1, 2]], color=np.full((1, 2, 3), 9, np.uint8))
    buffer.clear(stencil=[[[5, 6]], [[7, 8]]], scissor=(1, 0, 1, 1))
    assert buffer.stencil.tolist() == [[[1, 6]], [[1, 8]]]
    assert buffer.color.reshape(-1, 4).tolist() == [[9, 9, 9, 255]] * 4
    with pytest.raises(ValueError, match=r"\(samples, height, width\), which is \(2, 1, 2\)"):
        buffer.clear(stencil=np.zeros((4, 1, 2), int))
    assert buffer.stencil.tolist() == [[[1, 6]], [[1, 8]]]


@pytest.mark.parametrize("kind", [sl.Framebuffer, sl.Scene])
def test_bad_sample_counts_are_refused(kind):
    for count in (0, 3, 16, -4):
        with pytest.raises(ValueError, match="1, 2, 4 or 8"):
            kind(4, 4, samples=count)
    with pytest.raises(TypeError, match="samples must be an integer"):
        kind(4, 4, samples=4.0)
    with pytest.raises(ValueError, match="fewer pixels or fewer samples"):
        kind(16384, 16384, samples=2)


def test_a_scene_renders_only_into_its_own_count_of_samples():
    with pytest.raises(ValueError, match="4x4, 4 samples but `into` is 4x4;"):
        sl.Scene(4, 4, samples=4).render(sl.Framebuffer(4, 4))
