"""A mesh from what a reader found."""

from __future__ import annotations

import numpy as np

from stencillab._geometry.formats.common import NO_TRIANGLES, Array, Surface, face_normals
from stencillab._geometry.mesh import Mesh


def _welded(corners: Array) -> tuple[Array, Array]:
    # Adding 0 makes -0 the same bytes as 0.
    corners = np.ascontiguousarray(corners, np.float32) + np.float32(0)
    _, first, indices = np.unique(corners.view("V12")[:, 0], return_index=True, return_inverse=True)
    return corners[first], indices.reshape(-1, 3)


def _unit_normals(normals: Array, positions: Array, triangles: Array) -> Array:
    """One with no direction takes that of the faces round it."""
    normals = normals.astype(np.float64)
    lost = np.asarray(~(np.isfinite(normals).all(axis=1) & normals.any(axis=1)))
    if lost.any():
        near = triangles[lost[triangles].any(axis=1)]
        around = np.zeros_like(normals)
        np.add.at(around, near, face_normals(positions, near)[:, None])
        normals[lost] = around[lost]
    return np.asarray(np.nan_to_num(normals / np.linalg.norm(normals, axis=1, keepdims=True)))


def assemble(surface: Surface) -> Mesh:
    """Exporters leave rubbish in attributes, which is no reason to refuse the shape."""
    positions, triangles, normals, uvs, colors, _ = surface
    if len(positions if triangles is None else triangles) == 0:
        raise ValueError(NO_TRIANGLES)
    if triangles is None:
        positions, triangles = _welded(positions)
    if normals is not None:
        normals = _unit_normals(normals, positions, triangles)
    if uvs is not None:
        uvs = np.nan_to_num(uvs.astype(np.float32), posinf=0, neginf=0)
    if colors is not None:
        colors = np.clip(np.nan_to_num(colors), 0, 1)
    return Mesh(positions, triangles, normals=normals, uvs=uvs, colors=colors)
