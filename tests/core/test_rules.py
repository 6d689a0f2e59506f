"""The core against the exact oracle, on every instruction set."""

import itertools

import numpy as np
import pytest

import stencillab as sl
from support import oracle
from support.random_scenes import (
    pick,
    planes_bytes,
    random_state,
    random_stencil,
    random_triangles,
)

COUNT = sl.State(stencil=sl.Stencil(pass_op="increment-wrap"))


def test_the_rule_on_arrays_for_every_choice_and_stored_value():
    rng = np.random.default_rng(1)
    stored, depth_pass = np.arange(256), np.array([[True], [False]])
    for compare, *ops in itertools.product(sl.Compare, sl.Op, sl.Op, sl.Op):
        face = random_stencil(rng).replace(
            compare=compare, fail_op=ops[0], depth_fail_op=ops[1], pass_op=ops[2]
        )
        passes, left = oracle.stencil_rule(face, stored, depth_pass)
        assert (face.test(stored) == passes).all(), face
        assert (face.apply(stored, depth_pass) == left).all(), face


def test_the_reference_is_on_the_left():
    assert sl.Stencil(compare="less", ref=1).test([0, 1, 2]).tolist() == [False, False, True]
    assert sl.Stencil(compare="greater", ref=1).test(0)


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize(("size", "count"), [(2, 90), (7, 60), (14, 40), (90, 8), (15000, 5)])
def test_random_triangles_under_random_state(size, count):
    rng = np.random.default_rng(size)
    for _ in range(12):
        width, height = (pick(rng, [1, 2, 15, 64, 65, *rng.integers(1, 140, 4)]) for _ in "xy")
        ours = sl.Framebuffer(width, height)
        ours.stencil = rng.integers(256, size=(height, width))
        expected = ours.copy()
        for _ in range(4):
            triangles = random_triangles(rng, width, height, count, size)
            state, color = random_state(rng, width, height), rng.integers(256, size=4)
            ours.draw(sl.Mesh(triangles.reshape(-1, 3), space="pixel"), state, color=color / 255)
            oracle.draw(expected, triangles, state, color)
            assert planes_bytes(ours) == planes_bytes(expected), state


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("samples", [1, 4])
@pytest.mark.parametrize(
    ("front", "back"),
    [
        ("increment-wrap", "decrement-wrap"),
        ("invert", "invert"),
        ("increment-clamp", "decrement-clamp"),
        ("increment-wrap", "increment-wrap"),
    ],
)
def test_fans_that_count_windings_and_fans_that_do_not(front, back, samples):
    """The first two pairs of ops undo each other, so the core may cut those fans anew."""
    rng = np.random.default_rng(samples)
    for _ in range(12):
        # Whole and half pixels put many centres exactly on edges.
        grid = pick(rng, [1, 2, 256])
        rim = np.round(rng.uniform(-30, 100, (pick(rng, [3, 4, 9, 34, 70]), 2)) * grid) / grid
        rim = np.column_stack([rim, np.full(len(rim), 0.5)])
        face = sl.Stencil(write_mask=pick(rng, [255, 255, 15, 0x5A]))
        if rng.random() < 0.2:
            face = face.replace(compare="equal", ref=128, read_mask=pick(rng, [128, 129]))
        state = sl.State(
            stencil=face.replace(pass_op=front),
            stencil_back=face.replace(pass_op=back),
            color_mask=pick(rng, ["", "", "", "r"]),
            cull=pick(rng, ["none", "none", "none", "back"]),
            depth_write=rng.random() < 0.15,
            tie_rule=pick(rng, ["top-left", "bottom-left"]),
        )
        ours = sl.Framebuffer(70, 50, samples=samples)
        ours.stencil = rng.choice([0, 1, 15, 128, 129, 255], ours.stencil.shape)
        expected = ours.copy()
        ours.draw(sl.Mesh(rim, topology="triangle-fan", space="pixel"), state, color="white")
        fan = [rim[[0, i, i + 1]] for i in range(1, len(rim) - 1)]
        oracle.draw(expected, fan, state, np.full(4, 255))
        assert planes_bytes(ours) == planes_bytes(expected), state


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("shape", [(16384, 3), (3, 16384)])
def test_coverage_is_exact_across_the_largest_buffers(shape):
    rng = np.random.default_rng(5)
    for corners in random_triangles(rng, *shape, 20, 9000):
        target = sl.Framebuffer(*shape)
        target.draw(sl.Mesh(corners, space="pixel"), COUNT)
        assert (target.stencil == oracle.coverage(corners, *shape)[0]).all()


