"""Clipping: each mask adds 1 inside itself, and the content draws where all of them did."""

from __future__ import annotations

from numpy.typing import ArrayLike

from stencillab import Mesh, Phong, Scene, State, Stencil
from stencillab._pipeline.color import Color
from stencillab.recipes._support.inputs import BACKGROUND, SIDE, STUDIO, Colors, Meshes, mesh_list
from stencillab.recipes._support.stage import SOLID, Stage

MASK = State(stencil=Stencil(pass_op="increment-clamp"), color_mask="")
# A mask that lies over itself, as a solid does, would count to 2 without the test.
OUTERMOST = MASK.replace(stencil=Stencil(compare="equal", ref=0, pass_op="increment-clamp"))


def clip(
    masks: Meshes,
    meshes: Meshes,
    *,
    color: Colors = None,
    width: int = SIDE,
    height: int = SIDE,
    samples: int = 1,
    camera: ArrayLike | None = None,
    lighting: Phong = STUDIO,
    background: Color = BACKGROUND,
) -> Scene:
    """Draws the meshes only inside a mask. Up to 255 masks nest, each inside those before it."""
    nested, content = mesh_list("masks", masks), mesh_list("meshes", meshes)
    if len(nested) > 255:
        raise ValueError(f"8 stencil bits count 255 nested masks at most, not {len(nested):,}")
    stage = Stage(nested + content, width, height, samples, camera, background, lighting)

    stage.draw("mask", nested[0], MASK if _covers_once(nested[0], stage) else OUTERMOST)
    for level, mask in enumerate(nested[1:], 1):
        # The test keeps this mask within the others, and lets a pixel count only once.
        deeper = Stencil(compare="equal", ref=level, pass_op="increment-clamp")
        stage.draw(f"mask {level + 1}", mask, MASK.replace(stencil=deeper))
    inside = Stencil(compare="equal", ref=len(nested))
    stage.draw_lit("content", content, SOLID.replace(stencil=inside), color)
    return stage.scene


def _covers_once(mask: Mesh, stage: Stage) -> bool:
    scene = stage.scene
    trial = Stage([], scene.width, scene.height, scene.samples, stage.camera, BACKGROUND)
    trial.draw("mask", mask, MASK)
    return bool(trial.scene.render().stencil.max() <= 1)
