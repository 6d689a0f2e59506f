import numpy as np
import pytest

import stencillab as sl
from stencillab._front_end import recorder
from stencillab.gl import Context

ALL_BUFFERS = Context.COLOR_BUFFER_BIT | Context.DEPTH_BUFFER_BIT | Context.STENCIL_BUFFER_BIT
STRIPES = [sl.rect(x, 0, 1 + x % 3, 4, z=x / 8) for x in range(7)]


def counting():
    gl = Context(8, 4)
    gl.enable(gl.STENCIL_TEST)
    gl.enable(gl.DEPTH_TEST)
    gl.stencilOp(gl.KEEP, gl.INCR_WRAP, gl.INCR_WRAP)
    return gl


def assert_scene_renders_the_framebuffer(gl):
    replayed = gl.scene.render()
    for plane in ("stencil", "color", "depth"):
        np.testing.assert_array_equal(getattr(replayed, plane), getattr(gl.framebuffer, plane))


@pytest.mark.parametrize(
    "bits", [0, ALL_BUFFERS, Context.COLOR_BUFFER_BIT, Context.STENCIL_BUFFER_BIT]
)
@pytest.mark.parametrize("hindrance", ["none", "masks", "scissor"])
def test_the_scene_stays_short_and_true(bits, hindrance, monkeypatch):
    monkeypatch.setattr(recorder, "MAX_STEPS", 40)
    gl = counting()
    gl.draw(sl.rect(0, 0, 8, 4, z=0.5), color="gold")
    if hindrance == "masks":
        gl.stencilMask(0x3F)
        gl.colorMask(1, 0, 1, 1)
        gl.depthMask(False)
    if hindrance == "scissor":
        gl.enable(gl.SCISSOR_TEST)
        gl.scissor(1, 1, 5, 2)
    for frame in range(130):
        gl.clear(bits)
        gl.draw(STRIPES[frame % 7], color=(frame / 255, 1, 0))
        assert len(gl.scene.steps) <= 81
    assert_scene_renders_the_framebuffer(gl)


def test_a_loop_that_never_clears_is_bounded_as_documented():
    gl = counting()
    for _ in range(4200):
        gl.draw(STRIPES[0])
    assert 2048 < len(gl.scene.steps) <= 4097
    assert gl.scene.steps[0]._notes == {"history_start": True}
    assert gl.scene.render().stencil[0, 0] == 4200 % 256


def test_the_previous_frame_is_kept_whole():
    gl = counting()
    for frame in range(5):
        gl.clear(ALL_BUFFERS, label=str(frame))
        for _ in range(100):
            gl.draw(STRIPES[0], label=str(frame))
    assert [step.label for step in gl.scene.steps] == ["3"] * 101 + ["4"] * 101


def test_new_meshes_count_towards_the_limit_and_reused_ones_do_not(monkeypatch):
    monkeypatch.setattr(recorder, "MAX_BYTES", 20_000)
    corners = np.zeros((3000, 3))
    mesh, fresh, reusing = sl.Mesh(corners), counting(), counting()
    for _ in range(150):
        fresh.draw(sl.Mesh(corners))
        reusing.draw(mesh)
    assert len(fresh.scene.steps) <= 65
    assert len(reusing.scene.steps) == 150


def test_the_checker_sees_a_clear_that_the_previous_frame_defeats():
    gl = counting()
    for frame in range(100):
        gl.clear(ALL_BUFFERS)
        gl.stencilMask(0xFF)
        gl.stencilFunc(gl.ALWAYS, 1, 0xFF)
        gl.stencilOp(gl.KEEP, gl.REPLACE, gl.REPLACE)
        gl.draw(STRIPES[frame % 7])
        gl.stencilMask(0)
        gl.stencilFunc(gl.NOTEQUAL, 1, 0xFF)
        gl.draw(sl.rect(0, 0, 8, 4))
    assert len(gl.scene.steps) < 100
    assert "clear-masked" in [finding.code for finding in gl.scene.check()]