def test_clip_space_has_y_up_and_counter_clockwise_is_front():
    target = sl.Framebuffer(2, 2)
    target.draw(sl.Mesh([(-1, 0), (0.1, 0), (-1, 2)]), COUNT.replace(cull="back"))
    assert target.stencil.tolist() == [[1, 0], [0, 0]]


@pytest.mark.parametrize(("z", "count"), [(-0.01, 0), (0, 1), (1, 1), (1.01, 0)])
def test_depth_runs_from_0_to_w(z, count):
    target = sl.Framebuffer(3, 3)
    target.draw(sl.quad(z=z), COUNT)
    assert (target.stencil == count).all()


def test_alpha_0_is_no_discard_but_a_discarded_fragment_runs_no_op():
    target = sl.Framebuffer(3, 3)
    target.draw(sl.quad(), COUNT, color="transparent")
    failing = sl.Stencil(compare="never", fail_op="invert")
    target.draw(sl.quad(), sl.State(stencil=failing, discard_below=0.5), color="transparent")
    assert (target.stencil == 1).all()


def test_without_a_stencil_buffer_the_test_passes_and_writes_nothing():
    target = sl.Framebuffer(70, 3, stencil=False)
    target.clear(stencil=9)
    state = sl.State(stencil=sl.Stencil(compare="never", fail_op="invert", pass_op="invert"))
    target.draw(sl.quad(), state)
    assert (target.color == 255).all()
    assert not target.stencil.any()


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("as_arrays", [False, True])
def test_a_clear_obeys_its_masks_and_scissor(as_arrays):
    target = sl.Framebuffer(150, 40)
    target.clear(color="white", stencil=0b10101010)
    values = {"color": (0, 0.2, 0, 0), "depth": 0.25, "stencil": 0b00001111}
    if as_arrays:
        values = {name: np.full((40, 150, *np.shape(one)), one) for name, one in values.items()}
    target.clear(**values, stencil_write_mask=0b00111100, color_mask="ga", scissor=(-5, 30, 80, 99))
    inside = np.zeros((40, 150), bool)
    inside[30:, :75] = True
    assert (target.stencil == np.where(inside, 0b10001110, 0b10101010)).all()
    assert (target.depth == np.where(inside, 0.25, 1)).all()
    assert (target.color == np.where(inside[..., None], (255, 51, 255, 0), 255)).all()


def test_a_clear_touches_the_planes_named_or_else_all():
    target = sl.Framebuffer(2, 2)
    target.clear(color="red", depth=0.5, stencil=3)
    target.clear(stencil=0)
    assert (target.color[0, 0].tolist(), target.depth[0, 0]) == ([255, 0, 0, 255], 0.5)
    target.clear()
    assert (target.color.any(), target.depth.min(), target.stencil.any()) == (False, 1, False)


def test_a_boolean_array_is_coverage():
    rng = np.random.default_rng(2)
    covered, stored = rng.random((37, 91)) < 0.5, rng.integers(256, size=(37, 91))
    face = sl.Stencil(compare="less", ref=99, pass_op="invert", fail_op="decrement-wrap")
    target = sl.Framebuffer(91, 37)
    target.stencil = stored
    target.draw(covered, sl.State(stencil=face, cull="back"))
    passes, left = oracle.stencil_rule(face, stored, True)
    assert (target.stencil == np.where(covered, left, stored)).all()
    assert (target.color.any(axis=2) == covered & passes).all()
