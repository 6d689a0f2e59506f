"""A pixel's history as a figure."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from stencillab import _arguments as check
from stencillab._explain import PixelEvent
from stencillab._explain.outcomes import OUTCOMES
from stencillab._explain.table import COLUMNS, arithmetic, cells, sample_differences, summary
from stencillab._images.palette import outcome_palette, stencil_palette
from stencillab._render.scene import Scene
from stencillab.display._figures.drawing import FAINT, LINE_HEIGHT, Drawing
from stencillab.display._figures.figure import Figure
from stencillab.display._figures.subject import chosen_steps, pixel_history
from stencillab.display._figures.table import Piece, Row, draw_table
from stencillab.display._words import one_line

MOST_EVENTS = 100


def history_figure(
    scene: Scene,
    pixel: tuple[int, int],
    *,
    steps: Iterable[int | str] | None = None,
    sample: int = 0,
) -> Figure:
    """The table of each clear and fragment at one pixel, with the arithmetic of its tests.

    Args:
        scene: The scene.
        pixel: The pixel's (x, y).
        steps: The steps to list, by position or label. By default, all. At most 100 rows fit.
        sample: Which of the pixel's samples.
    """
    history = pixel_history(check.instance("scene", scene, Scene), pixel, sample)
    chosen = None if steps is None else set(chosen_steps(scene, steps))
    events = [event for event in history if chosen is None or event.step in chosen]
    if len(events) > MOST_EVENTS:
        raise ValueError(
            f"a history figure has at most {MOST_EVENTS} rows, not {len(events):,}; "
            "choose some steps with steps=[...]"
        )
    drawing = Drawing()
    drawing.text(0, 0, summary(history), bold=True)
    whose = "Nothing" if chosen is None else "None of these steps"
    notes = [sample_differences(history), "" if events else f"{whose} clears or covers it."]
    y = LINE_HEIGHT
    for note in filter(None, notes):
        drawing.text(0, y, note, color=FAINT)
        y += LINE_HEIGHT
    if events:
        draw_table(drawing, COLUMNS, list(map(_rows, events)), y)
    return Figure(drawing, summary(history))


def _change(before: Piece, after: Piece) -> list[Piece]:
    return [after] if before.text == after.text else [before, Piece("→"), after]


def _value(value: int) -> Piece:
    return Piece(str(value), color=stencil_palette()[value])


def _swatch(color: tuple[int, ...]) -> Piece:
    """On the paper, as far as it is transparent."""
    shown = 255 + (np.array(color[:3]) - 255) * color[3] // 255
    return Piece(bytes(color).hex(), color=shown.astype(np.uint8))


def _rows(event: PixelEvent) -> list[Row]:
    texts = dict(zip(COLUMNS, cells(event), strict=True))
    outcome = Piece(event.outcome, faint=True)
    if event.outcome in OUTCOMES:
        outcome = Piece(event.outcome, color=outcome_palette()[OUTCOMES.index(event.outcome)])
    row = {
        "step": [Piece(f"{event.step} {one_line(event.label or '', 40)}".strip())],
        "fragment": [Piece(texts["fragment"])],
        "outcome": [outcome],
        "stencil": _change(_value(event.stencil_before), _value(event.stencil_after)),
        "depth": [Piece(texts["depth"].replace("->", "→"), faint="->" not in texts["depth"])],
        "colour": [_swatch(event.color_after)],
    }
    return [Row([row[name] for name in COLUMNS]), *(Row([[]], why) for why in arithmetic(event))]
