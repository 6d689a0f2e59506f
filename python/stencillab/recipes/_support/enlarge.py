"""The enlarged copy that an outline draws."""

from __future__ import annotations

import numpy as np

from stencillab._geometry.mesh import Mesh, points_3d
from stencillab._geometry.vectors import area_normals, unit
from stencillab.recipes._support.geometry import best_plane, bounds, is_inside_out, rim, welded

_LONGEST_MITRE = 1.8  # a little over a box's corner; a spike's would run far out


def scaled(mesh: Mesh, distance: float) -> Mesh:
    """The mesh scaled about its centre, so that its farthest point moves by `distance`."""
    centre, radius, _ = bounds([mesh])
    points = centre + (points_3d(mesh) - centre) * (1 + distance / radius)
    return Mesh(points, mesh.indices, space=mesh.space)


def inflated(mesh: Mesh, distance: float) -> Mesh:
    """The mesh with each face, and each open edge, moved outwards by `distance`."""
    points, triangles = welded(mesh)
    corners = points[triangles]
    normals = unit(area_normals(corners))
    sides = np.roll(corners, -1, axis=1) - corners
    along = unit(sides)

    # Each vertex is pushed by the faces round it, in proportion to their angles there.
    angles = np.arccos(np.clip(-(along * np.roll(along, 1, axis=1)).sum(axis=2), -1, 1))
    is_flat = best_plane(corners.reshape(-1, 3))[1]
    weights = angles * np.linalg.norm(normals, axis=1, keepdims=True) * (not is_flat)
    outward = np.repeat(-normals if is_inside_out(corners) else normals, 3, axis=0)
    pushed = [(triangles.ravel(), outward, weights.ravel())]

    keys = np.array([len(points), 1])
    edges = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2)
    is_open = np.isin(edges @ keys, rim(triangles) @ keys)
    sideways = np.cross(along, normals[:, None])[is_open]
    pushed += [(ends, sideways, np.full(len(ends), np.pi / 2)) for ends in edges[is_open].T]

    vertex, push, weight = (np.concatenate(parts) for parts in zip(*pushed, strict=True))
    total = np.zeros_like(points)
    np.add.at(total, vertex, weight[:, None] * push)
    # The more the pushes disagree, the shorter their mean, and the farther the vertex must go.
    mean = np.linalg.norm(total, axis=1) / np.maximum(
        np.bincount(vertex, weight, len(points)), 1e-9
    )
    mitre = 1 / np.maximum(mean, 1 / _LONGEST_MITRE)
    return Mesh(points + unit(total) * (distance * mitre)[:, None], triangles, space=mesh.space)
