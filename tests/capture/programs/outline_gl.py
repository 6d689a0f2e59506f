"""Outlines a square in OpenGL, at 64x48. Words on the command line vary it."""

import ctypes
import itertools
import sys
import time

import glfw

WORDS = set(sys.argv[1:])
WIDTH, HEIGHT = (1280, 720) if "crowd" in WORDS else (64, 48)
COLOR, DEPTH, STENCIL = 0x4000, 0x100, 0x400
STENCIL_TEST, DEPTH_TEST, SCISSOR_TEST, CULL_FACE = 0xB90, 0xB71, 0xC11, 0xB44
SAMPLE_COVERAGE = 0x80A0
ALWAYS, NOTEQUAL, KEEP, REPLACE, INCR = 0x207, 0x205, 0x1E00, 0x1E01, 0x1E02
STRIP, FAN, FLOAT, FRAMEBUFFER, RENDERBUFFER = 5, 6, 0x1406, 0x8D40, 0x8D41
VERTEX = f"""layout(location = 0) in vec2 corner;
uniform vec3 place;
out vec2 local;
void main() {{
  local = corner;
  gl_Position = vec4(corner * place.x + vec2(place.y + float(gl_InstanceID), 0), place.z, 1);
  {"gl_Position.x += corner.y / 8.0;" * ("samples" in WORDS)}
}}"""
FRAGMENT = f"""precision highp float;
in vec2 local;
out vec4 color;
void main() {{
  {"if (local.x > 0.0 && local.y > 0.0) discard;" * ("discard" in WORDS)}
  {"gl_FragDepth = local.y > 0.0 ? 1.0 : 0.25;" * ("depth" in WORDS)}
  color = vec4(local.y > 0.0, 0, 1, 1);
}}"""


def gl(name, *values):
    function = ctypes.CFUNCTYPE(ctypes.c_uint)(glfw.get_proc_address("gl" + name))
    return function(*(ctypes.c_float(v) if isinstance(v, float) else v for v in values))


def ints(*values):
    return (ctypes.c_int * len(values))(*values)


def create(kind):
    gl("Gen" + kind, 1, name := ints(0))
    return name[0]


def open_window():
    glfw.init()
    glfw.window_hint(glfw.STENCIL_BITS, 0 if WORDS & {"no-stencil", "framebuffer"} else 8)
    glfw.window_hint(glfw.SAMPLES, 4 * ("samples" in WORDS and "framebuffer" not in WORDS))
    glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 3 if "es" in WORDS else 4)
    if "es" in WORDS:
        glfw.window_hint(glfw.CLIENT_API, glfw.OPENGL_ES_API)
    else:
        glfw.window_hint(glfw.OPENGL_PROFILE, glfw.OPENGL_CORE_PROFILE)
    glfw.make_context_current(window := glfw.create_window(WIDTH, HEIGHT, "outline", None, None))
    return window


def set_up():
    program = gl("CreateProgram")
    for stage, body in [(0x8B31, VERTEX), (0x8B30, FRAGMENT)]:
        source = f"#version {'300 es' if 'es' in WORDS else 330}\n{body}".encode()
        shader = gl("CreateShader", stage)
        gl("ShaderSource", shader, 1, ctypes.byref(ctypes.c_char_p(source)), None)
        gl("CompileShader", shader)
        gl("AttachShader", program, shader)
    gl("LinkProgram", program)
    gl("UseProgram", program)
    gl("BindVertexArray", create("VertexArrays"))
    corners = (ctypes.c_float * 8)(-1, -1, 1, -1, -1, 1, 1, 1)
    for target, data in [(0x8892, corners), (0x8893, ints(0, 1, 3, 2))]:
        gl("BindBuffer", target, create("Buffers"))
        gl("BufferData", target, ctypes.c_ssize_t(ctypes.sizeof(data)), data, 0x88E4)
    gl("VertexAttribPointer", 0, 2, FLOAT, 0, 0, None)
    gl("EnableVertexAttribArray", 0)
    if "framebuffer" in WORDS:
        gl("BindFramebuffer", FRAMEBUFFER, create("Framebuffers"))
        for attachment, layout in [(0x8CE0, 0x8058), (0x821A, 0x8CAD)]:
            gl("BindRenderbuffer", RENDERBUFFER, buffer := create("Renderbuffers"))
            samples = 4 * ("samples" in WORDS)
            gl("RenderbufferStorageMultisample", RENDERBUFFER, samples, layout, WIDTH, HEIGHT)
            gl("FramebufferRenderbuffer", FRAMEBUFFER, attachment, RENDERBUFFER, buffer)
    gl("Enable", DEPTH_TEST)
    gl("Enable", CULL_FACE)
    gl("ClearColor", 0.0, 1.0, 0.0, 1.0)
    gl("ClearStencil", 4)
    return gl("GetUniformLocation", program, b"place")


