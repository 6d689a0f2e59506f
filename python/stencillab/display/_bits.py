"""A stencil buffer taken apart into its eight bits."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stencillab import _arguments as check
from stencillab._displayable import Displayable
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene
from stencillab.display._html import View, dim, figure, heading, image, row
from stencillab.display._pictures import Plane, sheet, stencil_picture
from stencillab.display._words import mask_text


def rendered(source: object) -> Framebuffer:
    if isinstance(source, Scene):
        return source.render()
    if not isinstance(source, Framebuffer):
        raise TypeError(f"source must be a Framebuffer or a Scene, not {check.shown(source)}")
    return source


def stencil_of(source: Framebuffer | Scene | ArrayLike) -> Plane:
    if isinstance(source, Framebuffer | Scene):
        if not source.has_stencil:
            raise ValueError("there is no stencil buffer to show; make it with stencil=True")
        return rendered(source)._resolved("stencil")
    values = check.stencil_values("source", source)
    if values.ndim != 2 or values.size == 0:
        raise ValueError(f"stencil values must have shape (height, width), not {values.shape}")
    return values


class BitPlanes(Displayable):
    """What `bit_planes` returns. `planes[bit]` is an (H, W) boolean array; bit 0 is the lowest."""

    def __init__(self, stencil: Plane) -> None:
        self._stencil = stencil.copy()

    def __len__(self) -> int:
        return 8

    def __getitem__(self, bit: int) -> NDArray[np.bool_]:
        if not -8 <= check.integer("bit", bit) < 8:
            raise IndexError(f"bit must be from 0 to 7, not {check.shown(bit)}")
        return (self._stencil >> int(bit % 8) & 1).view(np.bool_)

    def __repr__(self) -> str:
        height, width = self._stencil.shape
        used = ", ".join(str(bit) for bit in range(8) if self[bit].any()) or "none"
        return f"<BitPlanes {width}x{height}, bits in use: {used}>"


def bit_planes(source: Framebuffer | Scene | ArrayLike) -> BitPlanes:
    """The eight bits of a stencil buffer, which show in a notebook as a picture each."""
    return BitPlanes(stencil_of(source))


def bit_planes_view(planes: BitPlanes) -> View:
    pictures, figures = [], []
    for bit in reversed(range(8)):
        plane = planes[bit].view(np.uint8)
        pictures.append(stencil_picture(plane, 104))
        shown = image(pictures[-1], f"bit {bit} of the stencil buffer")
        count = dim(f"{np.count_nonzero(plane):,} px set")
        figures.append(figure(f"bit {bit}, {mask_text(1 << bit)}", shown, count))
    title = heading("Bit planes", "highest bit first; orange is set and dark is clear")
    return View([title, row(figures)], sheet(pictures, 8))
