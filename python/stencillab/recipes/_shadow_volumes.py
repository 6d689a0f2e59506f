"""Shadow volumes: count a ray's ways into and out of shadow, and light where they cancel."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from stencillab import Mesh, Phong, Scene, State, Stencil
from stencillab import _arguments as check
from stencillab._pipeline.color import Color
from stencillab.recipes._support.camera import close_view
from stencillab.recipes._support.geometry import area_normals, rim, welded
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

# Depth clamp keeps the far plane from cutting an endless volume open. The bias keeps a volume's
# cap just behind the surface that it was made from.
_VOLUME = State(
    depth_compare="less", depth_clamp=True, depth_bias=4, depth_bias_slope=1 / 64, color_mask=""
)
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
    stage = Stage([], width, height, camera, background, anchored(lighting))
    shade = stage.lighting.replace(diffuse=0, specular=0)
    volumes = [_extruded(mesh, stage.lighting, caps=method == "depth-fail") for mesh in casters]

    stage.draw_lit("ground in shade", grounds, SOLID, None, lighting=shade)
    stage.draw_lit("object in shade", casters, SOLID, color, lighting=shade)
    stage.draw("shadow volume", volumes, count)
    stage.draw_lit("ground in light", grounds, LIT, None)
    stage.draw_lit("object in light", casters, LIT, color)
    return stage.scene


def _extruded(mesh: Mesh, lighting: Phong, *, caps: bool) -> Mesh:
    """The mesh's shadow: its silhouette from the light, drawn out to infinity, where w is 0."""
    points, triangles = welded(mesh)
    if lighting.position is None:
        away = np.broadcast_to(-np.array(lighting.direction), points.shape)
    else:
        away = points - lighting.position
    is_lit = (area_normals(points[triangles]) * away[triangles[:, 0]]).sum(axis=1) < 0
    lit = triangles[is_lit]
    if len(rim(triangles)):  # light can reach either side of an open mesh
        lit = np.vstack([lit, triangles[~is_lit, ::-1]])

    start, end = rim(lit).T
    far = len(points)  # vertex i + far is vertex i at infinity
    faces = [np.stack([end, start, start + far], 1), np.stack([end, start + far, end + far], 1)]
    if caps:
        faces += [lit, lit[:, ::-1] + far]
    positions = np.vstack([np.insert(points, 3, 1, axis=1), np.insert(away, 3, 0, axis=1)])
    return Mesh(positions, np.vstack(faces))
