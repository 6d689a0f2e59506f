"""The student's picture beside the wanted one, in the same colours, and a map of what is wrong."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from stencillab import Draw, Scene, Stencil
from stencillab.course._aim import Aim, colors_differ, inside
from stencillab.course._case import before_last_step
from stencillab.display._buffers import chip, legend, stencil_legend
from stencillab.display._html import Markup, figure, image
from stencillab.display._pictures import (
    Picture,
    category_picture,
    color_picture,
    plane_picture,
    stencil_picture,
    value_counts,
)

_SIDE = 160  # four fit in a column of 700 pixels
_MAP = {"right": (40, 40, 40), "wrong": (230, 159, 0), "not judged": (128, 128, 128)}
_MAP_COLORS = np.array(list(_MAP.values()), np.uint8)
_RING = 7


def shown_as_wanted(aim: Aim, scene: Scene) -> NDArray[np.uint8]:
    """The colours that the scene would end with, if its last step showed just where it should."""
    under, steps = before_last_step(scene), list(scene.steps)
    if steps and isinstance(last := steps[-1], Draw):
        tests = {"stencil": Stencil(), "stencil_back": None, "depth_compare": "always"}
        steps[-1] = last.replace(state=last.state.replace(**tests, color_mask="rgba"))
    paint = np.where(
        aim.actual[..., None], aim.end.color, scene.with_steps(steps).render().resolve().color
    )
    # Where the step cannot show at all, any colour unlike the one under it must do.
    unlike = under ^ np.array((128, 128, 128, 0), np.uint8) | np.array((0, 0, 0, 255), np.uint8)
    paint = np.where(colors_differ(paint, under)[..., None], paint, unlike)
    return np.where(aim.wanted[..., None], paint, under)


def _ringed(picture: Picture, aim: Aim, pixel: tuple[int, int]) -> Picture:
    """A black ring inside a white one shows on any colour."""
    zoom = picture.shape[1] / aim.wrong.shape[1]
    y, x = np.indices(picture.shape[:2]) + 0.5
    distance = np.hypot(x - (pixel[0] + 0.5) * zoom, y - (pixel[1] + 0.5) * zoom)
    outside = (distance - max(_RING, 0.6 * zoom))[..., None]
    ink = np.where(outside < 0, 0, 255).astype(np.uint8)
    return np.where(np.abs(outside) < 1.5, ink, picture)


def _hatched(picture: Picture, aim: Aim) -> Picture:
    """Stripes over the patches that are not judged. A thin line of slack is left to the map."""
    free = category_picture((~aim.judged).astype(np.uint8), _MAP_COLORS, _SIDE)
    stripes = np.indices(picture.shape[:2]).sum(axis=0) % 6 < 3
    is_hatched = inside((free != _MAP_COLORS[0]).any(axis=2), 3) & stripes
    return np.where(is_hatched[..., None], _MAP_COLORS[2], picture)


def _figure(caption: str, picture: Picture, *keys: Markup) -> Markup:
    return figure(caption, image(picture, caption), *keys)


def _keys(stencil: NDArray[np.uint8]) -> Markup:
    return stencil_legend(value_counts(stencil), with_counts=False)


def own_figures(aim: Aim) -> list[Markup]:
    return [
        _figure("your colour", plane_picture(aim.end, "color", _SIDE)),
        _figure("your stencil", plane_picture(aim.end, "stencil", _SIDE), _keys(aim.end.stencil)),
    ]


def compared_figures(
    aim: Aim, pixel: tuple[int, int], wanted_color: NDArray[np.uint8] | None
) -> list[Markup]:
    """The wanted plane stands next to the student's own."""

    def ringed(caption: str, picture: Picture, *keys: Markup) -> Markup:
        return _figure(caption, _ringed(picture, aim, pixel), *keys)

    color = ringed("your colour", plane_picture(aim.end, "color", _SIDE))
    stencil = ringed(
        "your stencil", plane_picture(aim.end, "stencil", _SIDE), _keys(aim.end.stencil)
    )
    marks = np.where(aim.judged, aim.wrong, 2).astype(np.uint8)
    keys = legend((chip(list(_MAP)[n], _MAP_COLORS[n]), "") for n in np.unique(marks).tolist())
    wrong = ringed("wrong pixels", category_picture(marks, _MAP_COLORS, _SIDE), keys)
    if aim.kind == "stencil":
        wanted = _hatched(stencil_picture(aim.wanted, _SIDE), aim)
        return [stencil, ringed("wanted stencil", wanted, _keys(aim.wanted)), wrong, color]
    colors = aim.wanted if aim.kind == "color" else wanted_color
    if colors is None:  # a verdict that an earlier release pickled
        return [color, wrong, stencil]
    wanted = _hatched(color_picture(colors, _SIDE), aim)
    return [color, ringed("wanted colour", wanted), wrong, stencil]
