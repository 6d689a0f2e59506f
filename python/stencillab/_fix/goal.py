"""What the user says should have happened."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stencillab import _arguments as check
from stencillab._pipeline.color import byte_colors, parse_color
from stencillab._render.framebuffer import Framebuffer, mean_colors
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear

MAX_PASSES = 1000
_RGB, _RGBA = np.frombuffer(b"\xff\xff\xff\x00\xff\xff\xff\xff", np.uint32)

Pixel = tuple[int, int]


class Pass(NamedTuple):
    step: int
    x: int
    y: int
    must_pass: bool


def picture_of(scene: Scene) -> NDArray[np.uint32]:
    return packed(scene.render()._resolved("color"))


def packed(colors: NDArray[np.uint8]) -> NDArray[np.uint32]:
    return np.ascontiguousarray(colors).view(np.uint32)[..., 0]


class Goal:
    """`colors` and `masks` are planes of packed pixels. The mask holds the channels that count."""

    def __init__(self, scene: Scene, color: Any, show: Any, hide: Any) -> None:
        self.colors, self.masks = np.zeros((2, scene.height, scene.width), np.uint32)
        if isinstance(color, Mapping):
            for place, value in color.items():
                self._set_pixel(_pixel(scene, "each key of color", place), value)
        elif color is not None:
            self._set_picture(scene, color)
        self.passes = [*_passes(scene, "show", show), *_passes(scene, "hide", hide)]
        if not (self.passes or self.masks.any()):
            raise TypeError(
                "say what should have happened: color={(x, y): colour} or a whole picture, "
                "or show=[(step, x, y)], or hide=[(step, x, y)]"
            )
        shown = {each[:3] for each in self.passes if each.must_pass}
        for step, x, y in shown.intersection(
            each[:3] for each in self.passes if not each.must_pass
        ):
            raise ValueError(f"step {step} at ({x}, {y}) is in both show and hide; choose one")
        self.is_whole_picture = bool(self.masks.all())

    def _set_pixel(self, pixel: Pixel, value: Any) -> None:
        x, y = pixel
        name = f"the colour for {pixel}"
        if getattr(value, "dtype", None) == np.uint8:
            value = np.asarray(value) / 255
        rgba = parse_color(value, name)
        is_text = isinstance(value, str)
        has_alpha = rgba[3] < 1 if is_text else len(value) == 4
        target = Framebuffer(1, 1)  # which rounds as a draw does
        target.clear(color=rgba)
        self.colors[y, x], self.masks[y, x] = packed(target.color).item(), (_RGB, _RGBA)[has_alpha]

    def _set_picture(self, scene: Scene, picture: Any) -> None:
        if isinstance(picture, (Framebuffer, Scene, str)):
            raise TypeError(
                f"color must be an array, such as `render().color`, or {{(x, y): colour}}, "
                f"not {check.shown(picture)}"
            )
        array = check.numeric_array("color", np.ma.getdata(picture))
        if array.shape[:-1] not in (self.masks.shape, scene._shape) or array.shape[-1] not in (
            3,
            4,
        ):
            raise ValueError(
                f"color has shape {array.shape}, but the scene's picture has shape "
                f"({scene.height}, {scene.width}, 3 or 4). "
                "For a few pixels, give {(x, y): colour}"
            )
        colors, ignored = byte_colors("color", array), np.ma.getmaskarray(picture).any(axis=-1)
        if array.ndim == 4:
            colors, ignored = mean_colors(colors), ignored.any(axis=0)
        self.colors = packed(colors)
        self.masks[~ignored] = _RGBA if array.shape[-1] == 4 else _RGB

    def wrong_colors(self, picture: NDArray[np.uint32]) -> NDArray[np.bool_]:
        wrong: NDArray[np.bool_] = (picture ^ self.colors) & self.masks != 0
        return wrong


def _pixel(scene: Scene, name: str, place: Any) -> Pixel:
    if not isinstance(place, tuple) or len(place) != 2:
        raise TypeError(f"{name} must be a pixel (x, y), not {check.shown(place)}")
    x, y = place
    return check.integer("x", x, 0, scene.width - 1), check.integer("y", y, 0, scene.height - 1)


def _passes(scene: Scene, name: str, given: Any) -> Iterable[Pass]:
    form = f"{name} must be a list of (step, x, y), such as [(2, 10, 20)]"
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"{form}, not {check.shown(given)}")
    steps = scene.steps
    for count, item in enumerate(given):
        if count == MAX_PASSES:
            raise ValueError(f"{name} may list at most {MAX_PASSES:,} pixels; a few are enough")
        if not isinstance(item, (tuple, list, np.ndarray)) or np.shape(item) != (3,):
            raise TypeError(f"{form}, but holds {check.shown(item)}")
        step = scene._step_index(item[0])
        if isinstance(steps[step], Clear):
            raise ValueError(f"step {step} is a clear, but {name} is for draws")
        yield Pass(step, *_pixel(scene, name, (item[1], item[2])), must_pass=name == "show")
