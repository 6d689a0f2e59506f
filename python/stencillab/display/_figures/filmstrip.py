"""A scene's buffers after each step."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from stencillab import _arguments as check
from stencillab._images.palette import stencil_palette
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene
from stencillab._wording import counted, joined
from stencillab.display._buffers import commonest
from stencillab.display._figures.cells import cells_of, draw_cells
from stencillab.display._figures.drawing import (
    FAINT,
    RULE,
    SMALL,
    Box,
    Drawing,
    Image,
    chip_width,
    fitted,
    text_width,
)
from stencillab.display._figures.figure import Figure
from stencillab.display._figures.subject import PLANE_TITLES, chosen_planes, chosen_steps
from stencillab.display._pictures import Picture, category_picture, plane_picture, value_counts
from stencillab.display._scenes import MOST_FRAMES, replay, spread
from stencillab.display._words import step_name

MOST_CHOSEN = 48
_SIDE, _GAP, _CAPTION = 144, 10, 22
_LEAST_CELL = 12  # pixels that come out this large get cell lines and numbers
_PIXELS = 512  # along a picture's longer side, at most: about 340 to the inch


def filmstrip_figure(
    scene: Scene,
    *,
    planes: str | Iterable[str] = ("color", "stencil"),
    steps: Iterable[int | str] | None = None,
    columns: int = 4,
) -> Figure:
    """The buffers after each step of a scene, with a legend of the stencil values.

    Args:
        scene: The scene.
        planes: Which of "color", "stencil" and "depth" stand one above another.
        steps: Up to 48 steps, by position or label. By default all, or 12 that are evenly spaced.
        columns: How many steps stand in a row.
    """
    all_steps = check.instance("scene", scene, Scene).steps
    names = chosen_planes(planes, scene.has_stencil)
    columns = check.integer("columns", columns, 1, MOST_CHOSEN)
    if not all_steps:
        raise ValueError("the scene has no steps yet")
    stops = spread(len(all_steps), MOST_FRAMES) if steps is None else chosen_steps(scene, steps)
    if len(stops) > MOST_CHOSEN:
        raise ValueError(f"a filmstrip has at most {MOST_CHOSEN} steps, not {len(stops):,}")
    scale = _SIDE / max(scene.width, scene.height)
    width, height = scene.width * scale, scene.height * scale
    across = max(width, 96) + _GAP  # a narrow picture's caption still needs room
    pitch = max(height, 12) + 4
    down = _CAPTION + len(names) * pitch + _GAP

    drawing, counts = Drawing(), np.zeros(256, np.int64)
    for place, (index, buffer) in enumerate(replay(scene, stops)):
        x, top = place % columns * across, place // columns * down
        caption = fitted(f"{index} {step_name(all_steps[index])}", across - _GAP)
        drawing.text(x, top + _CAPTION / 2, caption)
        for row, name in enumerate(names):
            box = x, top + _CAPTION + row * pitch, width, height
            if scale >= _LEAST_CELL:
                draw_cells(drawing, *box[:2], scale, cells_of(name, buffer._resolved(name)))
            else:
                drawing.add(Image(*box, _picture(buffer, name)), Box(*box, stroke=RULE))
            if x == 0:
                middle, title = box[1] + height / 2, PLANE_TITLES[name]
                drawing.text(-8, middle, title, size=SMALL, color=FAINT, anchor="end")
        if "stencil" in names:
            counts += value_counts(buffer._resolved("stencil"))
    y = -(-len(stops) // columns) * down + 8
    if counts.any():
        y = _legend(drawing, counts, y, max(min(columns, len(stops)) * across - _GAP, 200))
    which = "each step"
    if len(stops) < len(all_steps):
        which = f"{len(stops)} of {counted(len(all_steps), 'step')}"
        drawing.text(0, y, f"After {which}", size=SMALL, color=FAINT)
    return Figure(drawing, f"The {joined([PLANE_TITLES[name] for name in names])} after {which}")


def _picture(buffer: Framebuffer, name: str) -> Picture:
    if name == "stencil":  # without the notebook's numbers, which would be too small here
        return category_picture(buffer._resolved(name), stencil_palette(), _PIXELS)
    return plane_picture(buffer, name, _PIXELS)


def _legend(drawing: Drawing, counts: NDArray[np.int64], y: float, width: float) -> float:
    """Returns the y of the next line."""
    drawing.text(0, y, "stencil values", size=SMALL, color=FAINT)
    x = start = text_width("stencil values", SMALL) + 8
    for value in (values := commonest(counts)):
        if x + (room := chip_width(str(value))) > width:
            x, y = start, y + 22
        drawing.value(x + room / 2, y, value)
        x += room + 4
    if others := np.count_nonzero(counts) - len(values):
        drawing.text(x + 4, y, f"and {others} more", size=SMALL, color=FAINT)
    return y + 22
