"""Capped cross-section: where a cut solid's back faces outnumber its front faces, it is open."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from stencillab import Mesh, Phong, Scene, State, Stencil, Texture, quad, translate
from stencillab import _arguments as check
from stencillab._pipeline.color import Color, parse_color
from stencillab.recipes._support.geometry import Floats, bounds
from stencillab.recipes._support.inputs import BACKGROUND, SIDE, STUDIO, Colors, Meshes, model_list
from stencillab.recipes._support.scenery import facing
from stencillab.recipes._support.stage import SOLID, Stage

# Every face counts, hidden or not. Parity would do for one solid, but not where two overlap.
COUNT = State(
    stencil=Stencil(pass_op="decrement-wrap"),
    stencil_back=Stencil(pass_op="increment-wrap"),
    depth_clamp=True,
    color_mask="",
)
CAP = SOLID.replace(stencil=Stencil(compare="not-equal", ref=0))

_HATCH = Texture([[1.0] * 12 + [0.72] * 4], wrap="repeat")
_HATCH_LINES = 24


def cross_section(
    meshes: Meshes,
    *,
    plane: ArrayLike | None = None,
    cap_color: Color = "#ffe08a",
    hatch: bool = True,
    color: Colors = None,
    width: int = SIDE,
    height: int = SIDE,
    samples: int = 1,
    camera: ArrayLike | None = None,
    lighting: Phong = STUDIO,
    background: Color = BACKGROUND,
) -> Scene:
    """Cuts closed meshes with a plane, and caps the cut so that they look solid.

    `plane` (a, b, c, d) keeps `a*x + b*y + c*z + d >= 0`. The default takes off the +z half.
    """
    solids = model_list("meshes", meshes)
    centre, radius, _ = bounds(solids)
    cut = check.vector("plane", (0, 0, -1, centre[2]) if plane is None else plane, 4)
    if not cut[:3].any():
        raise ValueError("plane's (a, b, c) is (0, 0, 0); point it to the side that is kept")
    cut /= np.linalg.norm(cut[:3])
    texture = _HATCH if check.flag("hatch", hatch) else None
    cap_color = parse_color(cap_color, "cap_color")
    stage = Stage(solids, width, height, samples, camera, background, lighting)

    planes = [cut.tolist()]
    stage.draw_lit("cut solid", solids, SOLID.replace(clip_planes=planes), color)
    stage.draw("count faces", solids, COUNT.replace(clip_planes=planes))
    stage.draw("cap", _sheet(cut, centre, radius), CAP, color=cap_color, texture=texture)
    return stage.scene


def _sheet(plane: Floats, centre: Floats, radius: float) -> Mesh:
    """A square in the plane, wide enough to span the solids, with UVs that run diagonally."""
    normal = plane[:3]
    foot = centre - (normal @ centre + plane[3]) * normal
    square = quad(2.1 * radius, 2.1 * radius)
    square = square.replace(uvs=np.asarray(square.uvs) @ [(_HATCH_LINES, 0), (_HATCH_LINES, 0)])
    return square.transformed(translate(*foot) @ facing(-normal))
