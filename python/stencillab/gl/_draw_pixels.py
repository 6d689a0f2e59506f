"""Writing an array of stencil indices, as a clear to them."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab import _arguments as check
from stencillab._render.framebuffer import Framebuffer
from stencillab.gl import _constants as c
from stencillab.gl._enums import NAMES, GLError
from stencillab.gl._pixel_formats import DTYPES, check_no_padding, format_and_type


def stencil_indices(
    width: int, height: int, format: int, kind: int, data: Any, alignment: int
) -> NDArray[np.uint8]:
    """(height, width), with the bottom row first. Each keeps its low 8 bits."""
    is_bitmap = isinstance(kind, int) and kind == c.GL_BITMAP
    format, kind = format_and_type(format, c.GL_UNSIGNED_BYTE if is_bitmap else kind)
    if format != c.GL_STENCIL_INDEX:
        raise NotImplementedError(
            f"stencillab leaves out drawPixels of {NAMES[format]}; it draws GL_STENCIL_INDEX alone"
        )
    check.integer("the larger of width and height", max(width, height), 0, check.MAX_SIDE)
    dtype, columns = np.dtype(DTYPES[kind]), -(-width // 8) if is_bitmap else width
    check_no_padding(columns * dtype.itemsize, height, alignment)
    if isinstance(data, bytes | bytearray):
        data = np.frombuffer(data, dtype, len(data) // dtype.itemsize)
    values: NDArray[Any] = check.numeric_array("data", data).ravel()
    if len(values) < columns * height:
        raise GLError(
            c.GL_INVALID_OPERATION,
            f"data must hold {columns * height} values, but holds {len(values)}",
        )
    values = values[: columns * height].reshape(height, columns)
    if values.dtype.kind == "f":
        values = np.mod(np.trunc(check.finite_floats("data", values)), 256)
    low_bits = values.astype(np.uint8)
    return np.unpackbits(low_bits, axis=1, count=width) if is_bitmap else low_bits


def placed(
    indices: NDArray[np.uint8],
    corner: tuple[int, int],
    target: Framebuffer,
    scissor: check.Rectangle | None,
) -> dict[str, Any]:
    """The arguments of the clear, or none if no pixel is written. Boxes count from the bottom."""
    x, y, across, down = scissor or (0, 0, target.width, target.height)
    (left, right), (bottom, top) = (
        (max(start, low, 0), min(start + length, low + span, side))
        for start, length, low, span, side in (
            (corner[0], indices.shape[1], x, across, target.width),
            (corner[1], indices.shape[0], y, down, target.height),
        )
    )
    if left >= right or bottom >= top:
        return {}
    whole = np.zeros((target.height, target.width), np.uint8)
    inside = indices[bottom - corner[1] : top - corner[1], left - corner[0] : right - corner[0]]
    whole[::-1][bottom:top, left:right] = inside
    box = left, target.height - top, right - left, top - bottom
    return {"stencil": whole, "scissor": None if inside.shape == whole.shape else box}
