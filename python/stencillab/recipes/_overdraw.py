"""Overdraw: every fragment adds 1, and the counts are then painted as heat."""

from __future__ import annotations

from numpy.typing import ArrayLike

from stencillab import Scene, State, Stencil
from stencillab import _arguments as check
from stencillab._pipeline.color import Color
from stencillab.recipes._support.inputs import BACKGROUND, SIDE, Meshes, mesh_list
from stencillab.recipes._support.stage import Stage

COUNT = State(stencil=Stencil(pass_op="increment-clamp"), color_mask="")
HEAT = ("#33307f", "#63359c", "#9a3a9c", "#cf4a86", "#f26d63", "#ff9d4d", "#ffd05c", "#fffbc2")


def overdraw(
    meshes: Meshes,
    *,
    depth_test: bool = False,
    cull: str = "none",
    width: int = SIDE,
    height: int = SIDE,
    samples: int = 1,
    camera: ArrayLike | None = None,
    background: Color = BACKGROUND,
) -> Scene:
    """Counts each pixel's fragments in the stencil, up to 255, and colours 1 to 8 or more by heat.

    With `depth_test`, only those count that are nearer than all before them: the ones that a GPU
    with an early depth test would shade.
    """
    drawn = mesh_list("meshes", meshes)
    count = COUNT.replace(cull=cull)
    if check.flag("depth_test", depth_test):
        count = count.replace(depth_compare="less", depth_write=True)
    stage = Stage(drawn, width, height, samples, camera, background)

    stage.draw("count", drawn, count)
    most = int(stage.scene.render().stencil.max())
    for level, heat in enumerate(HEAT[:most], 1):
        # The reference stands on the left: "less-equal" is level <= count.
        reached = State(stencil=Stencil(compare="less-equal", ref=level))
        stage.draw(f"{level} or more", stage.screen(), reached, color=heat)
    return stage.scene
