"""llvmpipe as a tutorial sets it up: no mirrored y, no clip control, all state at its default."""

import ctypes
import functools

import numpy as np

from support import egl

_FRAMEBUFFER, _RENDERBUFFER, _ARRAY_BUFFER, _STREAM_DRAW = 0x8D40, 0x8D41, 0x8892, 0x88E0
_COLOR, _DEPTH, _DEPTH_STENCIL = 0x8CE0, 0x8D00, 0x821A
_RGBA8, _DEPTH32F, _DEPTH32F_STENCIL8 = 0x8058, 0x8CAC, 0x8CAD
_STENCIL, _STENCIL8 = 0x8D20, 0x8D48
_FLOAT, _TRIANGLES, _PACK_ALIGNMENT, _ALL_BUFFERS = 0x1406, 4, 0x0D05, 0x4500
_UNPACK_ALIGNMENT = 0x0CF5
_VERTEX = """#version 430
layout(location = 0) in vec3 position;
layout(location = 0) uniform mat4 transform;
void main() { gl_Position = transform * vec4(position, 1); }"""
_FRAGMENT = """#version 430
layout(location = 4) uniform vec4 color;
out vec4 result;
void main() { result = color; }"""


class PlainGL:
    """A new context. Its methods are OpenGL's calls, under WebGL's names."""

    def __init__(self, width, height, *, stencil=True, depth=True, samples=1, compatibility=False):
        self._context = egl.Context(compatibility=compatibility)
        egl.call("BindFramebuffer", _FRAMEBUFFER, egl.create("Framebuffers"))
        others = {
            (True, True): [(_DEPTH_STENCIL, _DEPTH32F_STENCIL8)],
            (True, False): [(_DEPTH, _DEPTH32F)],
            (False, True): [(_STENCIL, _STENCIL8)],
        }
        for attachment, layout in [(_COLOR, _RGBA8), *others.get((depth, stencil), [])]:
            buffer = egl.create("Renderbuffers")
            egl.call("BindRenderbuffer", _RENDERBUFFER, buffer)
            count = samples * (samples > 1)
            egl.call("RenderbufferStorageMultisample", _RENDERBUFFER, count, layout, width, height)
            egl.call("FramebufferRenderbuffer", _FRAMEBUFFER, attachment, _RENDERBUFFER, buffer)
        egl.call("UseProgram", egl.link_program(_VERTEX, _FRAGMENT))
        egl.call("BindVertexArray", egl.create("VertexArrays"))
        egl.call("BindBuffer", _ARRAY_BUFFER, egl.create("Buffers"))
        egl.call("VertexAttribPointer", 0, 3, _FLOAT, 0, 0, None)
        egl.call("EnableVertexAttribArray", 0)
        egl.call("PixelStorei", _PACK_ALIGNMENT, 1)
        egl.call("PixelStorei", _UNPACK_ALIGNMENT, 1)
        egl.call("Viewport", 0, 0, width, height)  # a window would have set these two
        egl.call("Scissor", 0, 0, width, height)
        egl.call("Clear", _ALL_BUFFERS)

    def draw(self, mesh, *, color=(1, 1, 1, 1), transform=None):
        corners = np.ascontiguousarray(mesh.positions[mesh.indices.ravel()])
        matrix = np.eye(4) if transform is None else transform
        size = ctypes.c_ssize_t(corners.nbytes)
        egl.call("BufferData", _ARRAY_BUFFER, size, corners, _STREAM_DRAW)
        egl.call("UniformMatrix4fv", 0, 1, 1, np.ascontiguousarray(matrix, np.float32))
        egl.call("Uniform4fv", 4, 1, np.array(color, np.float32))
        egl.call("DrawArrays", _TRIANGLES, 0, len(corners))

    def createFramebuffer(self):
        return egl.create("Framebuffers")

    def createRenderbuffer(self):
        return egl.create("Renderbuffers")

    def __getattr__(self, name):
        takes_doubles = name in ("clearDepth", "depthRange")
        return functools.partial(egl.call, name[0].upper() + name[1:] + "f" * takes_doubles)
