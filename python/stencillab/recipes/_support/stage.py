"""A cleared scene with its camera and light, so that a recipe need only say what it draws."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from stencillab import _arguments as check
from stencillab._geometry.mesh import Mesh
from stencillab._geometry.shapes import rect
from stencillab._pipeline.color import Color, parse_color
from stencillab._pipeline.lighting import Phong
from stencillab._pipeline.state import State
from stencillab._render.scene import Scene
from stencillab.recipes._support.camera import given_camera, whole_view
from stencillab.recipes._support.inputs import STUDIO, Colors, color_list

SOLID = State(depth_compare="less-equal", depth_write=True)


class Stage:
    def __init__(
        self,
        meshes: Sequence[Mesh],
        width: int,
        height: int,
        samples: int,
        camera: ArrayLike | None,
        background: Color,
        lighting: Phong = STUDIO,
        *,
        depth: float = 1.0,
    ) -> None:
        self.scene = Scene(width, height, samples=samples)
        self.scene.clear(parse_color(background, "background"), depth, 0, label="clear")
        self.lighting = check.instance("lighting", lighting, Phong)
        models = [mesh for mesh in meshes if mesh.space != "pixel" and len(mesh.indices)]
        if camera is not None:
            self.camera = given_camera(camera)
        else:
            self.camera = whole_view(models, width / height) if models else np.eye(4)

    def draw(self, label: str, meshes: Mesh | Sequence[Mesh], state: State, **how: Any) -> None:
        """Draws through the camera, unlit."""
        for name, mesh in _numbered(label, meshes):
            transform = None if mesh.space == "pixel" else self.camera
            self.scene.draw(mesh, state, transform=transform, label=name, **how)

    def draw_lit(
        self, label: str, meshes: Sequence[Mesh], state: State, color: Colors, **how: Any
    ) -> None:
        """Draws each mesh in its own colour. Only a surface in three dimensions takes the light."""
        lighting = how.pop("lighting", self.lighting)
        colors = color_list(color, meshes)
        for (name, mesh), own in zip(_numbered(label, meshes), colors, strict=True):
            is_lit = mesh.space != "pixel" and mesh.topology == "triangle-list"
            self.draw(name, mesh, state, color=own, lighting=lighting if is_lit else None, **how)

    def screen(self, z: float = 0.0) -> Mesh:
        """A rectangle over every pixel."""
        return rect(0, 0, self.scene.width, self.scene.height, z=z)


def _numbered(label: str, meshes: Mesh | Sequence[Mesh]) -> list[tuple[str, Mesh]]:
    listed = [meshes] if isinstance(meshes, Mesh) else meshes
    if len(listed) == 1:
        return [(label, listed[0])]
    return [(f"{label} {number}", mesh) for number, mesh in enumerate(listed, 1)]
