"""What an assertion looks at: a scene, a framebuffer or a bare plane."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stencillab import _arguments as check
from stencillab._pipeline.color import byte_colors
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene

Subject = Scene | Framebuffer | ArrayLike


def plane_of(actual: Subject, plane: str) -> NDArray[np.uint8]:
    """The "stencil" plane as (H, W), or the "color" plane as (H, W, 4)."""
    if isinstance(actual, Scene):
        actual = actual.render()
    if isinstance(actual, Framebuffer):
        return actual.stencil if plane == "stencil" else actual.color
    try:
        array: NDArray[Any] = check.numeric_array("actual", actual)
    except TypeError:
        raise TypeError(
            f"actual must be a Scene, a Framebuffer or an array, not {check.shown(actual)}; "
            "what is expected comes second"
        ) from None
    axes, shape = (2, "(H, W)") if plane == "stencil" else (3, "(H, W, 3) or (H, W, 4)")
    if array.ndim != axes or array.size == 0:
        raise ValueError(f"a {plane} plane has shape {shape}, but actual has {array.shape}")
    return (check.stencil_values if plane == "stencil" else byte_colors)("actual", array)
