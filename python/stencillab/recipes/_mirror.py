"""Planar mirror: mark the glass, and draw the world again there, reflected in its plane."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from stencillab import Mesh, Phong, Scene, State, Stencil, rotate
from stencillab import _arguments as check
from stencillab._geometry.transforms import Matrix
from stencillab._pipeline.color import Color, parse_color
from stencillab.recipes._support.camera import close_view, eye
from stencillab.recipes._support.geometry import best_plane, used_points
from stencillab.recipes._support.inputs import (
    BACKGROUND,
    SIDE,
    STUDIO,
    Colors,
    Meshes,
    anchored,
    model_list,
)
from stencillab.recipes._support.scenery import disc, underfoot
from stencillab.recipes._support.stage import SOLID, Stage

MARK = State(stencil=Stencil(pass_op="replace", ref=1), color_mask="")
# A reflection turns counter-clockwise triangles into clockwise ones.
REFLECTED = SOLID.replace(stencil=Stencil(compare="equal", ref=1), front_face="cw")
# The glass puts its own depth over the reflection's, so it hides what really stands behind it.
GLASS = State(blend="alpha", depth_write=True)


def mirror(
    meshes: Meshes,
    *,
    glass: Mesh | None = None,
    glass_color: Color = "#9fd0ff38",
    color: Colors = None,
    width: int = SIDE,
    height: int = SIDE,
    samples: int = 1,
    camera: ArrayLike | None = None,
    lighting: Phong = STUDIO,
    background: Color = BACKGROUND,
) -> Scene:
    """Draws the meshes and their reflection in `glass`, a flat mesh of any outline.

    The default glass is a round pool under the meshes. The side towards the camera reflects, and
    `glass_color` is blended over the reflection by its alpha.
    """
    models = model_list("meshes", meshes)
    if glass is None:
        glass = disc().transformed(underfoot(models, 1.7) @ rotate(-90, (1, 0, 0)))
    panes = model_list("glass", check.instance("glass", glass, Mesh))
    plane, is_flat = best_plane(used_points(panes))
    if not is_flat:
        raise ValueError("glass must be flat, such as a quad(); its points are not in one plane")
    if camera is None:
        camera = close_view(models + panes, width, height)
    stage = Stage([], width, height, samples, camera, background, anchored(lighting))

    plane = plane if plane @ eye(stage.camera) >= 0 else -plane
    reflection = np.eye(4) - 2 * np.outer([*plane[:3], 0], plane)
    # What stands behind the glass would be reflected to the front of it, so clip that away.
    behind = REFLECTED.replace(clip_planes=[(-plane).tolist()])
    light = _reflected(stage.lighting, reflection)

    stage.draw("mark glass", glass, MARK)
    stage.draw_lit("reflection", models, behind, color, model=reflection, lighting=light)
    stage.draw("glass", glass, GLASS, color=parse_color(glass_color, "glass_color"))
    stage.draw_lit("object", models, SOLID, color)
    return stage.scene


def _reflected(light: Phong, reflection: Matrix) -> Phong:
    if light.position is not None:
        return light.replace(position=reflection[:3] @ [*light.position, 1])
    return light.replace(direction=reflection[:3, :3] @ np.array(light.direction))
