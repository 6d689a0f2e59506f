"""Pixels as cells, with lines between them and their values written in."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stencillab._images.palette import depth_image, stencil_image
from stencillab.display._figures.drawing import TEXT_SIZE, Drawing, Image, Line, ink_on, text_width
from stencillab.display._figures.subject import depth_texts
from stencillab.display._pictures import color_picture

_PIXELS = 16  # along a cell's side in the picture, so that a viewer which smooths it blurs little
_LINES = "#808080"
_SMALLEST_TEXT = 6


class Cells(NamedTuple):
    picture: NDArray[np.uint8]
    labels: list[str]  # row by row; colours have none


def cells_of(name: str, plane: NDArray[Any]) -> Cells:
    if name == "color":
        return Cells(color_picture(plane, _PIXELS * max(plane.shape[:2])), [])
    values = plane.ravel().tolist()
    if name == "stencil":
        colors, labels = stencil_image(plane), list(map(str, values))
    else:
        colors, labels = depth_image(plane), depth_texts(*values)
    return Cells(colors.repeat(_PIXELS, axis=0).repeat(_PIXELS, axis=1), labels)


def draw_cells(drawing: Drawing, left: float, top: float, side: float, cells: Cells) -> None:
    """The labels shrink to fit a cell of this side, and are left out if they could not be read."""
    rows, columns = (length // _PIXELS for length in cells.picture.shape[:2])
    xs = [left + column * side for column in range(columns + 1)]
    ys = [top + row * side for row in range(rows + 1)]
    drawing.add(Image(left, top, columns * side, rows * side, cells.picture))
    drawing.add(*(Line(((x, top), (x, ys[-1])), _LINES) for x in xs))
    drawing.add(*(Line(((left, y), (xs[-1], y)), _LINES) for y in ys))
    ems = max([1.4, *(text_width(label, 1) for label in cells.labels)])
    if (size := min(TEXT_SIZE, int((side - 2) / ems))) < _SMALLEST_TEXT:
        return
    for place, label in enumerate(cells.labels):
        row, column = divmod(place, columns)
        ink = ink_on(cells.picture[row * _PIXELS, column * _PIXELS])
        x, y = xs[column] + side / 2, ys[row] + side / 2
        drawing.text(x, y, label, size=size, color=ink, anchor="middle")
