"""Portal: an opening marks the stencil, and another world draws only on the mark."""

from __future__ import annotations

from numpy.typing import ArrayLike

from stencillab import Phong, Scene, Stencil, scale, translate
from stencillab._pipeline.color import Color, parse_color
from stencillab.recipes._support.camera import close_view
from stencillab.recipes._support.geometry import bounds
from stencillab.recipes._support.inputs import (
    BACKGROUND,
    SIDE,
    STUDIO,
    Colors,
    Meshes,
    mesh_list,
    model_list,
)
from stencillab.recipes._support.scenery import disc, meadow, ring
from stencillab.recipes._support.stage import SOLID, Stage

OPENING = SOLID.replace(stencil=Stencil(pass_op="replace", ref=0xFF))
# The reference stands on the left: "less" is 0 < stored. A write mask of 0 makes it read-only.
BEYOND = SOLID.replace(stencil=Stencil(compare="less", ref=0, write_mask=0))
FRAME = SOLID.replace(stencil=Stencil(compare="always", write_mask=0))


def portal(
    meshes: Meshes,
    *,
    opening: Meshes | None = None,
    frame: Meshes | None = None,
    ground: Meshes | None = None,
    sky_color: Color = "#a5dcff",
    color: Colors = None,
    width: int = SIDE,
    height: int = SIDE,
    samples: int = 1,
    camera: ArrayLike | None = None,
    lighting: Phong = STUDIO,
    background: Color = BACKGROUND,
) -> Scene:
    """Shows the meshes, on a ground, only through an opening.

    The default opening is a framed disc on the +z side of the meshes. An opening of your own has
    no frame unless you give one. `ground=[]` and `frame=[]` leave those out.
    """
    models = model_list("meshes", meshes)
    if opening is None:
        centre, radius, bottom = bounds(models)
        place = translate(centre[0] + 0.4 * radius, bottom + 1.2 * radius, centre[2] + 1.1 * radius)
        place = place @ scale(1.12 * radius)
        opening, frame = (
            disc().transformed(place),
            ring().transformed(place) if frame is None else frame,
        )
    openings = mesh_list("opening", opening)
    frames = mesh_list("frame", [] if frame is None else frame, may_be_empty=True)
    grounds = model_list("ground", meadow(models) if ground is None else ground, may_be_empty=True)
    if camera is None:
        in_view = [mesh for mesh in models + openings + frames if mesh.space != "pixel"]
        camera = close_view(in_view, width, height, azimuth=20, elevation=12)
    stage = Stage([], width, height, samples, camera, background, lighting)

    stage.draw("opening", openings, OPENING, color=parse_color(sky_color, "sky_color"))
    # The opening's own depth would hide all that lies behind it.
    stage.scene.clear(depth=1.0, label="clear depth")
    stage.draw_lit("ground", grounds, BEYOND.replace(blend="alpha"), "white")
    stage.draw_lit("model", models, BEYOND, color)
    stage.draw_lit("frame", frames, FRAME, "white")
    return stage.scene
