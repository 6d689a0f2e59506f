"""Outline: mark the object, then draw a larger copy wherever there is no mark."""

from __future__ import annotations

from numpy.typing import ArrayLike

from stencillab import Phong, Scene, State, Stencil
from stencillab import _arguments as check
from stencillab._pipeline.color import Color, parse_color
from stencillab.recipes._support.camera import pixel_size
from stencillab.recipes._support.enlarge import inflated, scaled
from stencillab.recipes._support.geometry import bounds
from stencillab.recipes._support.inputs import BACKGROUND, SIDE, STUDIO, Colors, Meshes, mesh_list
from stencillab.recipes._support.stage import SOLID, Stage

MARK = SOLID.replace(stencil=Stencil(pass_op="replace", ref=1))
# With the depth test off, the outline shows through whatever stands in front of it.
AROUND = State(stencil=Stencil(compare="not-equal", ref=1, write_mask=0))

_ENLARGE = {"normals": inflated, "scale": scaled}


def outline(
    meshes: Meshes,
    *,
    thickness: float = 6.0,
    enlarge: str = "normals",
    outline_color: Color = "#fff3c4",
    color: Colors = None,
    width: int = SIDE,
    height: int = SIDE,
    samples: int = 1,
    camera: ArrayLike | None = None,
    lighting: Phong = STUDIO,
    background: Color = BACKGROUND,
) -> Scene:
    """Draws the meshes with one flat outline round them all, about `thickness` pixels wide.

    `enlarge="normals"` moves each face outwards, which also lines holes and hollows. "scale" grows
    the mesh about its centre, as most tutorials do, and suits only a round, convex shape.
    """
    objects = mesh_list("meshes", meshes)
    thickness = check.positive("thickness", thickness)
    grow = _ENLARGE[check.choice("enlarge", enlarge, _ENLARGE)]
    stage = Stage(objects, width, height, samples, camera, background, lighting)

    copies = []
    for mesh in (each for each in objects if len(each.indices)):
        if mesh.topology != "triangle-list":
            raise ValueError(f"only triangles can be outlined, not {mesh!r}")
        is_2d = mesh.space == "pixel"
        pixel = 1 if is_2d else pixel_size(stage.camera, bounds([mesh]).centre, height)
        copies.append(grow(mesh, thickness * pixel))

    stage.draw_lit("object", objects, MARK, color)
    stage.draw("outline", copies, AROUND, color=parse_color(outline_color, "outline_color"))
    return stage.scene
