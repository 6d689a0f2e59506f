"""Volume intersections and holes: count the solids that a ray is in when it first leaves one."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stencillab import Draw, Phong, Scene, State, Stencil
from stencillab._pipeline.color import Color
from stencillab.recipes._support.inputs import BACKGROUND, SIDE, STUDIO, Colors, Meshes, model_list
from stencillab.recipes._support.stage import SOLID, Stage

GREEN, RED = "#22e05a", "#ff2a3c"


def _moved(state: State, way: int) -> State:
    """Front and back faces meet at a silhouette, where rounding can put either of them first.

    Snapping lets a triangle reach 1/256 pixel past its edge, with its depth running on. So each
    pass moves its faces by twice that, away (1) or nearer (-1), to where a doubt is harmless.
    """
    return state.replace(depth_bias=4 * way, depth_bias_slope=way / 128)


# Every back face adds 1, and the depth buffer keeps the nearest.
_COUNT = Stencil(depth_fail_op="increment-clamp", pass_op="increment-clamp")
BACKS = _moved(SOLID.replace(stencil=_COUNT, cull="front"), -1)
# Every front face behind that takes 1 away. What is left is the number in front of it.
_SUBTRACT = Stencil(depth_fail_op="decrement-clamp")
FRONTS = _moved(State(stencil=_SUBTRACT, depth_compare="less-equal", cull="back", color_mask=""), 1)
# The back faces hide front faces once more, but now a front face in doubt is to show.
BACK_DEPTHS = _moved(SOLID.replace(cull="front", color_mask=""), 1)
# The reference stands on the left: "less" is 1 < count.
SEVERAL = SOLID.replace(stencil=Stencil(compare="less", ref=1), cull="back")
AT_MOST_ONE = _moved(SEVERAL.replace(stencil=Stencil(compare="greater-equal", ref=1)), -1)


class VolumeScene(Scene):
    """The scene from `volume_intersections`, which also gives its verdicts as (H, W) arrays.

    A pixel counts if any of its samples does.
    """

    @property
    def holes(self) -> NDArray[np.bool_]:
        """Where the inside of a mesh can be seen: the green pixels."""
        return self._last_drawn_with(BACKS)

    @property
    def intersections(self) -> NDArray[np.bool_]:
        """Where a ray enters a second solid before it leaves the first: the red pixels."""
        return self._last_drawn_with(SEVERAL)

    def _last_drawn_with(self, state: State) -> NDArray[np.bool_]:
        # A replay in black and white, since a mesh or the background may itself be red or green.
        replay = self.with_steps(
            step.replace(color="white" if step.state == state else "black", lighting=None)
            if isinstance(step, Draw)
            else step.replace(color=None)
            for step in self.steps
        )
        return replay.render().resolve().color[..., 0] > 0

    def __reduce__(self) -> tuple[Callable[..., Scene], tuple[int, int], dict[str, Any]]:
        return functools.partial(VolumeScene, samples=self.samples), *super().__reduce__()[1:]


def volume_intersections(
    meshes: Meshes,
    *,
    color: Colors = "#d5dbea",
    width: int = SIDE,
    height: int = SIDE,
    samples: int = 1,
    camera: ArrayLike | None = None,
    lighting: Phong = STUDIO,
    background: Color = BACKGROUND,
) -> VolumeScene:
    """Shows red where solids overlap, and green where a hole or a flipped face shows their inside.

    An overlap that lies behind the nearest back face is missed, so look from several sides.
    """
    solids = model_list("meshes", meshes)
    bare = [mesh if mesh.colors is None else mesh.replace(colors=None) for mesh in solids]
    stage = Stage(solids, width, height, samples, camera, background, lighting)

    stage.draw("count back faces", bare, BACKS, color=GREEN)
    stage.draw("subtract hidden front faces", bare, FRONTS)
    stage.scene.clear(None, 1.0, None, label="clear depth")
    stage.draw("depth of back faces", bare, BACK_DEPTHS)
    stage.draw("intersections", bare, SEVERAL, color=RED)
    stage.draw_lit("sound surface", solids, AT_MOST_ONE, color)

    scene = VolumeScene(width, height, samples=samples)
    for step in stage.scene.steps:
        scene._submit(step)
    return scene
