"""Lens of Truth: a texture's clear part marks the stencil, and hidden things draw only there."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from stencillab import Phong, Scene, State, Stencil, Texture
from stencillab import _arguments as check
from stencillab._pipeline.color import Color
from stencillab.recipes._support.inputs import (
    BACKGROUND,
    SIDE,
    STUDIO,
    Colors,
    Meshes,
    color_list,
    mesh_list,
)
from stencillab.recipes._support.stage import SOLID, Stage

# Alpha alone would not stop the write. Only a discarded fragment runs no stencil op.
MASK = State(stencil=Stencil(pass_op="replace", ref=0xFF), discard_above=0.1, color_mask="")
HIDDEN = SOLID.replace(stencil=Stencil(compare="equal", ref=0xFF))
OVERLAY = State(blend="alpha")


def lens_of_truth(
    visible: Meshes,
    hidden: Meshes,
    *,
    lens: Texture | None = None,
    color: Colors = None,
    width: int = SIDE,
    height: int = SIDE,
    samples: int = 1,
    camera: ArrayLike | None = None,
    lighting: Phong = STUDIO,
    background: Color = BACKGROUND,
) -> Scene:
    """Draws `visible` everywhere, and `hidden` only where the lens's alpha is at most 0.1.

    `lens` is stretched over the picture; the default is round. A list of colours has the visible
    meshes' first.
    """
    seen, secret = mesh_list("visible", visible, may_be_empty=True), mesh_list("hidden", hidden)
    colors = color_list(color, seen + secret)
    stage = Stage(seen + secret, width, height, samples, camera, background, lighting)
    lens = _round_lens(width, height) if lens is None else check.instance("lens", lens, Texture)

    stage.draw("lens mask", stage.screen(), MASK, texture=lens)
    stage.draw_lit("visible", seen, SOLID, colors[: len(seen)])
    stage.draw_lit("hidden", secret, HIDDEN, colors[len(seen) :])
    stage.draw("lens overlay", stage.screen(), OVERLAY, texture=lens)
    return stage.scene


def _round_lens(width: int, height: int) -> Texture:
    """Clear in the middle, with a bright rim that fades into a violet haze."""
    step = max(width, height, 1024) / 1024
    x, y = (np.linspace(-side, side, max(round(side / step), 1)) for side in (width, height))
    radius = np.hypot(x, y[:, None]) / min(width, height)
    stops = (0.68, 0.69, 0.71, 0.735, 0.745, 0.9, 1.5)
    channels = (
        (255, 255, 236, 150, 140, 70, 30),
        (220, 220, 150, 60, 60, 36, 18),
        (255, 255, 255, 220, 220, 140, 70),
        (0, 255, 255, 255, 140, 90, 150),
    )
    image = np.stack([np.interp(radius, stops, values) for values in channels], axis=2)
    return Texture(np.rint(image).astype(np.uint8))
