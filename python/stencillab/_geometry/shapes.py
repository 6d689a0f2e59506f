"""Flat shapes in pixel coordinates. All are front-facing, and have UVs across their bounds."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stencillab import _arguments as check
from stencillab._geometry.mesh import Mesh
from stencillab._geometry.triangulate import triangulate

_QUAD = np.array([(0, 1, 2), (0, 2, 3)])


def _shape(points: NDArray[np.float64], indices: ArrayLike, z: float) -> Mesh:
    depth = np.full((len(points), 1), check.number("z", z))
    extent = np.ptp(points, axis=0)
    uvs = (points - points.min(axis=0)) / np.where(extent > 0, extent, 1)
    return Mesh(np.hstack([points, depth]), indices, space="pixel", uvs=uvs)


def rect(x: float, y: float, width: float, height: float, *, z: float = 0.0) -> Mesh:
    """A rectangle whose top left corner is (x, y)."""
    left, top = check.number("x", x), check.number("y", y)
    right, bottom = left + check.number("width", width, 0), top + check.number("height", height, 0)
    return _shape(np.array([(left, top), (left, bottom), (right, bottom), (right, top)]), _QUAD, z)


def circle(x: float, y: float, radius: float, *, z: float = 0.0) -> Mesh:
    """A disc around (x, y). Up to a radius of 30,000 its rim is true to 1/100 pixel."""
    centre = np.array([check.number("x", x), check.number("y", y)])
    radius = check.number("radius", radius, 0)
    wanted = math.pi * math.sqrt(50 * radius)
    sides = 2 ** min(math.ceil(math.log2(max(wanted, 16))), 12)
    angles = np.arange(sides) * (-2 * math.pi / sides)
    rim = centre + radius * np.stack([np.cos(angles), np.sin(angles)], axis=1)
    # Halving the rim again and again gives far fewer long, thin triangles than a fan would.
    levels = [
        (np.arange(0, sides, 2 * step)[:, None] + (0, step, 2 * step)) % sides
        for step in (2**level for level in range(sides.bit_length() - 2))
    ]
    return _shape(rim, np.vstack(levels), z)


def polygon(points: ArrayLike, *, z: float = 0.0) -> Mesh:
    """A convex or concave polygon, given either way round. Its outline may not cross itself."""
    corners = check.numeric_array("points", points)
    if corners.ndim != 2 or corners.shape[1] != 2 or len(corners) < 3:
        raise ValueError(f"points must be three or more (x, y) pairs, not shape {corners.shape}")
    return _shape(*triangulate(corners), z)


def coverage_mesh(covered: NDArray[np.bool_]) -> Mesh:
    """Covers each true pixel once, at depth 0, with a rectangle for each run along a row."""
    height, width = covered.shape
    rows, columns = np.nonzero(np.diff(covered, axis=1, prepend=False, append=False))
    top, left, right = rows[::2], columns[::2], columns[1::2]
    corners = np.stack([left, top, left, top + 1, right, top + 1, right, top], axis=1).reshape(
        -1, 2
    )
    indices = 4 * np.arange(len(top))[:, None] + _QUAD.ravel()
    return Mesh(corners, indices.ravel(), space="pixel", uvs=corners / (width, height))
