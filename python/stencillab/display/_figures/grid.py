"""A few pixels, enlarged, with cell lines and each one's value."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stencillab import _arguments as check
from stencillab._images.palette import depth_image, stencil_image
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene
from stencillab.display._bits import stencil_of
from stencillab.display._figures.drawing import (
    FAINT,
    SMALL,
    Drawing,
    Image,
    Line,
    ink_on,
    text_width,
)
from stencillab.display._figures.figure import Figure
from stencillab.display._figures.subject import PLANE_TITLES, chosen_planes, depth_texts
from stencillab.display._pictures import color_picture

MOST_CELLS = 64  # along a side
_LEAST_CELL = 28
_PIXELS = 16  # along a cell's side in the picture, so that a viewer which smooths it blurs little
_LINES = "#808080"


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
        shown.append(_cells(name, plane[y : y + height, x : x + width]))
        titles.append(title)
    words = {word for _, labels in shown for word in labels}
    cell = int(max([_LEAST_CELL, *(text_width(word) + 4 for word in words)]) + 1) // 2 * 2

    drawing, left = Drawing(), 0
    for title, (picture, labels) in zip(titles, shown, strict=True):
        drawing.text(left, -30, title, bold=True)
        _grid(drawing, left, cell, (x, y), picture, labels)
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


def _cells(name: str, plane: NDArray[Any]) -> tuple[NDArray[np.uint8], list[str]]:
    """The enlarged picture, and the cells' labels row by row."""
    if name == "color":
        return color_picture(plane, _PIXELS * max(plane.shape[:2])), []
    values = plane.ravel().tolist()
    if name == "stencil":
        colors, labels = stencil_image(plane), list(map(str, values))
    else:
        colors, labels = depth_image(plane), depth_texts(*values)
    return colors.repeat(_PIXELS, axis=0).repeat(_PIXELS, axis=1), labels


def _grid(
    drawing: Drawing,
    left: int,
    cell: int,
    origin: tuple[int, int],
    picture: NDArray[np.uint8],
    labels: list[str],
) -> None:
    rows, columns = (length // _PIXELS for length in picture.shape[:2])
    right, bottom = left + columns * cell, rows * cell
    drawing.add(Image(left, 0, columns * cell, bottom, picture))
    drawing.add(*(Line(((x, 0), (x, bottom)), _LINES) for x in range(left, right + 1, cell)))
    drawing.add(*(Line(((left, y), (right, y)), _LINES) for y in range(0, bottom + 1, cell)))
    stride = 1 + (text_width(str(origin[0] + columns), SMALL) > cell - 2)
    for column in range(0, columns, stride):
        x, number = left + (column + 0.5) * cell, str(origin[0] + column)
        drawing.text(x, -10, number, size=SMALL, color=FAINT, anchor="middle")
    for row in range(rows):
        y, number = (row + 0.5) * cell, str(origin[1] + row)
        drawing.text(left - 6, y, number, size=SMALL, color=FAINT, anchor="end")
    for place, label in enumerate(labels):
        row, column = divmod(place, columns)
        x, y = left + (column + 0.5) * cell, (row + 0.5) * cell
        ink = ink_on(picture[row * _PIXELS, column * _PIXELS])
        drawing.text(x, y, label, color=ink, anchor="middle")
