"""Stencil, then cover: a fan of triangles sums a path's winding number, and a box paints it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stencillab import Mesh, Scene, State, Stencil, Texture, rect
from stencillab import _arguments as check
from stencillab._pipeline.color import WHITE, Color
from stencillab.recipes._support.inputs import BACKGROUND, PALETTE, SIDE
from stencillab.recipes._support.stage import Stage

WIND = {
    # A triangle that runs one way adds 1, and one that runs the other way takes 1 away.
    "non-zero": State(
        stencil=Stencil(pass_op="increment-wrap"),
        stencil_back=Stencil(pass_op="decrement-wrap"),
        color_mask="",
    ),
    # Every triangle flips the lowest bit.
    "even-odd": State(stencil=Stencil(pass_op="invert", write_mask=1), color_mask=""),
}
# Covering also zeroes the count, ready for the next path.
COVER = State(stencil=Stencil(compare="not-equal", ref=0, pass_op="zero"))


def fill_path(
    path: ArrayLike | Iterable[ArrayLike],
    *,
    rule: str = "non-zero",
    color: Color | None = None,
    texture: Texture | None = None,
    width: int = SIDE,
    height: int = SIDE,
    samples: int = 1,
    background: Color = BACKGROUND,
) -> Scene:
    """Fills a path, which may cross itself, by the rule "non-zero" or "even-odd".

    `path` is a contour of (x, y) pixel coordinates, or a list of contours. Each is closed for you.
    A `texture` is stretched over the path's bounds.
    """
    wind = WIND[check.choice("rule", rule, WIND)]
    contours = _contours(path)
    stage = Stage([], width, height, samples, None, background)
    if color is None:
        color = PALETTE[0] if texture is None else WHITE

    points = np.vstack(contours)
    lengths = np.array([len(contour) for contour in contours])
    first = np.repeat(np.cumsum(lengths) - lengths, lengths)  # of each point's contour
    middle = np.flatnonzero((np.arange(len(points)) > first)[:-1] & (first[1:] == first[:-1]))
    fans = Mesh(points, np.stack([first[middle], middle, middle + 1], axis=1), space="pixel")
    low, high = np.floor(points.min(axis=0)), np.ceil(points.max(axis=0))

    stage.draw("stencil", fans, wind)
    stage.draw("cover", rect(*low, *(high - low)), COVER, color=color, texture=texture)
    return stage.scene


def _contours(path: Any) -> list[NDArray[np.float32]]:
    if isinstance(path, str) or not isinstance(path, Iterable):
        raise TypeError(
            f"path must be (x, y) points, or a list of such contours, not {check.shown(path)}"
        )
    parts = list(path)
    is_single = not parts or check.numeric_array("path", parts[0]).ndim < 2
    contours = [check.finite_floats("path", each) for each in ([parts] if is_single else parts)]
    for contour in contours:
        if contour.ndim != 2 or contour.shape[1] != 2 or len(contour) < 3:
            raise ValueError(
                f"a contour of path must be three or more (x, y) pairs, not shape {contour.shape}"
            )
    return contours
