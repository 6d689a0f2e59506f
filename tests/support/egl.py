"""OpenGL 4.5 on Mesa's llvmpipe, through ctypes. A missing Mesa is an error, never a skip."""

import ctypes
import functools
import os

import numpy as np

_MISSING = "no llvmpipe: install Debian's libegl1, libegl-mesa0 and libgl1-mesa-dri"
_SURFACELESS, _OPENGL_API, _MAJOR, _MINOR, _END = 0x31DD, 0x30A2, 0x3098, 0x30FB, 0x3038
_PROFILE, _CORE, _COMPATIBILITY = 0x30FD, 1, 2
_RENDERER = 0x1F01


@functools.cache
def _egl():
    os.environ.update(LIBGL_ALWAYS_SOFTWARE="1", GALLIUM_DRIVER="llvmpipe")
    try:
        egl = ctypes.CDLL("libEGL.so.1")
    except OSError as error:
        raise RuntimeError(_MISSING) from error
    for function in (egl.eglGetProcAddress, egl.eglGetPlatformDisplay, egl.eglCreateContext):
        function.restype = ctypes.c_void_p
    return egl


@functools.cache
def function(name, result=ctypes.c_uint):
    """`gl<name>` itself, which takes integers and ctypes values."""
    return ctypes.CFUNCTYPE(result)(_egl().eglGetProcAddress(b"gl" + name.encode()))


def to_c(argument):
    if isinstance(argument, np.ndarray):
        return argument.ctypes.data_as(ctypes.c_void_p)
    if isinstance(argument, float | np.floating):
        return ctypes.c_float(argument)
    return int(argument) if isinstance(argument, np.integer | np.bool_) else argument


def call(name, *arguments):
    """Calls `gl<name>`. An array goes as a pointer, and a float as a GLfloat."""
    return function(name)(*map(to_c, arguments))


class Context:
    """A context with OpenGL's default state, current from its creation on."""

    def __init__(self, *, compatibility=False):
        egl = _egl()
        self._display = ctypes.c_void_p(egl.eglGetPlatformDisplay(_SURFACELESS, None, None))
        egl.eglInitialize(self._display, None, None)
        egl.eglBindAPI(_OPENGL_API)
        profile = _COMPATIBILITY if compatibility else _CORE
        version = (ctypes.c_int * 7)(_MAJOR, 4, _MINOR, 5, _PROFILE, profile, _END)
        self._context = ctypes.c_void_p(egl.eglCreateContext(self._display, None, None, version))
        self.make_current()
        self.renderer = function("GetString", ctypes.c_char_p)(_RENDERER).decode()
        if "llvmpipe" not in self.renderer:
            raise RuntimeError(_MISSING)

    def make_current(self):
        egl = _egl()
        egl.eglBindAPI(_OPENGL_API)
        if not self._context or not egl.eglMakeCurrent(self._display, None, None, self._context):
            raise RuntimeError(_MISSING)


def create(kind):
    """One new name from `glGen<kind>`."""
    name = np.zeros(1, np.uint32)
    call("Gen" + kind, 1, name)
    return int(name[0])


def link_program(*sources):
    """From a vertex and a fragment shader, or from a compute shader alone."""
    program = call("CreateProgram")
    log = np.zeros(4096, np.uint8)
    for stage, source in zip([0x8B31, 0x8B30] if sources[1:] else [0x91B9], sources, strict=True):
        shader = call("CreateShader", stage)
        call("ShaderSource", shader, 1, ctypes.byref(ctypes.c_char_p(source.encode())), None)
        call("CompileShader", shader)
        call("GetShaderInfoLog", shader, len(log), None, log)
        if b"error" in log.tobytes():
            raise RuntimeError(log.tobytes().rstrip(b"\0").decode())
        call("AttachShader", program, shader)
    call("LinkProgram", program)
    return program
