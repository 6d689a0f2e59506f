"""4x4 matrices for column vectors: in `a @ b`, `b` acts first. Angles are in degrees."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stencillab import _arguments as check
from stencillab._geometry.mesh import Mesh, points_3d

Matrix = NDArray[np.float64]


def _unit(vector: NDArray[np.float64], complaint: str) -> NDArray[np.float64]:
    length = np.linalg.norm(vector)
    if length == 0:
        raise ValueError(complaint)
    return vector / length


def translate(x: float, y: float, z: float = 0.0) -> Matrix:
    """Moves by (x, y, z)."""
    matrix = np.eye(4)
    matrix[:3, 3] = check.number("x", x), check.number("y", y), check.number("z", z)
    return matrix


def scale(x: float, y: float | None = None, z: float | None = None) -> Matrix:
    """Scales all three axes by one factor, x and y by two, or each by its own."""
    if y is None and z is not None:
        raise TypeError("scale() was given z without y; give one, two or three factors")
    factors = (x, x, x) if y is None else (x, y, 1.0 if z is None else z)
    return np.diag([*map(check.number, "xyz", factors), 1.0])


def rotate(degrees: float, axis: ArrayLike = (0, 0, 1)) -> Matrix:
    """Turns counter-clockwise, as seen from the tip of `axis` (so clockwise in pixel space)."""
    angle = math.radians(check.number("degrees", degrees))
    unit = _unit(check.vector("axis", axis, 3), "axis is (0, 0, 0); give a direction")
    cross = np.cross(np.eye(3), unit)
    matrix = np.eye(4)
    matrix[:3, :3] += math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross
    return matrix


def look_at(eye: ArrayLike, target: ArrayLike = (0, 0, 0), up: ArrayLike = (0, 1, 0)) -> Matrix:
    """The view from `eye`. Afterwards the camera is at the origin and looks along -z."""
    origin = check.vector("eye", eye, 3)
    back = _unit(origin - check.vector("target", target, 3), "eye is at target; move one of them")
    right = _unit(
        np.cross(check.vector("up", up, 3), back),
        "up lies along the line of sight; choose another, such as up=(0, 0, -1)",
    )
    matrix = np.eye(4)
    matrix[:3, :3] = right, np.cross(back, right), back
    matrix[:3, 3] = -matrix[:3, :3] @ origin
    return matrix


def perspective(fov_y: float, aspect: float, near: float, far: float) -> Matrix:
    """A projection with depth 0 at `near` and 1 at `far`, which may be infinite."""
    if not 0 < check.number("fov_y", fov_y) < 180:
        raise ValueError(f"fov_y must be between 0 and 180 degrees, not {fov_y}")
    near = check.positive("near", near)
    if check.number("far", far, 0, math.inf) <= near:
        raise ValueError(f"far ({far}) must be beyond near ({near})")
    focal = 1 / math.tan(math.radians(fov_y) / 2)
    depth = 1 / (near / far - 1)
    matrix = np.diag([focal / check.positive("aspect", aspect), focal, depth, 0])
    matrix[2, 3], matrix[3, 2] = near * depth, -1
    return matrix


def orthographic(
    left: float, right: float, bottom: float, top: float, near: float, far: float
) -> Matrix:
    """A parallel projection with depth 0 at z = -near and 1 at z = -far."""

    def span(low_name: str, low: float, high_name: str, high: float) -> float:
        length = check.number(high_name, high) - check.number(low_name, low)
        if length == 0:
            raise ValueError(f"{low_name} and {high_name} are both {low}; they must differ")
        return length

    width, height = span("left", left, "right", right), span("bottom", bottom, "top", top)
    sizes = scale(2 / width, 2 / height, -1 / span("near", near, "far", far))
    return sizes @ translate(-(left + right) / 2, -(bottom + top) / 2, near)


def fit_camera(
    meshes: Mesh | Iterable[Mesh],
    aspect: float = 1.0,
    *,
    azimuth: float = 30.0,
    elevation: float = 25.0,
    fov_y: float = 35.0,
    margin: float = 0.1,
) -> Matrix:
    """A perspective transform that shows the whole of the meshes, from whichever side.

    The camera is `azimuth` degrees round the y axis from +z, and `elevation` degrees up.
    """
    listed = meshes if isinstance(meshes, Iterable) else [meshes]
    used = [
        points_3d(check.instance("meshes", mesh, Mesh))[mesh.indices.ravel()] for mesh in listed
    ]
    if not any(map(len, used)):
        raise ValueError("there is nothing to frame: the meshes are empty")
    points = np.vstack(used)
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    radius = float(np.linalg.norm(points - centre, axis=1).max()) or 1.0
    radius *= 1 + check.number("margin", margin, 0, 100)

    widest = perspective(fov_y, aspect, 1, 2).diagonal()[:2].max()
    distance = radius * math.hypot(1, widest)
    # The depth range leaves room round the meshes, for a ground, a mirror or a shadow.
    projection = perspective(fov_y, aspect, (distance - radius) / 4, distance + 10 * radius)
    turn = rotate(check.number("elevation", elevation), (1, 0, 0))
    turn = turn @ rotate(-check.number("azimuth", azimuth), (0, 1, 0))
    return projection @ translate(0, 0, -distance) @ turn @ translate(*-centre)
