"""Shadow volumes: count a ray's ways into and out of shadow, and light where they cancel."""

from __future__ import annotations

from numpy.typing import ArrayLike

from stencillab import Phong, Scene, State, Stencil
from stencillab import _arguments as check
from stencillab._pipeline.color import Color
from stencillab.recipes._support.camera import close_view
from stencillab.recipes._support.extrude import shadows_of
from stencillab.recipes._support.inputs import (
    BACKGROUND,
    SIDE,
    STUDIO,
    Colors,
    Meshes,
    anchored,
    model_list,
)
from stencillab.recipes._support.scenery import plinth
from stencillab.recipes._support.stage import SOLID, Stage

# Depth clamp keeps the far plane from cutting an endless volume open. A volume's cap has the very
# depth of the surface that it was made from, so "less" puts it behind that surface.
_VOLUME = State(depth_compare="less", depth_clamp=True, color_mask="")
# The ops wrap, because a way out may be drawn before its way in.
COUNT = {
    # Between the eye and the surface. This is wrong when the eye is itself in shadow.
    "depth-pass": _VOLUME.replace(
        stencil=Stencil(pass_op="increment-wrap"), stencil_back=Stencil(pass_op="decrement-wrap")
    ),
    # Between the surface and infinity. This is right from anywhere, but needs capped volumes.
    "depth-fail": _VOLUME.replace(
        stencil=Stencil(depth_fail_op="decrement-wrap"),
        stencil_back=Stencil(depth_fail_op="increment-wrap"),
    ),
}
LIT = State(stencil=Stencil(compare="equal", ref=0), depth_compare="less-equal")


def shadow_volumes(
    meshes: Meshes,
    *,
    method: str = "depth-fail",
    ground: Meshes | None = None,
    color: Colors = None,
    width: int = SIDE,
    height: int = SIDE,
    samples: int = 1,
    camera: ArrayLike | None = None,
    lighting: Phong = STUDIO,
    background: Color = BACKGROUND,
) -> Scene:
    """Draws the meshes with the shadows that `lighting`'s position or direction makes them cast.

    `method` is "depth-fail" or "depth-pass". `ground` takes shadows but casts none; the default is
    a slab, and `ground=[]` leaves it out. The stencil ends up non-zero on surfaces in shadow.
    """
    casters = model_list("meshes", meshes)
    count = COUNT[check.choice("method", method, COUNT)]
    grounds = model_list("ground", plinth(casters) if ground is None else ground, may_be_empty=True)
    if camera is None:
        camera = close_view(casters + grounds, width, height, elevation=30)
    stage = Stage([], width, height, samples, camera, background, anchored(lighting))
    shade = stage.lighting.replace(diffuse=0, specular=0)
    caps = method == "depth-fail"
    volumes, inside_out = zip(
        *(shadows_of(mesh, stage.lighting, caps=caps) for mesh in casters), strict=True
    )

    stage.draw_lit("ground in shade", grounds, SOLID, "white", lighting=shade)
    stage.draw_lit("object in shade", casters, SOLID, color, lighting=shade)
    stage.draw("shadow volume", volumes, count)
    inside_out = tuple(volume for volume in inside_out if len(volume.indices))
    stage.draw("shadow volume of back faces", inside_out, count.replace(front_face="cw"))
    stage.draw_lit("ground in light", grounds, LIT, "white")
    stage.draw_lit("object in light", casters, LIT, color)
    return stage.scene
