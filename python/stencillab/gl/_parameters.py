"""OpenGL's state, as a table from each name that `getParameter` takes to its value."""

from __future__ import annotations

from typing import Any

from stencillab._arguments import MAX_SIDE, SAMPLE_COUNTS
from stencillab._render.framebuffer import Framebuffer
from stencillab.gl import _constants as c
from stencillab.gl._enums import BACK, FRONT

Parameters = dict[int, Any]

ALL_ONES = 0xFFFFFFFF
# Whether each starts enabled. With 8-bit colour, dithering changes nothing.
CAPABILITIES = {
    c.GL_STENCIL_TEST: False,
    c.GL_DEPTH_TEST: False,
    c.GL_CULL_FACE: False,
    c.GL_SCISSOR_TEST: False,
    c.GL_BLEND: False,
    c.GL_POLYGON_OFFSET_FILL: False,
    c.GL_DEPTH_CLAMP: False,
    c.GL_DITHER: True,
    c.GL_MULTISAMPLE: True,
    c.GL_SAMPLE_ALPHA_TO_COVERAGE: False,
    c.GL_SAMPLE_COVERAGE: False,
    c.GL_SAMPLE_MASK: False,
    c.GL_ALPHA_TEST: False,
}
_NOT_IN_WEBGL = c.GL_MULTISAMPLE, c.GL_SAMPLE_MASK, c.GL_ALPHA_TEST


def initial_parameters(target: Framebuffer, webgl: bool) -> Parameters:
    face = c.GL_ALWAYS, 0, ALL_ONES, c.GL_KEEP, c.GL_KEEP, c.GL_KEEP, ALL_ONES
    whole = 0, 0, target.width, target.height
    parameters: Parameters = {
        **CAPABILITIES,
        **dict(zip(FRONT, face, strict=True)),
        **dict(zip(BACK, face, strict=True)),
        c.GL_STENCIL_CLEAR_VALUE: 0,
        c.GL_DEPTH_FUNC: c.GL_LESS,
        c.GL_DEPTH_WRITEMASK: True,
        c.GL_DEPTH_RANGE: (0.0, 1.0),
        c.GL_DEPTH_CLEAR_VALUE: 1.0,
        c.GL_POLYGON_OFFSET_FACTOR: 0.0,
        c.GL_POLYGON_OFFSET_UNITS: 0.0,
        c.GL_COLOR_WRITEMASK: (True, True, True, True),
        c.GL_COLOR_CLEAR_VALUE: (0.0, 0.0, 0.0, 0.0),
        c.GL_BLEND_SRC_RGB: c.GL_ONE,
        c.GL_BLEND_DST_RGB: c.GL_ZERO,
        c.GL_BLEND_SRC_ALPHA: c.GL_ONE,
        c.GL_BLEND_DST_ALPHA: c.GL_ZERO,
        c.GL_BLEND_EQUATION_RGB: c.GL_FUNC_ADD,
        c.GL_BLEND_EQUATION_ALPHA: c.GL_FUNC_ADD,
        c.GL_BLEND_COLOR: (0.0, 0.0, 0.0, 0.0),
        c.GL_CULL_FACE_MODE: c.GL_BACK,
        c.GL_FRONT_FACE: c.GL_CCW,
        c.GL_SCISSOR_BOX: whole,
        c.GL_VIEWPORT: whole,
        c.GL_MAX_VIEWPORT_DIMS: (MAX_SIDE, MAX_SIDE),
        c.GL_CLIP_ORIGIN: c.GL_LOWER_LEFT,
        c.GL_CLIP_DEPTH_MODE: c.GL_NEGATIVE_ONE_TO_ONE,
        c.GL_POINT_SIZE: 1.0,
        c.GL_LINE_WIDTH: 1.0,
        c.GL_ALPHA_TEST_FUNC: c.GL_ALWAYS,
        c.GL_ALPHA_TEST_REF: 0.0,
        c.GL_SAMPLE_COVERAGE_VALUE: 1.0,
        c.GL_SAMPLE_COVERAGE_INVERT: False,
        c.GL_SAMPLE_MASK_VALUE: ALL_ONES,
        c.GL_MAX_SAMPLES: SAMPLE_COUNTS[-1],
        c.GL_MAX_RENDERBUFFER_SIZE: MAX_SIDE,
        c.GL_CURRENT_RASTER_POSITION: (0.0, 0.0, 0.0, 1.0),
        c.GL_PACK_ALIGNMENT: 1,
        c.GL_UNPACK_ALIGNMENT: 1,
    }
    return {k: value for k, value in parameters.items() if not (webgl and k in _NOT_IN_WEBGL)}
