"""Models around the origin, with y up, normals and UVs. The solids are closed and face outwards."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from stencillab import _arguments as check
from stencillab._geometry.mesh import Mesh

_MOST_SEGMENTS = 4096
_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)], float)
_SQUARE_UVS = np.array([(0, 1), (1, 1), (1, 0), (0, 0)], float)
_SQUARE_INDICES = np.array([0, 1, 2, 0, 2, 3])


def quad(width: float = 2.0, height: float = 2.0, *, z: float = 0.0) -> Mesh:
    """A rectangle that faces +z. With the default size and no transform it fills the screen."""
    half = np.array([check.positive("width", width), check.positive("height", height)]) / 2
    positions = np.hstack([_SQUARE * half, np.full((4, 1), check.number("z", z))])
    return Mesh(positions, _SQUARE_INDICES, normals=[(0, 0, 1)] * 4, uvs=_SQUARE_UVS)


def box(width: float = 1.0, height: float = 1.0, depth: float = 1.0) -> Mesh:
    """A box with these lengths along x, y and z."""
    sizes = {"width": width, "height": height, "depth": depth}
    half = np.array([check.positive(name, size) for name, size in sizes.items()]) / 2
    normals = np.vstack([np.eye(3), -np.eye(3)])
    ups = np.array([(0, 1, 0), (0, 0, -1), (0, 1, 0), (0, 1, 0), (0, 0, 1), (0, 1, 0)])
    corners = normals[:, None] + _SQUARE @ np.stack([np.cross(ups, normals), ups], axis=1)
    return Mesh(
        corners.reshape(-1, 3) * half,
        (4 * np.arange(6)[:, None] + _SQUARE_INDICES).ravel(),
        normals=np.repeat(normals, 4, axis=0),
        uvs=np.tile(_SQUARE_UVS, (6, 1)),
    )


def _full_turn(name: str, steps: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Cosines and sines. The last repeat the first exactly, so that a seam has no crack."""
    steps = check.integer(name, steps, 3, _MOST_SEGMENTS)
    angles = np.arange(steps + 1) % steps * (2 * np.pi / steps)
    return np.cos(angles), np.sin(angles)


def _revolve(
    name: str, steps: int, profile: NDArray[np.float64], normals: NDArray[np.float64]
) -> Mesh:
    """Turns a profile of (distance from the y axis, y), listed downwards on its outer side."""
    cos, sin = (values[:, None] for values in _full_turn(name, steps))

    def swept(pairs: NDArray[np.float64]) -> NDArray[np.float64]:
        out, y = pairs.T
        points = np.stack(np.broadcast_arrays(out * sin, y, out * cos), axis=-1).reshape(-1, 3)
        return np.where(points == 0, 0.0, points)  # no -0, so that equal points have equal bytes

    rows = len(profile)
    cells = (np.arange(steps)[:, None] * rows + np.arange(rows - 1))[..., None, None]
    triangles = cells + np.array([(0, 1, rows + 1), (0, rows + 1, rows)])
    has_area = np.stack([profile[1:, 0], profile[:-1, 0]], axis=1) != 0  # not so at a pole
    u, v = np.meshgrid(np.linspace(0, 1, steps + 1), np.linspace(0, 1, rows), indexing="ij")
    return Mesh(
        swept(profile),
        triangles[:, has_area].reshape(-1, 3),
        normals=swept(normals),
        uvs=np.stack([u.ravel(), v.ravel()], axis=1),
    )


def sphere(radius: float = 1.0, *, segments: int = 48) -> Mesh:
    """A sphere with `segments` steps round its equator, and half as many from pole to pole."""
    segments = check.integer("segments", segments, 3, _MOST_SEGMENTS)
    angles = np.linspace(0, np.pi, max(segments // 2, 2) + 1)
    normals = np.stack([np.sin(angles), np.cos(angles)], axis=1)
    normals[-1, 0] = 0
    return _revolve("segments", segments, check.positive("radius", radius) * normals, normals)


def torus(radius: float = 1.0, tube: float = 0.4, *, rings: int = 64, sides: int = 32) -> Mesh:
    """A ring that lies flat, round the y axis. `radius` reaches the middle of its tube."""
    cos, sin = _full_turn("sides", sides)
    normals = np.stack([cos, -sin], axis=1)
    middle = np.array([check.positive("radius", radius), 0])
    return _revolve("rings", rings, middle + check.positive("tube", tube) * normals, normals)