def draw_frame(place, number):
    if "masked-clear" not in WORDS:
        gl("StencilMask", 0xFF)
    gl("Clear", COLOR | DEPTH | STENCIL)
    gl("Disable" if "test-off" in WORDS else "Enable", STENCIL_TEST)
    gl("StencilMask", 0xFF)
    x = (number % 2) / 4 if "masked-clear" in WORDS else 0.0

    gl("PushDebugGroup", 0x824A, 0, -1, b"mask")
    gl("StencilFunc", ALWAYS, 1, 0xFF)
    gl("StencilOp", KEEP, KEEP, REPLACE)
    gl("Uniform3f", place, 0.5, x, 0.0)
    gl("SampleCoverage", 0.5, 1)
    gl("Enable" if "coverage" in WORDS else "Disable", SAMPLE_COVERAGE)
    gl("DrawArrays", STRIP, 0, 4)
    gl("Disable", SAMPLE_COVERAGE)
    gl("PopDebugGroup")

    if "badges" in WORDS:  # two instances, each cut to its top rows
        gl("Enable", SCISSOR_TEST)
        gl("Scissor", 0, HEIGHT // 2, WIDTH, HEIGHT)
        gl("StencilOp", KEEP, KEEP, INCR)
        gl("Uniform3f", place, 0.125, -0.75, -0.5)
        gl("DrawElementsInstanced", FAN, 4, 0x1405, None, 2)
        gl("Disable", SCISSOR_TEST)

    if "invalidated" in WORDS:
        gl("InvalidateFramebuffer", FRAMEBUFFER, 1, ints(0x1802))

    gl("StencilMask", 0)
    gl("StencilFunc", NOTEQUAL, 1, 0xFF)
    gl("Uniform3f", place, 0.75, x, -0.25)
    gl("DrawElements", FAN, 4, 0x1405, None)


def draw_crowd(place, _):
    """250 squares of 128x72 pixels, each outlined with a reference of its own."""
    gl("Clear", COLOR | DEPTH | STENCIL)
    gl("Enable", STENCIL_TEST)
    gl("Disable", DEPTH_TEST)
    gl("StencilOp", KEEP, KEEP, REPLACE)
    for i in range(250):
        gl("Viewport", i * 467 % (WIDTH - 256), i * 211 % (HEIGHT - 144), 256, 144)
        for compare, mask, size in [(ALWAYS, 0xFF, 0.5), (NOTEQUAL, 0, 0.6)]:
            gl("StencilFunc", compare, 5 + i, 0xFF)
            gl("StencilMask", mask)
            gl("Uniform3f", place, size, 0.0, 0.0)
            gl("DrawArrays", STRIP, 0, 4)
    gl("StencilMask", 0xFF)


window = open_window()
uniform = set_up()
for frame in range(2) if "brief" in WORDS else itertools.count():
    (draw_crowd if "crowd" in WORDS else draw_frame)(uniform, frame)
    if "hidden" not in WORDS:
        glfw.swap_buffers(window)
time.sleep(2)  # for RenderDoc to tell that frames were shown
