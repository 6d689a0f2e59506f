"""The C spelling: functions that act on the current context."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Concatenate, ParamSpec, TypeVar

from stencillab.gl._context import Context, current

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def _on_current(
    method: Callable[Concatenate[Context, _Arguments], _Result],
) -> Callable[_Arguments, _Result]:
    @functools.wraps(method)
    def call(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        if current.context is None:
            raise RuntimeError("there is no current context; make one with Context(width, height)")
        return method(current.context, *arguments, **options)

    _, *parameters = inspect.signature(method).parameters.values()
    vars(call)["__signature__"] = inspect.Signature(parameters)
    call.__name__ = call.__qualname__ = f"gl{method.__name__[0].upper()}{method.__name__[1:]}"
    call.__module__ = "stencillab.gl"
    return call


glEnable = _on_current(Context.enable)
glDisable = _on_current(Context.disable)
glIsEnabled = _on_current(Context.isEnabled)
glStencilFunc = _on_current(Context.stencilFunc)
glStencilFuncSeparate = _on_current(Context.stencilFuncSeparate)
glStencilOp = _on_current(Context.stencilOp)
glStencilOpSeparate = _on_current(Context.stencilOpSeparate)
glStencilMask = _on_current(Context.stencilMask)
glStencilMaskSeparate = _on_current(Context.stencilMaskSeparate)
glClearStencil = _on_current(Context.clearStencil)
glClearColor = _on_current(Context.clearColor)
glClearDepth = glClearDepthf = _on_current(Context.clearDepth)
glClear = _on_current(Context.clear)
glDepthFunc = _on_current(Context.depthFunc)
glDepthMask = _on_current(Context.depthMask)
glDepthRange = glDepthRangef = _on_current(Context.depthRange)
glPolygonOffset = _on_current(Context.polygonOffset)
glColorMask = _on_current(Context.colorMask)
glBlendFunc = _on_current(Context.blendFunc)
glBlendFuncSeparate = _on_current(Context.blendFuncSeparate)
glBlendEquation = _on_current(Context.blendEquation)
glBlendEquationSeparate = _on_current(Context.blendEquationSeparate)
glBlendColor = _on_current(Context.blendColor)
glCullFace = _on_current(Context.cullFace)
glFrontFace = _on_current(Context.frontFace)
glScissor = _on_current(Context.scissor)
glViewport = _on_current(Context.viewport)
glClipControl = _on_current(Context.clipControl)
glLineWidth = _on_current(Context.lineWidth)
glPointSize = _on_current(Context.pointSize)
glAlphaFunc = _on_current(Context.alphaFunc)
glSampleCoverage = _on_current(Context.sampleCoverage)
glSampleMaski = _on_current(Context.sampleMaski)
glWindowPos2i = _on_current(Context.windowPos2i)
glRasterPos2f = glRasterPos2i = _on_current(Context.rasterPos2f)
glPixelStorei = _on_current(Context.pixelStorei)
glClearBufferiv = _on_current(Context.clearBufferiv)
glClearBufferfv = _on_current(Context.clearBufferfv)
glClearBufferfi = _on_current(Context.clearBufferfi)
glDrawPixels = _on_current(Context.drawPixels)
glBlitFramebuffer = _on_current(Context.blitFramebuffer)
glGenFramebuffers = _on_current(Context.genFramebuffers)
glGenRenderbuffers = _on_current(Context.genRenderbuffers)
glDeleteFramebuffers = _on_current(Context.deleteFramebuffers)
glDeleteRenderbuffers = _on_current(Context.deleteRenderbuffers)
glIsFramebuffer = _on_current(Context.isFramebuffer)
glIsRenderbuffer = _on_current(Context.isRenderbuffer)
glBindFramebuffer = _on_current(Context.bindFramebuffer)
glBindRenderbuffer = _on_current(Context.bindRenderbuffer)
glRenderbufferStorage = _on_current(Context.renderbufferStorage)
glRenderbufferStorageMultisample = _on_current(Context.renderbufferStorageMultisample)
glFramebufferRenderbuffer = _on_current(Context.framebufferRenderbuffer)
glCheckFramebufferStatus = _on_current(Context.checkFramebufferStatus)
glDrawBuffer = _on_current(Context.drawBuffer)
glReadBuffer = _on_current(Context.readBuffer)
glGetRenderbufferParameteriv = _on_current(Context.getRenderbufferParameter)
glGetFramebufferAttachmentParameteriv = _on_current(Context.getFramebufferAttachmentParameter)
glGetMultisamplefv = _on_current(Context.getMultisamplefv)
glReadPixels = _on_current(Context.readPixels)
glDraw = _on_current(Context.draw)
glGetIntegerv = glGetFloatv = glGetBooleanv = _on_current(Context.getParameter)

# Set through globals(), because type checkers take a computed `__all__` for an empty one.
globals()["__all__"] = _NAMES = [name for name in dir() if name.startswith("gl")]
for _name in _NAMES:
    setattr(Context, _name, globals()[_name].__wrapped__)
