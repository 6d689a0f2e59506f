"""A fix: its sentence, its code, and the picture before and after."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from stencillab._wording import counted
from stencillab.display._html import Markup, View, figure, heading, image, note, row, tag
from stencillab.display._pictures import Picture, color_picture, sheet

if TYPE_CHECKING:
    from stencillab._fix import Fix, Fixes

_SIDE = 192
_MOST_SHOWN = 10
_CHANGED, _SAME = np.array([(230, 159, 0, 255), (40, 40, 40, 255)], np.uint8)


def _pictures(fix: Fix) -> dict[str, Picture]:
    before, after = (each.render()._resolved("color") for each in (fix.original, fix.scene))
    changed = np.where((before != after).any(axis=2, keepdims=True), _CHANGED, _SAME)
    planes = {"before": before, "after": after, f"{counted(fix.changed, 'pixel')} changed": changed}
    return {name: color_picture(plane, _SIDE) for name, plane in planes.items()}


def _parts(title: str, fix: Fix, pictures: dict[str, Picture]) -> list[Markup]:
    return [
        tag("p", tag("b", title), " ", fix.sentence),
        tag("div", fix.code, class_="sl-code", style="white-space:pre-wrap"),
        row(figure(name, image(each, name)) for name, each in pictures.items()),
    ]


def fix_view(fix: Fix) -> View:
    pictures = _pictures(fix)
    return View(_parts("Fix", fix, pictures), sheet(list(pictures.values()), 3))


def fixes_view(fixes: Fixes) -> View:
    if not fixes:
        return View([note(fixes.summary)])
    parts = [heading("Fixes", fixes.summary)]
    pictures: list[Picture] = []
    for number, fix in enumerate(fixes[:_MOST_SHOWN], 1):
        own = _pictures(fix)
        parts += _parts(f"{number}.", fix, own)
        pictures += own.values()
    return View(parts, sheet(pictures, 3))
