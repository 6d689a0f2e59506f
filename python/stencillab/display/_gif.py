"""Animated GIFs, through Pillow."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from stencillab import _arguments as check
from stencillab._extras import require
from stencillab._images.lettering import legible
from stencillab._images.palette import stencil_palette
from stencillab._images.save import save_image
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene
from stencillab.display._orbit import find_orbit
from stencillab.display._pictures import PLANES, Picture, plane_picture, sheet
from stencillab.display._scenes import replay, spread
from stencillab.display._words import step_name

_MOST_FRAMES = 360
_MOST_PIXELS = 400_000_000  # Pillow holds every frame until it writes the file
_CAPTION_HEIGHT = 24
_FONT_SIZE = 14


def _pillow(name: str) -> Any:
    return require(f"PIL.{name}", extra="images", purpose="Writing a GIF")


def _steps(scene: Scene, frames: int) -> Iterator[tuple[str, Framebuffer]]:
    steps = scene.steps
    stops = spread(len(steps), frames) if frames > 1 else [len(steps) - 1]
    for index, buffer in replay(scene, stops):
        yield f"{index}  {step_name(steps[index])}", buffer


def _turns(scene: Scene, frames: int) -> Iterator[tuple[str, Framebuffer]]:
    if (orbit := find_orbit(scene)) is None:
        raise ValueError(
            "the scene is flat, so there is nothing to orbit; "
            "give its draws a camera, such as transform=fit_camera(mesh), or leave orbit off"
        )
    for index in range(frames):
        yield "", orbit.turned(scene, 360 * index / frames, 0).render()


def _frame(picture: Picture, caption: str) -> Any:
    if caption:
        strip = np.tile(stencil_palette()[0], (_CAPTION_HEIGHT, picture.shape[1], 1))
        picture = np.vstack([picture, strip])
    frame = _pillow("Image").fromarray(picture)
    text, font = legible(caption, _FONT_SIZE)
    place = 6, frame.height - _CAPTION_HEIGHT + 4
    _pillow("ImageDraw").Draw(frame).text(place, text, fill="white", font=font)
    # This method keeps flat colours true, so the stencil's colours do not flicker.
    return frame.quantize(method=_pillow("Image").Quantize.MEDIANCUT)


def save_gif(
    scene: Scene,
    path: str | os.PathLike[str],
    *,
    orbit: bool = False,
    planes: str | Sequence[str] = ("color", "stencil"),
    size: int = 320,
    frames: int = 48,
    frame_seconds: float | None = None,
) -> None:
    """Writes the scene step by step, or with `orbit=True` as its camera goes once round it.

    `planes` stand side by side, each at most `size` pixels along its longer side. An orbit has
    `frames` frames; a scene with more steps than that shows evenly spaced ones. A frame lasts
    `frame_seconds`, by default 1 for a step and 0.08 in an orbit.
    """
    check.instance("scene", scene, Scene)
    path, orbit = os.fspath(path), check.flag("orbit", orbit)
    listed = planes if isinstance(planes, list | tuple) else [planes]
    names = [check.choice("planes", plane, PLANES) for plane in listed]
    size = check.integer("size", size, 16, 2048)
    frames = check.integer("frames", frames, 1, _MOST_FRAMES)
    if frame_seconds is None:
        frame_seconds = 0.08 if orbit else 1.0
    milliseconds = round(1000 * check.number("frame_seconds", frame_seconds, 0.02, 60))
    if not names:
        raise ValueError(f"planes is empty; choose from {', '.join(map(repr, PLANES))}")
    if not scene.steps:
        raise ValueError("the scene has no steps yet")
    if (frames if orbit else min(frames, len(scene.steps))) * len(names) * size**2 > _MOST_PIXELS:
        raise ValueError(f"a GIF has at most {_MOST_PIXELS:,} pixels in all; lower size or frames")

    first, *rest = (
        _frame(sheet([plane_picture(buffer, name, size) for name in names], len(names)), caption)
        for caption, buffer in (_turns if orbit else _steps)(scene, frames)
    )
    encoded = io.BytesIO()
    first.save(encoded, "GIF", save_all=True, append_images=rest, duration=milliseconds, loop=0)
    save_image(path, encoded.getvalue(), "gif")
