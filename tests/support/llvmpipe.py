"""Draws a Scene with llvmpipe, through OpenGL calls and GLSL that share nothing with the core.

The vertex shader mirrors y, which puts row 0 on top and makes llvmpipe's ties go top-left.
"""

import ctypes
import functools

import numpy as np

import stencillab as sl
from support import egl, glsl

COMPARE = {name: 0x200 + i for i, name in enumerate(sl.Compare)}
OP = dict(zip(sl.Op, [0x1E00, 0, 0x1E01, 0x150A, 0x1E02, 0x1E03, 0x8507, 0x8508], strict=True))
FACTOR = {
    "zero": 0,
    "one": 1,
    "src": 0x300,
    "one-minus-src": 0x301,
    "src-alpha": 0x302,
    "one-minus-src-alpha": 0x303,
    "dst-alpha": 0x304,
    "one-minus-dst-alpha": 0x305,
    "dst": 0x306,
    "one-minus-dst": 0x307,
    "src-alpha-saturated": 0x308,
    "constant": 0x8001,
    "one-minus-constant": 0x8002,
}
EQUATION = {"add": 0x8006, "min": 0x8007, "max": 0x8008}
EQUATION |= {"subtract": 0x800A, "reverse-subtract": 0x800B}
MODE = {"point-list": 0, "line-list": 1, "line-strip": 3}
MODE |= {"triangle-list": 4, "triangle-strip": 5, "triangle-fan": 6}
FACE = {"front": 0x404, "back": 0x405, "both": 0x408, "none": 0x405}
CULL_FACE, DEPTH_TEST, STENCIL_TEST, SCISSOR_TEST, BLEND = 0xB44, 0xB71, 0xB90, 0xC11, 0xBE2
DEPTH_CLAMP, OFFSET_FILL, CLIP_DISTANCE, CW, CCW = 0x864F, 0x8037, 0x3000, 0x900, 0x901
TEXTURE, FRAMEBUFFER, RGBA, RGBA8 = 0xDE1, 0x8D40, 0x1908, 0x8058
UBYTE, UINT, FLOAT = 0x1401, 0x1405, 0x1406
MULTISAMPLED, STORAGE_BUFFER = 0x9100, 0x90D2
MULTISAMPLE, ALPHA_TO_COVERAGE, SAMPLE_MASK = 0x809D, 0x809E, 0x8E51
_SAMPLE_READER = """#version 430
layout(local_size_x = 1) in;
layout(binding = 1) uniform SAMPLER plane;
layout(binding = 0) buffer Result { vec4 values[]; };
void main() {
  uvec3 at = gl_GlobalInvocationID, size = gl_NumWorkGroups;
  values[(at.z * size.y + at.y) * size.x + at.x] = vec4(texelFetch(plane, ivec2(at.xy), int(at.z)));
}"""


@functools.cache
def context():
    made = egl.Context()
    egl.call("ClipControl", 0x8CA1, 0x935F)  # lower left, zero to one
    egl.call("PixelStorei", 0xD05, 1)  # pack alignment
    for capability in (DEPTH_TEST, STENCIL_TEST, SCISSOR_TEST):
        egl.call("Enable", capability)
    return made


@functools.cache
def _program(features):
    return egl.link_program(*glsl.sources(features))


@functools.cache
def _sample_reader(sampler):
    return egl.link_program(_SAMPLE_READER.replace("SAMPLER", sampler))


def _switch(capability, on):
    return ("Enable" if on else "Disable", capability)


def _blend_calls(blend):
    if blend is None:
        return {}
    factors = [blend.src_factor, blend.dst_factor]
    factors += [blend.alpha_src_factor or factors[0], blend.alpha_dst_factor or factors[1]]
    operations = [blend.operation, blend.alpha_operation or blend.operation]
    return {
        "factors": ("BlendFuncSeparate", *(FACTOR[name] for name in factors)),
        "equations": ("BlendEquationSeparate", *(EQUATION[name] for name in operations)),
        "constant": ("BlendColor", *blend.constant),
    }


