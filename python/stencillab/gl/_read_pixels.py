"""Reading back a box of one plane, bottom row first."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab import _arguments as check
from stencillab._render.framebuffer import Framebuffer
from stencillab.gl import _constants as c
from stencillab.gl._enums import NAMES, GLError, enum

_FORMATS = c.GL_RGBA, c.GL_RGB, c.GL_STENCIL_INDEX, c.GL_DEPTH_COMPONENT
_DTYPES: dict[int, Any] = {
    c.GL_UNSIGNED_BYTE: np.uint8,
    c.GL_INT: np.int32,
    c.GL_UNSIGNED_INT: np.uint32,
    c.GL_FLOAT: np.float32,
}


def read_pixels(
    source: Framebuffer,
    box: check.Rectangle,
    format: int,
    kind: int | None,
    pixels: Any,
    webgl: bool,
) -> NDArray[Any]:
    format = enum("format", format, _FORMATS)
    if kind is None:
        kind = c.GL_FLOAT if format == c.GL_DEPTH_COMPONENT else c.GL_UNSIGNED_BYTE
    kind = enum("type", kind, _DTYPES)
    if webgl and (format, kind) != (c.GL_RGBA, c.GL_UNSIGNED_BYTE):
        raise GLError(
            c.GL_INVALID_OPERATION if format in (c.GL_RGBA, c.GL_RGB) else c.GL_INVALID_ENUM,
            f"WebGL reads only RGBA as UNSIGNED_BYTE, not {NAMES[format]} as {NAMES[kind]}; "
            "the context's `framebuffer` has the stencil and depth planes",
        )
    if format == c.GL_STENCIL_INDEX and not source.has_stencil:
        raise GLError(c.GL_INVALID_OPERATION, "there is no stencil buffer; ask with stencil=True")

    x, y, width, height = box
    check.integer("the larger of width and height", max(width, height), 0, check.MAX_SIDE)
    plane = _plane(source, format)[::-1]
    result = _destination(pixels, (height, width, *plane.shape[2:]), np.dtype(_DTYPES[kind]))
    inside = plane[max(y, 0) : max(y + height, 0), max(x, 0) : max(x + width, 0)]
    if format != c.GL_STENCIL_INDEX:
        inside = _rescaled(inside, result.dtype)
    result[max(-y, 0) :, max(-x, 0) :][: inside.shape[0], : inside.shape[1]] = inside
    return result


def _plane(source: Framebuffer, format: int) -> NDArray[Any]:
    if format == c.GL_STENCIL_INDEX:
        return source.stencil
    if format == c.GL_DEPTH_COMPONENT:
        return source.depth
    return source.color[..., : 3 if format == c.GL_RGB else 4]


def _rescaled(values: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[Any]:
    """Colours and depths run from 0 to 1 as floats, and to the largest value as integers."""
    if values.dtype == dtype:
        return values
    unit = values.astype(np.float64) / (255 if values.dtype == np.uint8 else 1)
    return unit if dtype.kind == "f" else np.rint(unit * np.iinfo(dtype).max)


def _destination(pixels: Any, shape: tuple[int, ...], dtype: np.dtype[Any]) -> NDArray[Any]:
    if pixels is None:
        return np.zeros(shape, dtype)
    array = np.frombuffer(pixels, np.uint8) if isinstance(pixels, bytearray) else pixels
    if not (isinstance(array, np.ndarray) and array.flags.c_contiguous and array.flags.writeable):
        raise TypeError("pixels must be a bytearray or a contiguous, writable NumPy array")
    count = int(np.prod(shape))
    if array.dtype != dtype or array.size < count:
        raise GLError(
            c.GL_INVALID_OPERATION,
            f"pixels must hold {count} values of {dtype}, but holds {array.size} of {array.dtype}",
        )
    return array.reshape(-1)[:count].reshape(shape)
