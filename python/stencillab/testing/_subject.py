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


def planes_of(actual: Subject, plane: str) -> NDArray[np.uint8]:
    """The "stencil" plane as (samples, H, W), or the "color" plane as (samples, H, W, 4)."""
    if isinstance(actual, Scene):
        actual = actual.render()
    if isinstance(actual, Framebuffer):
        return actual._by_sample[plane]
    try:
        array: NDArray[Any] = check.numeric_array("actual", actual)
    except TypeError:
        raise TypeError(
            f"actual must be a Scene, a Framebuffer or an array, not {check.shown(actual)}; "
            "what is expected comes second"
        ) from None
    axes, shape = (2, "(H, W)") if plane == "stencil" else (3, "(H, W, 3) or (H, W, 4)")
    has_samples = array.ndim == axes + 1 and len(array) in check.SAMPLE_COUNTS[1:]
    if not (array.ndim == axes or has_samples) or array.size == 0:
        raise ValueError(
            f"a {plane} plane has shape {shape}, with or without 2, 4 or 8 samples before that, "
            f"but actual has {array.shape}"
        )
    values = (check.stencil_values if plane == "stencil" else byte_colors)("actual", array)
    return values if has_samples else values[None]