def _state_calls(state, screen):
    calls = {}
    for side, face in zip(("front", "back"), state.faces, strict=True):
        test = COMPARE[face.compare], face.ref, face.read_mask
        ops = OP[face.fail_op], OP[face.depth_fail_op], OP[face.pass_op]
        calls[side, "test"] = ("StencilFuncSeparate", FACE[side], *test)
        calls[side, "ops"] = ("StencilOpSeparate", FACE[side], *ops)
        calls[side, "mask"] = ("StencilMaskSeparate", FACE[side], face.write_mask)
    for i in range(8):
        calls["plane", i] = _switch(CLIP_DISTANCE + i, i < len(state.clip_planes))
    return {
        **calls,
        **_blend_calls(state.blend),
        "depth compare": ("DepthFunc", COMPARE[state.depth_compare]),
        "depth mask": ("DepthMask", int(state.depth_write)),
        "culls": _switch(CULL_FACE, state.cull != "none"),
        "cull": ("CullFace", FACE[state.cull]),
        "winding": ("FrontFace", CW if state.front_face == "ccw" else CCW),
        "color mask": ("ColorMask", *(int(channel in state.color_mask) for channel in "rgba")),
        "scissor": ("Scissor", *(state.scissor or screen)),
        "viewport": ("Viewport", *(state.viewport or screen)),
        "blends": _switch(BLEND, state.blend is not None),
        "clamps": _switch(DEPTH_CLAMP, state.depth_clamp),
        "biases": _switch(OFFSET_FILL, state.depth_bias or state.depth_bias_slope),
        "bias": ("PolygonOffset", state.depth_bias_slope, state.depth_bias),
        "point": ("PointSize", state.point_size),
        "line": ("LineWidth", state.line_width),
        "multisamples": _switch(MULTISAMPLE, state.multisample),
        "alpha covers": _switch(ALPHA_TO_COVERAGE, state.alpha_to_coverage),
        "masks samples": _switch(SAMPLE_MASK, state.sample_mask != 0xFF),
        "sample mask": ("SampleMaski", 0, state.sample_mask),
    }


