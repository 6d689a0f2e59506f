"""Reading back a box of the buffers, bottom row first."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab import _arguments as check
from stencillab._render.framebuffer import Framebuffer
from stencillab.gl import _constants as c
from stencillab.gl._attachments import FramebufferObject
from stencillab.gl._enums import NAMES, GLError
from stencillab.gl._pixel_formats import CHANNELS, DTYPES, PLANES, check_no_padding, format_and_type

_LARGEST_DEPTH_24 = 2**24 - 1


def checked_request(
    source: FramebufferObject, format: int, kind: int | None, webgl: bool
) -> tuple[int, int]:
    format, kind = format_and_type(format, kind)
    if webgl and (format, kind) != (c.GL_RGBA, c.GL_UNSIGNED_BYTE):
        raise GLError(
            c.GL_INVALID_OPERATION if format in CHANNELS else c.GL_INVALID_ENUM,
            f"WebGL reads only RGBA as UNSIGNED_BYTE, not {NAMES[format]} as {NAMES[kind]}; "
            "the context's `framebuffer` has the stencil and depth planes",
        )
    if source.name and source.samples > 1:
        raise GLError(
            c.GL_INVALID_OPERATION,
            f"{source.title} is multisampled; blit it to one that is not, and read that",
        )
    for plane in PLANES[format]:
        if not source.bits(plane) or (plane == "color" and not source.reads_color):
            fix = "attach one" if source.name else f"ask with {plane}=True"
            fix = "choose one with readBuffer" if source.bits(plane) else fix
            raise GLError(c.GL_INVALID_OPERATION, f"there is no {plane} buffer to read; {fix}")
    return format, kind


def read_pixels(
    source: Framebuffer, box: check.Rectangle, format: int, kind: int, pixels: Any, alignment: int
) -> NDArray[Any]:
    x, y, width, height = box
    check.integer("the larger of width and height", max(width, height), 0, check.MAX_SIDE)
    window = np.s_[max(y, 0) : max(y + height, 0), max(x, 0) : max(x + width, 0)]
    planes = [source._resolved(plane)[::-1][window] for plane in PLANES[format]]
    inside, dtype = _converted(planes, format, kind), np.dtype(DTYPES[kind])
    shape = height, width, *inside.shape[2:]
    if pixels is not None:
        check_no_padding(math.prod(shape[1:]) * dtype.itemsize, height, alignment)
    result = _destination(pixels, shape, dtype)
    result[max(-y, 0) :, max(-x, 0) :][: inside.shape[0], : inside.shape[1]] = inside
    return result


def _converted(planes: list[NDArray[Any]], format: int, kind: int) -> Any:
    dtype = np.dtype(DTYPES[kind])
    if format == c.GL_STENCIL_INDEX:
        return planes[0] & 0x7F if kind == c.GL_BYTE else planes[0]  # the bits that fit
    if format == c.GL_DEPTH_COMPONENT:
        return _rescaled(planes[0], dtype)
    if format in CHANNELS:
        channels = CHANNELS[format]
        return _rescaled(planes[0][..., channels if len(channels) > 1 else channels[0]], dtype)
    depth, stencil = planes
    if kind == c.GL_UNSIGNED_INT_24_8:
        return np.rint(depth.astype(np.float64) * _LARGEST_DEPTH_24).astype(dtype) << 8 | stencil
    return np.stack([depth.view(dtype), stencil], axis=-1)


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
    count = math.prod(shape)
    if array.dtype != dtype or array.size < count:
        raise GLError(
            c.GL_INVALID_OPERATION,
            f"pixels must hold {count} values of {dtype}, but holds {array.size} of {array.dtype}",
        )
    return array.reshape(-1)[:count].reshape(shape)
