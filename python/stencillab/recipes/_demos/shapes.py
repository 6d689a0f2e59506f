"""The demos' built-in geometry."""

from __future__ import annotations

import itertools

import numpy as np
from numpy.typing import NDArray

from stencillab import Mesh, rotate, scale, sphere, translate
from stencillab._geometry.vectors import area_normals, unit
from stencillab.recipes._support.geometry import Floats, bounds, rim, used_points
from stencillab.recipes._support.inputs import mesh_list


def knot() -> Mesh:
    """A closed trefoil knot that faces +z and reaches to about 1."""
    steps, sides = 240, 32
    t = np.arange(steps) * (2 * np.pi / steps)
    x, y = np.sin(t) + 2 * np.sin(2 * t), 2 * np.cos(2 * t) - np.cos(t)
    path = 0.28 * np.stack([x, y, 0.9 * np.sin(3 * t)], axis=1)
    tangent = unit(np.roll(path, -1, axis=0) - np.roll(path, 1, axis=0))
    across = unit(np.cross(tangent, (0, 0, 1)))
    around = (np.arange(sides) * (2 * np.pi / sides))[:, None, None]
    normals = np.cos(around) * across + np.sin(around) * np.cross(tangent, across)
    here = np.arange(sides * steps).reshape(sides, steps)
    beside, ahead = np.roll(here, -1, axis=0), np.roll(here, -1, axis=1)
    indices = np.stack([here, beside, ahead, ahead, beside, np.roll(beside, -1, axis=1)], axis=-1)
    points = path + 0.15 * normals
    return Mesh(points.reshape(-1, 3), indices.ravel(), normals=normals.reshape(-1, 3))


def ball(radius: float, x: float = 0, y: float = 0, z: float = 0) -> Mesh:
    return sphere(radius, segments=96 if radius > 0.2 else 32).transformed(translate(x, y, z))


def posed(mesh: Mesh | None) -> Mesh:
    """The mesh or the knot, with its broad side to +z, and a radius of 1 round the origin."""
    model = knot() if mesh is None else mesh_list("mesh", mesh)[0]
    centre, radius, _ = bounds([model])
    wide, _, deep = np.ptp(used_points([model]), axis=0)
    turn = rotate(90 if deep > 1.2 * wide else 0, (0, 1, 0))
    return model.transformed(turn @ scale(1 / radius) @ translate(*-centre))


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


def _sees(corners: Floats, point: Floats) -> NDArray[np.bool_]:
    return np.asarray((area_normals(corners) * (point - corners[:, 0])).sum(axis=1) > 0)


def round_path(centre: Floats, radii: Floats | float, angles: Floats) -> Floats:
    """Pixel coordinates at these distances and angles, clockwise from straight up."""
    return centre + np.stack([radii * np.sin(angles), -radii * np.cos(angles)], axis=1)
