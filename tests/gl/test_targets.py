"""Framebuffer objects: their scenes, what the checker says of them, and WebGL's own rules."""

import pickle

import numpy as np
import pytest

import stencillab as sl
from stencillab.gl import Context, GLError

LEFT, SCREEN, WHOLE = sl.rect(0, 0, 2, 4), sl.rect(0, 0, 4, 4), (0, 0, 4, 4)


def renderbuffer(gl, format, samples=0, side=4):
    gl.bindRenderbuffer(gl.RENDERBUFFER, name := gl.createRenderbuffer())
    gl.renderbufferStorageMultisample(gl.RENDERBUFFER, samples, format, side, side)
    return name


def framebuffer(gl, planes=None, at=Context.DEPTH_STENCIL_ATTACHMENT, samples=0):
    gl.bindFramebuffer(gl.FRAMEBUFFER, name := gl.createFramebuffer())
    colors = renderbuffer(gl, gl.RGBA8, samples)
    gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, colors)
    gl.framebufferRenderbuffer(gl.FRAMEBUFFER, at, gl.RENDERBUFFER, planes)
    return name


def clear(gl):
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT)


def mask(gl):
    gl.enable(gl.STENCIL_TEST)
    gl.stencilFunc(gl.ALWAYS, 1, 0xFF)
    gl.stencilOp(gl.KEEP, gl.KEEP, gl.REPLACE)
    gl.draw(LEFT, color="red")


def content(gl, compare=Context.EQUAL):
    gl.enable(gl.STENCIL_TEST)
    gl.stencilFunc(compare, 1, 0xFF)
    gl.stencilOp(gl.KEEP, gl.KEEP, gl.KEEP)
    gl.draw(SCREEN, color="blue")


def show(gl, bits):
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, None)
    clear(gl)
    gl.blitFramebuffer(*WHOLE, *WHOLE, bits, gl.NEAREST)


def codes(scene):
    return [finding.code for finding in scene.check()]


def test_objects_that_share_a_stencil_buffer_make_one_clean_scene():
    gl = Context(4, 4)
    shared = renderbuffer(gl, gl.DEPTH24_STENCIL8)
    first = framebuffer(gl, shared)
    clear(gl)
    mask(gl)
    second = framebuffer(gl, shared)
    content(gl)
    gl = pickle.loads(pickle.dumps(gl))
    assert gl.readPixels(0, 0, 4, 1)[0, :, 2].tolist() == [255, 255, 0, 0]
    assert list(gl.scenes) == [0, first, second]
    assert codes(gl.scene) == []
    gl.bindFramebuffer(gl.FRAMEBUFFER, first)
    assert gl.scene.render().color[0, :, 0].tolist() == [255, 255, 0, 0]


@pytest.mark.parametrize("format", ["DEPTH_COMPONENT24", "DEPTH24_STENCIL8"])
def test_a_target_without_stencil_is_reported_there_and_where_its_picture_goes(format, tmp_path):
    gl = Context(4, 4)
    name = framebuffer(gl, renderbuffer(gl, getattr(gl, format)), gl.DEPTH_ATTACHMENT)
    clear(gl)
    mask(gl)
    content(gl)
    assert gl.getParameter(gl.STENCIL_BITS) == 0
    show(gl, gl.COLOR_BUFFER_BIT)
    assert codes(gl.scenes[name]) == ["no-stencil-buffer"]
    gl.scene.save(tmp_path / "frame.scene")
    (finding,) = sl.load_scene(tmp_path / "frame.scene").check()
    assert finding.code == "no-stencil-buffer"
    assert "in framebuffer 1, which has no stencil buffer" in finding.message


@pytest.mark.parametrize("compare", [Context.EQUAL, Context.NOTEQUAL])
@pytest.mark.parametrize("samples", [0, 4])
def test_a_stencil_left_behind_is_reported_unless_it_is_blitted(compare, samples):
    for bits, expected in [(0x4100, ["stencil-left-behind"]), (0x4500, [])]:
        gl = Context(4, 4, webgl=True)
        framebuffer(gl, renderbuffer(gl, gl.DEPTH24_STENCIL8, samples), samples=samples)
        clear(gl)
        mask(gl)
        show(gl, bits)
        content(gl, compare)
        assert codes(gl.scene) == expected
        assert all("`gl.STENCIL_BUFFER_BIT`" in each.mend for each in gl.scene.check())


def test_a_mask_drawn_where_there_is_no_stencil_is_reported_at_its_test():
    gl = Context(4, 4)
    clear(gl)
    framebuffer(gl)
    mask(gl)
    gl.bindFramebuffer(gl.FRAMEBUFFER, 0)
    content(gl)
    (finding,) = gl.scene.check()
    assert "framebuffer 1, which has no stencil buffer" in finding.message


