"""Ear clipping. It is here, not in a library, because `polygon` must work with NumPy alone."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab import _arguments as check

MAX_CORNERS = 5000

_Points = NDArray[np.float64]
_CROSSES = (
    "the polygon's outline crosses itself{}; "
    "fill such a path with stencillab.recipes.fill_path, which takes a fill rule"
)


def _turn(a: _Points, b: _Points, c: _Points) -> Any:
    """Positive where a, b, c run counter-clockwise as seen, with y down."""
    first, second = b - a, c - a
    return first[..., 1] * second[..., 0] - first[..., 0] * second[..., 1]


def _refuse_crossings(points: _Points) -> None:
    ends = np.roll(points, -1, axis=0)
    for i, (a, b) in enumerate(zip(points, ends, strict=True)):
        c, d = points[i + 2 :], ends[i + 2 :]
        straddles = np.flatnonzero(_turn(a, b, c) * _turn(a, b, d) < 0)
        c, d = c[straddles], d[straddles]
        if len(c) and (_turn(c, d, a) * _turn(c, d, b) < 0).any():
            raise ValueError(_CROSSES.format(f" on the edge from ({a[0]:g}, {a[1]:g})"))


def _blocks_ear(ear: _Points, others: _Points) -> bool:
    near = others[((others >= ear.min(axis=0)) & (others <= ear.max(axis=0))).all(axis=1)]
    near = near[(near[:, None] != ear).any(axis=2).all(axis=1)]
    return bool((_turn(ear, ear[[1, 2, 0]], near[:, None]) >= 0).all(axis=1).any())


def triangulate(corners: NDArray[Any]) -> tuple[_Points, NDArray[np.intp]]:
    """The corners, and counter-clockwise triangles that cover the polygon once."""
    if len(corners) > MAX_CORNERS:
        raise ValueError(
            f"a polygon has at most {MAX_CORNERS:,} points, not {len(corners):,}; "
            "stencillab.recipes.fill_path fills longer paths"
        )
    points = check.finite_floats("points", corners).astype(np.float64)
    _refuse_crossings(points)
    ring = list(range(len(points)))
    if _turn(points[0], points, np.roll(points, -1, axis=0)).sum() < 0:
        ring.reverse()

    # Only a corner that is not convex can be the first to poke into an ear.
    ordered = points[ring]
    may_block = np.zeros(len(points), np.bool_)
    may_block[ring] = _turn(np.roll(ordered, 1, axis=0), ordered, np.roll(ordered, -1, axis=0)) <= 0
    blockers = points[may_block]

    triangles, at, misses = [], 0, 0
    while len(ring) >= 3:
        at %= len(ring)
        ear = [ring[at - 1], ring[at], ring[(at + 1) % len(ring)]]
        turn = _turn(*points[ear])
        if turn == 0 or (turn > 0 and not _blocks_ear(points[ear], blockers)):
            if turn > 0:
                triangles.append(ear)
            if may_block[ring[at]]:
                may_block[ring[at]] = False
                blockers = points[may_block]
            del ring[at]
            at, misses = at - 1, 0
        elif (misses := misses + 1) > len(ring):
            raise ValueError(_CROSSES.format(" at one of its corners"))
        else:
            at += 1
    return points, np.array(triangles, np.intp).reshape(-1, 3)
