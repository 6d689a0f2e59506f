"""The calls that set state. Each checks all of its arguments before it stores any."""

from __future__ import annotations

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from stencillab import _arguments as check
from stencillab.gl import _constants as c
from stencillab.gl import _enums as enums
from stencillab.gl import _left_out as left_out
from stencillab.gl import _numbers as numbers
from stencillab.gl._enums import GLError, enum
from stencillab.gl._parameters import CAPABILITIES, Parameters


class Setters:
    def __init__(self, parameters: Parameters, webgl: bool) -> None:
        self._parameters = parameters
        self._webgl = webgl

    def enable(self, cap: int) -> None:
        self._parameters[self._capability(cap)] = True

    def disable(self, cap: int) -> None:
        if not self._is_left_out(cap):  # then it is off already
            self._parameters[self._capability(cap)] = False

    def isEnabled(self, cap: int) -> bool:
        return not self._is_left_out(cap) and bool(self._parameters[self._capability(cap)])

    def stencilFunc(self, func: int, ref: int, mask: int) -> None:
        """The test is `(ref & mask) FUNC (stored & mask)`, with `ref` clamped to 0..255."""
        self.stencilFuncSeparate(c.GL_FRONT_AND_BACK, func, ref, mask)

    def stencilFuncSeparate(self, face: int, func: int, ref: int, mask: int) -> None:
        faces = _faces(face)
        func = enum("func", func, enums.COMPARES)
        ref, mask = numbers.int32("ref", ref), numbers.uint32("mask", mask)
        for each in faces:
            self._parameters |= {each.func: func, each.ref: ref, each.value_mask: mask}

    def stencilOp(self, fail: int, zfail: int, zpass: int) -> None:
        """The ops for a failed stencil test, for a failed depth test, and for passing both."""
        self.stencilOpSeparate(c.GL_FRONT_AND_BACK, fail, zfail, zpass)

    def stencilOpSeparate(self, face: int, fail: int, zfail: int, zpass: int) -> None:
        faces = _faces(face)
        given = {"fail": fail, "zfail": zfail, "zpass": zpass}
        ops = [enum(name, op, enums.OPS) for name, op in given.items()]
        for each in faces:
            names = each.fail, each.pass_depth_fail, each.pass_depth_pass
            self._parameters.update(zip(names, ops, strict=True))

    def stencilMask(self, mask: int) -> None:
        """The stencil bits that draws may write. `clear` obeys the front face's mask too."""
        self.stencilMaskSeparate(c.GL_FRONT_AND_BACK, mask)

    def stencilMaskSeparate(self, face: int, mask: int) -> None:
        for each in _faces(face):
            self._parameters[each.writemask] = numbers.uint32("mask", mask)

    def clearStencil(self, s: int) -> None:
        """The value for later clears, which keep its low 8 bits."""
        self._parameters[c.GL_STENCIL_CLEAR_VALUE] = numbers.int32("s", s)

    def clearColor(self, red: float, green: float, blue: float, alpha: float) -> None:
        self._parameters[c.GL_COLOR_CLEAR_VALUE] = numbers.color(red, green, blue, alpha)

    def clearDepth(self, depth: float) -> None:
        self._parameters[c.GL_DEPTH_CLEAR_VALUE] = numbers.unit("depth", depth)

    def depthFunc(self, func: int) -> None:
        self._parameters[c.GL_DEPTH_FUNC] = enum("func", func, enums.COMPARES)

    def depthMask(self, flag: bool | int) -> None:
        self._parameters[c.GL_DEPTH_WRITEMASK] = numbers.boolean("flag", flag)

    def depthRange(self, zNear: float, zFar: float) -> None:
        limits = numbers.unit("zNear", zNear), numbers.unit("zFar", zFar)
        if self._webgl and zNear > zFar:
            raise GLError(c.GL_INVALID_OPERATION, "in WebGL, zNear must not be over zFar")
        self._parameters[c.GL_DEPTH_RANGE] = limits

    def polygonOffset(self, factor: float, units: float) -> None:
        self._parameters |= {
            c.GL_POLYGON_OFFSET_FACTOR: check.number("factor", factor, -1e9, 1e9),
            c.GL_POLYGON_OFFSET_UNITS: check.number("units", units, -(2**31), 2**31),
        }

    def colorMask(self, red: int, green: int, blue: int, alpha: int) -> None:
        flags = map(numbers.boolean, ("red", "green", "blue", "alpha"), (red, green, blue, alpha))
        self._parameters[c.GL_COLOR_WRITEMASK] = tuple(flags)

    def alphaFunc(self, func: int, ref: float) -> None:
        """While ALPHA_TEST is enabled, a fragment is discarded unless `alpha FUNC ref`."""
        numbers.not_in_webgl(self._webgl, "alphaFunc")
        self._parameters |= {
            c.GL_ALPHA_TEST_FUNC: enum("func", func, enums.COMPARES),
            c.GL_ALPHA_TEST_REF: numbers.unit("ref", ref),
        }

    def sampleCoverage(self, value: float, invert: bool | int) -> None:
        """While SAMPLE_COVERAGE is enabled, draws touch this share of the samples, or the rest."""
        self._parameters |= {
            c.GL_SAMPLE_COVERAGE_VALUE: numbers.unit("value", value),
            c.GL_SAMPLE_COVERAGE_INVERT: numbers.boolean("invert", invert),
        }

    def sampleMaski(self, maskNumber: int, mask: int) -> None:
        """While SAMPLE_MASK is enabled, draws touch only the samples whose bits are set."""
        numbers.not_in_webgl(self._webgl, "sampleMaski")
        if numbers.uint32("maskNumber", maskNumber) != 0:
            raise GLError(
                c.GL_INVALID_VALUE, "maskNumber must be 0, as one word holds every sample"
            )
        self._parameters[c.GL_SAMPLE_MASK_VALUE] = numbers.uint32("mask", mask)

    def windowPos2i(self, x: int, y: int) -> None:
        """Where `drawPixels` puts its bottom left corner, from the window's bottom left."""
        numbers.not_in_webgl(self._webgl, "windowPos2i")
        corner = float(numbers.int32("x", x)), float(numbers.int32("y", y))
        self._parameters[c.GL_CURRENT_RASTER_POSITION] = (*corner, 0.0, 1.0)

    def rasterPos2f(self, x: float, y: float, *, transform: ArrayLike | None = None) -> None:
        """The same from a position, which `transform` takes to clip space as in `draw`."""
        numbers.not_in_webgl(self._webgl, "rasterPos2f")
        matrix = np.eye(4) if transform is None else check.finite_floats("transform", transform)
        if matrix.shape != (4, 4):
            raise ValueError(f"transform must be 4x4, not {matrix.shape}")
        *clip, w = (matrix @ (check.number("x", x), check.number("y", y), 0, 1)).tolist()
        if not (w > 0 and max(map(abs, clip)) <= w * (1 + 1e-6)):
            raise ValueError(
                f"({x:g}, {y:g}) lies outside clip space, where OpenGL would draw no pixels; "
                "give your projection as transform=, or use windowPos2i for pixel coordinates"
            )
        left, bottom, width, height = self._parameters[c.GL_VIEWPORT]
        corner = left + (clip[0] / w + 1) * width / 2, bottom + (clip[1] / w + 1) * height / 2
        self._parameters[c.GL_CURRENT_RASTER_POSITION] = (*corner, (clip[2] / w + 1) / 2, w)

    rasterPos2i = rasterPos2f

    def pixelStorei(self, pname: int, param: int) -> None:
        """The alignment of rows, which starts at 1. Rows that would need padding are refused."""
        others = left_out.WEBGL_PIXEL_STORAGE if self._webgl else left_out.PIXEL_STORAGE
        pname = enum("pname", pname, (c.GL_PACK_ALIGNMENT, c.GL_UNPACK_ALIGNMENT), others)
        if (param := numbers.int32("param", param)) not in (1, 2, 4, 8):
            raise GLError(c.GL_INVALID_VALUE, f"an alignment is 1, 2, 4 or 8, not {param}")
        self._parameters[pname] = param

    def blendFunc(self, sfactor: int, dfactor: int) -> None:
        self.blendFuncSeparate(sfactor, dfactor, sfactor, dfactor)

    def blendFuncSeparate(self, srcRGB: int, dstRGB: int, srcAlpha: int, dstAlpha: int) -> None:
        factors = {
            c.GL_BLEND_SRC_RGB: enum(
                "source factor", srcRGB, enums.FACTORS, left_out.BLEND_FACTORS
            ),
            c.GL_BLEND_DST_RGB: enum(
                "destination factor", dstRGB, enums.FACTORS, left_out.BLEND_FACTORS
            ),
            c.GL_BLEND_SRC_ALPHA: enum("srcAlpha", srcAlpha, enums.FACTORS, left_out.BLEND_FACTORS),
            c.GL_BLEND_DST_ALPHA: enum("dstAlpha", dstAlpha, enums.FACTORS, left_out.BLEND_FACTORS),
        }
        rgb = {factors[c.GL_BLEND_SRC_RGB], factors[c.GL_BLEND_DST_RGB]}
        if rgb & enums.CONSTANT_COLOR_FACTORS and rgb & enums.CONSTANT_ALPHA_FACTORS:
            reason = "a CONSTANT_COLOR factor together with a CONSTANT_ALPHA one; use one kind"
            if self._webgl:
                raise GLError(c.GL_INVALID_OPERATION, f"WebGL does not allow {reason}")
            raise NotImplementedError(f"stencillab cannot blend with {reason}")
        self._parameters |= factors

    def blendEquation(self, mode: int) -> None:
        self.blendEquationSeparate(mode, mode)

    def blendEquationSeparate(self, modeRGB: int, modeAlpha: int) -> None:
        self._parameters |= {
            c.GL_BLEND_EQUATION_RGB: enum(
                "mode", modeRGB, enums.EQUATIONS, left_out.BLEND_EQUATIONS
            ),
            c.GL_BLEND_EQUATION_ALPHA: enum(
                "modeAlpha", modeAlpha, enums.EQUATIONS, left_out.BLEND_EQUATIONS
            ),
        }

    def blendColor(self, red: float, green: float, blue: float, alpha: float) -> None:
        self._parameters[c.GL_BLEND_COLOR] = numbers.color(red, green, blue, alpha)

    def cullFace(self, mode: int) -> None:
        self._parameters[c.GL_CULL_FACE_MODE] = enum("mode", mode, enums.CULLS)

    def frontFace(self, mode: int) -> None:
        self._parameters[c.GL_FRONT_FACE] = enum("mode", mode, (c.GL_CW, c.GL_CCW))

    def scissor(self, x: int, y: int, width: int, height: int) -> None:
        """From the bottom left. It limits draws and clears while SCISSOR_TEST is enabled."""
        self._parameters[c.GL_SCISSOR_BOX] = numbers.box(x, y, width, height)

    def viewport(self, x: int, y: int, width: int, height: int) -> None:
        """From the bottom left. It does not limit clears."""
        x, y, *size = numbers.box(x, y, width, height)
        self._parameters[c.GL_VIEWPORT] = (x, y, *(min(side, check.MAX_SIDE) for side in size))

    def clipControl(self, origin: int, depth: int) -> None:
        """`clipControl(LOWER_LEFT, ZERO_TO_ONE)` suits the matrices of `stencillab.perspective`."""
        modes = c.GL_NEGATIVE_ONE_TO_ONE, c.GL_ZERO_TO_ONE
        self._parameters |= {
            c.GL_CLIP_ORIGIN: enum("origin", origin, (c.GL_LOWER_LEFT, c.GL_UPPER_LEFT)),
            c.GL_CLIP_DEPTH_MODE: enum("depth", depth, modes),
        }

    def lineWidth(self, width: float) -> None:
        self._parameters[c.GL_LINE_WIDTH] = numbers.thickness("width", width)

    def pointSize(self, size: float) -> None:
        self._parameters[c.GL_POINT_SIZE] = numbers.thickness("size", size)

    def _capability(self, cap: int) -> int:
        modelled = [each for each in CAPABILITIES if each in self._parameters]
        return enum("cap", cap, modelled, self._left_out_capabilities())

    def _is_left_out(self, cap: int) -> bool:
        return isinstance(cap, Integral) and cap in self._left_out_capabilities()

    def _left_out_capabilities(self) -> frozenset[int]:
        return left_out.WEBGL_CAPABILITIES if self._webgl else left_out.CAPABILITIES


def _faces(face: int) -> list[enums.Face]:
    return enums.FACES[enum("face", face, enums.FACES)]