def test_targets_that_each_draw_their_own_mask_are_clean():
    gl = Context(4, 4)
    names = [0, framebuffer(gl, renderbuffer(gl, gl.DEPTH24_STENCIL8))]
    for work in [clear, mask, content] * 2:
        for name in names:
            gl.bindFramebuffer(gl.FRAMEBUFFER, name)
            work(gl)
    assert [codes(scene) for scene in gl.scenes.values()] == [[], []]


def test_drawn_pixels_are_a_mask_and_a_bitmap_has_the_highest_bit_first():
    gl = Context(4, 4)
    clear(gl)
    gl.windowPos2i(1, 1)
    gl.drawPixels(3, 2, gl.STENCIL_INDEX, gl.BITMAP, bytes([0b10100000, 0b01000000]))
    content(gl)
    assert gl.framebuffer.stencil.tolist() == [[0] * 4, [0, 0, 1, 0], [0, 1, 0, 1], [0] * 4]
    assert codes(gl.scene) == []


def test_a_multisampled_window_reads_resolved_and_can_stop_multisampling():
    gl = Context(2, 1, samples=4)
    gl.draw(sl.rect(0, 0, 0.5, 1))
    gl.disable(gl.MULTISAMPLE)
    gl.draw(sl.rect(1, 0, 0.6, 1))
    assert gl.getParameter(gl.SAMPLES) == gl.scene.samples == 4
    assert gl.readPixels(0, 0, 2, 1)[0, :, 0].tolist() == [128, 255]


def test_deleting_unbinds_and_detaches_from_bound_objects_alone():
    gl = Context(4, 4)
    shared = renderbuffer(gl, gl.DEPTH24_STENCIL8)
    first, second = framebuffer(gl, shared), framebuffer(gl, shared)
    gl.glDeleteRenderbuffers(1, [shared])
    assert (gl.isRenderbuffer(shared), gl.framebuffer.has_stencil) == (False, False)
    gl.deleteFramebuffer(second)
    assert gl.getParameter(gl.FRAMEBUFFER_BINDING) == 0
    gl.bindFramebuffer(gl.FRAMEBUFFER, first)
    assert gl.getParameter(gl.STENCIL_BITS) == 8
    with pytest.raises(GLError, match="no framebuffer 2"):
        gl.bindFramebuffer(gl.FRAMEBUFFER, second)
    assert gl.glGenFramebuffers(2) == [3, 4]


def test_an_incomplete_object_says_why():
    gl = Context(4, 4)
    framebuffer(gl, renderbuffer(gl, gl.DEPTH_COMPONENT16), gl.STENCIL_ATTACHMENT)
    with pytest.raises(
        GLError, match="attached for stencil, which its format GL_DEPTH_COMPONENT16"
    ):
        gl.draw(LEFT)
    framebuffer(gl, renderbuffer(gl, gl.DEPTH24_STENCIL8, side=8))
    with pytest.raises(NotImplementedError, match="differ in size"):
        clear(gl)


def test_webgl_has_rules_of_its_own():
    gl = Context(4, 4, webgl=True, samples=4)
    framebuffer(gl, renderbuffer(gl, gl.DEPTH_STENCIL, side=8))
    assert gl.checkFramebufferStatus(gl.FRAMEBUFFER) == 0x8CD9
    framebuffer(gl)
    with pytest.raises(GLError, match="cannot blit to the default framebuffer"):
        show(gl, gl.COLOR_BUFFER_BIT)
    with pytest.raises(GLError, match="WebGL has no alphaFunc"):
        gl.alphaFunc(gl.GREATER, 0)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((4, 1, Context.STENCIL_INDEX, Context.UNSIGNED_BYTE, [1]), GLError, "must hold 4"),
        ((1, 1, Context.STENCIL_INDEX, Context.FLOAT, [np.nan]), ValueError, "finite"),
        ((1, 1, Context.STENCIL_INDEX, Context.INT, "1"), TypeError, "real numbers"),
        ((1, 1, Context.RGBA, Context.UNSIGNED_BYTE, b"1234"), NotImplementedError, "leaves out"),
        ((3, 2, Context.STENCIL_INDEX, Context.BYTE, bytes(8)), NotImplementedError, "padded"),
    ],
)
def test_bad_pixels_change_nothing(arguments, error, message):
    gl = Context(4, 4)
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 4)
    with pytest.raises(error, match=message):
        gl.drawPixels(*arguments)
    assert not gl.scene.steps


def test_a_loop_of_blits_keeps_few_of_their_pictures():
    gl = Context(2048, 2048)
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, gl.createFramebuffer())
    colors = renderbuffer(gl, gl.RGB8)
    gl.framebufferRenderbuffer(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, colors)
    for x in range(20):  # 17 MB each
        gl.blitFramebuffer(*WHOLE, x, 0, x + 4, 4, gl.COLOR_BUFFER_BIT, gl.NEAREST)
    assert len(gl.scene.steps) <= 9
    assert gl.scene.render().color[-1, :25, 3].tolist() == [255] * 23 + [0] * 2
