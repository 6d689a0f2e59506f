"""The arguments that all recipes share, and their defaults."""

from __future__ import annotations

import itertools
import numbers
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from stencillab import _arguments as check
from stencillab._geometry.mesh import Mesh
from stencillab._pipeline.color import WHITE, Color, Rgba, parse_color
from stencillab._pipeline.lighting import Phong

Meshes = Mesh | Iterable[Mesh]
Colors = Color | Sequence[Color] | None

SIDE = 512
BACKGROUND = "#151a28"
PALETTE = ("#ff7f5c", "#3fc9c0", "#ffcb57", "#9d8cff", "#5aa9ff", "#f57fb8")
# A warm light with cool shade shows shape. Two sides, because loaded meshes are often open.
STUDIO = Phong(
    ambient=(0.47, 0.42, 0.56),
    diffuse=(0.6, 0.63, 0.48),
    specular=0.35,
    shininess=48,
    two_sided=True,
)
_SUN = (-0.55, 1.0, 0.6)


def mesh_list(name: str, value: object, *, may_be_empty: bool = False) -> list[Mesh]:
    listed: list[Any] = [value]
    if isinstance(value, Iterable) and not isinstance(value, str) and not hasattr(value, "shape"):
        listed = list(value)
    for mesh in listed:
        if not isinstance(mesh, Mesh):
            raise TypeError(
                f"{name} must be a Mesh or a list of them, but has {check.shown(mesh)}; "
                "use load_mesh(path) for a file, or Mesh(positions, indices) for arrays"
            )
    if not may_be_empty and not any(len(mesh.indices) for mesh in listed):
        raise ValueError(f"{name} is empty; give a mesh with something in it")
    return listed


def model_list(name: str, value: object, *, may_be_empty: bool = False) -> list[Mesh]:
    """As `mesh_list`, for a technique that needs triangles in three dimensions."""
    listed = mesh_list(name, value, may_be_empty=may_be_empty)
    for mesh in listed:
        if mesh.space == "pixel" or mesh.topology != "triangle-list":
            raise ValueError(
                f"{name} must be triangles in three dimensions, such as box(), quad() or a loaded "
                f"mesh, not {mesh!r}"
            )
    return listed


def color_list(color: Any, meshes: Sequence[Mesh]) -> list[Rgba]:
    """A colour for each mesh. By default, one that has vertex colours keeps them."""
    if color is None:
        return [
            parse_color(hue) if mesh.colors is None else WHITE
            for mesh, hue in zip(meshes, itertools.cycle(PALETTE))
        ]
    if isinstance(color, str) or not np.iterable(color):
        return [parse_color(color)] * len(meshes)
    listed = list(color)
    if any(isinstance(channel, numbers.Real) for channel in listed):
        return [parse_color(listed)] * len(meshes)
    if len(listed) != len(meshes):
        raise ValueError(
            f"color lists {len(listed)} colours, but the number of meshes is {len(meshes)}; "
            "give one colour, or one for each mesh"
        )
    return [parse_color(each) for each in listed]


def anchored(lighting: Phong) -> Phong:
    """A light that stands in the world. One that follows the viewer becomes a sun."""
    check.instance("lighting", lighting, Phong)
    if lighting.direction is None and lighting.position is None:
        return lighting.replace(direction=_SUN)
    return lighting
