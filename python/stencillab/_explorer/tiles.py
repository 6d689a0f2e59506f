"""The part of each plane that goes to the browser, and how it is packed."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stencillab._arguments import Rectangle

MOST_PIXELS = 800 * 800


class Tile(NamedTuple):
    """Every `stride`th pixel from (x, y) on."""

    x: int
    y: int
    columns: int
    rows: int
    stride: int


def tile_for(width: int, height: int, window: Rectangle | None) -> Tile:
    """A small buffer whole; of a large one, what the panels show, thinned out if need be."""
    if window is None or width * height <= MOST_PIXELS:
        window = (0, 0, width, height)
    x, y = min(max(window[0], 0), width - 1), min(max(window[1], 0), height - 1)
    across, down = min(max(window[2], 1), width - x), min(max(window[3], 1), height - y)
    stride = 1
    while (columns := -(-across // stride)) * (rows := -(-down // stride)) > MOST_PIXELS:
        stride += 1
    return Tile(x, y, columns, rows, stride)


def packed(plane: NDArray[Any], tile: Tile) -> bytes:
    """A uint32 count of runs, where each ends, and their values; or a count of 0 and every value.

    Runs cost a fraction of what deflate does, and stencil pictures are mostly flat.
    """
    values = plane[tile.y :: tile.stride, tile.x :: tile.stride][
        : tile.rows, : tile.columns
    ].ravel()
    changes = values[1:] != values[:-1]
    if np.count_nonzero(changes) * (4 + values.itemsize) >= values.nbytes:
        return bytes(4) + values.tobytes()
    ends = np.append(np.flatnonzero(changes) + 1, len(values))
    return b"".join([np.append(len(ends), ends).astype("<u4").data, values[ends - 1].data])
