"""A scene, and what it must draw."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stencillab import Scene
from stencillab import _arguments as arguments
from stencillab._pipeline.color import byte_colors
from stencillab.course._aim import COLOR_TOLERANCE, Aim, Mask, colors_differ, inside
from stencillab.testing._ascii_art import STENCIL_LEGEND, parse_ascii_art

_MOST_SLACK = 8


@dataclass(frozen=True, eq=False, repr=False)
class Case:
    """One of several scenes that `check` judges an answer on. The keywords are those of `check`.

    `name` tells the student what is special about this scene, such as "back faces first".
    """

    name: str
    scene: Scene
    _: KW_ONLY
    shows: ArrayLike | None = None
    color: ArrayLike | None = None
    stencil: ArrayLike | None = None
    slack: int = 0
    hint: str = ""

    def __post_init__(self) -> None:
        arguments.instance("name", self.name, str)
        arguments.instance("scene", self.scene, Scene)
        arguments.instance("hint", self.hint, str)
        arguments.integer("slack", self.slack, 0, _MOST_SLACK)
        if self.shows is None and self.color is None and self.stencil is None:
            raise TypeError("there is nothing to judge by; give shows=, color= or stencil=")

    def __repr__(self) -> str:
        return f"<Case {self.name!r} of {self.scene!r}>"


def aims(case: Case) -> list[Aim]:
    found = list(_aims(case))
    for aim in found:
        if not aim.judged.any():
            raise ValueError(f"{aim.kind} leaves no pixel to judge; use less slack, or fewer '?'")
    return found


def before_last_step(scene: Scene) -> NDArray[np.uint8]:
    return scene.with_steps(scene.steps[:-1]).render().resolve().color


def _aims(case: Case) -> Iterator[Aim]:
    end = case.scene.render().resolve()
    size = end.stencil.shape
    if case.shows is not None:
        actual = colors_differ(before_last_step(case.scene), end.color)
        values, judged = _wanted("shows", case.shows, size, {".": 0, "#": 1})
        wanted = values != 0
        judged = judged & (inside(wanted, case.slack) | inside(~wanted, case.slack))
        yield Aim("shows", end, actual, wanted, judged, judged & (actual != wanted))
    if case.color is not None:
        colors = byte_colors("color", case.color)
        _check_size("color", colors.shape[:2], size)
        is_off = colors_differ(end.color, colors, COLOR_TOLERANCE)
        yield Aim("color", end, end.color, colors, np.ones(size, bool), is_off)
    if case.stencil is not None:
        values, judged = _wanted("stencil", case.stencil, size, STENCIL_LEGEND)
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
