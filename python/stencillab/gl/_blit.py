"""Copying a box from one framebuffer to another, as a clear to the copied values."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stencillab._arguments import Rectangle
from stencillab._render.framebuffer import Framebuffer
from stencillab.gl import _constants as c
from stencillab.gl._attachments import FramebufferObject
from stencillab.gl._enums import NAMES, GLError

Corners = tuple[int, ...]  # x0, y0, x1, y1, from the bottom left


def planes_to_blit(
    source: FramebufferObject,
    target: FramebufferObject,
    boxes: tuple[Corners, Corners],
    planes: list[str],
    webgl: bool,
) -> list[str]:
    """Those that both have. Raises if OpenGL refuses the copy."""
    has_color = source.reads_color and target.draws_color
    planes = [
        plane
        for plane in planes
        if source.bits(plane) and target.bits(plane) and (has_color or plane != "color")
    ]
    if reason := _about_samples(source, target, boxes, webgl) or next(
        filter(None, (_about_plane(source, target, plane, webgl) for plane in planes)), ""
    ):
        raise GLError(c.GL_INVALID_OPERATION, reason)
    return planes


def _about_samples(
    source: FramebufferObject,
    target: FramebufferObject,
    boxes: tuple[Corners, Corners],
    webgl: bool,
) -> str:
    sizes = {(abs(x1 - x0), abs(y1 - y0)) for x0, y0, x1, y1 in boxes}
    if webgl and target.samples > 1:
        return f"WebGL cannot blit to {target.title}, which is multisampled"
    if webgl and source.samples > 1 and boxes[0] != boxes[1]:
        return "in WebGL, a blit from a multisampled framebuffer needs the same box on both sides"
    if 1 < source.samples != target.samples > 1:
        return f"the framebuffers have {source.samples} and {target.samples} samples"
    if max(source.samples, target.samples) > 1 and len(sizes) > 1:
        return "a blit with a multisampled framebuffer cannot stretch; give both boxes one size"
    return ""


def _about_plane(
    source: FramebufferObject, target: FramebufferObject, plane: str, webgl: bool
) -> str:
    first, second = source.storages[plane], target.storages[plane]
    if webgl and first is second:
        return f"WebGL cannot blit from a {plane} buffer to itself"
    # A window's format is the driver's choice, so ours suits any.
    if plane == "color" or first.format is None or second.format is None:
        return ""
    if any(first.bits[each] != second.bits[each] for each in first.bits.keys() & second.bits):
        return (
            f"a blit of {plane} needs the same format on both sides, not {NAMES[first.format]} "
            f"and {NAMES[second.format]}"
        )
    return ""


class _Axis(NamedTuple):
    """The target's rows or columns that are written, and where each centre lies in the source."""

    written: slice
    centres: NDArray[np.float64]


def _axis(source: Corners, target: Corners, sides: tuple[int, int], limits: range) -> _Axis:
    low, high = max(min(target), limits.start, 0), min(max(target), limits.stop, sides[1])
    places = np.arange(low, max(low, high))
    scale = (source[1] - source[0]) / (target[1] - target[0] or 1)
    centres = source[0] + (places + 0.5 - target[0]) * scale
    inside = (centres >= 0) & (centres < sides[0]) & (scale != 0)
    first = int(places[inside][0]) if inside.any() else 0
    return _Axis(slice(first, first + int(inside.sum())), centres[inside])


def _stretched(values: NDArray[Any], axis: int, centres: NDArray[np.float64], linear: bool) -> Any:
    if not linear:
        return values.take(centres.astype(np.intp), axis)
    before = np.floor(centres - 0.5)
    share = (centres - 0.5 - before).astype(np.float32).reshape(-1, *[1] * (values.ndim - axis - 1))
    first, second = (values.take(before.astype(np.intp) + n, axis, mode="clip") for n in (0, 1))
    return first * (1 - share) + second * share


def blitted(
    source: Framebuffer,
    planes: list[str],
    boxes: tuple[Corners, Corners],
    size: tuple[int, int, int],
    scissor: Rectangle | None,
    linear: bool,
) -> dict[str, Any]:
    """The arguments of the clear, for a target of this width, height and count of samples.

    `scissor` counts from the bottom left. There are none if no pixel is written.
    """
    width, height, samples = size
    x, y, across, down = scissor or (0, 0, width, height)
    columns = _axis(boxes[0][::2], boxes[1][::2], (source.width, width), range(x, x + across))
    rows = _axis(boxes[0][1::2], boxes[1][1::2], (source.height, height), range(y, y + down))
    if not (planes and len(rows.centres) and len(columns.centres)):
        return {}
    fields: dict[str, Any] = {}
    for plane in planes:
        values = source._by_sample[plane] if samples > 1 else source._resolved(plane)[None]
        part = _stretched(values[:, ::-1], 1, rows.centres, linear)
        part = _stretched(part, 2, columns.centres, linear)
        whole = np.zeros((len(values), height, width, *values.shape[3:]), values.dtype)
        whole[:, ::-1][:, rows.written, columns.written] = np.rint(part) if linear else part
        fields[plane] = whole if len(whole) > 1 else whole[0]
    box = columns.written.start, height - rows.written.stop, len(columns.centres), len(rows.centres)
    return fields | {"scissor": None if box == (0, 0, width, height) else box}
