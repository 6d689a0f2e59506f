"""Measuring and moving meshes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stencillab._geometry.mesh import Mesh, points_3d
from stencillab._geometry.vectors import area_normals

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


class Bounds(NamedTuple):
    """A sphere round some meshes, and the height of their lowest point."""

    centre: Floats
    radius: float
    bottom: float


def used_points(meshes: Sequence[Mesh]) -> Floats:
    """The positions that some primitive refers to."""
    return np.vstack(
        [
            points_3d(mesh)[np.bincount(mesh.indices.ravel(), minlength=len(mesh.positions)) > 0]
            for mesh in meshes
        ]
    )


def bounds(meshes: Sequence[Mesh]) -> Bounds:
    points = used_points(meshes)
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    radius = float(np.linalg.norm(points - centre, axis=1).max())
    return Bounds(centre, radius or 1.0, float(points[:, 1].min()))


def is_inside_out(corners: Floats) -> bool:
    """Whether the triangles face the volume that they enclose."""
    return bool(np.vdot(area_normals(corners), corners[:, 0] - corners.mean(axis=(0, 1))) < 0)


def welded(mesh: Mesh) -> tuple[Floats, Indices]:
    """Points and triangles with one vertex for each position, which joins seams and STL's soup."""
    points = points_3d(mesh)
    order = np.lexsort(points.T)
    is_new = np.diff(points[order], axis=0, prepend=np.nan).any(axis=1)
    merged = np.empty(len(points), np.intp)
    merged[order] = np.cumsum(is_new) - 1
    return points[order[is_new]], merged[mesh.indices]


def rim(triangles: Indices) -> Indices:
    """The (E, 2) directed edges that no edge running the other way cancels."""
    start, end = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
    base = int(triangles.max(initial=0)) + 1
    keys, which = np.unique(
        np.minimum(start, end) * base + np.maximum(start, end), return_inverse=True
    )
    net = np.bincount(which, np.sign(end - start)).astype(np.intp)
    edges = np.stack(np.divmod(keys, base), axis=1)
    return np.repeat(np.where(net[:, None] > 0, edges, edges[:, ::-1]), abs(net), axis=0)


def best_plane(points: Floats) -> tuple[Floats, bool]:
    """The nearest plane (a, b, c, d), with a unit normal, and whether the points lie in it."""
    centre = points.mean(axis=0)
    offsets = points - centre
    normal = np.linalg.eigh(offsets.T @ offsets)[1][:, 0]
    tolerance = 1e-3 * abs(offsets).max() + 2e-7 * abs(points).max()  # the second is float32's step
    return np.append(normal, -normal @ centre), bool(abs(offsets @ normal).max() <= tolerance)
