"""The part of each plane that goes to the browser, and how it is packed."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stencillab._arguments import Rectangle

MOST_PIXELS = 800 * 800
_CLOSE_UP_PIXELS = 100 * 100


class Tile(NamedTuple):
    """Every `stride`th pixel from (x, y) on: resolved, and then again for each of `samples`."""

    x: int
    y: int
    columns: int
    rows: int
    stride: int
    samples: int  # 0 unless there are several, and few enough to send


def tile_for(
    width: int, height: int, samples: int, window: Rectangle | None, stride: int = 1
) -> Tile:
    """A small buffer whole; of a large one, what the panels show, thinned out if need be."""
    layers = 1 if samples == 1 else 1 + samples
    is_close_up = layers > 1 and window is not None and window[2] * window[3] <= _CLOSE_UP_PIXELS
    whole = width * height * (layers if is_close_up else 1)
    if window is None or whole <= MOST_PIXELS:
        window = (0, 0, width, height)
    x, y = min(max(window[0], 0), width - 1), min(max(window[1], 0), height - 1)
    across, down = min(max(window[2], 1), width - x), min(max(window[3], 1), height - y)
    while (columns := -(-across // stride)) * (rows := -(-down // stride)) > MOST_PIXELS:
        stride += 1
    has_room = layers > 1 and stride == 1 and columns * rows * layers <= MOST_PIXELS
    return Tile(x, y, columns, rows, stride, samples if has_room else 0)


def cut(resolved: NDArray[Any], by_sample: NDArray[Any], tile: Tile) -> NDArray[Any]:
    """A tile's values, in one row."""
    layers = (resolved, *by_sample[: tile.samples])
    thinned = (each[tile.y :: tile.stride, tile.x :: tile.stride] for each in layers)
    return np.concatenate([each[: tile.rows, : tile.columns] for each in thinned]).ravel()


def runs(values: NDArray[Any]) -> bytes:
    """A uint32 count of runs, their lengths, and their values; or a count of 0 and every value.

    Runs cost a fraction of what deflate does, and stencil pictures are mostly flat.
    """
    changes = values[1:] != values[:-1]
    if np.count_nonzero(changes) * (4 + values.itemsize) >= values.nbytes:
        return bytes(4) + values.tobytes()
    lasts = np.append(np.flatnonzero(changes), len(values) - 1)
    lengths = np.diff(lasts, prepend=-1)
    return b"".join([np.append(len(lasts), lengths).astype("<u4").data, values[lasts].data])
