"""Clipping: each mask adds 1 inside itself, and the content draws where all of them did."""

from __future__ import annotations

from numpy.typing import ArrayLike

from stencillab import Mesh, Phong, Scene, State, Stencil
from stencillab._geometry.shapes import coverage_mesh
from stencillab._pipeline.color import Color
from stencillab.recipes._support.inputs import BACKGROUND, SIDE, STUDIO, Colors, Meshes, mesh_list
from stencillab.recipes._support.stage import SOLID, Stage

MASK = State(stencil=Stencil(pass_op="increment-clamp"), color_mask="")


def clip(
    masks: Meshes,
    meshes: Meshes,
    *,
    color: Colors = None,
    width: int = SIDE,
    height: int = SIDE,
    camera: ArrayLike | None = None,
    lighting: Phong = STUDIO,
    background: Color = BACKGROUND,
) -> Scene:
    """Draws the meshes only inside a mask. Up to 255 masks nest, each inside those before it."""
    nested, content = mesh_list("masks", masks), mesh_list("meshes", meshes)
    if len(nested) > 255:
        raise ValueError(f"8 stencil bits count 255 nested masks at most, not {len(nested):,}")
    stage = Stage(nested + content, width, height, camera, background, lighting)

    stage.draw("mask", _covering_once(nested[0], stage), MASK)
    for level, mask in enumerate(nested[1:], 1):
        # The test keeps this mask within the others, and lets a pixel count only once.
        deeper = Stencil(compare="equal", ref=level, pass_op="increment-clamp")
        stage.draw(f"mask {level + 1}", mask, MASK.replace(stencil=deeper))
    inside = Stencil(compare="equal", ref=len(nested))
    stage.draw_lit("content", content, SOLID.replace(stencil=inside), color)
    return stage.scene


def _covering_once(mask: Mesh, stage: Stage) -> Mesh:
    """A mask that lies over itself, as a solid does, would count to 2; its silhouette does not."""
    trial = Stage([], stage.scene.width, stage.scene.height, stage.camera, BACKGROUND)
    trial.draw("mask", mask, MASK)
    layers = trial.scene.render().stencil
    return mask if layers.max() <= 1 else coverage_mesh(layers > 0)
