"""The floors, discs and rings that a recipe supplies when the user gives none."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from stencillab._geometry.join import join_meshes
from stencillab._geometry.mesh import Mesh
from stencillab._geometry.solids import box, torus
from stencillab._geometry.transforms import Matrix, rotate, scale, translate
from stencillab._pipeline.color import Color, parse_color
from stencillab.recipes._support.geometry import Floats, bounds

_SIDES = 128


def painted(mesh: Mesh, color: Color) -> Mesh:
    return mesh.replace(colors=np.tile(parse_color(color), (len(mesh.positions), 1)))


def disc() -> Mesh:
    """A disc of radius 1 that faces +z."""
    angles = np.arange(_SIDES) * (2 * np.pi / _SIDES)
    edge = np.stack([np.cos(angles), np.sin(angles), 0 * angles], axis=1)
    return Mesh(np.vstack([(0, 0, 0), edge, edge[:1]]), topology="triangle-fan")


def ring(tube: float = 0.06) -> Mesh:
    """A gilt frame for `disc`."""
    return painted(
        torus(1, tube, rings=_SIDES, sides=16).transformed(rotate(90, (1, 0, 0))), "#f2bd5a"
    )


def chequers(cells: int, light: Color, dark: Color) -> Mesh:
    """A board that faces +y and reaches from -1 to 1."""
    row, column = (index.reshape(-1, 1) for index in np.indices((cells, cells)))
    x, z = column + np.array([0, 0, 1, 1]), row + np.array([0, 1, 1, 0])
    corners = np.stack([2 * x / cells - 1, 0 * x, 2 * z / cells - 1], axis=-1).reshape(-1, 3)
    indices = 4 * np.arange(cells * cells)[:, None] + (0, 1, 2, 0, 2, 3)
    colors = np.where((row + column) % 2, parse_color(dark), parse_color(light))
    return Mesh(corners, indices.ravel(), colors=np.repeat(colors, 4, axis=0))


def underfoot(meshes: Sequence[Mesh], reach: float) -> Matrix:
    """Moves the origin to just under the meshes, and makes 1 be `reach` times their radius."""
    centre, radius, bottom = bounds(meshes)
    return translate(centre[0], bottom - radius / 200, centre[2]) @ scale(reach * radius)


def plinth(meshes: Sequence[Mesh], reach: float = 1.4) -> Mesh:
    """A chequered slab for the meshes to stand on."""
    slab = box(2, 0.08, 2).transformed(translate(0, -0.04, 0))
    is_top = (slab.positions[slab.indices, 1] > -0.04).all(axis=1)
    sides = painted(slab.replace(indices=slab.indices[~is_top]), "#7783a6")
    return join_meshes([chequers(8, "#e9e6e4", "#cfd2de"), sides]).transformed(
        underfoot(meshes, reach)
    )


def meadow(meshes: Sequence[Mesh]) -> Mesh:
    """A wide ground under the meshes, which fades out before the far plane can cut it."""
    board = chequers(40, "#8fd97c", "#6cc372")
    colors = np.array(board.colors)
    colors[:, 3] = np.clip(2 - 2.05 * np.linalg.norm(board.positions, axis=1), 0, 1)
    return board.replace(colors=colors).transformed(underfoot(meshes, 10))


def facing(normal: Floats) -> Matrix:
    """Turns +z to a unit normal."""
    across = np.cross((0, 1, 0) if abs(normal[1]) < 0.9 else (0, 0, -1), normal)
    across /= np.linalg.norm(across)
    matrix = np.eye(4)
    matrix[:3, :3] = np.column_stack([across, np.cross(normal, across), normal])
    return matrix
