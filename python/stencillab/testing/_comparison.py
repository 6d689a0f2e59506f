"""One plane set against what was expected of it."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The arrays all have the height and width of the whole plane."""

    actual: NDArray[np.uint8]
    expected: NDArray[np.uint8]
    compared: NDArray[np.bool_]
    tolerance: int = 0
    bits: int = 0xFF
    symbols: dict[int, str] = field(default_factory=dict)  # the caller's own, by `packed` value
    sample: int | None = None  # None for the only one, or for their mean

    @property
    def plane(self) -> str:
        return "stencil" if self.actual.ndim == 2 else "color"

    @cached_property
    def wrong(self) -> NDArray[np.bool_]:
        actual, expected = self.actual & self.bits, self.expected & self.bits
        far = np.maximum(actual, expected) - np.minimum(actual, expected) > self.tolerance
        return np.asarray(self.compared & (far if far.ndim == 2 else far.any(axis=2)))

    @property
    def first_wrong(self) -> tuple[int, int]:
        """(x, y), in reading order."""
        y, x = divmod(int(self.wrong.argmax()), self.wrong.shape[1])
        return x, y


def packed(plane: NDArray[np.uint8]) -> NDArray[np.uint32]:
    """One number for each pixel: the stencil value, or the colour as 0xRRGGBBAA."""
    if plane.ndim == 2:
        return plane.astype(np.uint32)
    return np.ascontiguousarray(plane).view(">u4")[..., 0].astype(np.uint32)
