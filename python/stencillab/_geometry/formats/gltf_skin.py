"""A skinned glTF primitive, in the pose that its joints have at rest."""

from __future__ import annotations

import numpy as np

from stencillab._geometry.formats.common import Array


def _blended(part: dict[str, Array], joints: Array) -> Array:
    """A 3x4 matrix for each vertex. One that no joint moves stays where it is."""
    count = len(part["positions"])
    matrices, total = np.zeros((count, 3, 4)), np.zeros(count)
    for name in [name for name in part if name.startswith("JOINTS_")]:
        all_weights = part[name.replace("JOINTS", "WEIGHTS")].astype(np.float64)
        for numbers, weights in zip(part[name].T, all_weights.T, strict=True):
            used = np.where(weights != 0, numbers, 0).astype(np.intp)
            matrices += weights[:, None, None] * joints[used, :3]
            total += weights
    matrices[total == 0], total[total == 0] = np.eye(3, 4), 1
    # Weights add up to 1 only to within their rounding, which would show far from the origin.
    return np.asarray(matrices / total[:, None, None])


def posed(part: dict[str, Array], joints: Array) -> dict[str, Array]:
    matrices = _blended(part, joints)
    linear, triangles = matrices[..., :3], part["triangles"]
    cofactors = np.cross(linear[:, [1, 2, 0]], linear[:, [2, 0, 1]])
    is_mirrored = (cofactors[:, 0] * linear[:, 0]).sum(axis=1) < 0
    moved = {
        "positions": np.einsum("nij,nj->ni", linear, part["positions"]) + matrices[..., 3],
        "triangles": np.where(is_mirrored[triangles[:, :1]], triangles[:, [0, 2, 1]], triangles),
    }
    if "normals" in part:
        normals = np.einsum("nij,nj->ni", cofactors, part["normals"])
        moved["normals"] = np.where(is_mirrored[:, None], -normals, normals)
    return part | moved
