"""A few pixels, enlarged, with cell lines and each one's value."""

from __future__ import annotations

from collections.abc import Iterable

from numpy.typing import ArrayLike

from stencillab import _arguments as check
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene
from stencillab.display._bits import stencil_of
from stencillab.display._figures.cells import cells_of, draw_cells
from stencillab.display._figures.drawing import (
    FAINT,
    SMALL,
    Drawing,
    text_width,
)
from stencillab.display._figures.figure import Figure
from stencillab.display._figures.subject import PLANE_TITLES, chosen_planes

MOST_CELLS = 64  # along a side
_LEAST_CELL = 28


def grid_figure(
    source: Framebuffer | Scene | ArrayLike,
    *,
    planes: str | Iterable[str] = "stencil",
    region: tuple[int, int, int, int] | None = None,
    sample: int | None = None,
) -> Figure:
    """Pixels as an enlarged grid, with cell lines, and with each stencil or depth value written in.

    Args:
        source: A framebuffer, a scene, or an (H, W) array of stencil values.
        planes: Which of "color", "stencil" and "depth" stand side by side.
        region: The (x, y, width, height) to show, at most 64 a side. By default, everything.
        sample: Which sample to show. By default, the mean colour and sample 0's other values.
    """
    if not isinstance(source, Framebuffer | Scene):
        values = stencil_of(source)
        source = Framebuffer(values.shape[1], values.shape[0])
        source.stencil[:] = values
    names = chosen_planes(planes, source.has_stencil)
    x, y, width, height = _checked_region(region, source.width, source.height)
    if sample is not None:
        sample = check.integer("sample", sample, 0, source.samples - 1)
    buffer = source.render() if isinstance(source, Scene) else source

    shown, titles = [], []
    for name in names:
        plane, title = buffer._resolved(name), PLANE_TITLES[name]
        if buffer.samples > 1 and (sample is not None or name != "color"):
            plane, title = getattr(buffer, name)[sample or 0], f"{title}, sample {sample or 0}"
        shown.append(cells_of(name, plane[y : y + height, x : x + width]))
        titles.append(title)
    words = {word for cells in shown for word in cells.labels}
    cell = int(max([_LEAST_CELL, *(text_width(word) + 4 for word in words)]) + 1) // 2 * 2

    drawing, left = Drawing(), 0
    for title, cells in zip(titles, shown, strict=True):
        drawing.text(left, -30, title, bold=True)
        _coordinates(drawing, left, cell, (x, y, width, height))
        draw_cells(drawing, left, 0, cell, cells)
        left += int(max(width * cell, text_width(title, bold=True))) + 56
    what = " and ".join(titles)
    return Figure(drawing, f"The {what} of {width} by {height} pixels from ({x}, {y})")


def _checked_region(region: object, width: int, height: int) -> check.Rectangle:
    x, y, across, down = box = check.rectangle("region", region) or (0, 0, width, height)
    if not (0 <= x < x + across <= width and 0 <= y < y + down <= height):
        raise ValueError(
            f"region={box} must hold a pixel and lie within the {width}x{height} buffer"
        )
    if max(across, down) > MOST_CELLS:
        raise ValueError(
            f"a grid has at most {MOST_CELLS} cells a side, not {across}x{down}; "
            "choose a part with region=(x, y, width, height)"
        )
    return box


def _coordinates(drawing: Drawing, left: int, cell: int, region: check.Rectangle) -> None:
    x, y, width, height = region
    stride = 1 + (text_width(str(x + width), SMALL) > cell - 2)
    for column in range(0, width, stride):
        middle = left + (column + 0.5) * cell
        drawing.text(middle, -10, str(x + column), size=SMALL, color=FAINT, anchor="middle")
    for row in range(height):
        middle = (row + 0.5) * cell
        drawing.text(left - 6, middle, str(y + row), size=SMALL, color=FAINT, anchor="end")
