"""Comparing what a scene draws with what an exercise asks for."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from stencillab import Framebuffer, Mesh, Scene, State, Stencil
from stencillab import _arguments as arguments
from stencillab._pipeline.color import byte_colors
from stencillab.course._verdict import Aim, Verdict
from stencillab.testing._ascii_art import STENCIL_LEGEND, parse_ascii_art

Mask = NDArray[np.bool_]

# Two ways of drawing one lit surface may round differently.
_COLOR_TOLERANCE = 2
_MOST_SLACK = 8


def covered(mesh: Mesh, width: int, height: int, *, transform: ArrayLike | None = None) -> Mask:
    """The pixels that a mesh covers, as an (H, W) boolean array."""
    buffer = Framebuffer(width, height)
    buffer.draw(mesh, State(stencil=Stencil(pass_op="replace", ref=1)), transform=transform)
    return buffer.stencil.astype(np.bool_)


def check(
    scene: Scene,
    *,
    shows: ArrayLike | None = None,
    color: ArrayLike | None = None,
    stencil: ArrayLike | None = None,
    slack: int = 0,
    hint: str = "",
) -> Verdict:
    """Judges a scene by what it draws. A wrong one raises nothing: the verdict explains a pixel.

    `shows` is where the last step must change the colour, as a boolean array or ASCII art of `#`
    and `.`; pixels within `slack` of its edges may go either way. `color` and `stencil` are the
    planes as they must end. In ASCII art, `?` is any value. `hint` is shown with a wrong answer.
    """
    arguments.instance("scene", scene, Scene)
    arguments.instance("hint", hint, str)
    slack = arguments.integer("slack", slack, 0, _MOST_SLACK)
    aims = list(_aims(scene, shows, color, stencil, slack))
    if not aims:
        raise TypeError("there is nothing to judge by; give shows=, color= or stencil=")
    for aim in aims:
        if not aim.judged.any():
            raise ValueError(f"{aim.kind} leaves no pixel to judge; use less slack, or fewer '?'")
    missed = next((aim for aim in aims if aim.wrong.any()), None)
    if missed is None:
        return Verdict(history=None, _aim=aims[0], _hint=hint)
    return Verdict(history=scene.explain(*_typical(missed.wrong)), _aim=missed, _hint=hint)


def _aims(
    scene: Scene,
    shows: ArrayLike | None,
    color: ArrayLike | None,
    stencil: ArrayLike | None,
    slack: int,
) -> Iterator[Aim]:
    end = scene.render().resolve()
    size = end.stencil.shape
    if shows is not None:
        before = scene.with_steps(scene.steps[:-1]).render().resolve()
        actual = (before.color != end.color).any(axis=2)
        values, judged = _wanted("shows", shows, size, {".": 0, "#": 1})
        wanted = values != 0
        judged = judged & (_inside(wanted, slack) | _inside(~wanted, slack))
        yield Aim("shows", end, actual, wanted, judged, judged & (actual != wanted))
    if color is not None:
        colors = byte_colors("color", color)
        _check_size("color", colors.shape[:2], size)
        is_off = np.abs(end.color.astype(np.int16) - colors).max(axis=2) > _COLOR_TOLERANCE
        yield Aim("color", end, end.color, colors, np.ones(size, bool), is_off)
    if stencil is not None:
        values, judged = _wanted("stencil", stencil, size, STENCIL_LEGEND)
        yield Aim("stencil", end, end.stencil, values, judged, judged & (end.stencil != values))


def _wanted(
    name: str, value: ArrayLike, size: tuple[int, ...], legend: dict[str, int]
) -> tuple[NDArray[np.uint8], Mask]:
    """The value for each pixel, and which pixels have one."""
    if isinstance(value, str):
        values, given = parse_ascii_art(value, legend)
    else:
        array = arguments.numeric_array(name, value)
        values = arguments.stencil_values(name, array.astype(int) if array.dtype == bool else array)
        values = np.full(size, values) if values.ndim == 0 else values
        given = np.ones(size, bool)
    _check_size(name, values.shape, size)
    return values, given


def _check_size(name: str, shape: tuple[int, ...], size: tuple[int, ...]) -> None:
    if shape != size:
        raise ValueError(
            f"{name} has shape {shape}, but the scene has {size[0]} rows of {size[1]} pixels; "
            "make them the same size"
        )


def _inside(mask: Mask, reach: int) -> Mask:
    """The true pixels that have no false one within `reach`."""
    side = 2 * reach + 1
    windows = sliding_window_view(np.pad(mask, reach, mode="edge"), (side, side))
    return np.asarray(windows.all(axis=(2, 3)))


def _typical(wrong: Mask) -> tuple[int, int]:
    """A wrong pixel well inside its patch, since one on an edge can have a misleading history."""
    for _ in range(4):
        if not (inner := _inside(wrong, 1)).any():
            break
        wrong = inner
    places = np.argwhere(wrong)
    y, x = places[len(places) // 2].tolist()
    return x, y
