"""Convex solids."""

from __future__ import annotations

import numpy as np

from stencillab._geometry.mesh import Mesh, points_3d
from stencillab._geometry.vectors import area_normals
from stencillab.recipes._support.geometry import bounds, is_inside_out, used_points

_SAMPLES = 1500  # of faces and of points, so that a large mesh is checked as quickly as a small one


def is_convex(mesh: Mesh) -> bool:
    """Whether the mesh is closed, and has no point clearly in front of one of its faces."""
    if not len(mesh.indices):
        return False
    centre, radius, _ = bounds([mesh])
    corners = (points_3d(mesh)[mesh.indices] - centre) / radius
    normals = area_normals(corners) * (-1 if is_inside_out(corners) else 1)
    areas = np.linalg.norm(normals, axis=1)
    if np.linalg.norm(normals.sum(axis=0)) >= 1e-4 * areas.sum():
        return False
    points = (used_points([mesh]) - centre) / radius
    faces, chosen = (
        np.linspace(0, len(rows) - 1, min(len(rows), _SAMPLES), dtype=int)
        for rows in (corners, points)
    )
    normals, corners = normals[faces], corners[faces]
    heights = (normals @ points[chosen].T).max(axis=1) - (normals * corners[:, 0]).sum(axis=1)
    # Rounding a corner to float32 tilts a small face most, and more so far from the origin.
    rounding = 1e-6 * (1 + abs(centre).max() / radius) * np.ptp(corners, axis=1).max(axis=1)
    return bool((heights <= 2e-3 * areas[faces] + rounding).all())


def facing_outwards(mesh: Mesh) -> Mesh:
    if is_inside_out(points_3d(mesh)[mesh.indices]):
        return mesh.replace(indices=mesh.indices[:, ::-1], normals=None)
    return mesh
