"""Planes as RGB pictures of a given size, in little memory however large the plane is."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab._images.palette import depth_image, ink_for, stencil_palette
from stencillab._render.framebuffer import Framebuffer

Picture = NDArray[np.uint8]  # (H, W, 3)
Plane = NDArray[np.uint8]  # (H, W)

PLANES = ("color", "stencil", "depth")
_GUTTER = 128  # a grey that shows on light and on dark pages
# The digits 0 to 9, three pixels by five; each octal digit is a row.
_DIGITS = "75557 26227 71747 71717 55711 74717 74757 71111 75757 75717"


def value_counts(plane: Plane) -> NDArray[np.int64]:
    """How many pixels, or samples, hold each of the 256 values."""
    counts = np.zeros(256, np.int64)
    rows = plane.reshape(-1, plane.shape[-1])
    for band in np.array_split(rows, plane.size // 2**18 + 1):  # which bounds the temporaries
        # Counting runs, not pixels, is several times quicker on the flat pictures that these are.
        values = band.ravel()
        starts = np.flatnonzero(np.append(values.size > 0, values[1:] != values[:-1]))
        counts += np.bincount(values[starts], np.diff(starts, append=values.size), 256).astype(int)
    return counts


def _starts(shape: tuple[int, ...], side: int) -> list[NDArray[np.intp]]:
    """The first row and column of each block, when the longer side is shrunk to `side`."""
    counts = [max(1, round(length * side / max(shape[:2]))) for length in shape[:2]]
    return [np.arange(n) * length // n for n, length in zip(counts, shape, strict=False)]


def _enlarged(picture: NDArray[Any], side: int) -> NDArray[Any]:
    zoom = max(1, side // max(picture.shape[:2]))
    return picture.repeat(zoom, axis=0).repeat(zoom, axis=1)


def _sampled(plane: NDArray[Any], side: int) -> NDArray[Any]:
    if max(plane.shape[:2]) <= side:
        return _enlarged(plane, side)
    rows, columns = _starts(plane.shape, side)
    return plane[rows[:, None], columns]


def shrunk_values(plane: Plane, side: int) -> Plane:
    """Each block shows its rarest value, so that a stray pixel or a pinhole is not lost."""
    if max(plane.shape) <= side:
        return plane
    by_rarity = np.argsort(-value_counts(plane), kind="stable").astype(np.uint8)
    rarity = np.argsort(by_rarity).astype(np.uint8)
    rows, columns = _starts(plane.shape, side)
    bands = [rarity.take(band).max(axis=0) for band in np.split(plane, rows[1:])]
    return by_rarity.take(np.maximum.reduceat(np.array(bands), columns, axis=1))


def furthest(outcome: Plane) -> Plane:
    """A trace's outcomes with one for each pixel: that of the sample which got furthest."""
    return outcome if outcome.ndim == 2 else np.asarray(outcome.max(axis=0))


def category_picture(plane: Plane, palette: NDArray[np.uint8], side: int) -> Picture:
    return palette.take(_enlarged(shrunk_values(plane, side), side), axis=0)


def _lettering(value: int) -> NDArray[np.bool_]:
    glyphs = [[int(line) for line in _DIGITS.split()[int(digit)]] for digit in str(value)]
    return np.hstack([np.array(glyph)[:, None] & (4, 2, 1, 0) for glyph in glyphs])[:, :-1] > 0


def stencil_picture(stencil: Plane, side: int) -> Picture:
    """A colour for each value, with the number in each cell if there is room."""
    picture = category_picture(stencil, stencil_palette(), side)
    cell = side // max(stencil.shape)
    scale = min((cell - 3) // _lettering(int(stencil.max())).shape[1], (cell + 2) // 12)
    if scale < 1:
        return picture
    cells = picture.reshape(len(stencil), cell, -1, cell, 3).swapaxes(1, 2)
    for value in np.unique(stencil).tolist():
        marks = _lettering(value).repeat(scale, axis=0).repeat(scale, axis=1)
        top, left = (cell - np.array(marks.shape)) // 2
        tile = np.tile(stencil_palette()[value], (cell, cell, 1))
        tile[-1] = tile[:, -1] = tile[0, 0] * 0.7 + 0.3 * _GUTTER
        tile[top:, left:][np.nonzero(marks)] = ink_for(tile[0, 0])
        cells[stencil == value] = tile
    return picture


def color_picture(color: NDArray[np.uint8], side: int) -> Picture:
    """The colours over a chequerboard, which shows where they are transparent."""
    # Four samples to a pixel smooth a shrunk picture.
    fine = 2 if max(color.shape[:2]) > side else 1
    if fine == 2:
        height, width = (2 * len(starts) for starts in _starts(color.shape, side))
        rows = np.arange(height) * color.shape[0] // height
        color = color[rows[:, None], np.arange(width) * color.shape[1] // width]
    else:
        color = _enlarged(color, side)
    y, x = np.ogrid[: color.shape[0], : color.shape[1]]
    board = np.where((y // (8 * fine) + x // (8 * fine)) % 2, 136, 120).astype(np.uint16)
    alpha = color[..., 3:].astype(np.uint16)
    mixed = (color[..., :3] * alpha + board[..., None] * (255 - alpha) + 127) // 255
    total = sum(mixed[i::fine, j::fine] for i in range(fine) for j in range(fine))
    return np.asarray(total // fine**2, np.uint8)


def plane_picture(buffer: Framebuffer, plane: str, side: int) -> Picture:
    values = buffer._resolved(plane)
    if plane == "color":
        return color_picture(values, side)
    if plane == "stencil":
        return stencil_picture(values, side)
    return depth_image(_sampled(values, side))


def sheet(pictures: Sequence[Picture], columns: int, gap: int = 4) -> Picture:
    """Pictures of one size in a grid."""
    height, width = (length + gap for length in pictures[0].shape[:2])
    columns = min(columns, len(pictures))
    rows = -(-len(pictures) // columns)
    result = np.full((rows * height, columns * width, 3), _GUTTER, np.uint8)
    for index, picture in enumerate(pictures):
        top, left = index // columns * height, index % columns * width
        result[top : top + height - gap, left : left + width - gap] = picture
    return result[: rows * height - gap, : columns * width - gap]
