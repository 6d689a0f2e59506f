"""The driver's buffers, which a capture stores as the boxes that changed."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab._scene_file.schema import Fields

_LARGEST_UNORM = 2**24 - 1
_IS_UNORM = 0x80000000  # no depth is negative, so a float's sign bit is free to say this


def paste(plane: NDArray[Any], patch: Fields | None) -> NDArray[Any]:
    if patch is not None:
        x, y, (rows, columns) = patch["x"], patch["y"], patch["values"].shape[-2:]
        if min(x, y) < 0 or y + rows > plane.shape[-2] or x + columns > plane.shape[-1]:
            raise ValueError(f"a patch at ({x}, {y}) reaches outside its target")
        if patch["values"].shape[:-2] not in ((), plane.shape[:-2]):
            raise ValueError(f"a patch at ({x}, {y}) has other samples than its plane")
        plane[..., y : y + rows, x : x + columns] = patch["values"]
    return plane


class DriverPlanes:
    def __init__(self, target: Fields, shape: tuple[int, ...]) -> None:
        self.stencil: NDArray[np.uint8] = paste(np.zeros(shape, np.uint8), target["stencil_before"])
        self._depth_words = paste(
            np.ones(shape, np.float32).view(np.uint32), target["depth_before"]
        )

    def advance(self, event: Fields) -> None:
        paste(self.stencil, event["stencil_after"])
        paste(self._depth_words, event["depth_after"])

    def depth(self) -> NDArray[np.float32]:
        """As it was when last read, which is not after every event."""
        words = self._depth_words
        unorms = ((words & _LARGEST_UNORM) / _LARGEST_UNORM).astype(np.float32)
        depths = np.where(words >= _IS_UNORM, unorms, words.view(np.float32))
        return np.asarray(np.clip(np.nan_to_num(depths), 0, 1))
