"""Colours for the planes that have none of their own."""

from __future__ import annotations

import functools
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

_BACKGROUND = "20242c"
# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
_HUES = ("e69f00", "56b4e9", "009e73", "f0e442", "0072b2", "d55e00", "cc79a7")
# Single bits, and the wrap below 0, are the other values that techniques use. Each of these is as
# far from the colours before it as can be, under normal vision and the three dichromacies.
_SPECIAL = {
    8: "8822ee",
    16: "774422",
    32: "aaee88",
    64: "555566",
    128: "22eeaa",
    254: "aa9955",
    255: "ffffff",
}
# By place in `Trace.OUTCOMES`: untouched, discarded, stencil-failed, depth-failed, passed.
_OUTCOMES = (_BACKGROUND, "777788", "d55e00", "0072b2", "aaee88")


def _colors(hexes: Iterable[str]) -> NDArray[np.uint8]:
    return np.frombuffer(bytes.fromhex("".join(hexes)), np.uint8).reshape(-1, 3)


@functools.cache
def stencil_palette() -> NDArray[np.uint8]:
    """(256, 3): 0 is dark, 255 is white, and all differ. Neighbours never share a hue."""
    hues = _colors(_HUES).astype(float)
    rounds, hue = np.divmod(np.arange(255), len(hues))
    # Each round through the hues is paler or darker than any before it.
    shade = ((rounds * 0.381966 + 0.5) % 1 - 0.5)[:, None] * 1.1
    colors = hues[hue] + np.where(shade > 0, 255 - hues[hue], 0.8 * hues[hue]) * shade
    palette = np.vstack([_colors([_BACKGROUND]), np.rint(colors)]).astype(np.uint8)
    palette[list(_SPECIAL)] = _colors(_SPECIAL.values())
    palette.flags.writeable = False
    return palette


def outcome_palette() -> NDArray[np.uint8]:
    return _colors(_OUTCOMES)


def ink_for(color: NDArray[np.uint8]) -> int:
    """255 where white text reads better on this colour than black, else 0."""
    luminance = (color[:3] / 255) ** 2.2 @ (0.2126, 0.7152, 0.0722)
    return 255 if luminance < 0.179 else 0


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
