"""Cameras: framing meshes, and reading a matrix that the user gave."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from stencillab import _arguments as check
from stencillab._geometry.mesh import Mesh
from stencillab._geometry.transforms import Matrix, fit_camera, scale, translate
from stencillab.recipes._support.geometry import Floats, used_points


def given_camera(camera: ArrayLike) -> Matrix:
    matrix = check.numeric_array("camera", camera)
    if matrix.shape != (4, 4):
        raise ValueError(
            f"camera must be a 4x4 matrix, such as perspective(...) @ look_at(...), "
            f"not shape {matrix.shape}"
        )
    check.finite_floats("camera", matrix)
    if np.linalg.det(matrix) == 0:
        raise ValueError("camera flattens the world, so it has no depth; use a projection matrix")
    return matrix.astype(np.float64)


def whole_view(meshes: Sequence[Mesh], aspect: float) -> Matrix:
    """A view that still holds the meshes when they are turned."""
    return fit_camera(meshes, aspect, margin=0.12)


def close_view(
    meshes: Sequence[Mesh],
    width: int,
    height: int,
    *,
    azimuth: float = 30.0,
    elevation: float = 25.0,
    fill: float = 0.88,
) -> Matrix:
    """A view zoomed in until the meshes span `fill` of the picture."""
    aspect = check.side("width", width) / check.side("height", height)
    camera = fit_camera(meshes, aspect, azimuth=azimuth, elevation=elevation)
    seen = projected(used_points(meshes), camera)
    low, high = seen.min(axis=0), seen.max(axis=0)
    zoom = 2 * fill / ((high - low).max() or 2)
    return scale(zoom, zoom) @ translate(*-(low + high) / 2) @ camera


def projected(points: Floats, camera: Matrix) -> Floats:
    """Where points appear, from -1 to 1 with y up."""
    clip = points @ camera[:, :3].T + camera[:, 3]
    return np.asarray(clip[:, :2] / clip[:, 3:])


def eye(camera: Matrix) -> Floats:
    """The viewer as a homogeneous point. Under a parallel projection it is a direction."""
    point = np.linalg.solve(camera, (0, 0, -1, 0))
    return np.asarray(point if point[3] >= 0 else -point, np.float64)


def pixel_size(camera: Matrix, point: Floats, height: int) -> float:
    """The length that spans one pixel at a point."""
    w = camera[3, :3] @ point + camera[3, 3]
    return float(2 * abs(w) / (height * np.linalg.norm(camera[1, :3])))
