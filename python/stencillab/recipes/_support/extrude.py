"""Silhouette extrusion: the solid that a mesh's shadow fills."""

from __future__ import annotations

import numpy as np

from stencillab._geometry.mesh import Mesh
from stencillab._geometry.vectors import area_normals
from stencillab._pipeline.lighting import Phong
from stencillab.recipes._support.geometry import Indices, rim, welded


def shadows_of(mesh: Mesh, lighting: Phong, *, caps: bool) -> tuple[Mesh, Mesh]:
    """The volume behind the faces that look at the light, and that behind those that look away.

    A closed mesh needs only the first, so its second is empty. The second is inside out: turning
    its cap round would change how its depths round, and speckle the surface with shadow.
    """
    points, triangles = welded(mesh)
    if lighting.position is None:
        away = np.broadcast_to(-np.array(lighting.direction), points.shape)
    else:
        away = points - lighting.position
    far = len(points)  # vertex i + far is vertex i at infinity, where w is 0
    positions = np.vstack([np.insert(points, 3, 1, axis=1), np.insert(away, 3, 0, axis=1)])

    def extruded(faces: Indices) -> Mesh:
        start, end = rim(faces).T  # the silhouette, as the light sees it
        sides = np.stack([end, start, start + far, end, start + far, end + far], axis=1)
        lids = [faces, faces[:, ::-1] + far] if caps else []
        return Mesh(positions, np.vstack([sides.reshape(-1, 3), *lids]))

    is_lit = (area_normals(points[triangles]) * away[triangles[:, 0]]).sum(axis=1) < 0
    is_open = len(rim(triangles)) > 0
    return extruded(triangles[is_lit]), extruded(triangles[~is_lit & is_open])
