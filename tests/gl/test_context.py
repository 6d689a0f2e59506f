import pickle
import threading

import numpy as np
import pytest

import stencillab as sl
from stencillab.gl import Context, GLError, glClear, glClearStencil

EVERYWHERE = sl.rect(0, 0, 4, 4)


def marking(**options):
    gl = Context(4, 4, **options)
    gl.enable(gl.STENCIL_TEST)
    gl.stencilOp(gl.KEEP, gl.KEEP, gl.REPLACE)
    gl.stencilFunc(gl.ALWAYS, 1, 0xFF)
    return gl


def test_c_lines_paste_in():
    names = {"sl": sl}
    lines = """
from stencillab.gl import *
gl = Context(4, 1)
glEnable(GL_STENCIL_TEST);
glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
glStencilOp(GL_KEEP, GL_KEEP, GL_REPLACE);
glStencilFunc(GL_ALWAYS, 1, ~0);
glDraw(sl.rect(1, 0, 2, 1))
glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
gl.glStencilFunc(gl.GL_NOTEQUAL, 1, 0xFF);
glStencilMask(0x00);
glDraw(sl.rect(0, 0, 4, 1), color="red")
bits = glGetIntegerv(GL_STENCIL_BITS)
"""
    exec(lines, names)
    assert names["gl"].framebuffer.stencil.tolist() == [[0, 1, 1, 0]]
    assert names["gl"].framebuffer.color[..., 0].tolist() == [[255, 0, 0, 255]]
    assert names["bits"] == 8
    others = {name for name in names if not name.startswith(("gl", "GL_", "__"))}
    assert others == {"sl", "bits", "Context", "GLError"}


def test_c_functions_act_on_the_context_current_in_their_thread():
    first, second = Context(1, 1), Context(1, 1)
    first.makeCurrent()
    for target in (lambda: glClearStencil(7), second.makeCurrent):
        thread = threading.Thread(target=target)
        thread.start()
        thread.join()
    glClear(first.STENCIL_BUFFER_BIT)
    assert (first.framebuffer.stencil.item(), second.framebuffer.stencil.item()) == (7, 0)


def test_pixel_meshes_and_boolean_arrays_land_where_the_core_puts_them():
    gl, core = Context(9, 7), sl.Framebuffer(9, 7)
    gl.enable(gl.DEPTH_TEST)
    gl.enable(gl.CULL_FACE)
    for mesh in (sl.rect(0, 0, 3, 2, z=0.25), sl.circle(6, 4, 2.5), np.eye(7, 9, dtype=bool)):
        gl.draw(mesh)
        core.draw(mesh, sl.State(depth_compare="less", depth_write=True))
    np.testing.assert_array_equal(gl.framebuffer.depth, core.depth)
    assert gl.framebuffer.depth[0, 2] == 0.25


def test_the_cameras_give_the_same_picture_in_the_far_half_of_the_depth_range():
    options = {"transform": sl.fit_camera(sl.torus()), "lighting": sl.Phong()}
    gl, core = Context(32, 32), sl.Framebuffer(32, 32)
    gl.enable(gl.DEPTH_TEST)
    gl.draw(sl.torus(), **options)
    core.draw(sl.torus(), sl.State(depth_compare="less", depth_write=True), **options)
    assert core.color.any()
    np.testing.assert_array_equal(gl.framebuffer.color, core.color)
    np.testing.assert_allclose(gl.framebuffer.depth, (core.depth + 1) / 2, atol=1e-5)


def test_discarded_fragments_leave_no_mark():
    gl = marking()
    gl.draw(EVERYWHERE, color=(1, 1, 1, 0), discard_below=0.5)
    gl.draw(EVERYWHERE, shader=lambda fragments: (fragments.color, fragments.x > 0))
    assert gl.framebuffer.stencil[0].tolist() == [1, 0, 0, 0]


def test_without_a_stencil_buffer_the_test_passes():
    gl = marking(stencil=False, webgl=True)
    gl.stencilFuncSeparate(gl.FRONT, gl.NEVER, 2, 0xFF)  # differing faces are no error either
    gl.draw(EVERYWHERE)
    assert gl.framebuffer.color.all()
    assert gl.getParameter(gl.STENCIL_BITS) == 0


@pytest.mark.parametrize(
    ("call", "arguments", "cause"),
    [
        ("stencilFuncSeparate", (Context.ALWAYS, 2, 0xFF), "references"),
        ("stencilFuncSeparate", (Context.ALWAYS, 1, 0x0F), "value masks"),
        ("stencilMaskSeparate", (0x0F,), "write masks"),
    ],
)
def test_only_webgl_refuses_faces_that_differ(call, arguments, cause):
    desktop, web = marking(), marking(webgl=True)
    for gl in (desktop, web):
        getattr(gl, call)(gl.BACK, *arguments)
    desktop.draw(EVERYWHERE)
    with pytest.raises(GLError, match=f"INVALID_OPERATION.*{cause} differ"):
        web.draw(EVERYWHERE)
    assert not web.scene.steps
    web.disable(web.STENCIL_TEST)
    web.draw(EVERYWHERE)
    assert web.framebuffer.color.all()


