"""A framebuffer's planes, with their legends."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from stencillab._images.palette import ink_for, stencil_palette
from stencillab._render.draw_target import DrawTarget
from stencillab._render.framebuffer import Framebuffer
from stencillab._wording import counted
from stencillab.display._html import Markup, View, dim, figure, heading, image, note, row, tag
from stencillab.display._pictures import Plane, plane_picture, sheet, value_counts

SIDE = 300
MOST_NUMBERED = 32  # cells along a side
MOST_KEYS = 16
NO_STENCIL = "There is no stencil buffer, so every stencil test passes and writes nothing."
RESOLVED = "Pictures show the mean colour, and the stencil and depth of sample 0."


def _paint(color: NDArray[np.uint8]) -> str:
    return f"background-color:#{bytes(color).hex()};color:{'#fff' if ink_for(color) else '#000'}"


def chip(text: object, color: NDArray[np.uint8]) -> Markup:
    return tag("span", text, class_="sl-chip", style=_paint(color))


def value_chip(value: int) -> Markup:
    return chip(value, stencil_palette()[value])


def legend(keys: Iterable[tuple[Markup, str]], rest: str = "") -> Markup:
    spans = (tag("span", sample, " ", dim(text), " ", class_="sl-key") for sample, text in keys)
    return tag("div", *spans, dim(rest), style="margin-top:4px")


def commonest(counts: NDArray[np.int64]) -> list[int]:
    """The values that a legend has room for, in order."""
    present = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    return sorted(present[:MOST_KEYS].tolist())


def stencil_legend(counts: NDArray[np.int64], *, with_counts: bool = True) -> Markup:
    values = commonest(counts)
    others = np.count_nonzero(counts) - len(values)
    return legend(
        ((value_chip(v), f"{counts[v]:,} px" if with_counts else "") for v in values),
        f"and {others} more" if others else "",
    )


def _cells(stencil: Plane, side: int = SIDE) -> Markup:
    size = max(side // max(stencil.shape), 16 if stencil.max() < 100 else 23)
    paints = {value: _paint(stencil_palette()[value]) for value in np.unique(stencil).tolist()}
    # The commonest value is painted on the table, which keeps the text short.
    ground = paints.pop(int(value_counts(stencil).argmax()))
    lines = (
        tag("tr", *(tag("td", value, style=paints.get(value)) for value in line))
        for line in stencil.tolist()
    )
    return tag("table", *lines, class_="sl-cells", style=f"{ground};--cell:{size}px")


def depth_range(depth: NDArray[np.float32]) -> tuple[float, float] | None:
    """The nearest and farthest depth that is not the far plane's."""
    drawn = (depth >= 0) & (depth < 1)
    if not drawn.any():
        return None
    return float(depth.min(where=drawn, initial=1)), float(depth.max(where=drawn, initial=0))


def size_text(target: DrawTarget) -> str:
    samples = f", {target.samples} samples" * (target.samples > 1)
    return f"{target.width}\N{MULTIPLICATION SIGN}{target.height}{samples}"


def framebuffer_view(buffer: Framebuffer) -> View:
    pictures = [plane_picture(buffer, "color", SIDE)]
    figures = [figure("colour", image(pictures[0], "the colour buffer"))]
    if buffer.has_stencil:
        stencil = buffer._resolved("stencil")
        pictures.append(plane_picture(buffer, "stencil", SIDE))
        is_small = max(stencil.shape) <= MOST_NUMBERED
        if is_small and buffer.samples > 1:
            for sample, values in enumerate(buffer.stencil):
                figures.append(figure(f"stencil, sample {sample}", _cells(values, SIDE // 2)))
        else:
            shown = _cells(stencil) if is_small else image(pictures[-1], "the stencil buffer")
            figures.append(figure("stencil", shown, stencil_legend(value_counts(stencil))))
    detail = size_text(buffer)
    if (depths := depth_range(buffer._resolved("depth"))) is None:
        detail += ", no depth drawn"
    else:
        pictures.append(plane_picture(buffer, "depth", SIDE))
        greys = dict(zip(reversed(depths), (60, 255), strict=True))
        keys = [(chip(f"{d:.5g}", np.full(3, greys[d], np.uint8)), "") for d in sorted(greys)]
        keys.append((chip(1, np.zeros(3, np.uint8)), "far plane"))
        figures.append(figure("depth", image(pictures[-1], "the depth buffer"), legend(keys)))
    warnings = [] if buffer.has_stencil else [note(NO_STENCIL)]
    if buffer.samples > 1:
        mixed = int((buffer.stencil != buffer.stencil[0]).any(axis=0).sum())
        differ = f" The samples' stencil values differ in {counted(mixed, 'pixel')}." * bool(mixed)
        warnings.append(dim(RESOLVED + differ))
    return View([heading("Framebuffer", detail), *warnings, row(figures)], sheet(pictures, 3))
