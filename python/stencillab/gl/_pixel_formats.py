"""The formats and types of pixels in the user's memory."""

from __future__ import annotations

from typing import Any

import numpy as np

from stencillab.gl import _constants as c
from stencillab.gl import _left_out as left_out
from stencillab.gl._enums import NAMES, GLError, enum

# The channels of each colour format, in order.
CHANNELS = {
    c.GL_RGBA: [0, 1, 2, 3],
    c.GL_RGB: [0, 1, 2],
    c.GL_BGRA: [2, 1, 0, 3],
    c.GL_BGR: [2, 1, 0],
    c.GL_RG: [0, 1],
    c.GL_RED: [0],
    c.GL_GREEN: [1],
    c.GL_BLUE: [2],
    c.GL_ALPHA: [3],
}
PLANES = {
    **dict.fromkeys(CHANNELS, ("color",)),
    c.GL_STENCIL_INDEX: ("stencil",),
    c.GL_DEPTH_COMPONENT: ("depth",),
    c.GL_DEPTH_STENCIL: ("depth", "stencil"),
}
_PACKED: dict[int, Any] = {
    c.GL_UNSIGNED_INT_24_8: np.uint32,
    c.GL_FLOAT_32_UNSIGNED_INT_24_8_REV: np.uint32,  # two for each pixel
}
DTYPES: dict[int, Any] = {
    c.GL_UNSIGNED_BYTE: np.uint8,
    c.GL_BYTE: np.int8,
    c.GL_UNSIGNED_SHORT: np.uint16,
    c.GL_SHORT: np.int16,
    c.GL_UNSIGNED_INT: np.uint32,
    c.GL_INT: np.int32,
    c.GL_HALF_FLOAT: np.float16,
    c.GL_FLOAT: np.float32,
    **_PACKED,
}
_USUAL_TYPES = {c.GL_DEPTH_COMPONENT: c.GL_FLOAT, c.GL_DEPTH_STENCIL: c.GL_UNSIGNED_INT_24_8}


def format_and_type(format: int, kind: int | None) -> tuple[int, int]:
    format = enum("format", format, PLANES, left_out.PIXEL_FORMATS)
    if kind is None:
        return format, _USUAL_TYPES.get(format, c.GL_UNSIGNED_BYTE)
    if format == c.GL_DEPTH_STENCIL:
        return format, enum("with GL_DEPTH_STENCIL, type", kind, _PACKED)
    if (kind := enum("type", kind, DTYPES, left_out.PIXEL_TYPES)) in _PACKED:
        raise GLError(c.GL_INVALID_OPERATION, f"{NAMES[kind]} is for GL_DEPTH_STENCIL alone")
    return format, kind


def check_no_padding(row_bytes: int, rows: int, alignment: int) -> None:
    if rows > 1 and row_bytes % alignment:
        raise NotImplementedError(
            f"rows of {row_bytes} bytes would be padded to a multiple of {alignment}, which "
            "stencillab leaves out; set the alignment to 1 with pixelStorei"
        )