def test_webgl_compares_clamped_references_and_the_low_bits_of_masks():
    gl = marking(webgl=True)
    gl.stencilFuncSeparate(gl.FRONT, gl.ALWAYS, 300, 0x1FF)
    gl.stencilFuncSeparate(gl.BACK, gl.LESS, 255, 0xFF)
    gl.draw(EVERYWHERE)
    assert (gl.framebuffer.stencil == 255).all()


@pytest.mark.parametrize(
    ("call", "arguments", "code"),
    [
        ("depthRange", (1, 0), 0x502),
        ("blendFunc", (Context.CONSTANT_COLOR, Context.CONSTANT_ALPHA), 0x502),
        ("readPixels", (0, 0, 1, 1, Context.STENCIL_INDEX), 0x500),
        ("readPixels", (0, 0, 1, 1, Context.RGB), 0x502),
        ("enable", (Context.MULTISAMPLE,), 0x500),
    ],
)
def test_webgls_other_errors(call, arguments, code):
    with pytest.raises(GLError) as caught:
        getattr(Context(4, 4, webgl=True), call)(*arguments)
    assert caught.value.code == code


def test_errors_name_the_cause_and_change_nothing():
    gl = Context(4, 4)
    with pytest.raises(GLError, match=r"GL_INVALID_ENUM: zpass cannot be GL_EQUAL.*GL_INCR_WRAP"):
        gl.stencilOp(gl.INVERT, gl.INVERT, gl.EQUAL)
    assert gl.getParameter(gl.STENCIL_FAIL) == gl.KEEP
    with pytest.raises(GLError, match=r"func cannot be 'equal'.*GL_EQUAL"):
        gl.stencilFunc("equal", 1, 0xFF)
    with pytest.raises(TypeError, match="ref must be an integer"):
        gl.stencilFunc(gl.EQUAL, 0.5, 0xFF)
    with pytest.raises(ValueError, match="depth must be a number"):
        gl.clearDepth(float("nan"))
    with pytest.raises(AttributeError, match="Did you mean 'stencilFunc'"):
        gl.stencil_func(gl.EQUAL, 1, 0xFF)
    with pytest.raises(GLError, match="no stencil buffer"):
        Context(4, 4, stencil=False).readPixels(0, 0, 1, 1, gl.STENCIL_INDEX)
    with pytest.raises(ValueError, match="16,384"):
        gl.readPixels(0, 0, 10**6, 10**6)


def test_boxes_as_large_as_c_allows():
    gl = marking()
    gl.enable(gl.SCISSOR_TEST)
    gl.scissor(1, 1, 2**31 - 1, 2**31 - 1)
    gl.draw(EVERYWHERE)
    gl.stencilFunc(gl.ALWAYS, 2, 0xFF)
    gl.viewport(-(2**31), 2**31 - 1, 2**31 - 1, 2**31 - 1)
    gl.draw(sl.quad())
    assert gl.framebuffer.stencil.tolist() == [[0, 1, 1, 1]] * 3 + [[0, 0, 0, 0]]


def test_read_pixels_fills_the_array_given_and_spares_what_lies_outside():
    gl = Context(1, 1)
    gl.clearColor(1, 0, 0.2, 1)
    gl.clear(gl.COLOR_BUFFER_BIT)
    pixels = bytearray([9] * 8)
    gl.readPixels(-1, 0, 2, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixels)
    assert list(pixels) == [9, 9, 9, 9, 255, 0, 51, 255]
    np.testing.assert_allclose(gl.readPixels(0, 0, 1, 1, gl.RGB, gl.FLOAT), [[[1, 0, 0.2]]])
    assert gl.readPixels(0, 0, 1, 1, gl.DEPTH_COMPONENT, gl.UNSIGNED_INT).item() == 2**32 - 1
    with pytest.raises(GLError, match="must hold 12 values"):
        gl.readPixels(0, 0, 3, 1, pixels=pixels)


def test_the_scene_notes_what_the_core_cannot_see():
    gl = marking(webgl=True)
    gl.draw(EVERYWHERE)
    gl.stencilFunc(gl.EQUAL, 256, 0xFF)
    gl.draw(EVERYWHERE)
    gl.disable(gl.STENCIL_TEST)
    gl.draw(EVERYWHERE)
    gl.depthMask(False)
    gl.clear(gl.DEPTH_BUFFER_BIT)
    idle = "equal 255 keep keep replace 255 255"
    assert gl.scene._api == "webgl"
    assert [step._notes for step in gl.scene.steps] == [
        {},
        {"written_ref": 256, "written_ref_back": 256},
        {"stencil_test_disabled": True, "disabled_front": idle, "disabled_back": idle},
        {"depth_masked": True},
    ]


def test_contexts_and_errors_pickle():
    gl = pickle.loads(pickle.dumps(marking()))
    gl.draw(EVERYWHERE)
    assert gl.framebuffer.stencil.all()
    error = pickle.loads(pickle.dumps(GLError(gl.INVALID_VALUE, "why")))
    assert (error.code, str(error)) == (0x501, "GL_INVALID_VALUE: why")
