"""Fragment shaders written in NumPy."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stencillab import _arguments as check


@dataclass(frozen=True, eq=False, repr=False)
class Fragments:
    """What a shader is given: a batch of N fragments, one in each row of every array.

    `x` and `y` are the pixel. `color` (N, 4) is what the draw would give without the shader.
    `position` and `normal` (N, 3) are after the draw's `model`. `uv` is (N, 2).
    """

    x: NDArray[np.int32]
    y: NDArray[np.int32]
    depth: NDArray[np.float32]
    is_front: NDArray[np.bool_]
    primitive: NDArray[np.uint32]
    instance: NDArray[np.uint32]
    color: NDArray[np.float32]
    position: NDArray[np.float32]
    normal: NDArray[np.float32]
    uv: NDArray[np.float32]

    def __len__(self) -> int:
        return len(self.x)

    def __repr__(self) -> str:
        return f"<Fragments: {len(self):,}>"


# Returns colours, or colours and which fragments to discard.
Shader = Callable[[Fragments], ArrayLike | tuple[ArrayLike, ArrayLike]]


def run_shader(shader: Shader, batch: Fragments) -> tuple[NDArray[np.float32], NDArray[np.bool_]]:
    """(N, 4) colours from 0 to 1, and the (N,) discard mask."""
    result = shader(batch)
    given, discard = result if isinstance(result, tuple) and len(result) == 2 else (result, False)
    count = len(batch)
    channels = check.finite_floats("the shader's colours", given)
    if channels.shape not in ((count, 3), (count, 4), (3,), (4,)):
        raise ValueError(
            f"the shader returned colours of shape {channels.shape} for {count} fragments; "
            f"return ({count}, 3), ({count}, 4) or one colour"
        )
    mask = check.numeric_array("the shader's discard mask", discard)
    if mask.dtype != np.bool_ or mask.shape not in ((count,), ()):
        raise ValueError(
            f"the shader's discard mask is {mask.dtype} of shape {mask.shape}; "
            f"return booleans of shape ({count},)"
        )
    colors = np.ones((count, 4), np.float32)
    colors[:, : channels.shape[-1]] = np.clip(channels, 0, 1)
    return colors, np.broadcast_to(mask, count)
