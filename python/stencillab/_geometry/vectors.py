"""Arithmetic on directions, shared by meshes, their readers and the recipes."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def unit(vectors: Floats) -> Floats:
    """Each vector at length 1. Zero stays zero."""
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.asarray(vectors / np.where(lengths > 0, lengths, 1))


def area_normals(corners: Floats) -> Floats:
    """The normals of (M, 3, 3) triangles, each as long as twice the area."""
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def normal_matrix(linear: Floats) -> Floats:
    """Turns normals as the inverse transpose of a 3x3 matrix does, and always exists."""
    cofactors = np.cross(linear[[1, 2, 0]], linear[[2, 0, 1]])
    return -cofactors if np.linalg.det(linear) < 0 else cofactors