class Llvmpipe:
    """One scene, uploaded once. `packed` picks 24-bit depth, as most programs do, over float.

    `as_given` maps a mesh to the (topology, indices) that it was made from, for GL to assemble.
    """

    def __init__(self, scene, *, packed=False, as_given=None):
        context().make_current()
        self._screen = (0, 0, scene.width, scene.height)
        self._samples, self._attached = scene.samples, []
        self._as_given = as_given or {}
        self._objects, self._uploads, self._current, self._calls = [], {}, {}, []
        self._framebuffer = self._create("Framebuffers")
        egl.call("BindFramebuffer", FRAMEBUFFER, self._framebuffer)
        for attachment, layout in [(0x8CE0, RGBA8), (0x821A, 0x88F0 if packed else 0x8CAD)]:
            texture = self._new_texture(layout, scene.width, scene.height, scene.samples)
            egl.call("FramebufferTexture", FRAMEBUFFER, attachment, texture, 0)
            self._attached.append(texture)
        for step in scene.steps:
            (self._add_clear if isinstance(step, sl.Clear) else self._add_draw)(step)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for kind, name in self._objects:
            egl.call("Delete" + kind, 1, np.array([name], np.uint32))

    def render(self):
        for function, arguments in self._calls:
            function(*arguments)
        egl.call("Finish")

    def read(self):
        _, _, width, height = self._screen
        result = sl.Framebuffer(width, height, samples=self._samples)
        if self._samples == 1:
            egl.call("ReadPixels", *self._screen, 0x1901, UBYTE, result.stencil)
            egl.call("ReadPixels", *self._screen, RGBA, UBYTE, result.color)
            egl.call("ReadPixels", *self._screen, 0x1902, FLOAT, result.depth)
        else:
            colors, planes = self._attached
            result.color[...] = np.rint(255 * self._read_samples(colors, RGBA))
            result.stencil[...] = self._read_samples(planes, 0x1901)[..., 0]
            result.depth[...] = self._read_samples(planes, 0x1902)[..., 0]
        if error := egl.call("GetError"):
            raise RuntimeError(f"GL error {error:#x}")
        return result

    def _read_samples(self, texture, aspect):
        _, _, width, height = self._screen
        values = np.empty((self._samples, height, width, 4), np.float32)
        size, start = ctypes.c_ssize_t(values.nbytes), ctypes.c_ssize_t(0)
        if aspect != RGBA:
            egl.call("TextureParameteri", texture, 0x90EA, aspect)
        egl.call("BindTextureUnit", 1, texture)
        egl.call("BindBufferBase", STORAGE_BUFFER, 0, self._create("Buffers"))
        egl.call("BufferData", STORAGE_BUFFER, size, None, 0x88E1)
        egl.call(
            "UseProgram", _sample_reader("usampler2DMS" if aspect == 0x1901 else "sampler2DMS")
        )
        egl.call("DispatchCompute", width, height, self._samples)
        egl.call("MemoryBarrier", 0xFFFFFFFF)
        egl.call("GetBufferSubData", STORAGE_BUFFER, start, size, values)
        return values

    def _create(self, kind):
        self._objects.append((kind, egl.create(kind)))
        return self._objects[-1][1]

    def _new_texture(self, layout, width, height, samples=1):
        texture = self._create("Textures")
        if samples > 1:
            egl.call("BindTexture", MULTISAMPLED, texture)
            egl.call("TexStorage2DMultisample", MULTISAMPLED, samples, layout, width, height, 1)
            return texture
        egl.call("BindTexture", TEXTURE, texture)
        egl.call("TexStorage2D", TEXTURE, 1, layout, width, height)
        return texture

    def _record(self, name, *arguments):
        self._calls.append((egl.function(name), [egl.to_c(value) for value in arguments]))

    def _set(self, calls):
        """Records only what changes, as a careful program would."""
        for slot, call in calls.items():
            key = [value.tobytes() if isinstance(value, np.ndarray) else value for value in call]
            if self._current.get(slot) != key:
                self._current[slot] = key
                self._record(*call)

    def _add_clear(self, clear):
        masks = sl.Stencil(write_mask=clear.stencil_write_mask)
        state = sl.State(
            stencil=masks, depth_write=True, color_mask=clear.color_mask, scissor=clear.scissor
        )
        self._set(_state_calls(state, self._screen))
        bits = 0
        for bit, name, value in [
            (0x4000, "ClearColor", clear.color),
            (0x100, "ClearDepthf", clear.depth),
            (0x400, "ClearStencil", clear.stencil),
        ]:
            if value is not None:
                self._record(name, *np.atleast_1d(value))
                bits |= bit
        self._record("Clear", bits)

    def _add_draw(self, draw):
        mesh = draw.mesh
        topology, indices = self._as_given.get(mesh, (mesh.topology, mesh.indices))
        program = _program(glsl.features_of(draw))
        self._set(_state_calls(draw.state, self._screen))
        self._set({"program": ("UseProgram", program)})
        if mesh not in self._uploads:
            self._uploads[mesh] = self._upload_mesh(mesh, np.array(indices, np.uint32))
        self._set({"mesh": ("BindVertexArray", self._uploads[mesh])})
        if draw.texture is not None:
            if draw.texture not in self._uploads:
                self._uploads[draw.texture] = self._upload_texture(draw.texture)
            self._set({"texture": ("BindTexture", TEXTURE, self._uploads[draw.texture])})
        for instance in range(draw.instances):
            for name, value in glsl.uniforms(draw, instance, self._screen).items():
                place = ctypes.c_int(egl.call("GetUniformLocation", program, name.encode())).value
                value = np.ascontiguousarray(value, np.float32)
                call = ("Uniform4fv", place, value.size // 4, value)
                if name.endswith("matrix"):
                    call = ("UniformMatrix4fv", place, 1, 1, value)
                self._set({(program, name): call})
            self._record("DrawElements", MODE[topology], np.size(indices), UINT, None)

    def _upload_mesh(self, mesh, indices):
        vertex_array = self._create("VertexArrays")
        egl.call("BindVertexArray", vertex_array)
        for place, data in enumerate(
            [mesh.positions, mesh.colors, mesh.normals, mesh.uvs, indices]
        ):
            if data is None:
                continue
            target = 0x8893 if data is indices else 0x8892
            egl.call("BindBuffer", target, self._create("Buffers"))
            egl.call("BufferData", target, ctypes.c_ssize_t(data.nbytes), data, 0x88E4)
            if data is not indices:
                egl.call("VertexAttribPointer", place, data.shape[1], FLOAT, 0, 0, None)
                egl.call("EnableVertexAttribArray", place)
        return vertex_array

    def _upload_texture(self, texture):
        height, width = texture.image.shape[:2]
        name = self._new_texture(RGBA8, width, height)
        egl.call("TexSubImage2D", TEXTURE, 0, 0, 0, width, height, RGBA, UBYTE, texture.image)
        for parameter in (0x2800, 0x2801):
            egl.call("TexParameteri", TEXTURE, parameter, 0x2600 + (texture.filter == "bilinear"))
        for parameter in (0x2802, 0x2803):
            wrap = 0x2901 if texture.wrap == "repeat" else 0x812F
            egl.call("TexParameteri", TEXTURE, parameter, wrap)
        return name


def render(scene, **options):
    """The framebuffer that llvmpipe leaves. The scene must begin with a full clear."""
    with Llvmpipe(scene, **options) as driver:
        driver.render()
        return driver.read()


def differing(ours, theirs, *, color=0, depth=1e-4):
    """The samples whose stencil differs at all, or whose colour or depth is too far off."""
    color_error = np.abs(ours.color.astype(np.int16) - theirs.color).max(axis=-1)
    depth_error = np.abs(ours.depth - theirs.depth)
    return (ours.stencil != theirs.stencil) | (color_error > color) | ~(depth_error <= depth)
