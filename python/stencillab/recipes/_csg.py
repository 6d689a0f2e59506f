"""CSG: a ray meets a convex solid just twice, so depth tests can combine such solids."""

from __future__ import annotations

from numpy.typing import ArrayLike

from stencillab import Mesh, Phong, Scene, State, Stencil
from stencillab import _arguments as check
from stencillab._pipeline.color import Color, Rgba
from stencillab.recipes._support.convex import facing_outwards, is_convex
from stencillab.recipes._support.inputs import (
    BACKGROUND,
    SIDE,
    STUDIO,
    Colors,
    Meshes,
    color_list,
    model_list,
)
from stencillab.recipes._support.stage import SOLID, Stage

MAX_SOLIDS = 32  # a difference takes some 2 * n * n draws

LAST_ENTRY = State(depth_compare="greater", depth_write=True, cull="back")
COUNT_EXITS = State(
    stencil=Stencil(pass_op="increment-clamp"), depth_compare="greater", cull="front", color_mask=""
)
# Marks where a face is in front of the surface so far. The bias settles faces that lie flush.
MARK = State(
    stencil=Stencil(pass_op="replace", ref=1),
    depth_compare="less-equal",
    depth_bias=-4,
    depth_bias_slope=-1 / 64,
    color_mask="",
)
CARVE = State(
    stencil=Stencil(compare="equal", ref=1, depth_fail_op="zero", pass_op="zero"),
    depth_compare="greater",
    depth_write=True,
    cull="front",
)


def csg(
    meshes: Meshes,
    *,
    operation: str = "intersection",
    color: Colors = None,
    width: int = SIDE,
    height: int = SIDE,
    samples: int = 1,
    camera: ArrayLike | None = None,
    lighting: Phong = STUDIO,
    background: Color = BACKGROUND,
) -> Scene:
    """Draws the "intersection" of closed, convex meshes, or the first less the rest: "difference".

    Each face of the result has the colour of the mesh that it came from. The meshes must lie
    between the camera's near and far planes.
    """
    solids = model_list("meshes", meshes)
    check.choice("operation", operation, ("intersection", "difference"))
    is_difference = operation == "difference"
    if not 2 <= len(solids) <= MAX_SOLIDS:
        raise ValueError(f"csg combines a list of 2 to {MAX_SOLIDS} meshes, not {len(solids):,}")
    for index, solid in enumerate(solids):
        if not is_convex(solid):
            raise ValueError(
                f"meshes[{index}] is not closed and convex, which this technique needs; use its "
                "convex hull, or cross_section to cut a mesh of any shape"
            )
    solids, colors = [facing_outwards(solid) for solid in solids], color_list(color, solids)
    # An intersection looks for the farthest face, so its depth starts at 0.
    stage = Stage(
        solids, width, height, samples, camera, background, lighting, depth=float(is_difference)
    )

    empty = (_subtract if is_difference else _intersect)(stage, solids, colors)
    erase = State(stencil=empty, depth_write=True)
    stage.draw("erase what is outside", stage.screen(z=1), erase, color=background)
    return stage.scene


def _intersect(stage: Stage, solids: list[Mesh], colors: list[Rgba]) -> Stencil:
    """The last way in is the surface, if every way out lies behind it."""
    stage.draw_lit("farthest front face", solids, LAST_ENTRY, colors)
    stage.draw("count back faces behind", solids, COUNT_EXITS)
    return Stencil(compare="not-equal", ref=len(solids))


def _subtract(stage: Stage, solids: list[Mesh], colors: list[Rgba]) -> Stencil:
    """Where the surface is inside a cutter, it moves back to the cutter's far side."""
    stage.draw_lit("solid", solids[:1], SOLID.replace(cull="back"), colors[0])
    inner = stage.lighting.replace(two_sided=True)
    # One cut can move the surface into a cutter that has had its turn, so go round again.
    cutters = range(1, len(solids))
    for turn in cutters:
        for index in cutters:
            name = "cutter" if len(cutters) == 1 else f"cutter {index}, round {turn}"
            stage.draw(f"mark {name}", solids[index], MARK.replace(cull="back"))
            stage.draw_lit(f"carve {name}", [solids[index]], CARVE, colors[index], lighting=inner)
    stage.draw("mark cuts that go through", solids[0], MARK.replace(cull="front"))
    return Stencil(compare="equal", ref=1)
