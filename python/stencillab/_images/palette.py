"""Colours for the planes that have none of their own."""

from __future__ import annotations

import functools

import numpy as np
from numpy.typing import NDArray

_BACKGROUND = "20242c"
# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
_HUES = ("e69f00", "56b4e9", "009e73", "f0e442", "0072b2", "d55e00", "cc79a7")


@functools.cache
def stencil_palette() -> NDArray[np.uint8]:
    """(256, 3): 0 is dark, 255 is white, and all differ. Neighbours never share a hue."""
    hues = np.array([list(bytes.fromhex(hue)) for hue in _HUES], float)
    rounds, hue = np.divmod(np.arange(255), len(hues))
    # Each round through the hues is paler or darker than any before it.
    shade = ((rounds * 0.381966 + 0.5) % 1 - 0.5)[:, None] * 1.2
    colors = hues[hue] + np.where(shade > 0, 255 - hues[hue], 0.8 * hues[hue]) * shade
    palette = np.vstack([list(bytes.fromhex(_BACKGROUND)), np.rint(colors)]).astype(np.uint8)
    palette[255] = 255
    palette.flags.writeable = False
    return palette


def stencil_image(stencil: NDArray[np.uint8]) -> NDArray[np.uint8]:
    return np.take(stencil_palette(), stencil, axis=0)


def depth_image(depth: NDArray[np.float32]) -> NDArray[np.uint8]:
    """Near is light and depth 1 is black. The greys span the depths that are present."""
    drawn = (depth >= 0) & (depth < 1)
    grey = np.zeros(depth.shape, np.uint8)
    if drawn.any():
        values = depth[drawn].astype(np.float64)
        grey[drawn] = np.rint(255 - 195 * (values - values.min()) / (np.ptp(values) or 1))
    return np.repeat(grey[..., None], 3, axis=2)
