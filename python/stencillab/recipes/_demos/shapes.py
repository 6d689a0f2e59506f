"""The demos' built-in geometry."""

from __future__ import annotations

import itertools

import numpy as np

from stencillab import Mesh, scale, sphere, translate
from stencillab.recipes._support.geometry import (
    Floats,
    area_normals,
    bounds,
    placed,
    rim,
    unit,
    used_points,
)


def knot(turns: int = 2, lobes: int = 3, tube: float = 0.2, steps: int = 240) -> Mesh:
    """A closed torus knot that faces +z and reaches to about 1."""
    sides = 32
    angle = np.arange(steps) * (2 * np.pi / steps)
    radial = np.stack([np.sin(turns * angle), np.cos(turns * angle), 0 * angle], axis=1)
    swing = np.cos(lobes * angle)[:, None] * radial + np.sin(lobes * angle)[:, None] * (0, 0, 1)
    path = 0.56 * radial + 0.27 * swing
    tangent = unit(np.roll(path, -1, axis=0) - np.roll(path, 1, axis=0))
    across = unit(np.cross(tangent, swing))
    around = (np.arange(sides) * (2 * np.pi / sides))[:, None, None]
    normals = np.cos(around) * across + np.sin(around) * np.cross(tangent, across)
    here = np.arange(sides * steps).reshape(sides, steps)
    beside, ahead = np.roll(here, -1, axis=0), np.roll(here, -1, axis=1)
    indices = np.stack([here, beside, ahead, ahead, beside, np.roll(beside, -1, axis=1)], axis=-1)
    points = path + tube * normals
    return Mesh(points.reshape(-1, 3), indices.ravel(), normals=normals.reshape(-1, 3))


def ball(radius: float, x: float = 0, y: float = 0, z: float = 0) -> Mesh:
    return placed(sphere(radius, segments=96), translate(x, y, z))


def at_unit_size(mesh: Mesh) -> Mesh:
    """The mesh round the origin, with a radius of 1."""
    centre, radius, _ = bounds([mesh])
    return placed(mesh, scale(1 / radius) @ translate(*-centre))


def hull(mesh: Mesh) -> Mesh:
    """A convex solid that fits closely round a mesh of unit size."""
    directions = unit(np.random.default_rng(0).normal(size=(200, 3)))
    every = used_points([mesh])
    # The small step outwards gives even a flat mesh a volume, with no four points in a plane.
    points = np.array([every[np.argmax(every @ way)] + 0.03 * way for way in directions])
    faces = np.array(list(itertools.combinations(range(4), 3)))
    is_inward = _sees(points[faces], points[:4].mean(axis=0))
    faces[is_inward] = faces[is_inward, ::-1]
    for index, point in enumerate(points[4:], 4):
        is_seen = _sees(points[faces], point)
        faces = np.vstack([faces[~is_seen], np.insert(rim(faces[is_seen]), 2, index, axis=1)])
    return Mesh(points, faces)


def _sees(corners: Floats, point: Floats) -> np.typing.NDArray[np.bool_]:
    return np.asarray((area_normals(corners) * (point - corners[:, 0])).sum(axis=1) > 0)


def round_path(centre: Floats, radii: Floats | float, angles: Floats) -> Floats:
    """Pixel coordinates at these distances and angles, clockwise from straight up."""
    return centre + np.stack([radii * np.sin(angles), -radii * np.cos(angles)], axis=1)
