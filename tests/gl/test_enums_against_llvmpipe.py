"""Whatever llvmpipe takes is modelled, or is said to be left out. It is never an INVALID_ENUM."""

import numpy as np
import pytest

from stencillab.gl import Context, GLError
from support.plain_gl import PlainGL

INVALID_ENUM, RENDERBUFFER, FRAMEBUFFER = 0x500, 0x8D41, 0x8D40
CRASH_MESA = {0x9599, 0x959A}
RESULT = np.zeros(4096, np.int32)
# Each call with None for the constant that varies, and the driver's name if that differs.
CALLS = [
    ("enable", None),
    ("disable", None),
    ("isEnabled", None),
    ("getParameter", None),
    ("blendFunc", None, 1),
    ("blendEquation", None),
    ("pixelStorei", None, 1),
    ("readPixels", 0, 0, 1, 1, 0x1908, None),
    ("renderbufferStorage", RENDERBUFFER, None, 1, 1),
    ("getRenderbufferParameter", RENDERBUFFER, None),
    ("getFramebufferAttachmentParameter", FRAMEBUFFER, 0x8CE0, None),
    ("drawBuffer", None),
]


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call[0])
def test_a_valid_constant_is_never_an_invalid_enum(call):
    name, *template = call
    gl, real = Context(1, 1), PlainGL(1, 1, compatibility=True)
    gl.bindFramebuffer(FRAMEBUFFER, gl.createFramebuffer())
    gl.bindRenderbuffer(RENDERBUFFER, gl.createRenderbuffer())
    gl.renderbufferStorage(RENDERBUFFER, 0x8058, 1, 1)
    gl.framebufferRenderbuffer(FRAMEBUFFER, 0x8CE0, RENDERBUFFER, 1)
    theirs = "getIntegerv" if name == "getParameter" else name + "iv" * name.startswith("get")
    result = [RESULT] * name.startswith(("get", "read"))
    valid, refused = 0, []
    for number in set(range(0xA000)) - CRASH_MESA:
        arguments = [number if each is None else each for each in template]
        getattr(real, theirs)(*arguments, *result)
        if real.getError():
            continue
        valid += 1
        try:
            getattr(gl, name)(*arguments)
        except NotImplementedError as error:
            assert "leaves it out" in str(error)  # noqa: PT017
        except GLError as error:
            refused += [hex(number)] * (error.code == INVALID_ENUM)
    assert valid
    assert not refused


def test_what_is_left_out_is_off_and_cannot_be_switched_on():
    gl = Context(1, 1)
    gl.disable(gl.LIGHTING)
    assert gl.isEnabled(gl.LIGHTING) is False
    with pytest.raises(NotImplementedError, match="GL_LIGHTING is a valid cap, but stencillab"):
        gl.enable(gl.LIGHTING)
    with pytest.raises(GLError, match="GL_INVALID_ENUM"):
        Context(1, 1, webgl=True).disable(gl.LIGHTING)
    with pytest.raises(AttributeError, match=r"leaves it out.*attachments are renderbuffers"):
        gl.framebufferTexture2D  # noqa: B018
