"""One thing that an exercise asks for, beside what the scene gave."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from stencillab import Framebuffer

Mask = NDArray[np.bool_]

# Two ways of drawing one lit surface may round differently.
COLOR_TOLERANCE = 2


@dataclass(frozen=True, eq=False)
class Aim:
    kind: Literal["shows", "color", "stencil"]
    end: Framebuffer
    actual: NDArray[Any]
    wanted: NDArray[Any]
    judged: Mask
    wrong: Mask

    def complaint(self, x: int, y: int) -> str:
        actual, wanted = self.actual[y, x], self.wanted[y, x]
        if self.kind == "shows":
            fault = "show, but it does not" if wanted else "not show, but it does"
            return f"the last draw should {fault}"
        if self.kind == "color":
            return f"the colour should be #{bytes(wanted).hex()}, but it is #{bytes(actual).hex()}"
        return f"the stencil value should be {wanted}, but it is {actual}"

    def typical_pixel(self) -> tuple[int, int]:
        """A wrong one well inside its patch, since one on an edge can have a misleading history."""
        wrong = self.wrong
        for _ in range(4):
            if not (inner := inside(wrong, 1)).any():
                break
            wrong = inner
        places = np.argwhere(wrong)
        y, x = places[len(places) // 2].tolist()
        return x, y


def inside(mask: Mask, reach: int) -> Mask:
    """The true pixels that have no false one within `reach`."""
    for _ in range(2 * reach):  # down the columns, then along the rows
        shrunk = mask.copy()
        shrunk[1:] &= mask[:-1]
        shrunk[:-1] &= mask[1:]
        mask = shrunk.T
    return mask


def colors_differ(first: NDArray[np.uint8], second: NDArray[np.uint8], by: int = 0) -> Mask:
    """Where some channel of two (H, W, 4) pictures is more than `by` apart."""
    is_off = np.maximum(first, second) - np.minimum(first, second) > by
    return np.asarray(np.ascontiguousarray(is_off).view(np.uint32)[..., 0] != 0)
